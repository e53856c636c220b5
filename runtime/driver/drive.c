#include "runtime/driver/drive.h"
#include "model/value.h"
#include "runtime/actors/lifetime.h"
#include "runtime/driver/picks.h"
#include "runtime/driver/run.h"
#include "runtime/heap/trace.h"
#include "runtime/host/attempt.h"
#include "runtime/host/steps.h"
#include "runtime/host/values.h"
#include "runtime/scheduling/post.h"

#include <inttypes.h>

typedef struct driver {
    const qs_model *model;
    const qs_steps *steps;
    qs_drive_report *report;
    qs_world *world;                  /* goes in step, and tells which message a FLUSH moves */
    qs_stack actors, objects, tokens; /* native refs, by the model's index; the tokens are the service's */
    qs_stack unposted;                /* triples of a sender, a receiver and a node */
} driver;

/* A puppet's state says where the rules keep what its program holds. */
typedef struct puppet {
    const qs_set *held;
} puppet;

static void trace_set(qs_rt_tracer *tracer, const qs_set *set)
{
    QS_MEMBERS(x, set) {
        if (qs_is_object(x))
            qs_rt_trace_object(tracer, qs_rt_address(x));
        else
            qs_rt_trace_actor(tracer, qs_rt_address(x));
    }
}

static void trace_puppet(qs_rt_tracer *tracer, const void *state)
{
    trace_set(tracer, ((const puppet *)state)->held);
}

static void trace_prop(qs_rt_tracer *tracer, const void *object)
{
    trace_set(tracer, &qs_rt_notes_of(object)->references);
}

static void ignore(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    (void)context, (void)state, (void)message;
}

static const qs_rt_actor_type puppet_type = {"driven", sizeof(puppet), ignore, trace_puppet, NULL, false};
static const qs_rt_object_type prop_type = {"driven", 0, trace_prop, NULL};

static const qs_field *field_named(const qs_record *shape, const char *name, const char *otherwise)
{
    QS_EACH_FIELD(field, shape)
        if (strcmp(field->name, name) == 0 || strcmp(field->name, otherwise) == 0)
            return field;
    return NULL;
}

static const qs_set *set_of(const qs_rt_context *host, const qs_rt_actor *actor, const char *name,
                            const char *otherwise)
{
    if (qs_rt_is_whole(host->runtime))
        return &qs_rt_process_of(actor)->held;
    return qs_field_in(field_named(&host->runtime->protocol->actor, name, otherwise), &actor->rules);
}

/* The driver holds every actor, so no post schedules one. */
static void enlist(qs_rt_context *host, driver *d, qs_ref ref)
{
    qs_rt_push(host, qs_is_actor(ref) ? &d->actors : qs_is_object(ref) ? &d->objects : &d->tokens, ref);
    if (!qs_is_actor(ref))
        return;
    qs_rt_actor *actor = qs_rt_address(ref);
    qs_rt_mailbox_claim(actor);
    actor->is_internal = false;
    ((puppet *)qs_rt_state_of(actor))->held = set_of(host, actor, "roots", "heap");
}

static qs_ref native(const driver *d, qs_ref ref)
{
    const qs_stack *known = qs_is_actor(ref) ? &d->actors : qs_is_object(ref) ? &d->objects : &d->tokens;
    return ref == QS_NONE || qs_index(ref) >= known->count ? QS_NONE : known->items[qs_index(ref)];
}

static qs_rt_actor *process_of(const qs_rt_context *host, const driver *d, qs_ref process)
{
    return process == QS_SERVICE ? host->runtime->service : qs_rt_address(native(d, process));
}

/* Posts what `from` has sent to `to`: the oldest such message or, if both are NULL, every message. */
static void post_unposted(qs_rt_context *host, driver *d, const qs_rt_actor *from, const qs_rt_actor *to)
{
    for (qs_ref *entry = d->unposted.items; entry && entry < d->unposted.items + d->unposted.count;
         entry += 3) {
        if (!entry[2] || (from && (qs_rt_address(entry[0]) != from || qs_rt_address(entry[1]) != to)))
            continue;
        qs_rt_deliver(host, qs_rt_address(entry[1]), qs_rt_address(entry[2]), 0);
        entry[2] = QS_NONE;
        if (from)
            return;
    }
}

static qs_ref rename_to_native(void *d, qs_ref ref)
{
    return ref == QS_SERVICE ? ref : native(d, ref);
}

/* A whole protocol does not say what its program holds, so that is kept here, from the acts. */
static void note_act(qs_rt_context *host, qs_rt_actor *actor, int rule, const qs_stack *named)
{
    qs_set *held = &qs_rt_process_of(actor)->held;
    if (rule == host->runtime->own->spawn && host->made)
        qs_rt_set_add(host, held, qs_rt_actor_ref(host->made));
    if (rule == host->runtime->own->drop && named->count)
        qs_rt_map_erase(host, held, sizeof(qs_ref), named->items[0]);
}

static void fire(qs_rt_context *host, driver *d, const qs_step *step)
{
    qs_rt_actor *actor = process_of(host, d, step->process);
    qs_rt_picks picks = qs_rt_translate_picks(host, d->world, step, rename_to_native, d);
    qs_rt_actor *sent[QS_RT_MOST_REFERENCES];
    qs_rt_message outgoing = {.actors = sent};
    const bool is_whole = qs_rt_is_whole(host->runtime);
    for (size_t at = 1; is_whole && at < picks.named.count && at <= QS_RT_MOST_REFERENCES; at++)
        sent[outgoing.actor_count++] = qs_rt_address(picks.named.items[at]);
    host->made = NULL;
    host->attempt.script = (void *const *)picks.script.items;
    host->holds_back = true;
    host->outgoing = &outgoing;
    host->actor_type = &puppet_type;
    host->object_type = &prop_type;
    if (!host->collector->drive(
            host, actor, step->rule,
            (qs_rt_args){picks.x, picks.y,
                         host->runtime->own && host->runtime->own->transacts ? NULL : &picks.set}))
        qs_rt_fail(host, QS_BAD_INPUT, "the runtime refuses step %zu, %s: %s", d->report->steps + 1,
                   qs_rule_name(d->model, step->rule), host->refusal);
    host->outgoing = NULL;
    host->actor_type = NULL;
    host->attempt.script = NULL;
    if (is_whole)
        note_act(host, actor, step->rule, &picks.named);
    for (size_t at = 0; at < host->event.created.count; at++)
        if (qs_sort_of(host->event.created.items[at]) != QS_SORT_TOKEN || step->process == QS_SERVICE)
            enlist(host, d, host->event.created.items[at]);
    for (size_t at = 0; at < host->held.count; at += QS_RT_WORDS_HELD) {
        qs_rt_push(host, &d->unposted, (uintptr_t)actor);
        qs_rt_push(host, &d->unposted, host->held.items[at]);
        qs_rt_push(host, &d->unposted, host->held.items[at + 1]);
    }
    host->held.count = 0;
    host->holds_back = false;
}

static void take(qs_rt_context *host, driver *d, const qs_step *step)
{
    qs_outcome outcome;
    qs_error error;
    if (!qs_world_apply(d->world, step, &outcome, &error))
        qs_rt_fail(host, error.cause, "%s", error.message);
    if (outcome.refusal)
        qs_rt_fail(host, QS_BAD_INPUT, "step %zu is not enabled: %s", d->report->steps + 1, outcome.refusal);
    d->report->steps++;
    if (step->rule >= d->model->rule_count) {
        post_unposted(host, d, process_of(host, d, step->process),
                      process_of(host, d, outcome.sent.items[0].to));
        return;
    }
    fire(host, d, step);
    if (d->model->delivery == QS_ATOMIC)
        post_unposted(host, d, NULL, NULL);
}

static bool is_buried(const qs_rt_actor *actor)
{
    return qs_rt_mailbox_peek(actor) == QS_RT_BURIED;
}

static void use_what_is_held(qs_rt_context *host, driver *d, qs_rt_actor *holder)
{
    qs_set seen = {0};
    qs_stack pending = {0};
    host->self = holder;
    QS_MEMBERS(x, set_of(host, holder, "roots", "external"))
        qs_rt_push(host, &pending, x);
    for (qs_ref x; (x = qs_pop(&pending)) != QS_NONE;) {
        if (!qs_rt_set_add(host, &seen, x))
            continue;
        if (qs_is_object(x)) {
            qs_rt_require_live(host, x);
            qs_rt_push_fields(host, &pending, x);
            continue;
        }
        qs_text_reset(&d->report->account);
        qs_text_printf(&d->report->account, "a%" PRIu64 " used a reference that it holds, with this result: ",
                       qs_rt_notes_of(holder)->name);
        qs_rt_post_tag(host, qs_rt_address(x), QS_RT_NUDGE);
        qs_text_reset(&d->report->account);
    }
}

static bool has_status(const qs_rt_context *host, const qs_rt_actor *actor, const char *name)
{
    const qs_field *status = field_named(&host->runtime->protocol->actor, "status", "status");
    return !qs_rt_is_whole(host->runtime) &&
           strcmp(status->names[*(const qs_int *)qs_field_in(status, &actor->rules)], name) == 0;
}

/* An actor that is in a behaviour ends it at its next turn, as a new one does. Under a whole protocol each
 * tries to. */
static void let_go(qs_rt_context *host, qs_rt_actor *actor)
{
    actor->is_new = has_status(host, actor, "busy") || qs_rt_is_whole(host->runtime);
    if (is_buried(actor) && (has_status(host, actor, "busy") || has_status(host, actor, "running")))
        qs_rt_fail(host, QS_INTERNAL, "use after free: %s was collected while it was running",
                   qs_rt_describe(host, actor).text);
    if (is_buried(actor) && actor->taken)
        qs_rt_fail_collection(host, actor);
    if (is_buried(actor))
        qs_rt_destroy_actor(host, actor);
    else
        qs_rt_schedule_last(host, actor);
}

static void follow(qs_rt_context *host, void *context)
{
    driver *d = context;
    qs_rt_actor *service = host->runtime->service;
    host->runtime->is_driven = true;
    for (int at = 0; at < d->model->bound_count; at++)
        if (!d->model->protocol->bounds[at].is_budget && qs_rt_is_whole(host->runtime))
            host->runtime->bounds[at] = d->model->bounds[at];
    host->self = host->runtime->first;
    if (qs_rt_is_whole(host->runtime))
        qs_rt_start_own(host);
    qs_rt_mailbox_claim(service);
    enlist(host, d, qs_rt_actor_ref(host->runtime->first));
    for (size_t at = 0; at < d->steps->count; at++)
        take(host, d, &d->steps->items[at]);
    post_unposted(host, d, NULL, NULL);
    for (size_t at = 0; at < d->actors.count; at++)
        if (!is_buried(qs_rt_address(d->actors.items[at])))
            use_what_is_held(host, d, qs_rt_address(d->actors.items[at]));
    for (size_t at = 0; at < d->actors.count; at++)
        let_go(host, qs_rt_address(d->actors.items[at]));
    host->runtime->is_driven = false;
    host->pressed_by = NULL;
    host->tally.spawned = d->actors.count;
    host->runtime->pacing.changes = 1;
    qs_rt_schedule_last(host, service);
}

static bool is_drivable(const qs_model *model, const qs_steps *steps, qs_error *error)
{
    if (model->delivery != QS_ATOMIC && model->delivery != QS_CAUSAL)
        return QS_FAIL(error, QS_BAD_INPUT,
                       "the trace needs %s delivery, which the runtime does not have: its mailboxes are "
                       "causal, so check with --delivery causal",
                       qs_delivery_name(model->delivery));
    for (size_t at = 0; at < steps->count; at++)
        if (steps->items[at].rule > qs_common_rule(model, QS_FLUSH))
            return QS_FAIL(
                error, QS_BAD_INPUT,
                "step %zu is %s, and the runtime's delivery neither loses a message nor crashes an actor",
                at + 1, qs_rule_name(model, steps->items[at].rule));
    return true;
}

bool qs_rt_drive(qs_rt_gc gc, const qs_rt_rules *own, const qs_model *model, const qs_steps *steps,
                 qs_drive_report *report, qs_error *error)
{
    *report = (qs_drive_report){0};
    driver d = {model, steps, report,
                .world = is_drivable(model, steps, error) ? qs_world_start(model, error) : NULL};
    if (!d.world)
        return false;
    const int weight = qs_model_bound(model, "weight");
    const qs_rt_options options = {gc, .threads = 1, .checked = true,
                                   .variant = model->variant ? qs_model_variant_name(model) : "none",
                                   .trial = &(qs_rt_trial){.weight = weight < 0 ? 0 : model->bounds[weight]}};
    qs_rt_measures measures;
    const bool has_ended = qs_rt_run_from(own, &options, &puppet_type, follow, &d, &measures, error);
    const qs_rt_statistics counts = measures.statistics;
    qs_world_free(d.world);
    if (!has_ended && error->cause != QS_INTERNAL)
        return false;
    report->harm = !has_ended ? QS_USE_AFTER_FREE
                   : counts.collected < counts.spawned || counts.objects_freed < counts.objects_allocated
                       ? QS_LEAK
                       : QS_NO_HARM;
    if (has_ended)
        qs_text_printf(&report->account,
                       "%sat quiescence it had freed %" PRIu64 " of %" PRIu64 " actors and %" PRIu64
                       " of %" PRIu64 " objects",
                       report->harm ? "leak: " : "", counts.collected, counts.spawned, counts.objects_freed,
                       counts.objects_allocated);
    else
        qs_text_put(&report->account, error->message);
    return qs_text_ok(&report->account, error);
}
