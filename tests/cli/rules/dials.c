/* Each actor turns a dial by itself, so there are --most + 1 states to the power of --actors. */
#include <quiesce.h>

QS_STRUCT(dial, (qs_int, at));
QS_CONSTANT(most, 99, 1, 1000000000, "the last place of a dial");
QS_CONSTANT(trap, 0, 0, 1000, "the place at which TURN crashes");
QS_VARIANT(by_name, "the view shows a1's dial whole");
QS_VARIANT(wraps, "a dial goes round");
QS_VARIANT(collects, "an actor at its last place collects a0, again and again");

QS_RULE(TURN, dial, d, "moves on by one place", .is_housekeeping = true)
{
    if (d->at && d->at == qs_value(host, trap))
        __builtin_trap();
    if (qs_is_variant(host, collects) && d->at == qs_value(host, most)) {
        qs_collect(host, qs_actor_ref(0));
        return;
    }
    QS_GUARD(host, d->at < qs_value(host, most) || qs_is_variant(host, wraps));
    d->at = (d->at + 1) % (qs_value(host, most) + 1);
}

static size_t dials_at(qs_host *host, qs_int place)
{
    size_t count = 0;
    QS_EACH_ACTOR(host, each)
        count += QS_STATE(host, dial, each)->at == place;
    return count;
}

QS_INVARIANT(counted, "no more dials are at their last place than there are", .views = QS_BIT(0))
{
    return dials_at(host, qs_value(host, most)) <= qs_actor_count(host);
}

QS_INVARIANT(unfinished, "some dial is not at its last place", .views = QS_BIT(0), .only_if_named = true)
{
    return dials_at(host, qs_value(host, most)) < qs_actor_count(host);
}

QS_INVARIANT(misviewed, "no dial is at 77, which the view does not show", .views = QS_BIT(0),
             .only_if_named = true)
{
    return dials_at(host, 77) == 0;
}

QS_INVARIANT(early, "no dial is at 9", .only_if_named = true)
{
    return dials_at(host, 9) == 0;
}

QS_WITNESS(level, "all the dials are at 50")
{
    return dials_at(host, 50) == qs_actor_count(host);
}

static void show_only_the_last_place(qs_host *host, void *state)
{
    dial *d = state;
    if (!qs_is_variant(host, by_name) || qs_index(qs_self(host)) != 1)
        d->at = d->at == qs_value(host, most) ? d->at : 0;
}

QS_EXPORT_PROTOCOL("dials", .actor = QS_TYPE(dial), .all_actors_exist = true,
                   .views = (const qs_view[]){{"last", show_only_the_last_place}, {0}});
