/* What must be true of Pony's collection of actors. */
#include "properties/pony.h"

static const pony_actor *actor_of(qs_host *host, qs_ref a)
{
    return QS_STATE(host, pony_actor, a);
}

static bool is_freed(const qs_world *world, qs_ref process)
{
    return qs_is_actor(process) && qs_process_of(world, process)->collected;
}

/* The detector empties the queue of an actor that has stopped, before it frees that. */
static bool is_thrown_away(qs_host *host, const qs_envelope *mail)
{
    const CALL_message *call = QS_AS(host, CALL, mail);
    return actor_of(host, mail->to)->status == stopped &&
           (call ? call->is_own : QS_AS(host, ISBLOCKED, mail) || QS_AS(host, CONF, mail));
}

QS_INVARIANT(sound, "nothing is sent to, or done by, a freed actor, and none is freed twice",
             .views = QS_BIT(0))
{
    const qs_ref misused = QS_STATE(host, pony_detector, qs_address(host, detector))->misused;
    if (misused)
        return qs_refute(host, "the detector has used %s after freeing it", qs_name(host, misused));
    QS_EACH_ACTOR(host, a)
        if (is_freed(world, a) &&
            (actor_of(host, a)->status == busy || actor_of(host, a)->status == unlocking))
            return qs_refute(host, "%s is freed while it is still running", qs_name(host, a));
    QS_IN_FLIGHT(mail, world)
        if (is_freed(world, mail->to) && !is_thrown_away(host, mail))
            return qs_refute(host, "%s is freed, but %s will make it run", qs_name(host, mail->to),
                             qs_message_name(host, mail->message));
    return true;
}

QS_INVARIANT(delivered, "no call is thrown away", .views = QS_BIT(0))
{
    QS_IN_FLIGHT(mail, world)
        if (is_freed(world, mail->to) && QS_AS(host, CALL, mail))
            return qs_refute(host, "%s is freed with %s in its queue", qs_name(host, mail->to),
                             qs_message_name(host, mail->message));
    return true;
}

/* The actors that can still be made to run: those that a busy one, or a call, leads to. */
static const bool *reachable_actors(qs_host *host, const qs_world *world)
{
    bool *reached = qs_scratch(host, qs_actor_count(host), sizeof *reached);
    qs_stack pending = {0};
    QS_EACH_ACTOR(host, a)
        if (actor_of(host, a)->status == busy || qs_process_of(world, a)->crashed)
            qs_push(host, &pending, a);
    QS_IN_FLIGHT(mail, world) {
        const CALL_message *call = QS_AS(host, CALL, mail);
        if (!call || is_freed(world, mail->to))
            continue;
        qs_push(host, &pending, mail->to);
        QS_FOR(a, &call->actors)
            qs_push(host, &pending, a);
    }
    for (qs_ref a; (a = qs_pop(&pending)) != QS_NONE;) {
        if (reached[qs_index(a)])
            continue;
        reached[qs_index(a)] = true;
        QS_EACH(const qs_count, held, &actor_of(host, a)->weights)
            qs_push(host, &pending, held->key);
    }
    return reached;
}

QS_INVARIANT(complete, "once the runtime has no step left, a busy actor reaches each that is not freed",
             .only_when_quiet = true)
{
    const bool *reached = reachable_actors(host, world);
    QS_EACH_ACTOR(host, a)
        if (!is_freed(world, a) && !reached[qs_index(a)])
            return qs_refute(host, "no busy actor reaches %s, yet the runtime has no step left to free it",
                             qs_name(host, a));
    return true;
}

static void show_status(qs_host *host, void *actor)
{
    (void)host;
    *(pony_actor *)actor = (pony_actor){((pony_actor *)actor)->status};
}

static void show_misuse(qs_host *host, void *state)
{
    (void)host;
    *(pony_detector *)state = (pony_detector){.misused = ((pony_detector *)state)->misused};
}

static bool show_mail_of_actors(qs_host *host, qs_ref to, void *message)
{
    CONF_message *conf = (CONF_message *)qs_message_as(host, CONF, message);
    if (conf)
        conf->token = QS_NONE;
    return qs_is_actor(to);
}

static void draw(qs_host *host, const qs_world *world)
{
    const pony_detector *k = QS_STATE(host, pony_detector, qs_address(host, detector));
    QS_EACH_ACTOR(host, a) {
        const pony_actor *actor = actor_of(host, a);
        qs_draw_node(host, QS_TRUTH, a,
                     is_freed(world, a)      ? QS_LOOK_GONE
                     : actor->status == busy ? QS_LOOK_ACTIVE
                                             : QS_LOOK_BLOCKED,
                     is_freed(world, a) ? NULL : qs_format(host, "count %lld", (long long)actor->count));
        QS_EACH(const qs_count, held, &actor->weights)
            qs_draw_edge(host, QS_TRUTH, a, held->key, qs_format(host, "%lld", (long long)held->count));
    }
    QS_EACH(const pony_view, view, &k->views) {
        qs_draw_node(host, QS_BELIEF, view->actor, view->blocked ? QS_LOOK_BLOCKED : QS_LOOK_ACTIVE,
                     view->blocked ? qs_format(host, "count %lld%s", (long long)view->count,
                                               view->removed ? ", out of the table" : "")
                                   : NULL);
        QS_EACH(const qs_count, edge, &view->edges)
            qs_draw_edge(host, QS_BELIEF, view->actor, edge->key,
                         qs_format(host, "%lld", (long long)edge->count));
    }
}

static const qs_view views[] = {{"mail", show_status, show_misuse, show_mail_of_actors}, {0}};

/* It declares no reduction. The detector relies on the order of different actors' reports, and the other
 * reductions only halve the states. */
const qs_definition qs_pony = {"pony",
                               "how Pony 0.69.1 collects actors, faults and all",
                               &qs_pony_rules,
                               QS_DECLARATIONS(sound, delivered, complete),
                               .views = views,
                               .draw = draw,
                               .belief_name = "the detector's views"};
