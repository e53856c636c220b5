#include "runtime/core/fiber.h"
#include "model/clock.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <ucontext.h>

#if defined(__SANITIZE_THREAD__)
#define TSAN 1
#elif defined(__has_feature)
#define TSAN __has_feature(thread_sanitizer)
#else
#define TSAN 0
#endif

#if QS_RT_ASAN
#include <sanitizer/asan_interface.h>
#endif
#if TSAN
#include <sanitizer/tsan_interface.h>
#endif

/* Finalisers run on the stack, so it is as large as a thread's usually is. */
enum { STACK_BYTES = 8 << 20, GUARD_BYTES = 64 << 10, WORK_A_GLANCE = 256, YIELD_ODDS = 4 };

/* A place to switch to, with what the sanitizers must be told of it. */
typedef struct place {
    ucontext_t context;
    const void *stack;
    size_t stack_bytes;
    void *tsan_fiber;
} place;

typedef struct qs_rt_fiber {
    place own, caller;
    qs_rt_job *job; /* NULL once it has ended */
    bool has_failed, has_given_way;
    size_t work;
    double slice_ends;
} qs_rt_fiber;

static qs_rt_context *fiber_host(const qs_rt_runtime *runtime)
{
    return &runtime->hosts[runtime->options.threads];
}

static void arrive(void *asan_state, place *from)
{
    (void)asan_state, (void)from;
#if QS_RT_ASAN
    __sanitizer_finish_switch_fiber(asan_state, &from->stack, &from->stack_bytes);
#endif
}

/* ASan warns of every call of swapcontext, so this makes its two halves. */
static void switch_to(place *to, place *from)
{
    volatile bool is_back = false;
    void *asan_state = NULL;
    getcontext(&from->context);
    if (is_back) {
        arrive(asan_state, to);
        return;
    }
    is_back = true;
#if QS_RT_ASAN
    __sanitizer_start_switch_fiber(&asan_state, to->stack, to->stack_bytes);
#endif
#if TSAN
    from->tsan_fiber = __tsan_get_current_fiber();
    __tsan_switch_to_fiber(to->tsan_fiber, 0);
#endif
    setcontext(&to->context);
}

static bool do_job(qs_rt_context *host)
{
    if (setjmp(host->escape))
        return false;
    host->fiber->job(host);
    /* No thread tidies this pool, and after long work its blocks may each keep a span in use. */
    if (host->fiber->has_given_way)
        qs_rt_pool_empty(&host->pool);
    host->fiber->has_given_way = false;
    return true;
}

/* makecontext passes only ints, so the host's address comes in halves. */
static void do_jobs(unsigned high, unsigned low)
{
    qs_rt_context *host = qs_rt_address((qs_ref)high << 32 | low);
    qs_rt_fiber *fiber = host->fiber;
    arrive(NULL, &fiber->caller);
    for (;;) {
        fiber->has_failed = !do_job(host);
        fiber->job = NULL;
        switch_to(&fiber->caller, &fiber->own);
    }
}

static bool open_fiber(qs_rt_context *host)
{
    qs_rt_fiber *fiber = calloc(1, sizeof *fiber);
    void *stack = fiber ? qs_small_pages_reserve(STACK_BYTES) : NULL;
    if (!stack) {
        free(fiber);
        return false;
    }
    mprotect(stack, GUARD_BYTES, PROT_NONE);
    host->fiber = fiber;
    fiber->own.stack = stack;
    fiber->own.stack_bytes = STACK_BYTES;
#if TSAN
    fiber->own.tsan_fiber = __tsan_create_fiber(0);
#endif
    return true;
}

static void aim_at_jobs(qs_rt_context *host)
{
    place *own = &host->fiber->own;
    getcontext(&own->context);
    own->context.uc_stack = (stack_t){.ss_sp = (void *)own->stack, .ss_size = STACK_BYTES};
    makecontext(&own->context, (void (*)(void))do_jobs, 2, (unsigned)((uintptr_t)host >> 32),
                (unsigned)(uintptr_t)host);
}

void qs_rt_fiber_close(qs_rt_runtime *runtime)
{
    qs_rt_fiber *fiber = fiber_host(runtime)->fiber;
    if (!fiber)
        return;
#if QS_RT_ASAN
    ASAN_UNPOISON_MEMORY_REGION(fiber->own.stack, STACK_BYTES);
#endif
#if TSAN
    __tsan_destroy_fiber(fiber->own.tsan_fiber);
#endif
    qs_pages_release((void *)fiber->own.stack, STACK_BYTES);
    free(fiber);
    fiber_host(runtime)->fiber = NULL;
}

void qs_rt_start_job(qs_rt_context *host, qs_rt_job *job)
{
    qs_rt_context *own = fiber_host(host->runtime);
    if (!own->fiber) {
        if (!open_fiber(own))
            qs_rt_fail_memory(host);
        aim_at_jobs(own);
    }
    own->self = host->self;
    own->fiber->job = job;
    qs_rt_continue_job(host);
}

bool qs_rt_has_job(const qs_rt_runtime *runtime)
{
    return fiber_host(runtime)->fiber && fiber_host(runtime)->fiber->job;
}

void qs_rt_continue_job(qs_rt_context *host)
{
    qs_rt_context *own = fiber_host(host->runtime);
    own->queue = host->queue;
    own->clock = host->clock;
    own->fiber->slice_ends = qs_now() + QS_RT_SLICE_SECONDS;
    switch_to(&own->fiber->own, &own->fiber->caller);
    if (own->fiber->has_failed)
        longjmp(host->escape, 1);
}

void qs_rt_count_job_work(qs_rt_context *host, size_t work)
{
    qs_rt_fiber *fiber = host->fiber;
    fiber->work += work;
    if (fiber->work < WORK_A_GLANCE && !host->runtime->trial.seed)
        return;
    fiber->work = 0;
    if (qs_now() < fiber->slice_ends && !qs_rt_chance(host, YIELD_ODDS))
        return;
    fiber->has_given_way = true;
    /* The job may go on in another thread. */
    qs_rt_leave_call(host);
    switch_to(&fiber->caller, &fiber->own);
}
