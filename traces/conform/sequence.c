/* Replaying a log whose lines are in the order in which its steps happened. No order has to be rebuilt, so
 * the model may have shared state and any delivery. */
#include "traces/conform/retrace.h"

#include <stdlib.h>

typedef struct posted {
    qs_ref key; /* the sender's name and the message's number */
    const void *message;
} posted;

static qs_ref key_of(uint32_t sender, uint32_t number)
{
    return (qs_ref)number << 32 | sender;
}

void qs_note_posted(qs_retrace *run, uint32_t sender, uint32_t number, const void *message)
{
    QS_PUT(&run->host, posted, &run->posted, key_of(sender, number))->message = message;
}

bool qs_find_posted(qs_retrace *run, const qs_logged *event, qs_step *step)
{
    const posted *wanted = QS_GET(const posted, &run->posted, key_of(event->sender, event->number));
    const qs_queue *inbox = &qs_process_of(run->world, step->process)->inbox;
    while (wanted && step->position < inbox->count && inbox->items[step->position].message != wanted->message)
        step->position++;
    if (!wanted || step->position == inbox->count)
        return qs_diverge(run, event,
                          "%.*s cannot take message %u of %.*s here: that has not been sent to it, or has "
                          "been taken already",
                          QS_NAME_TEXT(run, event->process), event->number, QS_NAME_TEXT(run, event->sender));
    QS_ERASE(&run->host, posted, &run->posted, wanted->key);
    return true;
}

static int by_line(const void *left, const void *right)
{
    const uint32_t a = (*(const qs_logged *const *)left)->line, b = (*(const qs_logged *const *)right)->line;
    return (a > b) - (a < b);
}

/* A found run's events are sorted by their steps, which are parallel to them. */
static int by_depth(const void *left, const void *right, void *context)
{
    const qs_retrace *run = context;
    const qs_logged *a = *(const qs_logged *const *)left, *b = *(const qs_logged *const *)right;
    const size_t first = run->found->steps[a - run->log->events]->depth,
                 second = run->found->steps[b - run->log->events]->depth;
    return first != second ? (first > second) - (first < second) : (a > b) - (a < b);
}

void qs_replay_in_sequence(qs_retrace *run)
{
    const qs_log *log = run->log;
    const qs_logged **order = qs_pool_take(&run->pool, log->count * sizeof(const qs_logged *));
    for (size_t at = 0; at < log->count; at++)
        order[at] = &log->events[at];
    if (run->found)
        qsort_r(order, log->count, sizeof(const qs_logged *), by_depth, run);
    else
        qsort(order, log->count, sizeof(const qs_logged *), by_line);
    for (size_t at = 0; at < log->count && !qs_has_diverged(run); at++) {
        const qs_logged *event = order[at];
        qs_party *party = &run->parties[event->process];
        const size_t expected = party->next++ - log->starts[event->process];
        if (!qs_is_actor(party->ref) && !qs_is_service(party->ref))
            qs_diverge(run, event, "no earlier event creates the process %.*s",
                       QS_NAME_TEXT(run, event->process));
        else if (event->n != expected)
            qs_diverge(run, event, "this is event %u of %.*s, and its event %zu should come here", event->n,
                       QS_NAME_TEXT(run, event->process), expected);
        else if (!qs_take_event(run, event) && !qs_has_diverged(run))
            qs_diverge(run, event, "the model cannot take this step: %s", party->refusal);
    }
}
