#include "runtime/trial.h"

#include <criterion/criterion.h>
#include <sched.h>
#include <stdatomic.h>
#include <time.h>

enum { START, GO, ITEM };

typedef struct stage {
    qs_rt_actor *next;
    int64_t left;
} stage;

typedef struct gauge {
    atomic_long sent, taken;
    atomic_bool has_stalled;
    int relays;
} gauge;

static void trace_stage(qs_rt_tracer *tracer, const void *state)
{
    qs_rt_trace_actor(tracer, ((const stage *)state)->next);
}

static const qs_rt_trial optimised = {.optimised = true};

static qs_rt_statistics run(qs_rt_options options,
                            void (*first)(qs_rt_context *, void *, const qs_rt_message *))
{
    qs_rt_statistics statistics;
    qs_error error;
    options.trial = &optimised;
    cr_assert(qs_rt_run(&options, &(qs_rt_actor_type){"first", 0, first}, NULL, &statistics, &error), "%s",
              error.message);
    return statistics;
}

/* Each GO sends a hundred items to `next`, and another GO to itself. */
static void produce(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    stage *self = state;
    gauge *queue = qs_rt_user(context);
    if (message->id == ITEM) {
        queue->taken++;
        return;
    }
    self->next = message->actor_count ? message->actors[0] : self->next;
    queue->sent += 100;
    for (int at = 0; at < 100; at++)
        qs_rt_send_value(context, self->next, ITEM, at);
    if (--self->left > 0)
        qs_rt_send_value(context, qs_rt_self(context), GO, 0);
}

static const qs_rt_actor_type producer = {"producer", sizeof(stage), produce, trace_stage, NULL, true};

enum { ENDLESS = 2000000 };

static void pour(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    stage *self = state;
    gauge *queue = qs_rt_user(context);
    self->next = message->actor_count ? message->actors[0] : self->next;
    qs_rt_send_value(context, self->next, ITEM, 0);
    if (++queue->sent < ENDLESS && !queue->has_stalled)
        qs_rt_send_value(context, qs_rt_self(context), GO, 0);
}

/* In its first behaviour it waits for its sender to stop. */
static void dawdle(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    (void)state, (void)message;
    gauge *queue = qs_rt_user(context);
    for (long seen = 0; !queue->has_stalled; nanosleep(&(struct timespec){0, 50000000}, NULL)) {
        queue->has_stalled = seen == queue->sent && seen > 4096;
        seen = queue->sent;
    }
    queue->taken++;
}

static void relay(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    stage *self = state;
    if (message->id == GO)
        self->next = message->actors[0];
    else
        qs_rt_send_value(context, self->next, ITEM, 0);
}

static void fast_to_slow(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    (void)state, (void)message;
    static const qs_rt_actor_type fast = {"fast", sizeof(stage), pour, trace_stage},
                                  middle = {"middle", sizeof(stage), relay, trace_stage},
                                  slow = {"slow", 0, dawdle};
    qs_rt_actor *next = qs_rt_spawn(context, &slow, NULL);
    for (int left = ((gauge *)qs_rt_user(context))->relays; left >= 0; left--) {
        qs_rt_actor *before = qs_rt_spawn(context, left ? &middle : &fast, NULL);
        qs_rt_send(context, before, &(qs_rt_message){GO, QS_RT_ACTORS(next)});
        next = before;
    }
}

Test(scheduling, backpressure_holds_a_sender_back_through_relays, .timeout = 200)
{
    for (int relays = 0; relays < 4; relays++) {
        gauge queue = {.relays = relays};
        cr_assert_gt(run((qs_rt_options){.threads = 2, .user = &queue}, fast_to_slow).waits, 0);
        cr_assert(queue.taken == queue.sent && queue.sent < 20000L * (relays + 1));
    }
}

static void round_robin(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    (void)state, (void)message;
    qs_rt_actor *ring[3];
    for (int at = 0; at < 3; at++)
        ring[at] = qs_rt_spawn(context, &producer, &(stage){.left = 500});
    for (int at = 0; at < 3; at++)
        for (int chain = 0; chain < 40; chain++)
            qs_rt_send(context, ring[at], &(qs_rt_message){GO, QS_RT_ACTORS(ring[(at + 1) % 3])});
}

Test(scheduling, actors_that_overload_each_other_do_not_deadlock)
{
    for (size_t threads = 1; threads <= 4; threads++) {
        gauge queue = {0};
        cr_assert_eq(run((qs_rt_options){.threads = threads, .user = &queue}, round_robin).collected, 3);
        cr_assert(queue.taken == queue.sent && queue.sent >= 150000);
    }
}

static void answer(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    (void)state, (void)message;
    ++*(atomic_int *)qs_rt_user(context);
}

static void wait_for_answers(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    (void)state, (void)message;
    static const qs_rt_actor_type answerer = {"answerer", 0, answer};
    qs_rt_actor *other = qs_rt_spawn(context, &answerer, NULL);
    for (int round = 1; round <= 100; round++) {
        for (int at = 0; at < 10; at++)
            qs_rt_send_value(context, other, 0, 0);
        qs_rt_flush(context);
        while (*(atomic_int *)qs_rt_user(context) < 10 * round)
            sched_yield();
    }
}

Test(scheduling, a_long_behaviour_does_not_hold_up_the_actor_that_it_woke, .timeout = 200)
{
    atomic_int answers = 0;
    run((qs_rt_options){.threads = 3, .user = &answers}, wait_for_answers);
    cr_assert_eq(answers, 1000);
}

static void spin(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    stage *self = state;
    self->next = message->actor_count ? message->actors[0] : self->next;
    if (!self->next || --self->left)
        qs_rt_send_value(context, qs_rt_self(context), GO, 0);
    else
        qs_rt_send_value(context, self->next, ITEM, 0);
}

static void start_spinners(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    static const qs_rt_actor_type spinner = {"spinner", sizeof(stage), spin, trace_stage};
    if (message->id == ITEM) {
        answer(context, state, message);
        return;
    }
    qs_rt_send_value(context, qs_rt_spawn(context, &spinner, NULL), GO, 0);
    qs_rt_send(context, qs_rt_spawn(context, &spinner, &(stage){.left = 50000}),
               &(qs_rt_message){GO, QS_RT_ACTORS(qs_rt_self(context))});
}

Test(scheduling, snapshot_collects_a_busy_actor_that_no_root_can_see_and_spares_one_that_it_can,
     .timeout = 200)
{
    atomic_int answers = 0;
    const qs_rt_statistics statistics =
        run((qs_rt_options){QS_RT_SNAPSHOT, .threads = 2, .user = &answers}, start_spinners);
    cr_assert(statistics.collected == 2 && answers == 1 && statistics.longest_pause > 0);
}
