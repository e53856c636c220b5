/* Memory follows what is live. A test that waits for memory to go fails by its timeout. */
#include "runtime/memory/pool.h"
#include "tests/runtime/ordinary.h"
#include "tests/support/sampling.h"

#include <sys/mman.h>
#include <unistd.h>

TestSuite(memory, .timeout = 200);

/* Each makes a cycle with a new partner, which only the detector can free, and then spawns the next. */
ACTOR(pair)
{
    self->first = message->actor_count ? message->actors[0] : NULL;
    if (message->id == ITEM) {
        self->next = size ? qs_rt_alloc(context, &cell_type, (size_t)size) : NULL;
        return;
    }
    const int64_t left = message->id == START ? *(int64_t *)qs_rt_user(context) : message->value;
    SEND(self->first = SPAWN(pair), ITEM, QS_RT_ACTORS(SELF));
    if (left)
        qs_rt_send_value(context, SPAWN(pair), GO, left - 1);
}

Test(memory, a_chain_of_cycles_does_not_outrun_the_detector)
{
    for (qs_rt_gc gc = 0; gc < QS_RT_SNAPSHOT; gc++)
        cr_assert_lt(
            run((qs_rt_options){gc, .user = &(int64_t){150000 / CASE_STRIDE / CASE_STRIDE}}, &pair_type)
                .peak_bytes,
            48 * MIB, "%s", qs_rt_gc_name(gc));
}

Test(memory, nor_do_a_few_cycles_that_are_large)
{
    size = MIB / 2;
    cr_assert_lt(run((qs_rt_options){.threads = 1, .user = &(int64_t){1500}}, &pair_type).peak_bytes,
                 256 * MIB);
}

ACTOR(nobody)
{
}

ACTOR(breeder)
{
    for (int at = 0; at < 2000; at++)
        qs_rt_send_value(context, SPAWN(nobody), GO, 0);
    if (++self->count < 200)
        qs_rt_send_value(context, SELF, GO, 0);
}

Test(memory, an_actor_does_not_outrun_its_children)
{
    cr_assert_lt(run((qs_rt_options){.threads = 1}, &breeder_type).peak_bytes, 24 * MIB);
}

ACTOR(consumer)
{
    if (!self->next)
        self->next = prepend(context, NULL, 20000, NULL);
    qs_rt_send_value(context, message->actors[0], REPLY, 0);
}

/* A frozen buffer is behind a small root, so its holder does not know its size. */
ACTOR(producer)
{
    if (!self->first)
        self->first = SPAWN(consumer);
    if (self->count++ == (size ? 8000 : 2000))
        return;
    cell *buffer = qs_rt_alloc(context, &cell_type, MIB / 4);
    if (size)
        qs_rt_freeze(context, buffer = prepend(context, buffer, 1, NULL));
    SEND(self->first, ITEM, QS_RT_ACTORS(SELF), QS_RT_OBJECTS(buffer));
}

Test(memory, what_an_actor_keeps_alive_in_another_heap_paces_it)
{
    cr_assert_lt(run((qs_rt_options){0}, &producer_type).peak_bytes, 48 * MIB);
    size = 1;
    cr_assert_lt(run((qs_rt_options){0}, &producer_type).peak_bytes, 128 * MIB);
}

static void *watched;

ACTOR(keeper)
{
    self->next = message->id == ITEM ? message->objects[0] : NULL;
    progress++;
}

ACTOR(lender)
{
    SEND(message->actors[0], ITEM, QS_RT_OBJECTS(watched = prepend(context, NULL, size, NULL)));
}

ACTOR(library)
{
    if (message->id == START)
        meet_outsider(context);
    else if (message->id == GO)
        SEND(self->second = SPAWN(lender), GO, QS_RT_ACTORS(self->first = SPAWN(keeper)));
    else
        qs_rt_send_value(context, self->first, REPLY, 0);
}

static void lend_and_drop(qs_rt_handle *handle)
{
    ask(handle, GO, 0);
    for (int at = 0; at < 100; at++)
        pause_briefly();
    cr_assert_eq(finalised, 0);
    ask(handle, REPLY, 0);
    while (finalised < size)
        pause_briefly();
}

Test(memory, an_idle_owner_frees_what_others_release)
{
    for (size = 10; size <= 100000; size *= 100)
        run_with((qs_rt_options){0}, &library_type, lend_and_drop);
}

static bool is_resident(const void *address)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    unsigned char state = 0;
    return mincore((char *)address - (uintptr_t)address % page, page, &state) == 0 && state & 1;
}

static void wait_for_pages(qs_rt_handle *handle)
{
    lend_and_drop(handle);
    while (QS_RT_POOLS && is_resident(watched))
        pause_briefly();
}

Test(memory, free_pages_go_back_to_the_system)
{
    size = 200000;
    run_with((qs_rt_options){0}, &library_type, wait_for_pages);
}

ACTOR(sizer)
{
    static const qs_rt_object_type bytes = {"bytes", 1};
    const size_t each = (size_t)++self->count * 100;
    for (size_t made = 0; made < 4 * MIB; made += each)
        qs_rt_alloc(context, &bytes, each);
    if (self->count < 40)
        qs_rt_send_value(context, SELF, GO, 0);
}

Test(memory, one_size_reuses_what_another_has_freed)
{
    cr_assert_lt(run((qs_rt_options){0}, &sizer_type).peak_bytes, 40 * MIB);
}

ACTOR(host)
{
    if (message->id == START) {
        meet_outsider(context);
    } else if (message->id == GO) {
        SEND(self->first = SPAWN(pair), GO, 0);
        progress++;
    } else {
        self->first = NULL;
        progress++;
    }
}

static void wait_for_the_cycle(qs_rt_handle *handle)
{
    ask(handle, GO, 0);
    ask(handle, REPLY, 0);
    while (finalised < 2)
        pause_briefly();
}

Test(memory, one_cycle_is_collected_while_the_run_is_idle)
{
    for (qs_rt_gc gc = 0; gc < QS_RT_GCS; gc++)
        run_with((qs_rt_options){gc, QS_RT_NORMAL}, &host_type, wait_for_the_cycle);
}

static atomic_long backlog, worst_backlog;

ACTOR(slow_sink)
{
    for (volatile int spin = 0; spin < 3000; spin++)
        continue;
    backlog--;
}

ACTOR(courier)
{
    qs_rt_send_value(context, message->actors[0], ITEM, 0);
}

ACTOR(dispatcher)
{
    if (!self->first)
        self->first = SPAWN(slow_sink);
    SEND(SPAWN(courier), GO, QS_RT_ACTORS(self->first));
    worst_backlog = ++backlog > worst_backlog ? backlog : worst_backlog;
    if (++self->count < 100000)
        qs_rt_send_value(context, SELF, GO, 0);
}

Test(memory, backpressure_passes_through_an_actor_for_each_request)
{
    run((qs_rt_options){.threads = 3}, &dispatcher_type);
    cr_assert_lt(worst_backlog, 40000);
}

ACTOR(restless)
{
    if (message->id == START)
        self->next = prepend(context, NULL, 1000, NULL);
    if (++self->count == 3)
        self->next = NULL;
    if (finalised < 1000)
        qs_rt_send_value(context, SELF, GO, 0);
}

Test(memory, an_actor_that_is_never_idle_frees_what_it_drops)
{
    cr_assert_eq(run((qs_rt_options){0}, &restless_type).objects_freed, 1000);
}
