/* The service's turn. runtime/host/turn.h includes this file. */
#ifndef QS_RUNTIME_HOST_SERVICE_H
#define QS_RUNTIME_HOST_SERVICE_H

#include "model/clock.h"
#include "runtime/host/mail.h"

/* With more entries than this, one step may take longer than a slice. */
enum { LARGE_TABLE = 8192 };

static void take_service_node(qs_host *host, qs_rt_actor *service)
{
    qs_rt_node *node = service->taken;
    service->taken = node->next;
    if (node->tag == QS_RT_SIGNAL)
        take_signal(host, node);
    else if (node->tag == QS_RT_RESUME)
        qs_rt_keep_waiting(host, node->waiter);
    else if (node->tag == QS_RT_NUDGE)
        host->runtime->pacing.is_quiescent = true;
    qs_rt_give(host, node, node->bytes);
}

/* It looks for garbage only between batches of mail. Off the fiber it stops early, if its table has grown
 * large or its slice has ended. */
static void take_reports(qs_host *host)
{
    enum { NODES_A_GLANCE = 256 };
    qs_rt_runtime *runtime = host->runtime;
    qs_rt_actor *service = host->self;
    const double until = qs_now() + QS_RT_SLICE_SECONDS;
    if (!service->taken) {
        runtime->pacing.reports_taken = atomic_load_explicit(&runtime->pacing.reports, memory_order_relaxed);
        take_mail(host, service);
    }
    for (size_t taken = 0; service->taken; taken++) {
        if (!host->fiber && taken && taken % NODES_A_GLANCE == 0 &&
            (table_size(host) > LARGE_TABLE || qs_now() > until))
            return;
        __builtin_prefetch(service->taken->next);
        take_service_node(host, service);
        if (QS_RT_CHECKED && runtime->trial.seed)
            look_for_garbage(host);
        qs_rt_give_way(host);
    }
    const uint64_t looks = host->tally.attempts;
    look_for_garbage(host);
    fire_added(host, looks != host->tally.attempts && !QS_RT_IS_WHOLE);
}

static void serve(qs_host *host, qs_rt_actor *service)
{
    enum { STALL_ODDS = 4, SLICING_ODDS = 4, SLICES_BETWEEN_CHORES = 4 };
    qs_rt_runtime *runtime = host->runtime;
    const double start = qs_now();
    if (QS_RT_CHECKED && qs_rt_chance(host, STALL_ODDS))
        qs_rt_stall(host);
    if (qs_rt_has_job(runtime))
        qs_rt_continue_job(host);
    else if (table_size(host) > LARGE_TABLE || qs_rt_chance(host, SLICING_ODDS))
        qs_rt_start_job(host, take_reports);
    else
        take_reports(host);
    const double seconds = qs_now() - start;
    qs_rt_note_pause(host, seconds);
    /* A slice counts as many messages, so that chores are not put off, but says nothing of how long others
     * take. */
    if (seconds > QS_RT_SLICE_SECONDS / 2) {
        host->messages += host->rota.pace / SLICES_BETWEEN_CHORES;
        host->rota.last_done += seconds;
    }
    const bool has_news = runtime->pacing.changes > 0;
    if (has_news != qs_rt_service_has_news(runtime))
        atomic_store_explicit(&runtime->pacing.has_news, has_news, memory_order_relaxed);
    if (service->taken || qs_rt_has_job(runtime) || qs_rt_mailbox_let_go(service))
        qs_rt_schedule_again(host, service);
}

#endif
