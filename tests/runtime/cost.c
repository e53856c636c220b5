/* Cost follows the work. These count calls of trace functions, and messages. */
#include "tests/runtime/ordinary.h"

#include <string.h>

TestSuite(cost, .timeout = 200);

static uint64_t count_of(const qs_rt_statistics *statistics, const char *kind)
{
    for (size_t at = 0; at < QS_RT_MESSAGE_KINDS; at++)
        if (statistics->messages[at].kind && strcmp(statistics->messages[at].kind, kind) == 0)
            return statistics->messages[at].count;
    cr_assert_fail("no %s", kind);
    return 0;
}

ACTOR(server)
{
    if (message->id == START) {
        self->next = prepend(context, NULL, size, NULL);
        meet_outsider(context);
    } else {
        progress++;
    }
}

static void make_requests(qs_rt_handle *handle)
{
    for (int at = 0; at < 200; at++)
        ask(handle, GO, 0);
}

Test(cost, going_idle_does_not_trace_the_heap)
{
    size = 200000;
    for (qs_rt_gc gc = 0; gc < QS_RT_SNAPSHOT; gc++) {
        run_with((qs_rt_options){gc}, &server_type, make_requests);
        cr_assert_lt(traces, 20 * size, "%s", qs_rt_gc_name(gc));
    }
}

enum graph { PLAIN, WITH_AN_ACTOR, OF_TWO_OWNERS, GROWING };
static enum graph graph;

ACTOR(reader)
{
    qs_rt_send_value(context, message->actors[0], REPLY, 0);
}

ACTOR(builder)
{
    SEND(message->actors[0], ITEM, QS_RT_OBJECTS(prepend(context, NULL, size, NULL)));
}

ACTOR(publisher)
{
    if (message->id == START && graph == OF_TWO_OWNERS) {
        SEND(SPAWN(builder), GO, QS_RT_ACTORS(SELF));
        return;
    }
    if (message->id != REPLY) {
        self->first = SPAWN(reader);
        self->next = prepend(context, message->object_count ? message->objects[0] : NULL, size,
                             graph == PLAIN ? NULL : self->first);
    }
    if (graph == GROWING)
        self->next = prepend(context, self->next, 1, SELF);
    qs_rt_freeze(context, self->next);
    if (self->count++ < 2000)
        SEND(self->first, GO, QS_RT_ACTORS(SELF), QS_RT_OBJECTS(self->next));
}

Test(cost, sending_a_frozen_graph_does_not_trace_it)
{
    size = 20000;
    for (graph = PLAIN; graph <= GROWING; graph++) {
        run((qs_rt_options){0}, &publisher_type);
        cr_assert_lt(traces, 40 * size, "graph %d", graph);
    }
}

/* One message names many cells of a frozen list that holds an actor. */
ACTOR(indexer)
{
    if (message->id != START)
        return;
    cell *list = prepend(context, NULL, size, SELF);
    qs_rt_freeze(context, list);
    void *tails[QS_RT_MOST_REFERENCES];
    for (size_t at = QS_RT_MOST_REFERENCES; at-- > 0; list = list->next)
        tails[at] = list;
    SEND(SPAWN(reader), GO, QS_RT_ACTORS(SELF), .objects = tails, .object_count = QS_RT_MOST_REFERENCES);
}

Test(cost, one_trace_goes_through_a_frozen_graph_once)
{
    size = 20000;
    run((qs_rt_options){0}, &indexer_type);
    cr_assert_lt(traces, 20 * size);
}

ACTOR(passer)
{
    if (message->id == START) {
        qs_rt_actor *ring[3] = {SPAWN(passer), SPAWN(passer), SPAWN(passer)};
        for (int64_t at = 0; at < size && at < 3; at++)
            SEND(ring[at], GO, QS_RT_ACTORS(ring[(at + 1) % size]));
        SEND(ring[0], ITEM, 10000, QS_RT_ACTORS(SELF),
             QS_RT_OBJECTS(prepend(context, NULL, graph ? 300 : 1, NULL)));
    } else if (message->id == GO) {
        self->first = message->actors[0];
    } else if (message->value) {
        SEND(self->first, ITEM, message->value - 1, QS_RT_ACTORS(message->actors[0]),
             QS_RT_OBJECTS(message->objects[0]));
    }
}

Test(cost, passing_on_what_another_owns_is_quiet)
{
    for (graph = 0; graph < 2; graph++) {
        for (size = 1; size <= 3; size += 2) {
            const qs_rt_statistics statistics = run((qs_rt_options){0}, &passer_type);
            cr_assert_lt(count_of(&statistics, "INC") + count_of(&statistics, "DEC"), 1000);
        }
    }
}

ACTOR(spoke)
{
    self->first = message->actor_count ? message->actors[0] : self->first;
    qs_rt_send_value(context, self->first, REPLY, 0);
}

/* It meets its spokes one at a time, and is idle in between. */
ACTOR(hub)
{
    if (self->count++ == size)
        return;
    self->next = prepend(context, self->next, 1, SPAWN(spoke));
    SEND(self->next->first, GO, QS_RT_ACTORS(SELF));
}

Test(cost, a_hub_that_holds_many_and_that_many_hold_is_linear)
{
    size = 30000;
    for (qs_rt_gc gc = 0; gc < QS_RT_GCS; gc++) {
        const qs_rt_statistics statistics = run((qs_rt_options){gc}, &hub_type);
        cr_assert_lt(traces, 100 * size, "%s", qs_rt_gc_name(gc));
        for (size_t at = 0; at < QS_RT_MESSAGE_KINDS; at++)
            cr_assert_lt(statistics.messages[at].count, (uint64_t)(10 * size));
    }
}

ACTOR(sink)
{
}

/* It reverses the list, and then gives away each cell but the last. */
ACTOR(reverser)
{
    for (cell *each = message->objects[0], *next; each; each = next) {
        next = each->next;
        each->next = self->next;
        self->next = each;
    }
    self->first = SPAWN(sink);
    while (self->next->next) {
        cell *given = self->next;
        self->next = given->next;
        given->next = NULL;
        SEND(self->first, ITEM, QS_RT_OBJECTS(given));
    }
}

ACTOR(sender)
{
    SEND(SPAWN(reverser), GO, QS_RT_OBJECTS(prepend(context, NULL, size, NULL)));
}

/* A quadratic run would make ten billion steps, and so not end. The list is also far deeper than a stack. */
Test(cost, a_checked_run_is_linear_in_what_it_receives)
{
    size = 100000;
    run((qs_rt_options){.checked = true}, &sender_type);
    cr_assert_lt(traces, 20 * size);
}

ACTOR(grower)
{
    self->next = prepend(context, self->next, 1, NULL);
    if (++self->count < size)
        qs_rt_send_value(context, SELF, GO, 0);
}

Test(cost, a_checked_run_is_linear_in_a_heap_that_grows_by_behaviours)
{
    size = 30000;
    for (qs_rt_gc gc = 0; gc < QS_RT_SNAPSHOT; gc++) {
        run((qs_rt_options){gc, .checked = true}, &grower_type);
        cr_assert_lt(traces, 100 * size, "%s", qs_rt_gc_name(gc));
    }
}

ACTOR(dealer)
{
    if (message->id == START) {
        self->first = SPAWN(reader);
        qs_rt_freeze(context, self->next = prepend(context, NULL, size, self->first));
    }
    if (!self->next)
        return;
    SEND(self->first, GO, QS_RT_ACTORS(SELF), QS_RT_OBJECTS(self->next));
    self->next = self->next->next;
}

Test(cost, each_tail_of_a_frozen_list_is_cheap_to_send)
{
    size = 20000;
    run((qs_rt_options){0}, &dealer_type);
    cr_assert_lt(traces, 200 * size);
}
