#include "properties/refobs.h"

static void note(qs_host *host, qs_map *unreleased, const drl_refob *x)
{
    if (x->target != QS_SERVICE)
        drl_about(host, unreleased, x->token, x->owner, x->target);
}

/* E releases nothing, and keeps no facts, so its refobs are known only by those of others. */
static void note_message(qs_host *host, qs_map *unreleased, const drl_message *message, qs_ref to)
{
    if (message->kind == DRL_RELEASE)
        note(host, unreleased, &(drl_refob){message->token, message->owner, to});
    QS_EACH(const drl_refob, z, &message->refobs)
        if (message->kind == DRL_APP || z->owner == QS_SERVICE)
            note(host, unreleased, z);
}

qs_map refobs_unreleased(qs_host *host, const qs_world *world)
{
    qs_map unreleased =
        QS_COPY(host, drl_refob, &((const drl_external *)qs_state_of(world, QS_SERVICE))->lost);
    QS_ACTORS(a, world)
        QS_EACH(const drl_refob, x, &refobs_actor(world, a)->facts)
            if (x->active || x->owner == QS_SERVICE)
                note(host, &unreleased, x);
    QS_IN_FLIGHT(envelope, world)
        note_message(host, &unreleased, envelope->message, envelope->to);
    return unreleased;
}

qs_set refobs_terminated(qs_host *host, const qs_world *world, const qs_map *unreleased)
{
    bool *is_live = qs_scratch(host, world->commons.actor_count, sizeof *is_live);
    QS_ACTORS(a, world)
        is_live[qs_index(a)] = refobs_actor(world, a)->status == DRL_BUSY;
    QS_MEMBERS(a, &((const drl_external *)qs_state_of(world, QS_SERVICE))->receptionists)
        is_live[qs_index(a)] = true;
    QS_IN_FLIGHT(envelope, world)
        if (envelope->to != QS_SERVICE)
            is_live[qs_index(envelope->to)] = true;
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        QS_EACH(const drl_refob, x, unreleased)
            if (!is_live[qs_index(x->target)] && (x->owner == QS_SERVICE || is_live[qs_index(x->owner)]))
                has_grown = is_live[qs_index(x->target)] = true;
    }
    qs_set terminated = {0};
    QS_ACTORS(a, world)
        if (!is_live[qs_index(a)])
            qs_add(host, &terminated, a);
    return terminated;
}

const char *refobs_name(qs_host *host, const drl_refob *x)
{
    return qs_format(host, "%s: %s ⊸ %s", qs_name(host, x->token), qs_name(host, x->owner),
                     qs_name(host, x->target));
}

bool refobs_need_history(const qs_model *model)
{
    return model->lose != QS_LOSES_NOTHING;
}

void refobs_record_loss(qs_host *host, qs_world *world, const qs_step *step, const void *taken)
{
    const drl_message *message = taken;
    if (step->rule == qs_common_rule(world->model, QS_LOSE) &&
        !(message->kind == DRL_APP && step->process == QS_SERVICE))
        note_message(host, &((drl_external *)world->service.state)->lost, message, step->process);
}
