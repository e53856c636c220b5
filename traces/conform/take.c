/* Taking one event's step in the model, and comparing what it did with what the log says. */
#include "model/value.h"
#include "traces/conform/retrace.h"

#include <stdlib.h>
#include <string.h>

void qs_take_step(qs_retrace *run, const qs_step *step, qs_outcome *outcome)
{
    const bool keeps = run->result->steps >= run->keeps_from;
    if (keeps && !run->kept_world)
        qs_retrace_require(run,
                           (run->kept_world = qs_world_copy(run->world, run->world->model, &run->error)));
    qs_retrace_require(run, qs_world_apply(run->world, step, outcome, &run->error));
    if (outcome->refusal)
        return;
    run->result->steps++;
    qs_retrace_require(run, !keeps || qs_steps_add(&run->kept, step, &run->error));
}

static qs_int tokens_of(const qs_world *world, qs_ref process)
{
    return qs_tokens_minted(qs_record_of(world->model->protocol, process), qs_state_of(world, process));
}

qs_census qs_take_census(const qs_world *world, qs_ref process)
{
    return (qs_census){world->commons.actor_count, qs_size(&world->commons.objects),
                       tokens_of(world, process)};
}

/* A rule that mints a token for each member of its set does so in the order in which it meets them. */
static void list_created(qs_retrace *run, const qs_step *step, const qs_item *set, qs_census before,
                         qs_stack *created)
{
    const qs_census after = qs_take_census(run->world, step->process);
    for (size_t at = before.actors; at < after.actors; at++)
        qs_push(&run->host, created, qs_actor_ref(at));
    for (size_t at = before.objects; at < after.objects; at++)
        qs_push(&run->host, created, qs_object_ref(at));
    const bool follows_set = set && after.tokens - before.tokens == set->number;
    for (qs_int at = 0; at < after.tokens - before.tokens; at++) {
        const size_t rank = follows_set ? qs_map_position(&step->args.set, sizeof(qs_ref),
                                                          qs_ref_of_item(&run->naming, set + 1 + at))
                                        : (size_t)at;
        qs_push(&run->host, created, qs_token_ref(step->process, (size_t)before.tokens + rank));
    }
    for (size_t child = before.actors; child < after.actors; child++)
        for (qs_int at = 0; at < tokens_of(run->world, qs_actor_ref(child)); at++)
            qs_push(&run->host, created, qs_token_ref(qs_actor_ref(child), (size_t)at));
}

void qs_bind_name(qs_retrace *run, uint32_t name, qs_ref ref)
{
    run->parties[name].ref = ref;
    if (qs_is_actor(ref))
        qs_push(&run->host, &run->actors, name);
    if (qs_is_actor(ref) || qs_is_service(ref))
        qs_wake(run, name);
}

static bool sizes_differ(qs_retrace *run, const qs_logged *event, const char *field, size_t logged,
                         size_t modelled)
{
    qs_text_printf(&run->result->field, "the length of %s", field);
    qs_text_printf(&run->result->logged, "%zu", logged);
    qs_text_printf(&run->result->modelled, "%zu", modelled);
    return qs_diverge_in_value(run, event);
}

static bool name_created(qs_retrace *run, const qs_logged *event, const qs_step *step, const qs_item *set,
                         const qs_item *names, qs_census before)
{
    qs_stack created = {0};
    list_created(run, step, set, before, &created);
    if (created.count != qs_item_count(names))
        return sizes_differ(run, event, "new", qs_item_count(names), created.count);
    for (size_t at = 0; at < created.count; at++) {
        const uint32_t name = qs_names_find(&run->log->names, names + 1 + at);
        if (run->parties[name].ref)
            return qs_diverge(run, event, "the new name %.*s is in use already", QS_NAME_TEXT(run, name));
        qs_bind_name(run, name, created.items[at]);
    }
    qs_stack_clear(&run->host, &created);
    return true;
}

/* `start` may pick among the actors that it has created, and those are the first names in "new". They are
 * bound only while the picks are read, since how many there are is not yet known. */
static const char *read_start(qs_retrace *run, const qs_item *picks, qs_step *step)
{
    const qs_item *names = qs_log_header_names(run->line.items);
    size_t count = 0;
    for (; count < qs_item_count(names) &&
           !run->parties[qs_names_find(&run->log->names, names + 1 + count)].ref;
         count++)
        run->parties[qs_names_find(&run->log->names, names + 1 + count)].ref = qs_actor_ref(count + 1);
    const char *refusal = qs_read_logged_picks(&run->naming, run->world, picks, step);
    while (count > 0)
        run->parties[qs_names_find(&run->log->names, names + count--)].ref = QS_NONE;
    return refusal;
}

static _Noreturn void refuse_line(qs_retrace *run, uint32_t line, const char *cause)
{
    qs_abandon(&run->host, QS_BAD_INPUT, "%s:%u: %s", run->log->name, line, cause);
}

/* The first state's messages count as the first actor's. */
static bool take_start(qs_retrace *run)
{
    const qs_world *world = run->world;
    const qs_item *picks = run->found ? NULL : qs_log_member(run->line.items, "start");
    if (!world->is_unstarted && qs_item_count(picks))
        refuse_line(run, run->log->header_line,
                    "the protocol has only one first state, so \"start\" is out of place");
    if (world->is_unstarted) {
        qs_step step = {qs_defined_of(world->model->protocol)->start_rule, qs_actor_ref(0)};
        if (run->found)
            step.args = run->found->start;
        qs_outcome outcome = {run->found ? NULL : read_start(run, picks, &step)};
        if (outcome.refusal == qs_ill_formed_pick)
            refuse_line(run, run->log->header_line, outcome.refusal);
        if (!outcome.refusal)
            qs_take_step(run, &step, &outcome);
        if (outcome.refusal)
            return qs_diverge(run, NULL, "the header's \"start\" gives no first state: %s", outcome.refusal);
    }
    if (world->last_sent.count && !run->log->is_ordered)
        refuse_line(run, run->log->header_line,
                    "the first state has messages in flight, so the log must be \"ordered\"");
    for (size_t at = 0; at < world->last_sent.count; at++)
        qs_note_posted(run, run->log->first, run->parties[run->log->first].sent++,
                       world->last_sent.items[at].message);
    return true;
}

bool qs_name_first_world(qs_retrace *run)
{
    qs_bind_name(run, run->log->first, qs_actor_ref(0));
    const size_t actors = run->world->commons.actor_count;
    for (size_t at = actors; at < qs_process_count(run->world); at++)
        if (run->log->service)
            qs_bind_name(run, run->log->service + (uint32_t)(at - actors), qs_process_at(run->world, at));
    if (run->found) {
        const bool has_started = take_start(run);
        qs_name_found_world(run);
        return has_started;
    }
    qs_retrace_require(run, qs_line_parse(&run->line, run->log->header, &run->error));
    if (take_start(run) && name_created(run, NULL, &(qs_step){.process = qs_actor_ref(0)}, NULL,
                                        qs_log_header_names(run->line.items), (qs_census){1, 0, 0}))
        return true;
    run->result->line = run->log->header_line;
    return false;
}

/* Sorted. False if one is unknown or repeated. */
static bool read_refs(qs_retrace *run, const qs_logged *event, const qs_item *array, qs_stack *refs)
{
    QS_ITEMS(item, array)
    {
        qs_push(&run->host, refs, qs_ref_of_item(&run->naming, item));
        if (refs->items[refs->count - 1] == QS_UNKNOWN)
            return qs_diverge(run, event, "%.*s has not been created", QS_ITEM_TEXT(item));
    }
    if (refs->count > 1)
        qsort(refs->items, refs->count, sizeof *refs->items, qs_compare_refs);
    for (size_t at = 1; at < refs->count; at++)
        if (refs->items[at] == refs->items[at - 1])
            refuse_line(run, event->line, "a set has a name twice");
    return true;
}

static qs_set as_set(const qs_stack *sorted)
{
    return (qs_set){(unsigned char *)sorted->items, (uint32_t)sorted->count, 0};
}

static bool value_differs_within(qs_retrace *run, const qs_logged *event, const char *outer)
{
    qs_difference_within(run->result, -1, outer);
    return qs_diverge_in_value(run, event);
}

static bool matches_sending(qs_retrace *run, const qs_sending *sending, const qs_envelope *envelope)
{
    const qs_protocol *protocol = run->world->model->protocol;
    const char *kind = protocol->messages[qs_message_kind_of(envelope->message)].name;
    const qs_record shape = qs_message_shape(protocol, envelope->message);
    if (qs_item_is(sending->kind, kind) && qs_ref_of_item(&run->naming, sending->to) == envelope->to)
        return !sending->body ||
               qs_matches_record(&run->naming, &shape, envelope->message, sending->body, false);
    qs_text_printf(&run->result->logged, "%.*s to \"%.*s\"", QS_ITEM_TEXT(sending->kind),
                   QS_ITEM_TEXT(sending->to));
    qs_text_printf(&run->result->modelled, "%s to ", kind);
    qs_put_logged_ref(&run->naming, &run->result->modelled, envelope->to);
    return false;
}

qs_rows qs_open_outbox(qs_retrace *run, const qs_logged *event, const qs_queue *sent)
{
    if (!sent->count)
        return (qs_rows){sent};
    qs_party *sender = &run->parties[event->process];
    sender->outbox =
        qs_pool_grow(&run->pool, sender->outbox, &sender->outbox_bytes, sent->count * sizeof *sender->outbox);
    sender->outbox_first = sender->outbox_end = 0;
    return (qs_rows){sent, qs_pool_take(&run->scratch, sent->count)};
}

void qs_add_to_outbox(qs_retrace *run, const qs_logged *event, qs_rows *rows, size_t position)
{
    qs_party *sender = &run->parties[event->process];
    const qs_envelope *envelope = &rows->sent->items[position];
    qs_let_leave(rows, position);
    if (run->log->is_ordered)
        qs_note_posted(run, event->process, sender->sent, envelope->message);
    sender->outbox[sender->outbox_end++] =
        (qs_unflushed){qs_name_of_process(run, envelope->to), sender->sent++, event->line};
}

static bool queue_sent(qs_retrace *run, const qs_logged *event, const qs_item *logged, const qs_queue *sent)
{
    if (qs_item_count(logged) != sent->count)
        return sizes_differ(run, event, "sent", qs_item_count(logged), sent->count);
    qs_rows rows = qs_open_outbox(run, event, sent);
    QS_ITEMS(item, logged)
    {
        qs_sending sending;
        qs_retrace_require(run, qs_read_sending(item, &sending, &run->error));
        const size_t position = qs_next_to_leave(&rows, qs_ref_of_item(&run->naming, sending.to));
        if (!matches_sending(run, &sending, &sent->items[position]))
            return value_differs_within(run, event, qs_format(&run->host, "sent[%zu]", rows.count));
        qs_add_to_outbox(run, event, &rows, position);
    }
    return true;
}

/* The objects of a collected actor go without saying. */
static bool matches_collected(qs_retrace *run, const qs_logged *event, const qs_item *logged,
                              const qs_stack *collected)
{
    qs_stack named = {0};
    if (!read_refs(run, event, logged, &named))
        return false;
    const qs_set set = as_set(&named);
    size_t found = 0;
    for (size_t at = 0; at < collected->count; at++) {
        const qs_ref gone = collected->items[at];
        if (qs_has(&set, gone)) {
            found++;
        } else if (!qs_is_object(gone) ||
                   !qs_process_of(run->world, qs_object_of(run->world, gone)->owner)->collected) {
            qs_text_put(&run->result->logged, "without it");
            qs_text_put(&run->result->modelled, "with ");
            qs_put_logged_ref(&run->naming, &run->result->modelled, gone);
            return value_differs_within(run, event, "collected");
        }
    }
    qs_stack_clear(&run->host, &named);
    return found == set.count || sizes_differ(run, event, "collected", set.count, found);
}

static bool matches_effects(qs_retrace *run, const qs_logged *event, const qs_event *read,
                            const qs_step *step, const qs_outcome *outcome, qs_census before)
{
    if (!name_created(run, event, step, read->set, read->created, before) ||
        !queue_sent(run, event, read->sent, &outcome->sent) ||
        !matches_collected(run, event, read->collected, &outcome->collected))
        return false;
    const qs_record *shape = qs_record_of(run->world->model->protocol, step->process);
    if (read->state &&
        !qs_matches_record(&run->naming, shape, qs_state_of(run->world, step->process), read->state, true))
        return value_differs_within(run, event, "state");
    return true;
}

bool qs_finish_event(qs_retrace *run, const qs_logged *event, const qs_step *step, const qs_outcome *outcome,
                     size_t actors_before)
{
    qs_note_holders(run, step, outcome, actors_before);
    if (outcome->collected.count && !qs_check_collection(run, event, &outcome->collected))
        return false;
    return ++run->result->events < run->next_sweep || qs_check_everything(run, event);
}

bool qs_take_event(qs_retrace *run, const qs_logged *event)
{
    if (run->found)
        return qs_take_found(run, event);
    qs_event read;
    qs_retrace_require(run, qs_line_parse(&run->line, event->text, &run->error) &&
                                qs_read_event(run->line.items, run->world->model, &read, &run->error));
    qs_party *party = &run->parties[event->process];
    qs_step step = {read.rule,
                    party->ref,
                    0,
                    {qs_ref_of_item(&run->naming, read.x), qs_ref_of_item(&run->naming, read.y), {0}}};
    if (step.args.x == QS_UNKNOWN || step.args.y == QS_UNKNOWN)
        return qs_diverge(run, event, "%.*s has not been created",
                          QS_ITEM_TEXT(step.args.x == QS_UNKNOWN ? read.x : read.y));
    qs_stack members = {0};
    if (!read_refs(run, event, read.set, &members))
        return false;
    step.args.set = as_set(&members);
    const qs_census before = qs_take_census(run->world, step.process);
    qs_pool_reset(&run->scratch);
    if (run->log->is_ordered && event->sender && !qs_find_posted(run, event, &step))
        return false;
    qs_outcome outcome = {
        qs_transacts(run->world->model, step.rule)
            ? qs_read_logged_picks(&run->naming, run->world, qs_log_member(run->line.items, "args"), &step)
            : NULL};
    if (outcome.refusal == qs_ill_formed_pick)
        refuse_line(run, event->line, outcome.refusal);
    if (!outcome.refusal)
        qs_take_step(run, &step, &outcome);
    party->refusal = outcome.refusal;
    const bool is_taken = !outcome.refusal && matches_effects(run, event, &read, &step, &outcome, before) &&
                          qs_finish_event(run, event, &step, &outcome, before.actors);
    qs_stack_clear(&run->host, &members);
    return is_taken;
}
