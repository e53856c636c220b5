/* Other threads, and other runs, in one process. */
#include "runtime/trial.h"

#include <criterion/criterion.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <string.h>

enum { SENDERS = 3, EACH = 6000, FAIL = -1 };

typedef struct party party;

typedef struct sender {
    party *party;
    qs_rt_handle *handle;
    pthread_t thread;
    int id;
    bool was_refused;
} sender;

struct party {
    qs_rt_gc gc;
    bool is_checked, fails, ran;
    sender senders[SENDERS];
    _Atomic int64_t next[SENDERS];
    atomic_int disorder, finalised;
    qs_rt_statistics statistics;
    qs_error error;
};

static void *send_all(void *context)
{
    sender *self = context;
    qs_error error;
    for (int64_t at = 0; (at < EACH || self->party->fails) && !self->was_refused; at++) {
        const int id = self->party->fails && at == EACH / 2 ? FAIL : self->id;
        self->was_refused =
            !qs_rt_handle_send(self->handle, &(qs_rt_message){id, at, &at, at % 100 ? 0 : sizeof at}, &error);
    }
    /* Once no handle holds it, the listener can reach no root, so `snapshot` may collect it with its mail. */
    while (self->party->gc == QS_RT_SNAPSHOT && !self->was_refused && self->party->next[self->id] < EACH)
        sched_yield();
    qs_rt_handle_release(self->handle);
    return NULL;
}

static void listen(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    (void)state;
    party *all = qs_rt_user(context);
    if (message->id == FAIL)
        qs_rt_send_value(context, NULL, 0, 0);
    all->disorder += message->value != all->next[message->id]++ ||
                     (message->size && *(const int64_t *)message->data != message->value);
}

static void finalise(void *state, void *all)
{
    (void)state;
    ((party *)all)->finalised++;
}

static void hand_out(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    (void)state, (void)message;
    static const qs_rt_actor_type listener = {"listener", 0, listen, NULL, finalise};
    party *all = qs_rt_user(context);
    qs_rt_actor *target = qs_rt_spawn(context, &listener, NULL);
    for (int id = 0; id < SENDERS; id++) {
        all->senders[id] = (sender){all, qs_rt_hold(context, target), .id = id};
        pthread_create(&all->senders[id].thread, NULL, send_all, &all->senders[id]);
    }
}

static void *host_party(void *context)
{
    party *all = context;
    const qs_rt_options options = {all->gc, .threads = 1 + all->gc % 3, .checked = all->is_checked,
                                   .user = all, .trial = &(qs_rt_trial){.optimised = true}};
    all->ran =
        qs_rt_run(&options, &(qs_rt_actor_type){"first", 0, hand_out}, NULL, &all->statistics, &all->error);
    for (int id = 0; id < SENDERS; id++)
        pthread_join(all->senders[id].thread, NULL);
    return NULL;
}

Test(handles, ten_runs_at_once_take_every_message_in_order)
{
    party parties[2 * QS_RT_GCS] = {0};
    pthread_t threads[2 * QS_RT_GCS];
    for (int at = 0; at < 2 * QS_RT_GCS; at++) {
        parties[at].gc = at / 2;
        parties[at].is_checked = at % 2;
        cr_assert_eq(pthread_create(&threads[at], NULL, host_party, &parties[at]), 0);
    }
    for (int at = 0; at < 2 * QS_RT_GCS; at++) {
        pthread_join(threads[at], NULL);
        cr_assert(parties[at].ran, "%s", parties[at].error.message);
        cr_assert(parties[at].disorder == 0 && parties[at].finalised == 1 &&
                  parties[at].statistics.collected == 1);
        for (int id = 0; id < SENDERS; id++)
            cr_assert(parties[at].next[id] == EACH);
    }
}

Test(handles, outlive_a_run_that_fails)
{
    party all = {.fails = true};
    host_party(&all);
    cr_assert(!all.ran && strstr(all.error.message, "sends to NULL") && all.finalised == 1);
    for (int id = 0; id < SENDERS; id++)
        cr_assert(all.senders[id].was_refused);
}
