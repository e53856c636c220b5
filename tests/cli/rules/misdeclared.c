/* Each variant makes one slip in a protocol of interface 2. */
#include <quiesce.h>

QS_ENUMERATION(mood, calm, cross);
QS_STRUCT(actor, (qs_int, steps), (mood, mood), (QS_SEQUENCE(qs_int), list));
QS_STRUCT(other, (qs_ref, last));
QS_MESSAGE(PING);
QS_VARIANT(peeks, "");
QS_VARIANT(wrong_type, "");
QS_VARIANT(wild_enum, "");
QS_VARIANT(past_the_end, "");
QS_VARIANT(no_receiver, "");
QS_VARIANT(no_nodes, "");
QS_VARIANT(no_start, "");
QS_VARIANT(asserts, "");
QS_VARIANT(guards_a_property, "");
QS_VARIANT(uneven_constraint, "");
QS_VARIANT(uneven_sharing, "");
QS_VARIANT(too_many_ways, "");
QS_VARIANT(stale_entry, "");
QS_VARIANT(stale_element, "");
QS_VARIANT(stale_in_a_property, "");
QS_VARIANT(nothing_inside, "");

static void start(qs_host *host)
{
    QS_GUARD(host, !qs_is_variant(host, no_start));
}

static void write_through_an_old_pointer(qs_host *host)
{
    qs_counts counts = {0};
    qs_count *first = QS_PUT(host, qs_count, &counts, 1);
    QS_PUT(host, qs_count, &counts, 2)->count = 1;
    first->count = 1;
}

QS_RULE(STEP, actor, a, "counts")
{
    if (a->steps > 3)
        __builtin_trap(); /* The constraint keeps this from happening. */
    a->steps++;
    if (qs_is_variant(host, peeks))
        a->steps = QS_STATE(host, actor, qs_pick_actor(host))->steps;
    if (qs_is_variant(host, wrong_type))
        QS_STATE(host, other, qs_self(host))->last = QS_NONE;
    a->mood = qs_is_variant(host, wild_enum) ? 2 : calm;
    if (qs_is_variant(host, past_the_end))
        QS_DELETE_AT(host, &a->list, 0);
    if (qs_is_variant(host, no_receiver))
        QS_SEND(host, qs_actor_ref(7), PING);
    if (qs_is_variant(host, no_nodes))
        qs_node_of(host, qs_self(host));
    if (qs_is_variant(host, asserts) && a->steps == 2)
        qs_refute(host, "two");
    if (qs_is_variant(host, uneven_sharing) && QS_SHARED(host, other)->last != qs_actor_ref(0))
        QS_SHARED(host, other)->last = qs_self(host);
    if (qs_is_variant(host, stale_entry))
        write_through_an_old_pointer(host);
    if (qs_is_variant(host, stale_element)) {
        QS_INSERT(host, qs_int, &a->list, 0);
        qs_int *element = QS_EDIT(host, qs_int, &a->list, 0);
        QS_INSERT(host, qs_int, &a->list, 0);
        *element = 1;
        QS_GUARD(host, a->list.items[0] == 1);
    }
    if (qs_is_variant(host, too_many_ways))
        QS_GUARD(host, qs_pick_int(host, INT64_MIN, INT64_MAX) == 0);
}

QS_RECEIVE(TAKE, actor, a, PING, ping, "takes a ping")
{
}

QS_INVARIANT(low, "no actor has counted to three while the other has not begun", .only_if_named = true)
{
    const qs_int first = QS_STATE(host, actor, qs_actor_ref(0))->steps,
                 second = QS_STATE(host, actor, qs_actor_ref(1))->steps;
    return !(first + second == 3 && first * second == 0);
}

QS_INVARIANT(begun, "some actor has yet to take a step", .only_if_named = true)
{
    return !QS_STATE(host, actor, qs_actor_ref(0))->steps || !QS_STATE(host, actor, qs_actor_ref(1))->steps;
}

QS_INVARIANT(fine, "it is always true")
{
    QS_GUARD(host, !qs_is_variant(host, guards_a_property));
    if (qs_is_variant(host, stale_in_a_property))
        write_through_an_old_pointer(host);
    return true;
}

QS_CONSTRAINT(small, "no actor counts past three")
{
    QS_EACH_ACTOR(host, each)
        if (QS_STATE(host, actor, each)->steps >
            (qs_is_variant(host, uneven_constraint) && qs_index(each) ? 1 : 3))
            return false;
    return !qs_is_variant(host, nothing_inside);
}

QS_WITNESS(crowd, "there are two actors", .is_required = true)
{
    return qs_actor_count(host) > 1;
}

QS_EXPORT_PROTOCOL("misdeclared", .actor = QS_TYPE(actor), .shared = QS_TYPE(other), .all_actors_exist = true,
                   .start = start, .reducible = &(const qs_reducible){QS_IN_ACTORS});
