#include "explorer/space.h"
#include "model/value.h"

#include <inttypes.h>
#include <stdlib.h>

bool qs_space_accepts(const qs_model *model, const qs_world *from, qs_error *error)
{
    const qs_int actors = model->bounds[QS_ACTORS_BOUND];
    if (actors > QS_MAX_CHECKED_ACTORS)
        return QS_FAIL(error, QS_PAST_LIMIT,
                       "an exhaustive check takes --actors from 1 to %d, not %" PRId64
                       "; `simulate` takes more",
                       QS_MAX_CHECKED_ACTORS, actors);
    if (from && from->commons.actor_count > (size_t)actors)
        return QS_FAIL(error, QS_BAD_INPUT,
                       "the first configuration has %zu actors, and --actors is %" PRId64,
                       from->commons.actor_count, actors);
    const int objects = qs_model_bound(model, "objects");
    if (objects >= 0 && model->bounds[objects] > QS_MAX_CHECKED_OBJECTS)
        return QS_FAIL(error, QS_PAST_LIMIT,
                       "an exhaustive check takes --objects up to %d, not %" PRId64 "; `simulate` takes more",
                       QS_MAX_CHECKED_OBJECTS, model->bounds[objects]);
    return true;
}

static bool has_roots(const qs_field *fields)
{
    for (const qs_field *field = fields; field && field->name; field++)
        if (field->flags & QS_ROOTS)
            return true;
    return false;
}

/* A service that only answers, as DRL's external actor does, has few states. */
static bool has_busy_service(const qs_protocol *protocol)
{
    const unsigned own_work = QS_BY_SERVICE | QS_HOUSEKEEPING;
    for (const qs_rule *rule = protocol->rules; rule->name; rule++)
        if ((rule->flags & (own_work | QS_TAKES)) == own_work)
            return true;
    return false;
}

/* Parts are few when they vary about equally. A service that keeps tables varies as much as all the actors.
 */
static void cut_into_parts(qs_space *space)
{
    const qs_model *model = space->model;
    const unsigned service = qs_slot_of(space, space->actors);
    const bool is_busy = has_busy_service(model->protocol);
    unsigned cuts[] = {qs_slot_of(space, space->actors / 3), qs_slot_of(space, space->actors * 2 / 3),
                       space->slots};
    if (is_busy && qs_suits_parts(space) && model->lose == QS_LOSES_NOTHING &&
        space->order == QS_BY_ARRIVAL) {
        space->long_queue = service + QS_INBOX;
        cuts[0] = service;
        cuts[1] = cuts[2]++;
    } else if (is_busy) {
        cuts[0] = qs_slot_of(space, space->actors / 2);
        cuts[1] = service;
    }
    for (unsigned part = 0; part < QS_PARTS; part++)
        space->spans[part] = (qs_span){part ? cuts[part - 1] : 0, cuts[part]};
}

static void lay_out(qs_space *space)
{
    const qs_model *model = space->model;
    space->actors = (unsigned)model->bounds[QS_ACTORS_BOUND];
    space->processes = space->actors + (model->protocol->service_name != NULL);
    space->order = qs_order_of(model->delivery);
    space->stride = QS_INBOX + 1;
    space->outbox = qs_uses_outbox(model->delivery) ? space->stride++ : 0;
    space->channel = space->reductions & QS_REDUCE_MAILBOX ? space->stride++ : 0;
    space->slots = qs_slot_of(space, space->processes);
    cut_into_parts(space);
}

static unsigned symmetries_of(const qs_model *model)
{
    const qs_reducible *declared = model->spec->reducible;
    return qs_uses_outbox(model->delivery) ? declared->symmetric_under_causal : declared->symmetric_in;
}

/* A step can be silent only to properties that have views, and only if it gives up no claim to an object. */
static bool can_defer(const qs_model *model)
{
    const qs_protocol *protocol = model->protocol;
    for (int index = 0; index < model->property_count; index++) {
        const qs_property *property = &model->spec->properties[index];
        if (qs_model_checks(model, index) && (!property->views || property->is_screened) &&
            !property->only_when_quiet)
            return false;
    }
    for (int rule = 0; rule < model->rule_count; rule++)
        if (model->spec->reducible->deferrable_rules & QS_RULE_BIT(rule) &&
            has_roots(protocol->messages[protocol->rules[rule].message].fields))
            return false;
    return !model->settles && !has_roots(protocol->service.fields);
}

unsigned qs_usable_reductions(const qs_model *model, unsigned allowed)
{
    const qs_reducible *declared = model->spec->reducible;
    if (!declared)
        return 0;
    unsigned usable = symmetries_of(model) ? QS_REDUCE_SYMMETRY : 0;
    if (declared->forget || declared->stale_tokens_are_alike)
        usable |= QS_REDUCE_DEAD_STATE;
    /* History is kept on whole worlds, whose mailboxes are exact. */
    if (model->protocol->service_name && !qs_model_has_history(model) &&
        qs_order_of(model->delivery) == QS_BY_ARRIVAL) {
        usable |= declared->service_channel ? QS_REDUCE_MAILBOX : 0;
        usable |= declared->deferrable_rules && can_defer(model) ? QS_REDUCE_PARTIAL_ORDER : 0;
    }
    return allowed & usable & ~(declared->unsound_for ? declared->unsound_for(model) : 0);
}

static void take_declarations(qs_space *space)
{
    const qs_reducible *declared = space->model->spec->reducible;
    if (space->reductions & QS_REDUCE_SYMMETRY)
        space->symmetries = symmetries_of(space->model);
    if (space->reductions & QS_REDUCE_PARTIAL_ORDER)
        space->silent_rules = declared->deferrable_rules;
    if (space->reductions & QS_REDUCE_DEAD_STATE) {
        space->forget = declared->forget;
        space->dead_rules = declared->forget ? declared->dead_rules : 0;
        space->merges_stale_tokens = declared->stale_tokens_are_alike;
    }
}

static void sort_properties(qs_space *space)
{
    const qs_model *model = space->model;
    for (uint32_t left = model->properties; left; left &= left - 1) {
        const int index = __builtin_ctz(left);
        const qs_property *property = &model->spec->properties[index];
        if (property->only_when_quiet) {
            space->when_quiet |= QS_BIT(index);
            continue;
        }
        if (property->is_screened && model->spec->screen) {
            space->screened |= QS_BIT(index);
            continue;
        }
        space->views |= property->views;
        if (!property->views) {
            space->always |= QS_BIT(index);
        } else if (property->views & (property->views - 1)) {
            space->by_digests |= QS_BIT(index);
            space->digested_views |= property->views;
        } else {
            space->by_view[__builtin_ctz(property->views)] |= QS_BIT(index);
        }
    }
}

bool qs_space_init(qs_space *space, const qs_model *model, unsigned reductions, size_t memory,
                   unsigned threads)
{
    const qs_protocol *protocol = model->protocol;
    *space = (qs_space){.model = model, .reductions = reductions, .budget.limit = memory};
    space->has_history = qs_model_has_history(model);
    take_declarations(space);
    lay_out(space);
    sort_properties(space);
    space->has_roots = has_roots(protocol->actor.fields) || has_roots(protocol->service.fields);
    for (int kind = 0; kind < model->message_count; kind++)
        space->has_roots = space->has_roots || has_roots(protocol->messages[kind].fields);
    for (int rule = 0; rule < model->rule_count; rule++)
        space->is_housekeeping[rule] = protocol->rules[rule].flags & QS_HOUSEKEEPING;
    space->is_housekeeping[qs_common_rule(model, QS_FLUSH)] = true;
    return qs_interner_init(&space->interner, &space->budget, threads);
}

void qs_space_free(qs_space *space)
{
    qs_interner_free(&space->interner);
}
