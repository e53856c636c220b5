#include "explorer/state/layout.h"

#include <inttypes.h>

bool qs_layout_accepts(const qs_model *model, const qs_world *from, qs_error *error)
{
    const qs_int actors = model->bounds[QS_ACTORS_BOUND];
    if (actors > QS_MAX_CHECKED_ACTORS)
        return QS_FAIL(error, QS_PAST_LIMIT,
                       "an exhaustive check takes --actors from 1 to %d, not %" PRId64
                       "; `simulate` takes more",
                       QS_MAX_CHECKED_ACTORS, actors);
    const size_t others = qs_service_count(model->protocol) + qs_nodes_in(model);
    if ((size_t)actors + others > QS_MAX_PROCESSES)
        return QS_FAIL(error, QS_PAST_LIMIT,
                       "an exhaustive check takes up to %d processes, not %zu, counting actors, services, "
                       "nodes and the shared state; `simulate` takes more",
                       QS_MAX_PROCESSES, (size_t)actors + others);
    if (from && from->commons.actor_count > (size_t)actors)
        return QS_FAIL(error, QS_BAD_INPUT,
                       "the first configuration has %zu actors, and --actors is %" PRId64,
                       from->commons.actor_count, actors);
    if (from && qs_size(&from->commons.objects) > QS_MAX_CHECKED_OBJECTS)
        return QS_FAIL(error, QS_PAST_LIMIT,
                       "an exhaustive check takes up to %d objects, not %zu; `simulate` takes more",
                       QS_MAX_CHECKED_OBJECTS, qs_size(&from->commons.objects));
    const int objects = qs_model_bound(model, "objects");
    if (objects >= 0 && model->bounds[objects] > QS_MAX_CHECKED_OBJECTS)
        return QS_FAIL(error, QS_PAST_LIMIT,
                       "an exhaustive check takes --objects up to %d, not %" PRId64 "; `simulate` takes more",
                       QS_MAX_CHECKED_OBJECTS, model->bounds[objects]);
    return true;
}

bool qs_has_roots(const qs_field *fields)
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
 * The first part always has an actor, since the visited set divides its work by that part. */
static void cut_into_parts(qs_layout *layout)
{
    const qs_model *model = layout->model;
    const unsigned actors = layout->actors, service = qs_slot_of(layout, actors);
    const bool has_several = layout->processes > actors + 1 || layout->shared;
    const bool is_busy = !has_several && has_busy_service(model->protocol);
    unsigned cuts[] = {qs_slot_of(layout, actors < 3 ? 1 : actors / 3),
                       qs_slot_of(layout, actors < 3 ? 1 : actors * 2 / 3), layout->slots};
    if (is_busy && !layout->form.needs_whole_queues && model->lose == QS_LOSES_NOTHING &&
        layout->order == QS_BY_ARRIVAL) {
        layout->split_queue = service + QS_INBOX;
        cuts[0] = service;
        cuts[1] = cuts[2]++;
    } else if (is_busy || has_several) {
        cuts[0] = qs_slot_of(layout, actors < 2 ? 1 : actors / 2);
        cuts[1] = service;
    }
    /* The service's state is what most lookups of a search with a busy service are about. */
    layout->leading_part = !is_busy ? 0 : layout->split_queue ? 1 : 2;
    for (unsigned part = 0; part < QS_PARTS; part++)
        layout->spans[part] = (qs_span){part ? cuts[part - 1] : 0, cuts[part]};
}

qs_layout qs_layout_for(const qs_model *model, qs_form form)
{
    const qs_protocol *protocol = model->protocol;
    qs_layout layout = {model, form, (unsigned)model->bounds[QS_ACTORS_BOUND], .stride = QS_INBOX + 1,
                        .order = qs_order_of(model->delivery)};
    layout.services = (unsigned)qs_service_count(protocol);
    layout.processes = layout.actors + layout.services + (unsigned)qs_nodes_in(model);
    layout.outbox = qs_uses_outbox(model->delivery) ? layout.stride++ : 0;
    layout.channel = form.service_channel ? layout.stride++ : 0;
    layout.slots = qs_slot_of(&layout, layout.processes);
    layout.shared =
        qs_shared_ref(protocol) ? qs_slot_of(&layout, qs_position_of(&layout, qs_shared_ref(protocol))) : 0;
    for (unsigned position = 0; position < layout.processes; position++)
        layout.has_roots |= qs_has_roots(qs_record_of(protocol, qs_ref_at(&layout, position))->fields);
    for (int kind = 0; kind < model->message_count; kind++)
        layout.has_roots = layout.has_roots || qs_has_roots(protocol->messages[kind].fields);
    cut_into_parts(&layout);
    return layout;
}
