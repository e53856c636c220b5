/* One replay of a log. It runs under qs_guarded on `pool`, which holds all that it allocates. */
#ifndef QS_TRACES_CONFORM_RETRACE_H
#define QS_TRACES_CONFORM_RETRACE_H

#include "model/defined.h"
#include "model/firing.h"
#include "model/step.h"
#include "traces/conform/found.h"
#include "traces/conform/naming.h"
#include "traces/conform/rows.h"

/* A message that its sender has sent, and that the model has yet to FLUSH. */
typedef struct qs_unflushed {
    uint32_t to, number, line;
} qs_unflushed;

/* What is known of one of the log's names. */
typedef struct qs_party {
    qs_ref ref;       /* QS_NONE until it is created */
    size_t next, end; /* its events that are left, up to any gap */
    size_t gate;      /* the first that has yet to get its message, or to see its queue empty */
    uint32_t sent;
    qs_unflushed *outbox;
    size_t outbox_first, outbox_end, outbox_bytes;
    qs_stack holders;    /* actors that have been given it, or one of its objects */
    const char *refusal; /* of its next event, at the last try */
    uint32_t visited;
    bool is_queued;
} qs_party;

typedef struct qs_retrace {
    qs_naming naming;
    const qs_log *log;
    qs_conformance *result;
    const qs_found_run *found; /* NULL for a log of version 1 */
    qs_map renamed_tokens;     /* of a found run, those that have other numbers here */
    qs_world *world;
    qs_pool pool;
    qs_pool scratch; /* lasts for one event */
    qs_map posted;   /* in an ordered log, the messages in flight */
    qs_host host;
    qs_line line;
    qs_party *parties; /* by name */
    qs_stack actors;   /* the name of each of the model's */
    qs_stack awake;    /* names that may be able to go on */
    uint32_t *sent_on; /* by event: the line that sent the message that it took */
    size_t next_sweep;
    int sound;
    /* For a trace: the world before this step, and the steps from there on. */
    size_t keeps_from;
    bool has_outside_mail;
    qs_world *kept_world;
    qs_steps kept;
    qs_error error;
} qs_retrace;

static inline void qs_retrace_require(qs_retrace *run, bool ok)
{
    if (!ok)
        qs_give_up(&run->pool, &run->error);
}

static inline bool qs_has_diverged(const qs_retrace *run)
{
    return run->result->verdict == QS_DIVERGES;
}

static inline uint32_t qs_name_of_process(const qs_retrace *run, qs_ref process)
{
    if (!qs_is_service(process))
        return (uint32_t)run->actors.items[qs_index(process)];
    return run->log->service + (uint32_t)(qs_is_node(process)
                                              ? run->world->further_services + 1 + qs_node_index(process)
                                              : qs_service_number(process));
}

static inline int qs_compare_refs(const void *left, const void *right)
{
    return (*(const qs_ref *)left > *(const qs_ref *)right) -
           (*(const qs_ref *)left < *(const qs_ref *)right);
}

/* For "%.*s". */
#define QS_NAME_TEXT(run, number) QS_ITEM_TEXT(&(run)->log->names.names[number])

/* report.c. Both return false. `event` may be NULL. */
bool qs_diverge(qs_retrace *run, const qs_logged *event, const char *format, ...) QS_PRINTF(3, 4);
/* After `field`, `logged` and `modelled` have been filled in. */
bool qs_diverge_in_value(qs_retrace *run, const qs_logged *event);
/* In the log's names. */
void qs_put_logged_ref(const qs_naming *naming, qs_text *text, qs_ref ref);

/* sequence.c. The last sets the step's position, or else diverges. */
void qs_replay_in_sequence(qs_retrace *run);
void qs_note_posted(qs_retrace *run, uint32_t sender, uint32_t number, const void *message);
bool qs_find_posted(qs_retrace *run, const qs_logged *event, qs_step *step);

/* take.c. False if the model refuses the event, or if the run has diverged. */
bool qs_take_event(qs_retrace *run, const qs_logged *event);
void qs_take_step(qs_retrace *run, const qs_step *step, qs_outcome *outcome);
bool qs_name_first_world(qs_retrace *run);
void qs_bind_name(qs_retrace *run, uint32_t name, qs_ref ref);
/* A step's messages go into its process's outbox one by one, in the order in which they leave. */
qs_rows qs_open_outbox(qs_retrace *run, const qs_logged *event, const qs_queue *sent);
void qs_add_to_outbox(qs_retrace *run, const qs_logged *event, qs_rows *rows, size_t position);
/* Counts an event that has been taken, and checks the properties that are due. */
bool qs_finish_event(qs_retrace *run, const qs_logged *event, const qs_step *step, const qs_outcome *outcome,
                     size_t actors_before);

typedef struct qs_census {
    size_t actors, objects;
    qs_int tokens; /* that the process has minted */
} qs_census;
qs_census qs_take_census(const qs_world *world, qs_ref process);

/* found.c. The first is as qs_take_event. */
bool qs_take_found(qs_retrace *run, const qs_logged *event);
void qs_name_found_world(qs_retrace *run);
void qs_deliver_left_out(qs_retrace *run);

/* invariants.c */
void qs_note_holders(qs_retrace *run, const qs_step *step, const qs_outcome *outcome, size_t actors_before);
bool qs_check_collection(qs_retrace *run, const qs_logged *event, const qs_stack *collected);
bool qs_check_everything(qs_retrace *run, const qs_logged *event);

/* order.c */
void qs_replay_in_some_order(qs_retrace *run);
void qs_wake(qs_retrace *run, uint32_t name);
/* stall.c: finds out why events are left over. */
void qs_explain_stall(qs_retrace *run);

#endif
