/* A run that the search has found for a log of version 2. Its refs are numbered in the order in which the
 * search created them, which may not be the order of the replay. */
#ifndef QS_TRACES_CONFORM_FOUND_H
#define QS_TRACES_CONFORM_FOUND_H

#include "model/step.h"
#include "traces/conform/conform.h"

/* A value as model/codec.h encodes it. */
typedef struct qs_bytes {
    unsigned char *bytes;
    size_t length;
} qs_bytes;

/* A message of the run. */
typedef struct qs_mail {
    qs_ref from; /* QS_NONE if it comes from outside */
    qs_ref to;
    qs_bytes envelope;
    int kind;
    uint32_t number; /* how many its sender had sent before it */

    /* The rest is the search's own. */
    uint32_t fact, place; /* the fact that logs it, or 0, and its place in that line's "sent" */
    bool is_claimed;      /* by a line that takes it */
    bool is_taken;
    size_t depth; /* of the frame that sent it */
    uint64_t hash;
    const struct qs_mail *previous; /* from the same sender to the same receiver */
    struct qs_mail *older, *newer;  /* in its receiver's inbox */
} qs_mail;

/* What others can see of a step. */
typedef struct qs_effects {
    qs_mail *taken;
    qs_mail *sent; /* in the order in which they leave */
    uint32_t sent_count, collected_count;
    uint32_t first_actor, new_actors, first_object, new_objects;
} qs_effects;

typedef struct qs_found_step {
    const struct qs_found_step *before; /* the process's previous step */
    const qs_effects *effects;          /* NULL if there are none */
    qs_args args;
    size_t depth;  /* orders the steps of different processes */
    uint32_t fact; /* the first that logs it or, if none does, the next of its process */
    int rule;
    bool is_logged, sees_empty_queue;
} qs_found_step;

typedef struct qs_found_run {
    /* Its names are the services and the nodes, then the actors, and then the objects, each by its index. It
     * has an event for each step. */
    qs_log log;
    const qs_found_step **steps; /* by event */
    size_t actor_count;
    uint32_t first_actor_name;
    /* By name: the actor or object that had the same name in the log, and must be freed first; or QS_NONE. */
    qs_ref *earlier_holders;
    qs_args start;            /* the picks of START */
    const qs_mail **left_out; /* the messages from outside that no step takes */
    size_t left_out_count;
} qs_found_run;

/* As qs_conform and qs_conformance_trace. `found` is NULL for a log of version 1; otherwise `log` is its own.
 */
bool qs_replay_log(const qs_log *log, const qs_found_run *found, qs_conformance *result, qs_error *error);
json_t *qs_trace_of_replay(const qs_log *log, const qs_found_run *found, const qs_conformance *result,
                           const char *why, qs_error *error);

/* A property that needs a history of its own cannot be checked on a log. */
void qs_leave_out_history(qs_model *model);

/* Appends a line of the log, with its number, to a divergence's history. */
void qs_show_line(qs_text *history, uint32_t line, const char *text);

#endif
