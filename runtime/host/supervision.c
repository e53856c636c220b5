#include "runtime/host/supervision.h"
#include "model/calls.h"

#include <inttypes.h>

enum { LEAST_SIGNALS = 200000, SIGNALS_AN_ACT = 100 };

typedef struct supervised_work {
    qs_rt_context *host;
    qs_pool pool;
    const char *rule;
    void (*work)(void *context);
    void *context;
} supervised_work;

static void call_rule(void *context)
{
    supervised_work *job = context;
    qs_call call;
    qs_begin_call(&call, &(qs_host){.pool = &job->pool}, "the rule", job->rule);
    job->host->call = &call;
    job->work(job->context);
    qs_rt_leave_call(job->host);
}

void qs_rt_supervise(qs_rt_context *host, int rule, void (*work)(void *context), void *context)
{
    if (host->call) {
        work(context);
        return;
    }
    supervised_work job = {host, {0}, host->runtime->protocol->rules[rule].name, work, context};
    qs_error error;
    if (qs_guarded(&job.pool, call_rule, &job, &error))
        return;
    host->call = NULL;
    qs_rt_fail(host, error.cause, "%s", error.message);
}

void qs_rt_note_act(qs_rt_runtime *runtime)
{
    atomic_fetch_add_explicit(&runtime->acts, 1, memory_order_relaxed);
    atomic_store_explicit(&runtime->signals_since_act, 0, memory_order_relaxed);
}

void qs_rt_note_signal(qs_rt_context *host, int rule)
{
    qs_rt_runtime *runtime = host->runtime;
    const uint64_t signals = atomic_fetch_add_explicit(&runtime->signals_since_act, 1, memory_order_relaxed);
    if (signals > LEAST_SIGNALS + SIGNALS_AN_ACT * atomic_load_explicit(&runtime->acts, memory_order_relaxed))
        qs_rt_fail(host, QS_PAST_LIMIT,
                   "the protocol's messages do not stop: %" PRIu64
                   " have been taken since the program last spawned or sent, the last by the rule %s",
                   signals, runtime->protocol->rules[rule].name);
}
