/* A registry lends one resource to clients on several nodes, and takes it back from one whose node has
 * halted. */
#include <quiesce.h>

QS_ENUMERATION(phase, thinking, waiting, using, finished);
QS_STRUCT(client, (phase, phase));
QS_STRUCT(lender, (QS_OPTIONAL(qs_ref), holder), (QS_SEQUENCE(qs_ref), queue));
QS_NAMED_SERVICE(registry, lender);

QS_MESSAGE(REQUEST, (qs_ref, from));
QS_MESSAGE(GRANT);
QS_MESSAGE(RELEASE, (qs_ref, from));

QS_VARIANT(suspects, "a node that is only cut off is taken to have halted", .is_faulty = true);

static void start(qs_host *host)
{
    QS_EACH_ACTOR(host, each)
        qs_place(host, each, qs_node_ref(qs_index(each) % qs_node_count(host)));
}

QS_RULE(ASK, client, c, "asks for the resource")
{
    QS_GUARD(host, c->phase == thinking);
    c->phase = waiting;
    QS_SEND(host, qs_address(host, registry), REQUEST, qs_self(host));
}

QS_RECEIVE(USE, client, c, GRANT, grant, "starts to use it")
{
    c->phase = using;
}

QS_RULE(FINISH, client, c, "gives it back")
{
    QS_GUARD(host, c->phase == using);
    c->phase = finished;
    QS_SEND(host, qs_address(host, registry), RELEASE, qs_self(host));
}

QS_RECEIVE(ENQUEUE, lender, l, REQUEST, request, "notes a request")
{
    QS_INSERT(host, qs_ref, &l->queue, request->from);
}

QS_RULE(LEND, lender, l, "grants the oldest request")
{
    QS_GUARD(host, !l->holder.is_set && l->queue.count > 0);
    l->holder.is_set = true;
    l->holder.value = l->queue.items[0];
    QS_DELETE_AT(host, &l->queue, 0);
    QS_SEND(host, l->holder.value, GRANT);
}

QS_RECEIVE(TAKE_BACK, lender, l, RELEASE, release, "hears that the holder has finished")
{
    if (l->holder.is_set && l->holder.value == release->from)
        l->holder.is_set = false;
}

QS_RULE(RECLAIM, lender, l, "takes the resource from a holder whose node has halted")
{
    QS_GUARD(host, l->holder.is_set);
    const qs_ref node = qs_node_of(host, l->holder.value);
    QS_GUARD(host, qs_has_halted(host, node) || (qs_is_variant(host, suspects) && qs_is_cut_off(host, node)));
    l->holder.is_set = false;
}

static qs_set users(qs_host *host)
{
    qs_set found = {0};
    QS_EACH_ACTOR(host, each)
        if (QS_STATE(host, client, each)->phase == using && !qs_has_halted(host, qs_node_of(host, each)))
            qs_add(host, &found, each);
    return found;
}

QS_INVARIANT(exclusive, "at most one running client uses the resource")
{
    const qs_set found = users(host);
    return qs_size(&found) <= 1 || qs_refute(host, "%s all use it", qs_set_name(host, &found));
}

static bool is_wanted(qs_host *host, const qs_world *world)
{
    (void)world;
    return QS_STATE(host, client, qs_actor_ref(0))->phase == waiting;
}

static bool is_served(qs_host *host, const qs_world *world)
{
    return !is_wanted(host, world) || qs_has_halted(host, qs_node_ref(0));
}

QS_FAIR_FOR_EACH(all_go_on, USE, FINISH, ENQUEUE, LEND, TAKE_BACK, RECLAIM);
QS_LEADS_TO(served, is_wanted, is_served,
            "a0 gets what it asks for, unless it halts; it needs --cuts 0 --drops 0", .only_if_named = true);

QS_EXPORT_PROTOCOL("leases", "a resource that is lent across nodes", .actor = QS_TYPE(client),
                   .all_actors_exist = true, .nodes = 2,
                   .faults = QS_NODES_HALT | QS_NODES_ARE_CUT_OFF | QS_MESSAGES_DROP, .delivery = QS_FIFO,
                   .start = start);
