/* Rebuilding a legal order. The log gives each process's own order, and the order of each mailbox. That
 * leaves each FLUSH one constraint: its message must be the next that the receiver takes, and the receiver
 * must first have taken any step that saw its queue empty. No step that is possible is made impossible by
 * another, so taking whichever is possible finds an order if there is one. */
#include "traces/conform/retrace.h"

void qs_wake(qs_retrace *run, uint32_t name)
{
    if (run->parties[name].is_queued)
        return;
    run->parties[name].is_queued = true;
    qs_push(&run->host, &run->awake, name);
}

static void advance_gate(qs_retrace *run, qs_party *party)
{
    const qs_logged *events = run->log->events;
    while (party->gate < party->end && !events[party->gate].sender &&
           (!events[party->gate].saw_empty_queue || party->gate < party->next))
        party->gate++;
    if (party->gate < party->end && events[party->gate].sender)
        qs_wake(run, events[party->gate].sender);
}

static bool flush_one(qs_retrace *run, uint32_t name)
{
    qs_party *sender = &run->parties[name];
    const qs_unflushed message = sender->outbox[sender->outbox_first];
    qs_party *receiver = &run->parties[message.to];
    if (receiver->gate < receiver->end) {
        const qs_logged *gate = &run->log->events[receiver->gate];
        if (gate->sender != name || gate->number != message.number)
            return false;
        run->sent_on[receiver->gate++] = message.line;
        advance_gate(run, receiver);
        qs_wake(run, message.to);
    }
    qs_step step = {qs_common_rule(run->world->model, QS_FLUSH), sender->ref, 0, {0}};
    for (const qs_envelope *outbox = qs_process_of(run->world, sender->ref)->outbox.items;
         outbox[step.position].to != receiver->ref;)
        step.position++;
    qs_outcome outcome;
    qs_take_step(run, &step, &outcome);
    if (outcome.refusal)
        qs_abandon(&run->host, QS_INTERNAL, "a FLUSH was refused: %s", outcome.refusal);
    sender->outbox_first++;
    return true;
}

static void go_on(qs_retrace *run, uint32_t name)
{
    qs_party *party = &run->parties[name];
    while (qs_is_actor(party->ref) || qs_is_service(party->ref)) {
        while (party->outbox_first < party->outbox_end)
            if (!flush_one(run, name))
                return;
        if (party->next == party->end)
            return;
        const qs_logged *event = &run->log->events[party->next];
        if ((event->sender && party->gate == party->next) || !qs_take_event(run, event))
            return;
        if (party->gate == party->next++)
            advance_gate(run, party);
    }
}

void qs_replay_in_some_order(qs_retrace *run)
{
    const uint32_t names = run->log->names.count;
    for (uint32_t name = 1; name <= names; name++)
        advance_gate(run, &run->parties[name]);
    /* Nothing wakes a sender whose message is never taken, or a process whose guard looks at others. */
    qs_stack stuck = {0};
    for (size_t steps = SIZE_MAX; steps != run->result->steps && !qs_has_diverged(run);) {
        steps = run->result->steps;
        for (qs_ref name; (name = qs_pop(&stuck)) != QS_NONE;) {
            run->parties[name].visited = 0;
            qs_wake(run, (uint32_t)name);
        }
        for (qs_ref name; !qs_has_diverged(run) && (name = qs_pop(&run->awake)) != QS_NONE;) {
            qs_party *party = &run->parties[name];
            party->is_queued = false;
            go_on(run, (uint32_t)name);
            if ((party->refusal || party->outbox_first < party->outbox_end) && !party->visited++)
                qs_push(&run->host, &stuck, name);
        }
    }
    for (qs_ref name; (name = qs_pop(&stuck)) != QS_NONE;)
        run->parties[name].visited = 0;
}
