/* A user's rules, as the runtime has understood them, and a host's state while it fires one. */
#ifndef QS_RUNTIME_CORE_OWN_H
#define QS_RUNTIME_CORE_OWN_H

#include "model/map.h"
#include "model/text.h"
#include "runtime/runtime.h"

#include <setjmp.h>

/* These repeat the limits of model/protocol.h, which cannot be included before a host is chosen. */
enum { QS_RT_MOST_RULES = 62, QS_RT_MOST_KINDS = 32, QS_RT_MOST_BOUNDS = 12 };

struct qs_args;

typedef struct qs_rt_own_rule {
    bool (*fire)(qs_rt_context *host, void *self, const struct qs_args *args, void *message);
    void (*choose)(qs_rt_context *host, const void *self, struct qs_args *args);
    bool (*is_due)(const void *state);
} qs_rt_own_rule;

/* The masks have a bit for each rule. */
typedef struct qs_rt_timetable {
    uint64_t when_settled, when_idle;
    uint64_t takers[QS_RT_MOST_KINDS]; /* by kind of message */
} qs_rt_timetable;

struct qs_rt_rules {
    const struct qs_protocol *protocol;
    qs_rt_gc base;  /* QS_RT_GCS for a whole protocol */
    uint64_t own;   /* the rules that are not the base's */
    uint64_t added; /* and of those, the ones for which the base has no policy */
    qs_rt_own_rule rules[QS_RT_MOST_RULES];
    qs_rt_timetable of_actors, of_service; /* for the added rules */
    bool handles_apps;                     /* one of its own rules sends or takes the program's messages */
    size_t program_offset;                 /* of the base's set for what the program holds */

    /* For a whole protocol. `idle` may be -1. */
    int spawn, send, receive, drop, idle, app_kind;
    bool transacts, drops_while_idle, leaves_cycles;
    void (*start)(qs_rt_context *host, void *first_actor);
    void (*start_transaction)(qs_rt_context *host);
};

typedef struct qs_rt_args {
    qs_ref x, y;
    const qs_set *set;
} qs_rt_args;

/* runtime/host/attempt.h has the functions. */
typedef struct qs_rt_attempt {
    int rule;
    qs_rt_args given;
    size_t refs_given; /* how many the rule has picked so far */
    bool is_set_given; /* it has picked the message's actors as a subset */
    bool has_changed_state;
    void *const *script; /* in a driven run, the value of each pick that is left */

    /* Each pick is a pair: which option it takes, and how many there are. */
    qs_stack picks;
    size_t next_pick;
    uint64_t salt;
    bool is_void;

    /* While this is set, maps are sorted, a change makes a new one, and `scratch` lists all the memory. */
    bool copies_on_write;
    qs_stack scratch;

    /* For a rule of interface 2. */
    jmp_buf *end;
    void *state, *child_state;
    qs_stack sent; /* pairs of a receiver and a message */
} qs_rt_attempt;

#endif
