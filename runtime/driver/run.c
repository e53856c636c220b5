#include "runtime/driver/run.h"
#include "model/clock.h"
#include "model/protocol.h"
#include "runtime/actors/lifetime.h"
#include "runtime/actors/proxy.h"
#include "runtime/core/map.h"
#include "runtime/driver/options.h"
#include "runtime/host/record.h"
#include "runtime/scheduling/chores.h"
#include "runtime/scheduling/pacing.h"
#include "runtime/scheduling/parking.h"
#include "runtime/scheduling/work.h"

#include <errno.h>
#include <stdlib.h>

static const qs_rt_actor_type service_type = {.name = "service"};

static void *work(void *context)
{
    qs_rt_context *host = context;
    if (!setjmp(host->escape))
        qs_rt_work(host);
    return NULL;
}

/* Returns how many threads there are, with the caller. */
static size_t start_threads(qs_rt_runtime *runtime)
{
    for (size_t at = 1; at < runtime->options.threads; at++) {
        const int failure = pthread_create(&runtime->hosts[at].thread, NULL, work, &runtime->hosts[at]);
        if (!failure)
            continue;
        qs_error error;
        errno = failure;
        qs_error_set(&error, QS_NO_MEMORY, "cannot start thread %zu of %zu: %m", at + 1,
                     runtime->options.threads);
        qs_rt_end(runtime, &error);
        return at;
    }
    return runtime->options.threads;
}

static bool populate(qs_rt_context *host, const qs_rt_actor_type *first)
{
    if (setjmp(host->escape))
        return false;
    if (host->runtime->protocol)
        host->runtime->service = qs_rt_new_actor(host, &service_type);
    host->runtime->first = qs_rt_new_actor(host, first);
    host->runtime->first->is_internal = true;
    return true;
}

static void open_run(qs_rt_context *host, qs_rt_opening *opening, void *context)
{
    if (setjmp(host->escape))
        return;
    opening(host, context);
    qs_rt_work(host);
}

static void add_up_messages(const qs_rt_runtime *runtime, qs_rt_measures *measures)
{
    enum { LAST = QS_RT_MESSAGE_KINDS - 1 };
    qs_rt_statistics *sum = &measures->statistics;
    const qs_int kinds = runtime->protocol ? runtime->kind_count : 1,
                 app = runtime->own ? runtime->own->app_kind : 0;
    for (qs_int kind = 0; kind < kinds; kind++) {
        const qs_int row = kind < LAST ? kind : LAST;
        sum->messages[row].kind = kind > LAST         ? "others"
                                  : runtime->protocol ? runtime->protocol->messages[kind].name
                                                      : "APP";
        for (size_t at = 0; at <= runtime->options.threads; at++) {
            sum->messages[row].count += runtime->hosts[at].tally.messages[kind];
            measures->protocol_messages += kind == app ? 0 : runtime->hosts[at].tally.messages[kind];
        }
    }
}

static void add_up(const qs_rt_runtime *runtime, qs_rt_measures *measures)
{
    qs_rt_statistics *sum = &measures->statistics;
    uint64_t idle_ticks = 0, most_idle_ticks = 0;
    add_up_messages(runtime, measures);
    for (size_t at = 0; at <= runtime->options.threads; at++) {
        const qs_rt_tally *tally = &runtime->hosts[at].tally;
        idle_ticks += tally->idle_ticks;
        most_idle_ticks = tally->most_idle_ticks > most_idle_ticks ? tally->most_idle_ticks : most_idle_ticks;
        sum->spawned += tally->spawned;
        sum->collected += tally->collected;
        sum->objects_allocated += tally->objects_allocated;
        sum->objects_freed += tally->objects_freed;
        sum->attempts += tally->attempts;
        sum->successes += tally->successes;
        sum->waits += tally->waits;
        sum->longest_pause =
            tally->longest_pause > sum->longest_pause ? tally->longest_pause : sum->longest_pause;
    }
    measures->mean_wait =
        sum->collected ? (double)idle_ticks / (double)sum->collected / QS_RT_TICKS_A_SECOND : 0;
    measures->longest_wait = (double)most_idle_ticks / QS_RT_TICKS_A_SECOND;
    sum->threads = runtime->options.threads;
    sum->peak_bytes = runtime->depot.pages.peak;
}

static void destroy(void *host, void *actor)
{
    qs_rt_destroy_actor(host, actor);
}

/* After a failure the collector's tables may be half changed, so they go with the depot. */
static void abandon(void *host, void *value)
{
    qs_rt_actor *actor = value;
    if (actor->is_pinned)
        qs_rt_proxy_abandon(actor);
    qs_rt_finalise_actor(host, actor);
}

static void tear_down(qs_rt_runtime *runtime)
{
    const bool has_failed = runtime->error.cause != QS_OK;
    if (!has_failed && runtime->trial.at_quiescence)
        runtime->trial.at_quiescence(runtime->options.user);
    qs_rt_each_cell(&runtime->depot, has_failed ? abandon : destroy, &runtime->hosts[0]);
    for (size_t at = 0; at <= runtime->options.threads; at++) {
        qs_rt_context *host = &runtime->hosts[at];
        qs_rt_stack_clear(host, &host->doomed);
        qs_text_free(&host->log);
        qs_text_free(&host->event.sent);
        qs_text_free(&host->event.picks);
    }
    /* The depot would hide a leak from LeakSanitizer, under which every block is on this list. */
    if (!has_failed && !runtime->collector->is_checked && !runtime->own && runtime->depot.mappings.used)
        qs_error_set(&runtime->error, QS_INTERNAL, "the runtime has leaked a block of memory");
}

static void set_up(qs_rt_runtime *runtime)
{
    qs_rt_depot_open(&runtime->depot, runtime->options.memory_limit);
    qs_rt_parking_open(&runtime->parking);
    pthread_mutex_init(&runtime->overflow.lock, NULL);
    pthread_mutex_init(&runtime->fresh.lock, NULL);
    pthread_mutex_init(&runtime->overdue.lock, NULL);
    pthread_mutex_init(&runtime->urgent.lock, NULL);
    pthread_mutex_init(&runtime->naps.lock, NULL);
    pthread_mutex_init(&runtime->backpressure_lock, NULL);
    runtime->pacing.allowed_allocation =
        runtime->options.detector == QS_RT_OFF ? UINT64_MAX : QS_RT_LEAST_ALLOWED_ALLOCATION;
    runtime->pacing.allowed_reports = QS_RT_LEAST_ALLOWED_REPORTS;
    for (size_t at = 0; at <= runtime->options.threads; at++) {
        qs_rt_context *host = memset(&runtime->hosts[at], 0, sizeof *host);
        host->runtime = runtime;
        host->collector = runtime->collector;
        host->queue = &host->own_queue;
        host->own_rules = runtime->own ? runtime->own->own : 0;
        host->keeps_messages = runtime->own && runtime->own->handles_apps;
        qs_rt_pool_open(&host->pool, &runtime->depot);
        host->tokens = host->index = at;
        host->random = qs_mix(runtime->trial.seed) + qs_mix(at + 1);
        qs_rt_open_rota(host);
    }
}

static void conduct(qs_rt_runtime *runtime, const qs_rt_actor_type *first, qs_rt_opening *opening,
                    void *context)
{
    const bool records = runtime->options.record != NULL;
    if ((records && !qs_rt_record_open(runtime, &runtime->error)) || !populate(&runtime->hosts[0], first))
        return;
    const size_t threads = start_threads(runtime);
    if (threads == runtime->options.threads)
        open_run(&runtime->hosts[0], opening, context);
    for (size_t at = 1; at < threads; at++)
        pthread_join(runtime->hosts[at].thread, NULL);
    qs_error error;
    const bool has_succeeded = runtime->error.cause == QS_OK;
    if (records && !qs_rt_record_close(runtime, has_succeeded, &error) && has_succeeded)
        runtime->error = error;
}

bool qs_rt_run_from(const qs_rt_rules *own, const qs_rt_options *options, const qs_rt_actor_type *first,
                    qs_rt_opening *opening, void *context, qs_rt_measures *measures, qs_error *error)
{
    const double start = qs_now();
    *measures = (qs_rt_measures){0};
    qs_rt_runtime runtime = {0};
    if (!qs_rt_configure(&runtime, own, options, error))
        return false;
    runtime.hosts =
        aligned_alloc(_Alignof(qs_rt_context), (runtime.options.threads + 1) * sizeof *runtime.hosts);
    runtime.gate = runtime.hosts ? qs_rt_gate_open(&runtime) : NULL;
    if (!runtime.gate) {
        free(runtime.hosts);
        return QS_FAIL_MEMORY(error);
    }
    set_up(&runtime);
    conduct(&runtime, first, opening, context);
    qs_rt_gate_close(runtime.gate);
    add_up(&runtime, measures);
    tear_down(&runtime);
    qs_rt_fiber_close(&runtime);
    pthread_mutex_destroy(&runtime.overflow.lock);
    pthread_mutex_destroy(&runtime.fresh.lock);
    pthread_mutex_destroy(&runtime.overdue.lock);
    pthread_mutex_destroy(&runtime.urgent.lock);
    pthread_mutex_destroy(&runtime.naps.lock);
    pthread_mutex_destroy(&runtime.backpressure_lock);
    qs_rt_parking_close(&runtime.parking);
    qs_rt_depot_close(&runtime.depot);
    free(runtime.hosts);
    measures->statistics.seconds = qs_now() - start;
    if (runtime.error.cause != QS_OK)
        *error = runtime.error;
    return runtime.error.cause == QS_OK;
}

static void give_first_message(qs_rt_context *host, void *message)
{
    host->collector->start(host, host->runtime->first, message);
}

bool qs_rt_run_measured(const qs_rt_rules *own, const qs_rt_options *options, const qs_rt_actor_type *first,
                        const qs_rt_message *start, qs_rt_measures *measures, qs_error *error)
{
    qs_rt_message message = start ? *start : (qs_rt_message){0};
    if (!first || !first->behaviour || first->size > QS_RT_MOST_BYTES)
        return QS_FAIL(error, QS_BAD_INPUT,
                       "the first actor's type needs a behaviour, and a size of at most 1 GiB");
    if (message.actor_count || message.object_count)
        return QS_FAIL(error, QS_BAD_INPUT, "the first message cannot name actors or objects");
    return qs_rt_run_from(own, options, first, give_first_message, &message, measures, error);
}

bool qs_rt_run_with(const qs_rt_rules *rules, const qs_rt_options *options, const qs_rt_actor_type *first,
                    const qs_rt_message *start, qs_rt_statistics *statistics, qs_error *error)
{
    qs_rt_measures measures = {0};
    const bool ok = qs_rt_run_measured(rules, options, first, start, &measures, error);
    if (statistics)
        *statistics = measures.statistics;
    return ok;
}

bool qs_rt_run(const qs_rt_options *options, const qs_rt_actor_type *first, const qs_rt_message *start,
               qs_rt_statistics *statistics, qs_error *error)
{
    return qs_rt_run_with(NULL, options, first, start, statistics, error);
}
