/* Termination detection on a ring (Dijkstra, Feijen and van Gasteren, EWD 840). The machines are a0, a1 and
 * so on. A message wakes its receiver at once, so who is active is shared state, and so is the token. */
#include <quiesce.h>

QS_ENUMERATION(colour, white, black);
QS_STRUCT(machine, (colour, colour));
QS_STRUCT(ring, (qs_set, active), (qs_ref, holder), (colour, token));

static void start(qs_host *host)
{
    ring *all = QS_SHARED(host, ring);
    QS_EACH_ACTOR(host, each) {
        if (qs_pick_bool(host))
            qs_add(host, &all->active, each);
        QS_STATE(host, machine, each)->colour = QS_PICK_ENUM(host, colour);
    }
    all->holder = qs_pick_actor(host);
    all->token = black;
}

QS_RULE(PROBE, machine, m, "a0 starts another round, since the last one showed nothing")
{
    ring *all = QS_SHARED(host, ring);
    QS_GUARD(host, qs_index(qs_self(host)) == 0 && all->holder == qs_self(host));
    QS_GUARD(host, all->token == black || m->colour == black);
    all->holder = qs_actor_ref(qs_actor_count(host) - 1);
    all->token = m->colour = white;
}

QS_RULE(PASS, machine, m, "hands the token down the ring, and stains it if the machine is black")
{
    ring *all = QS_SHARED(host, ring);
    const qs_ref self = qs_self(host);
    QS_GUARD(host, qs_index(self) > 0 && all->holder == self);
    QS_GUARD(host, !qs_has(&all->active, self) || m->colour == black || all->token == black);
    all->holder = qs_actor_ref(qs_index(self) - 1);
    all->token = m->colour == black ? black : all->token;
    m->colour = white;
}

QS_VARIANT(stays_white, "waking a machine that the token has passed leaves no mark", .is_faulty = true);

QS_RULE(WAKE, machine, m, "an active machine activates another")
{
    ring *all = QS_SHARED(host, ring);
    const qs_ref self = qs_self(host), other = qs_pick_actor(host);
    QS_GUARD(host, qs_has(&all->active, self) && other != self);
    qs_add(host, &all->active, other);
    if (qs_index(other) > qs_index(self) && !qs_is_variant(host, stays_white))
        m->colour = black;
}

QS_RULE(REST, machine, m, "an active machine becomes passive")
{
    ring *all = QS_SHARED(host, ring);
    QS_GUARD(host, qs_has(&all->active, qs_self(host)));
    qs_remove(host, &all->active, qs_self(host));
}

static bool has_terminated(qs_host *host, const qs_world *world)
{
    (void)world;
    return qs_size(&QS_SHARED(host, ring)->active) == 0;
}

static bool is_detected(qs_host *host, const qs_world *world)
{
    (void)world;
    const ring *all = QS_SHARED(host, ring);
    const qs_ref first = qs_actor_ref(0);
    return all->holder == first && all->token == white && QS_STATE(host, machine, first)->colour == white &&
           !qs_has(&all->active, first);
}

static bool always(qs_host *host, const qs_world *world)
{
    (void)host, (void)world;
    return true;
}

QS_INVARIANT(sound, "termination is announced only once it has happened")
{
    return !is_detected(host, world) || has_terminated(host, world) ||
           qs_refute(host, "a0 announces termination while %s can run",
                     qs_set_name(host, &QS_SHARED(host, ring)->active));
}

QS_INVARIANT(inductive, "the machines behind the token are passive, or the round is sure to be void")
{
    const ring *all = QS_SHARED(host, ring);
    bool is_void = all->token == black, has_missed_one = false;
    QS_EACH_ACTOR(host, each) {
        if (qs_index(each) > qs_index(all->holder))
            has_missed_one |= qs_has(&all->active, each);
        else
            is_void |= QS_STATE(host, machine, each)->colour == black;
    }
    return is_void || !has_missed_one ||
           qs_refute(host, "a machine behind the token is active, and nothing is black ahead of it");
}

QS_FAIR(token_moves, PROBE, PASS);
QS_LEADS_TO(live, has_terminated, is_detected, "termination is detected in the end");
QS_LEADS_TO(ends, always, is_detected, "every run ends; it is false, as machines may stay active",
            .only_if_named = true);

QS_WITNESS(detection, "a0 announces termination", .is_required = true)
{
    return is_detected(host, world);
}

QS_EXPORT_PROTOCOL("ewd840", "termination detection on a ring", .actor = QS_TYPE(machine),
                   .shared = QS_TYPE(ring), .actors = 3, .all_actors_exist = true, .start = start);
