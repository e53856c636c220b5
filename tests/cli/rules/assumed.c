/* It declares no reduction. Actors count, and report each count to a clerk that no view shows. */
#include <quiesce.h>

QS_STRUCT(counter, (qs_int, count));
QS_STRUCT(desk, (qs_int, heard));
QS_NAMED_SERVICE(clerk, desk);
QS_MESSAGE(REPORT);
QS_CONSTANT(most, 9, 1, 99, "the last count");
QS_VARIANT(favours, "a1 counts no further than 7");

QS_RULE(COUNT, counter, c, "counts, and reports that")
{
    QS_GUARD(host, c->count < qs_value(host, most));
    QS_GUARD(host, !qs_is_variant(host, favours) || qs_index(qs_self(host)) != 1 || c->count < 7);
    c->count++;
    QS_SEND(host, qs_address(host, clerk), REPORT);
}

QS_RECEIVE(NOTE, desk, d, REPORT, report, "notes a report", .is_housekeeping = true)
{
    d->heard++;
}

static qs_int count_of(qs_host *host, size_t actor)
{
    return QS_STATE(host, counter, qs_actor_ref(actor))->count;
}

QS_INVARIANT(bounded, "no count passes the last", .views = QS_BIT(0))
{
    QS_EACH_ACTOR(host, each)
        if (count_of(host, qs_index(each)) > qs_value(host, most))
            return false;
    return true;
}

QS_INVARIANT(calm, "the clerk has not heard 20 reports, which the view does not show", .views = QS_BIT(0),
             .only_if_named = true)
{
    return QS_STATE(host, desk, qs_address(host, clerk))->heard < 20;
}

QS_CONSTANT(first, 0, 0, 2, "the actor that `rare` begins with");
QS_CONSTANT(stride, 1, 1, 2, "the way that `rare` goes round");

QS_INVARIANT(rare, "three actors, in one order, do not have three late counts", .only_if_named = true)
{
    for (qs_int at = 0; at < 3; at++)
        if (count_of(host, (size_t)(qs_value(host, first) + at * qs_value(host, stride)) % 3) !=
            qs_value(host, most) - at)
            return true;
    return false;
}

static void hide_desk(qs_host *host, void *state)
{
    (void)host;
    *(desk *)state = (desk){0};
}

static bool hide_message(qs_host *host, qs_ref to, void *message)
{
    (void)host, (void)to, (void)message;
    return false;
}

QS_EXPORT_PROTOCOL("assumed", .actor = QS_TYPE(counter), .actors = 3, .all_actors_exist = true,
                   .views = (const qs_view[]){{"counts", NULL, hide_desk, hide_message}, {0}});
