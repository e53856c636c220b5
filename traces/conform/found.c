/* Replaying the steps of a run that the search has found. Their values have been compared with the log
 * already. What the replay adds is a legal order, and the properties. */
#include "model/arguments.h"
#include "model/codec.h"
#include "model/value.h"
#include "traces/conform/retrace.h"

typedef struct renaming {
    const qs_retrace *run;
    const qs_effects *effects; /* of the step, which may pick what it has just created; or NULL */
} renaming;

typedef struct renamed_token {
    qs_ref key, token;
} renamed_token;

static uint32_t name_of(const qs_retrace *run, qs_ref ref)
{
    const qs_found_run *found = run->found;
    if (qs_is_service(ref))
        return qs_name_of_process(run, ref);
    return found->first_actor_name + (uint32_t)(qs_index(ref) + (qs_is_object(ref) ? found->actor_count : 0));
}

static qs_ref rename_ref(void *context, qs_ref ref)
{
    const qs_retrace *run = ((const renaming *)context)->run;
    const qs_effects *effects = ((const renaming *)context)->effects;
    if (qs_sort_of(ref) == QS_SORT_TOKEN) {
        const renamed_token *known = QS_GET(const renamed_token, &run->renamed_tokens, ref);
        return known ? known->token : qs_token_ref(rename_ref(context, qs_token_creator(ref)), qs_index(ref));
    }
    if (effects && qs_is_actor(ref) && qs_index(ref) - effects->first_actor < effects->new_actors)
        return qs_actor_ref(run->world->commons.actor_count + qs_index(ref) - effects->first_actor);
    if (effects && qs_is_object(ref) && qs_index(ref) - effects->first_object < effects->new_objects)
        return qs_object_ref(qs_size(&run->world->commons.objects) + qs_index(ref) - effects->first_object);
    return qs_is_actor(ref) || qs_is_object(ref) ? run->parties[name_of(run, ref)].ref : ref;
}

static qs_ref renamed(const qs_retrace *run, qs_ref ref)
{
    return rename_ref(&(renaming){run}, ref);
}

static qs_args renamed_args(qs_retrace *run, const qs_found_step *found)
{
    qs_host host = {.pool = &run->scratch, .model = run->host.model};
    renaming names = {run, found->effects};
    if (qs_transacts(host.model, found->rule)) {
        const qs_arguments picks = qs_unpack_arguments(&host, &found->args);
        for (size_t at = 0; at < picks.count; at++)
            qs_field_rename(&picks.items[at].field, picks.items[at].value, rename_ref, &names);
        return qs_pack_arguments(&host, &picks);
    }
    qs_args args = {renamed(run, found->args.x), renamed(run, found->args.y), {0}};
    QS_MEMBERS(member, &found->args.set)
        qs_add(&host, &args.set, renamed(run, member));
    return args;
}

/* A rule that mints a token for each member of its set meets the members in another order here. */
static void note_tokens(qs_retrace *run, const qs_found_step *found, const qs_step *step, qs_ref process,
                        qs_int before)
{
    const qs_set *set = &found->args.set;
    if (qs_transacts(run->host.model, step->rule) ||
        qs_tokens_minted(qs_record_of(run->host.model->protocol, step->process),
                         qs_state_of(run->world, step->process)) != before + set->count)
        return;
    for (size_t at = 0; at < set->count; at++) {
        const size_t rank = qs_map_position(&step->args.set, sizeof(qs_ref),
                                            renamed(run, qs_key_at(set, sizeof(qs_ref), at)));
        if (rank != at)
            QS_PUT(&run->host, renamed_token, &run->renamed_tokens,
                   qs_token_ref(process, (size_t)before + at))
                ->token = qs_token_ref(step->process, (size_t)before + rank);
    }
}

static qs_envelope renamed_envelope(qs_retrace *run, const qs_mail *mail)
{
    qs_host host = {.pool = &run->world->pool, .model = run->host.model};
    host.pool->escape = run->pool.escape;
    qs_cursor cursor = mail->envelope.bytes;
    qs_envelope envelope = qs_decode_envelope(&host, &cursor);
    const qs_record shape = qs_message_shape(host.model->protocol, envelope.message);
    qs_record_rename(&shape, envelope.message, rename_ref, &(renaming){run});
    envelope.to = renamed(run, envelope.to);
    return envelope;
}

/* No step stands for an arrival from outside, so a trace starts after the latest. */
static void restart_trace(qs_retrace *run)
{
    run->has_outside_mail = true;
    qs_world_free(run->kept_world);
    run->kept_world = NULL;
    qs_steps_reset(&run->kept);
}

/* A message from outside arrives just as it is taken, so it holds up no other. */
static void take_from_outside(qs_retrace *run, const qs_mail *mail, const qs_step *step, qs_outcome *outcome)
{
    qs_queue *inbox = &qs_mutable_process(run->world, step->process)->inbox;
    qs_queue_insert(&run->world->pool, inbox, 0, renamed_envelope(run, mail));
    restart_trace(run);
    qs_take_step(run, step, outcome);
    if (outcome->refusal) {
        qs_queue_remove(inbox, 0);
        restart_trace(run);
    }
}

void qs_deliver_left_out(qs_retrace *run)
{
    for (size_t at = 0; at < run->found->left_out_count; at++) {
        const qs_envelope envelope = renamed_envelope(run, run->found->left_out[at]);
        if (!envelope.to)
            continue;
        qs_world_deliver(run->world, envelope);
        restart_trace(run);
    }
}

static bool queue_sent(qs_retrace *run, const qs_logged *event, const qs_effects *effects,
                       const qs_queue *sent)
{
    qs_rows rows = qs_open_outbox(run, event, sent);
    for (const qs_mail *mail = effects->sent; rows.count < sent->count; mail++) {
        const qs_ref to = renamed(run, mail->to);
        const size_t position = qs_next_to_leave(&rows, to);
        if (sent->items[position].to != to || qs_message_kind_of(sent->items[position].message) != mail->kind)
            return false;
        qs_add_to_outbox(run, event, &rows, position);
    }
    return true;
}

static bool has_effects(qs_retrace *run, const qs_logged *event, const qs_effects *effects,
                        const qs_outcome *outcome, size_t actors, size_t objects)
{
    if (run->world->commons.actor_count - actors != effects->new_actors ||
        qs_size(&run->world->commons.objects) - objects != effects->new_objects ||
        outcome->sent.count != effects->sent_count || outcome->collected.count != effects->collected_count)
        return false;
    for (size_t at = 0; at < effects->new_actors; at++)
        qs_bind_name(run, name_of(run, qs_actor_ref(effects->first_actor + at)), qs_actor_ref(actors + at));
    for (size_t at = 0; at < effects->new_objects; at++)
        qs_bind_name(run, name_of(run, qs_object_ref(effects->first_object + at)),
                     qs_object_ref(objects + at));
    return queue_sent(run, event, effects, &outcome->sent);
}

static bool is_name_free(const qs_retrace *run, qs_ref created)
{
    const qs_ref earlier = run->found->earlier_holders[name_of(run, created)];
    if (!earlier)
        return true;
    const qs_ref holder = renamed(run, earlier);
    return holder && (qs_is_object(holder) ? qs_object_of(run->world, holder)->freed != 0
                                           : qs_process_of(run->world, holder)->collected);
}

static bool are_new_names_free(const qs_retrace *run, const qs_effects *effects)
{
    for (size_t at = 0; at < effects->new_actors; at++)
        if (!is_name_free(run, qs_actor_ref(effects->first_actor + at)))
            return false;
    for (size_t at = 0; at < effects->new_objects; at++)
        if (!is_name_free(run, qs_object_ref(effects->first_object + at)))
            return false;
    return true;
}

bool qs_take_found(qs_retrace *run, const qs_logged *event)
{
    const qs_found_step *found = run->found->steps[event - run->log->events];
    const qs_effects *effects = found->effects ? found->effects : &(const qs_effects){0};
    qs_party *party = &run->parties[event->process];
    /* A run that is replayed in sequence keeps the search's order, in which the names were free. */
    if (!run->log->is_ordered && !are_new_names_free(run, effects)) {
        party->refusal = "its new name is in use already, by something that can be freed only later";
        return false;
    }
    qs_pool_reset(&run->scratch);
    qs_step step = {found->rule, party->ref, 0, renamed_args(run, found)};
    if (run->log->is_ordered && event->sender && !qs_find_posted(run, event, &step))
        return false;
    const qs_census before = qs_take_census(run->world, step.process);
    qs_outcome outcome;
    if (effects->taken && !effects->taken->from)
        take_from_outside(run, effects->taken, &step, &outcome);
    else
        qs_take_step(run, &step, &outcome);
    party->refusal = outcome.refusal;
    if (outcome.refusal)
        return false;
    note_tokens(run, found, &step,
                qs_is_actor(step.process) ? qs_actor_ref(event->process - run->found->first_actor_name)
                                          : step.process,
                before.tokens);
    if (!has_effects(run, event, effects, &outcome, before.actors, before.objects)) {
        qs_text_put(&run->result->field, "effects");
        return qs_diverge(run, event, "what %s does here depends on the order in which things were created",
                          qs_rule_name(run->host.model, step.rule));
    }
    return qs_finish_event(run, event, &step, &outcome, before.actors);
}

void qs_name_found_world(qs_retrace *run)
{
    for (size_t at = 1; at < run->world->commons.actor_count; at++)
        qs_bind_name(run, name_of(run, qs_actor_ref(at)), qs_actor_ref(at));
    for (size_t at = 0; at < qs_size(&run->world->commons.objects); at++)
        qs_bind_name(run, name_of(run, qs_object_ref(at)), qs_object_ref(at));
}
