/* An actor runtime whose garbage collectors are the rules in model/. docs/runtime.md is its tutorial. */
#ifndef QS_RUNTIME_RUNTIME_H
#define QS_RUNTIME_RUNTIME_H

#include "model/error.h"

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#ifdef __cplusplus
#include <atomic>
typedef std::atomic<bool> qs_rt_flag;
extern "C" {
#else
#include <stdatomic.h>
typedef atomic_bool qs_rt_flag;
#endif

typedef struct qs_rt_actor qs_rt_actor;
/* What a behaviour acts through. It is valid until the behaviour returns, on its thread alone. */
typedef struct qs_rt_context qs_rt_context;
typedef struct qs_rt_tracer qs_rt_tracer;
typedef struct qs_rt_handle qs_rt_handle;

enum { QS_RT_MOST_REFERENCES = 255, QS_RT_MOST_BYTES = 1 << 30, QS_RT_MOST_THREADS = 1024 };

/* Sending copies the data and both arrays. A receiver's copy lasts until its behaviour returns. */
typedef struct qs_rt_message {
    int id;
    int64_t value;
    const void *data; /* plain bytes with no references in them; the copy is aligned to 8 */
    size_t size;
    qs_rt_actor *const *actors; /* a member may be NULL */
    size_t actor_count;
    void *const *objects; /* shared, not copied; a member may be NULL */
    size_t object_count;
} qs_rt_message;

/* For a message's initialiser: {.id = LINK, QS_RT_ACTORS(next, parent), QS_RT_DATA(point)}. They are for C
 * alone. */
#define QS_RT_DATA(lvalue) .data = &(lvalue), .size = sizeof(lvalue)
#define QS_RT_ACTORS(...)                                                                                    \
    .actors = (qs_rt_actor *const[]){__VA_ARGS__},                                                           \
    .actor_count = sizeof((void *[]){__VA_ARGS__}) / sizeof(void *)
#define QS_RT_OBJECTS(...)                                                                                   \
    .objects = (void *const[]){__VA_ARGS__}, .object_count = sizeof((void *[]){__VA_ARGS__}) / sizeof(void *)

/* `trace` names every actor and object that the value holds, and may be NULL if it holds none. `finalise`
 * runs once, on any thread, with the options' `user`. It may be NULL, and must not follow references. */
typedef struct qs_rt_object_type {
    const char *name;
    size_t size;
    void (*trace)(qs_rt_tracer *tracer, const void *object);
    void (*finalise)(void *object, void *user);
} qs_rt_object_type;

typedef struct qs_rt_actor_type {
    const char *name;
    size_t size;
    void (*behaviour)(qs_rt_context *context, void *state, const qs_rt_message *message);
    void (*trace)(qs_rt_tracer *tracer, const void *state);
    void (*finalise)(void *state, void *user);
    /* For QS_RT_SNAPSHOT, which collects busy actors too: the outside world can see what this one does. */
    bool is_root;
} qs_rt_actor_type;

/* Both ignore NULL. */
void qs_rt_trace_actor(qs_rt_tracer *tracer, const qs_rt_actor *actor);
void qs_rt_trace_object(qs_rt_tracer *tracer, const void *object);

typedef enum qs_rt_gc {
    QS_RT_ORCA_MAC,
    QS_RT_MAC,
    QS_RT_MAC_WEIGHTED,
    QS_RT_DRL_COLLECT,
    QS_RT_SNAPSHOT,
    QS_RT_GCS
} qs_rt_gc;

typedef enum qs_rt_detector {
    QS_RT_FORCE,  /* as QS_RT_NORMAL, and the run ends only when all garbage has been collected */
    QS_RT_NORMAL, /* looks for garbage once enough has changed, or enough time has passed */
    QS_RT_OFF,    /* never looks */
    QS_RT_DETECTORS
} qs_rt_detector;

const char *qs_rt_gc_name(qs_rt_gc gc);
const char *qs_rt_detector_name(qs_rt_detector detector);

/* Zero is each member's default. */
typedef struct qs_rt_options {
    qs_rt_gc gc;
    qs_rt_detector detector;
    size_t threads;      /* by default, one for each core that the process may use */
    size_t memory_limit; /* in bytes; 0 for most of what the cgroup has free, or else for no limit */
    /* Tests every rule's whole guard, reports misuse of this API, and never reuses the memory of an actor or
     * an object. Recording, a faulty variant and a debug build of the library all imply it. */
    bool checked;
    FILE *record;                /* the run's log is appended to it */
    const char *variant;         /* of the collector's protocol; orca-mac's default is count-at-root */
    const qs_rt_flag *interrupt; /* once set, by a signal handler say, a busy run soon fails */
    void *user;
    const struct qs_rt_trial *trial; /* for testing the runtime itself: runtime/trial.h */
} qs_rt_options;

enum { QS_RT_MESSAGE_KINDS = 8 };

/* The first actor is not counted. */
typedef struct qs_rt_statistics {
    uint64_t spawned, collected;
    uint64_t objects_allocated, objects_freed;
    uint64_t attempts, successes; /* the detector's searches, and the sets that it went on to collect */
    uint64_t waits;               /* times that backpressure held a sender back */
    struct {
        const char *kind; /* NULL past the last. With more kinds than fit, the last is "others" */
        uint64_t count;
    } messages[QS_RT_MESSAGE_KINDS];
    size_t threads, peak_bytes;
    double seconds;
    double
        longest_pause; /* seconds that one piece of collecting took on one thread; all, for QS_RT_SNAPSHOT */
} qs_rt_statistics;

/* Makes an actor of type `first`, gives it `start`, which names no actor or object, and returns when no actor
 * has anything left to do and every handle is released. Whatever is left is then finalised and freed. Runs
 * share nothing, so a process may have several at once. `options` and `statistics` may be NULL.
 *
 * Running out of memory or misusing the API ends the run: the call that fails does not return to its
 * behaviour, and this one returns false. The cause is QS_INTERNAL if something was used after it had been
 * collected. */
bool qs_rt_run(const qs_rt_options *options, const qs_rt_actor_type *first, const qs_rt_message *start,
               qs_rt_statistics *statistics, qs_error *error);

/* A collector of your own, which runtime/native.h makes of the source that the checker takes. */
enum { QS_RT_SOURCE_VERSION = 1 };
typedef struct qs_rt_source {
    int version;
    const struct qs_spec *(*spec)(qs_error *error);
    const struct qs_acts *acts; /* NULL if the source has no QS_RUNS */
} qs_rt_source;

/* The library has one such collector. */
extern const qs_rt_source qs_rt_crgc_collect;

typedef struct qs_rt_rules qs_rt_rules;

/* NULL, with the reason, if the runtime cannot run them. Open a source once; any number of runs may then use
 * it. */
qs_rt_rules *qs_rt_rules_open(const qs_rt_source *source, qs_error *error);
const char *qs_rt_rules_name(const qs_rt_rules *rules);
void qs_rt_rules_close(qs_rt_rules *rules);

/* As qs_rt_run, but with these rules in place of the options' `gc`, unless they are NULL. */
bool qs_rt_run_with(const qs_rt_rules *rules, const qs_rt_options *options, const qs_rt_actor_type *first,
                    const qs_rt_message *start, qs_rt_statistics *statistics, qs_error *error);

/* For behaviours. An actor may use itself, and what it spawned, allocated or was sent and has held since. */

qs_rt_actor *qs_rt_self(const qs_rt_context *context);
void *qs_rt_user(const qs_rt_context *context);
/* The state starts as a copy of `initial`, which holds no references, or as zeros if that is NULL. */
qs_rt_actor *qs_rt_spawn(qs_rt_context *context, const qs_rt_actor_type *type, const void *initial);
/* Sending an object gives away all that it reaches, but for actors and frozen objects. */
void qs_rt_send(qs_rt_context *context, qs_rt_actor *to, const qs_rt_message *message);
void qs_rt_send_value(qs_rt_context *context, qs_rt_actor *to, int id, int64_t value);
/* A burst of small messages to one actor travels in packs, which other threads forward if the sender dawdles.
 * This sends the last pack at once. */
void qs_rt_flush(qs_rt_context *context);
/* A zeroed object on this actor's heap, with `extra` bytes after the type's size for a flexible array. */
void *qs_rt_alloc(qs_rt_context *context, const qs_rt_object_type *type, size_t extra);
/* Promises that nothing will again write to the object or to what it reaches, so that many may hold it. */
void qs_rt_freeze(qs_rt_context *context, void *object);
/* Keeps an actor from being collected for the rest of the run. */
void qs_rt_keep(qs_rt_context *context, qs_rt_actor *actor);
/* Keeps an actor, and the run, alive for the program's other threads. */
qs_rt_handle *qs_rt_hold(qs_rt_context *context, qs_rt_actor *actor);

/* For other threads. A handle stays valid until it is released, even if its run has failed. */

/* The message names no actor or object. Waits while the actor is far behind. */
bool qs_rt_handle_send(qs_rt_handle *handle, const qs_rt_message *message, qs_error *error);
void qs_rt_handle_release(qs_rt_handle *handle);

#ifdef __cplusplus
}
#endif

#endif
