/* Nothing waits for a busy actor. A test whose message never comes fails by its timeout. */
#include "tests/runtime/ordinary.h"
#include "tests/support/sampling.h"

#include <sched.h>

TestSuite(latency, .timeout = 200);

static atomic_long spins, spins_at_answer;
static atomic_bool is_done;

ACTOR(spinner)
{
    spins++;
    if (!is_done)
        qs_rt_send_value(context, SELF, GO, 0);
}

ACTOR(answerer)
{
    if (message->id != START) {
        spins_at_answer = spins;
        progress++;
        return;
    }
    for (int at = 0; at < 100; at++)
        qs_rt_send_value(context, SPAWN(spinner), GO, 0);
    meet_outsider(context);
}

static void count_spins(qs_rt_handle *handle)
{
    for (long asked = 1; asked <= 20; asked++) {
        qs_error error;
        qs_rt_handle_send(handle, &(qs_rt_message){GO}, &error);
        const long after_sending = spins;
        while (progress < asked)
            pause_briefly();
        cr_expect_lt(spins_at_answer - after_sending, 50);
    }
    is_done = true;
}

Test(latency, a_message_from_a_handle_goes_before_busy_actors)
{
    run_with((qs_rt_options){.threads = 1}, &answerer_type, count_spins);
}

ACTOR(listener)
{
    cr_assert_eq(message->value, self->count++);
    progress++;
}

ACTOR(dawdler)
{
    for (int64_t at = 0; at < size; at++)
        qs_rt_send_value(context, SPAWN(spinner), GO, 0);
    qs_rt_actor *other = SPAWN(listener);
    for (int64_t sent = 0, length = 1; length < 400; length += 37) {
        for (int64_t at = 0; at < length; at++)
            qs_rt_send_value(context, other, length % 2 ? ITEM : (int)at, sent++);
        while (progress < sent)
            sched_yield();
    }
    is_done = true;
}

Test(latency, a_pack_does_not_wait_for_its_behaviour_to_end)
{
    for (size = 0; size < 3; size++) {
        is_done = false;
        run((qs_rt_options){.checked = size == 2}, &dawdler_type);
    }
}

ACTOR(link)
{
    self->first = message->actors[0];
}

/* It counts the different stages at which it sees the freeing of a cycle. */
ACTOR(witness)
{
    if (message->id == START) {
        qs_rt_actor *first = SPAWN(link), *last = first;
        for (int64_t at = 1; at < size; at++) {
            qs_rt_actor *next = SPAWN(link);
            SEND(next, GO, QS_RT_ACTORS(last));
            last = next;
        }
        SEND(first, GO, QS_RT_ACTORS(last));
    }
    progress += finalised != self->count;
    self->count = finalised;
    if (finalised < size)
        qs_rt_send_value(context, SELF, GO, 0);
}

LARGE_TEST(latency, the_detector_frees_a_large_cycle_in_slices)
{
    size = 100000;
    for (qs_rt_gc gc = 0; gc < QS_RT_SNAPSHOT; gc++) {
        run((qs_rt_options){gc, .threads = 1}, &witness_type);
        cr_assert_gt(progress, 1, "%s", qs_rt_gc_name(gc));
    }
}

ACTOR(branch)
{
    for (int at = 0; at < 2 && message->value < 60 && !is_done; at++)
        qs_rt_send_value(context, SPAWN(branch), GO, message->value + 1);
}

ACTOR(handler)
{
    progress++;
}

ACTOR(front)
{
    qs_rt_send_value(context, message->id == START ? SPAWN(branch) : SPAWN(handler), GO, 0);
    if (message->id == START)
        meet_outsider(context);
}

static void ask_often(qs_rt_handle *handle)
{
    for (int at = 0; at < 100; at++)
        ask(handle, GO, 0);
    is_done = true;
}

Test(latency, a_new_actor_does_not_wait_for_an_endless_tree)
{
    cr_assert_gt(run_with((qs_rt_options){.threads = 1}, &front_type, ask_often).spawned, 100);
}
