/* What the API promises, and how it refuses misuse. */
#include "runtime/trial.h"

#include <criterion/criterion.h>
#include <stdatomic.h>
#include <string.h>

typedef struct box {
    struct box *inner;
    qs_rt_actor *actor;
} box;

static void trace_box(qs_rt_tracer *tracer, const void *state)
{
    qs_rt_trace_object(tracer, ((const box *)state)->inner);
    qs_rt_trace_actor(tracer, ((const box *)state)->actor);
}

static void count_finalised(void *state, void *count)
{
    (void)state;
    ++*(atomic_int *)count;
}

static const qs_rt_object_type box_type = {"box", sizeof(box), trace_box, count_finalised};

enum misuse {
    NOTHING,
    TO_NULL,
    SHARES,
    KEEPS_GIFT,
    SENDS_TWICE,
    WRITES_FROZEN,
    SMUGGLES,
    USES_SMUGGLED,
    HOLDS_SMUGGLED,
    TOO_MANY,
    TOO_LARGE,
    CLEARS_AFTER_SENDING
};

static void misbehave(qs_rt_context *context, void *state, const qs_rt_message *message);
static const qs_rt_actor_type rogue = {"rogue", sizeof(box), misbehave, trace_box, count_finalised};

static void misbehave(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    box *self = state;
    if (message->id == NOTHING)
        return;
    if (message->size && message->value == USES_SMUGGLED)
        qs_rt_send_value(context, *(qs_rt_actor *const *)message->data, NOTHING, 0);
    if (message->size) {
        self->actor = *(qs_rt_actor *const *)message->data;
        return;
    }
    qs_rt_actor *other = qs_rt_spawn(context, &rogue, NULL), *me = qs_rt_self(context), *many[256] = {0};
    box *made = qs_rt_alloc(context, &box_type, 0);
    if (message->id == TO_NULL)
        qs_rt_send_value(context, NULL, NOTHING, 0);
    if (message->id == WRITES_FROZEN) {
        qs_rt_freeze(context, made);
        made->actor = other;
    }
    if (message->id == CLEARS_AFTER_SENDING) {
        self->inner = qs_rt_alloc(context, &box_type, 0);
        self->inner->inner = made;
    }
    if (message->id == KEEPS_GIFT || message->id == WRITES_FROZEN)
        self->inner = made;
    if (message->id == SMUGGLES)
        qs_rt_send(context, other, &(qs_rt_message){SMUGGLES, message->value, &me, sizeof(void *)});
    else if (message->id == TOO_MANY)
        qs_rt_send(context, other, &(qs_rt_message){.actors = many, .actor_count = 256});
    else if (message->id == TOO_LARGE)
        qs_rt_alloc(context, &box_type, SIZE_MAX);
    else
        qs_rt_send(context, other, &(qs_rt_message){QS_RT_OBJECTS(made)});
    if (message->id == SENDS_TWICE)
        qs_rt_send(context, other, &(qs_rt_message){QS_RT_OBJECTS(made)});
    if (message->id == CLEARS_AFTER_SENDING)
        self->inner->inner = NULL;
}

static void assert_refused(qs_rt_gc gc, int id, int value, const char *words)
{
    atomic_int finalised = 0;
    qs_error error = {0};
    qs_rt_statistics s;
    cr_assert_not(qs_rt_run(&(qs_rt_options){gc, .threads = 2, .checked = true, .user = &finalised}, &rogue,
                            &(qs_rt_message){id, value}, &s, &error),
                  "%s", words);
    cr_assert(strstr(error.message, words) && strstr(error.message, "(rogue)"), "%s: %s", qs_rt_gc_name(gc),
              error.message);
    cr_assert_eq((uint64_t)finalised, 1 + s.spawned + s.objects_allocated);
}

Test(api, misuse_is_a_clear_error_and_everything_is_still_finalised)
{
    assert_refused(QS_RT_ORCA_MAC, KEEPS_GIFT, 0, "still uses o0 (box), which it has sent away");
    assert_refused(QS_RT_ORCA_MAC, SENDS_TWICE, 0, "still uses o0 (box), which it has sent away");
    assert_refused(QS_RT_ORCA_MAC, WRITES_FROZEN, 0, "frozen");
    for (qs_rt_gc gc = 0; gc < QS_RT_SNAPSHOT; gc++) {
        assert_refused(gc, TO_NULL, 0, "sends to NULL");
        assert_refused(gc, TOO_MANY, 0, "more than 255");
        assert_refused(gc, TOO_LARGE, 0, "more than 1 GiB");
        assert_refused(gc, SMUGGLES, USES_SMUGGLED, "cannot SEND");
        assert_refused(gc, SMUGGLES, HOLDS_SMUGGLED, "breaks a rule");
        if (gc != QS_RT_ORCA_MAC)
            assert_refused(gc, SHARES, 0, "cannot share objects");
    }
}

Test(api, a_link_to_a_gift_may_be_cleared_after_the_send)
{
    atomic_int finalised = 0;
    qs_error error;
    cr_assert(qs_rt_run(&(qs_rt_options){.checked = true, .user = &finalised}, &rogue,
                        &(qs_rt_message){CLEARS_AFTER_SENDING}, NULL, &error),
              "%s", error.message);
    cr_assert_eq(finalised, 4);
}

Test(api, bad_options_are_refused)
{
    qs_error error;
    const qs_rt_options bad[] = {{.gc = QS_RT_GCS},
                                 {.threads = QS_RT_MOST_THREADS + 1},
                                 {.variant = "no-such"},
                                 {QS_RT_SNAPSHOT, .record = stdout}};
    for (size_t at = 0; at < sizeof bad / sizeof *bad; at++)
        cr_assert_not(qs_rt_run(&bad[at], &rogue, NULL, NULL, &error));
    cr_assert_not(qs_rt_run(NULL, &(qs_rt_actor_type){0}, NULL, NULL, &error));
}

static void litter(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    box *self = state;
    box *fresh = qs_rt_alloc(context, &box_type, 100);
    fresh->inner = message->value % 10 ? self->inner : NULL;
    self->inner = fresh;
    if (message->value)
        qs_rt_send_value(context, qs_rt_self(context), 0, message->value - 1);
    else
        *(atomic_int *)qs_rt_user(context) += 1000000 * (*(atomic_int *)qs_rt_user(context) > 4000);
}

Test(api, a_busy_actor_collects_its_own_heap)
{
    for (qs_rt_gc gc = 0; gc < QS_RT_GCS; gc++) {
        atomic_int finalised = 0;
        qs_error error;
        const qs_rt_actor_type type = {"litterer", sizeof(box), litter, trace_box};
        cr_assert(
            qs_rt_run(&(qs_rt_options){gc, .user = &finalised, .trial = &(qs_rt_trial){.optimised = true}},
                      &type, &(qs_rt_message){0, 4999}, NULL, &error));
        cr_assert_eq(finalised, 1005000, "%s", qs_rt_gc_name(gc));
    }
}

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>

static void note_object(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    (void)state, (void)message;
    static const qs_rt_object_type plain = {"plain", 8};
    static const qs_rt_actor_type child = {"child", 8, note_object};
    void **addresses = qs_rt_user(context);
    addresses[0] = qs_rt_alloc(context, &plain, 0);
    addresses[1] = qs_rt_spawn(context, &child, NULL);
}

static void assert_poisoned(void *user)
{
    cr_assert(__asan_address_is_poisoned(((void **)user)[0]) &&
              __asan_address_is_poisoned(((void **)user)[1]));
}

Test(api, the_pools_hide_nothing_from_asan)
{
    void *addresses[2];
    qs_error error;
    const qs_rt_trial trial = {.optimised = true, .at_quiescence = assert_poisoned};
    cr_assert(qs_rt_run(&(qs_rt_options){.user = addresses, .trial = &trial},
                        &(qs_rt_actor_type){"first", 0, note_object}, NULL, NULL, &error));
}
#endif
