/* When events are left over, each stuck process waits for another. Following the waits leads to the cause. */
#include "traces/conform/retrace.h"

#include <string.h>

typedef enum cause {
    NO_CAUSE,
    UNBORN,
    NEVER_SENT,
    CYCLE,
    NOT_THEIRS,
    REFUSED
} cause; /* the later, the surer */

typedef struct wait {
    const qs_logged *event;
    cause cause;
    uint32_t on; /* if there is no cause: whom it waits for, or 0 */
} wait;

static bool is_process(const qs_party *party)
{
    return qs_is_actor(party->ref) || qs_is_service(party->ref);
}

static bool is_finished(const qs_party *party)
{
    return party->next == party->end && party->outbox_first == party->outbox_end;
}

static wait wait_at_gate(const qs_retrace *run, uint32_t name)
{
    const qs_logged *gate = &run->log->events[run->parties[name].gate];
    if (!gate->sender)
        return (wait){gate, NO_CAUSE, name};
    const qs_party *sender = &run->parties[gate->sender];
    if (gate->number >= sender->sent)
        return (wait){gate, is_finished(sender) ? NEVER_SENT : NO_CAUSE, gate->sender};
    const size_t back = sender->sent - gate->number;
    const bool is_on_its_way = back <= sender->outbox_end - sender->outbox_first &&
                               sender->outbox[sender->outbox_end - back].to == name;
    return (wait){gate, is_on_its_way ? NO_CAUSE : NOT_THEIRS, gate->sender};
}

static wait wait_of(const qs_retrace *run, uint32_t name)
{
    const qs_party *party = &run->parties[name];
    if (is_finished(party))
        return (wait){0};
    if (party->outbox_first < party->outbox_end)
        return wait_at_gate(run, party->outbox[party->outbox_first].to);
    if (!is_process(party) || party->refusal)
        return (wait){&run->log->events[party->next], party->refusal ? REFUSED : UNBORN, 0};
    return wait_at_gate(run, name);
}

static wait follow(qs_retrace *run, uint32_t start)
{
    wait last = {0};
    for (uint32_t name = start; name && last.cause == NO_CAUSE; name = last.on) {
        if (run->parties[name].visited)
            return (wait){last.event, run->parties[name].visited == start ? CYCLE : NO_CAUSE, 0};
        run->parties[name].visited = start;
        last = wait_of(run, name);
    }
    return last;
}

/* Where events are missing, so may be the sender of a message, or the step that gave up a shared object. */
static bool is_certain(wait found, const char *refusal, bool is_whole)
{
    return is_whole ? found.cause != NO_CAUSE
                    : found.cause >= CYCLE && !(found.cause == REFUSED && strstr(refusal, "shared"));
}

static void tell(qs_retrace *run, wait found)
{
    const qs_logged *event = found.event;
    if (found.cause == REFUSED)
        qs_diverge(run, event, "the model cannot take this step: %s", run->parties[event->process].refusal);
    else if (found.cause == UNBORN)
        qs_diverge(run, event, "no event creates the process %.*s", QS_NAME_TEXT(run, event->process));
    else if (!event->sender)
        qs_diverge(run, event,
                   "the queue of %.*s cannot have been empty here: a message had been sent to it before",
                   QS_NAME_TEXT(run, event->process));
    else
        qs_diverge(run, event, "%.*s cannot take message %u of %.*s here: %s",
                   QS_NAME_TEXT(run, event->process), event->number, QS_NAME_TEXT(run, event->sender),
                   found.cause == NEVER_SENT   ? "that is never sent"
                   : found.cause == NOT_THEIRS ? "that went to another process, or has been taken already"
                                               : "in every causal order another message comes first");
}

static const qs_logged *first_out_of_sequence(const qs_retrace *run)
{
    const qs_log *log = run->log;
    const qs_logged *first = NULL;
    for (uint32_t name = 1; name <= log->names.count; name++) {
        const qs_logged *event = &log->events[run->parties[name].end];
        if (run->parties[name].end == log->starts[name + 1])
            continue;
        /* Threads write their events apart, so a log that was cut may have gaps. */
        const bool is_repeat = event->n < run->parties[name].end - log->starts[name];
        if ((is_repeat || log->end_line) && (!first || event->line < first->line))
            first = event;
    }
    return first;
}

void qs_explain_stall(qs_retrace *run)
{
    const qs_log *log = run->log;
    const qs_logged *stray = first_out_of_sequence(run);
    if (stray) {
        const size_t expected = run->parties[stray->process].end - log->starts[stray->process];
        if (stray->n < expected)
            qs_diverge(run, stray, "event %u of %.*s is on line %u too", stray->n,
                       QS_NAME_TEXT(run, stray->process), stray[-1].line);
        else
            qs_diverge(run, stray, "this is event %u of %.*s, and its event %zu is missing", stray->n,
                       QS_NAME_TEXT(run, stray->process), expected);
        return;
    }
    wait best = {0};
    for (uint32_t name = 1; name <= log->names.count; name++) {
        const wait found = follow(run, name);
        if (found.event && is_certain(found, run->parties[found.event->process].refusal, log->end_line) &&
            (!best.event || found.cause > best.cause ||
             (found.cause == best.cause && found.event->line < best.event->line)))
            best = found;
    }
    if (best.event)
        tell(run, best);
}
