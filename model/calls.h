/* Calls into a protocol's own code, which may crash or never return. The library notes each such call on a
 * stack that the surrounding program provides. That program can then catch a signal, name the call, and end
 * it with qs_give_up, like any other error. The quiesce command does so in cli/own/supervisor.c. */
#ifndef QS_MODEL_CALLS_H
#define QS_MODEL_CALLS_H

#include "model/firing.h"

#include <stdatomic.h>

typedef struct qs_call {
    const char *kind, *name; /* "the rule" and "SEND" */
    qs_pool *pool;           /* qs_give_up on this pool ends the call */
    const struct qs_escape *escape;
    struct qs_call *outer;
    struct qs_call_stack *stack;
} qs_call;

/* One thread's calls. Another thread may read both members to see that a call is taking long. */
typedef struct qs_call_stack {
    _Atomic(qs_call *) top;
    atomic_ulong begun; /* how many outermost calls have begun */
} qs_call_stack;

/* The library has weak definitions of these two, which return NULL. A program may define its own. */
qs_call_stack *qs_calls_of_this_thread(void);
/* The name of the member at `offset` in a struct of `size` bytes, in the file that `code` was loaded from. */
const char *qs_find_member_name(const void *code, size_t size, size_t offset, qs_text *name);

/* The stack publishes nothing to other threads, so relaxed order is enough. The fence is for a signal handler
 * on this thread. */
static inline void qs_begin_call(qs_call *call, const qs_host *host, const char *kind, const char *name)
{
    qs_call_stack *stack = call->stack = qs_calls_of_this_thread();
    if (!stack)
        return;
    *call = (qs_call){
        kind, name, host->pool, host->pool->escape, atomic_load_explicit(&stack->top, memory_order_relaxed),
        stack};
    if (!call->outer)
        atomic_store_explicit(&stack->begun, atomic_load_explicit(&stack->begun, memory_order_relaxed) + 1,
                              memory_order_relaxed);
    atomic_signal_fence(memory_order_release);
    atomic_store_explicit(&stack->top, call, memory_order_relaxed);
}

static inline void qs_end_call(const qs_call *call)
{
    if (call->stack)
        atomic_store_explicit(&call->stack->top, call->outer, memory_order_relaxed);
}

/* Runs a statement that calls the protocol's code. The gap lies between the two on the stack, so that code
 * which overruns a local array does not at once destroy what is needed to report it. */
#define QS_CALL(host, kind, name, statement)                                                                 \
    do {                                                                                                     \
        qs_call noted_call;                                                                                  \
        qs_begin_call(&noted_call, host, kind, name);                                                        \
        {                                                                                                    \
            char gap[noted_call.stack ? 2048 : 1];                                                           \
            __asm__ volatile("" : : "r"(gap));                                                               \
            statement;                                                                                       \
            __asm__ volatile("" : : "r"(gap));                                                               \
        }                                                                                                    \
        qs_end_call(&noted_call);                                                                            \
    } while (0)

/* Ends the calls that a jump to `escape` leaves. */
void qs_unwind_calls(const struct qs_escape *escape);

/* Abandons the work with QS_BAD_INPUT. The message starts with the rule that the host is running, as in "the
 * rule SEND ", and the format completes the sentence. */
_Noreturn void qs_blame(const qs_host *host, const char *format, ...) QS_PRINTF(2, 3);

#endif
