/* A protocol together with what must be true of it. This is all that the explorer and the trace store know
 * of a protocol, built in or not. Every list here ends with a zeroed element. */
#ifndef QS_MODEL_SPEC_H
#define QS_MODEL_SPEC_H

#include "model/error.h"
#include "model/protocol.h"

/* That of a qs_spec. model/definition.h has interface 2, from which a qs_spec is made. */
enum { QS_INTERFACE_VERSION = 1 };
enum { QS_MAX_PROPERTIES = 32, QS_MAX_VIEWS = 4 };

typedef struct qs_world qs_world;
typedef struct qs_model qs_model;
typedef struct qs_step qs_step;
struct qs_envelope;

/* A property only reads the world. The host frees whatever it allocates. */
typedef struct qs_property {
    const char *name;
    const char *summary;
    bool (*holds)(qs_host *host, const qs_world *world);
    bool is_default;
    bool only_when_quiet; /* true by definition in a state that is not quiet; see qs_world_is_quiet */
    /* QS_BIT of the views that decide it. With one, what that view shows decides it. With several, their
     * digests do. With none, it is evaluated on every state. */
    unsigned views;
    bool is_screened; /* by the spec's `screen`, in place of views */
} qs_property;

/* A zeroed array that lasts as long as the call of the property. */
void *qs_scratch(qs_host *host, size_t count, size_t size) __attribute__((returns_nonnull));
/* For `holds`: records why the property fails, and returns false. A rule may call it too: the run that leads
 * there is then a counterexample to the property `asserts`. */
bool qs_refute(qs_host *host, const char *format, ...) QS_PRINTF(2, 3);
/* "a1", "{a0, a1}", and "APP({a0})". They last as long as the call of the property. */
const char *qs_name(qs_host *host, qs_ref ref);
const char *qs_set_name(qs_host *host, const qs_set *set);
const char *qs_message_name(qs_host *host, const void *message);

/* Optional, for speed: a part of the world. The explorer evaluates a property once for all the states that
 * look alike in its view, and tests that claim on a sample of states. A view always shows which actors exist
 * and which are collected, and never shows the budgets. */
typedef struct qs_view {
    const char *name;
    /* Each erases, in a copy, what the view does not show. NULL erases nothing. */
    void (*blur_actor)(qs_host *host, void *actor);
    void (*blur_service)(qs_host *host, void *service);
    bool (*blur_message)(qs_host *host, qs_ref to, void *message); /* false hides the message */
    bool shows_order; /* otherwise only which messages are in flight to whom */
    /* What the view contributes to properties that have several. It depends only on what the view shows. */
    qs_set (*digest)(qs_host *host, const qs_world *world);
} qs_view;

/* Optional, for speed, where a property says that one component lacks nothing that another wants: that
 * nothing held has been freed, say. The screen gives the bits their meaning, and two things may share one. If
 * no bit is both wanted and lacking in a state, the screened properties must hold there; otherwise they are
 * evaluated. */
typedef struct qs_needs {
    uint32_t wanted, lacking;
} qs_needs;

/* Each gets a world that has only the objects and, for the first, that process's state. */
typedef struct qs_screen {
    qs_needs (*of_process)(qs_host *host, const qs_world *world, qs_ref process);
    qs_needs (*of_message)(qs_host *host, const qs_world *world, const struct qs_envelope *envelope);
    qs_needs (*of_objects)(const qs_world *world);
} qs_screen;

/* Pictures. One layer is the truth; the other is what the collector believes. */

typedef enum qs_layer { QS_TRUTH, QS_BELIEF } qs_layer;
typedef enum qs_look { QS_LOOK_ROOT, QS_LOOK_ACTIVE, QS_LOOK_BLOCKED, QS_LOOK_GONE } qs_look;

/* `note` and `label` may be NULL. */
void qs_draw_node(qs_host *host, qs_layer layer, qs_ref node, qs_look look, const char *note);
void qs_draw_edge(qs_host *host, qs_layer layer, qs_ref from, qs_ref to, const char *label);
/* A string that lasts as long as the call of the property or of `draw`. */
const char *qs_format(qs_host *host, const char *format, ...) QS_PRINTF(2, 3);

typedef struct qs_spec {
    int interface_version; /* QS_INTERFACE_VERSION */
    const qs_protocol *protocol;
    const qs_property *properties;
    const qs_view *views; /* may be NULL */

    /* History that only properties need. When `needs_history` says so, `record_history` runs after every
     * step, and may write to fields that no rule reads. `taken` is the message that the step took or lost,
     * as it was before the step, or NULL. Both may be NULL. */
    bool (*needs_history)(const qs_model *model);
    void (*record_history)(qs_host *host, qs_world *world, const qs_step *step, const void *taken);

    void (*draw)(qs_host *host, const qs_world *world); /* may be NULL */
    const char *belief_name;                            /* "the detector's view"; NULL with no such layer */

    const struct qs_reducible *reducible; /* may be NULL; see model/reducible.h */

    /* Whether a configuration that was read from a file is one that the rules make sense of. It explains
     * itself as a property does. May be NULL. */
    bool (*is_consistent)(qs_host *host, const qs_world *world);

    const qs_screen *screen; /* may be NULL */
} qs_spec;

#endif
