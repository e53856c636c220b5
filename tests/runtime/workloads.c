#include "runtime/trial.h"
#include "runtime/workloads/list.h"

#include <criterion/criterion.h>
#include <string.h>

static qs_workload_outcome outcome_of(const qs_workload *workload, qs_rt_options options, int64_t divide,
                                      int64_t times)
{
    qs_workload_outcome outcome;
    qs_error error;
    cr_assert(qs_workload_run(workload, NULL, &options, divide, times, &outcome, &error), "%s under %s: %s",
              workload->name, qs_rt_gc_name(options.gc), error.message);
    cr_assert(outcome.is_right, "%s under %s", workload->name, qs_rt_gc_name(options.gc));
    return outcome;
}

static const qs_rt_trial optimised = {.optimised = true};

static void run_all(qs_rt_gc gc)
{
    const size_t threads[] = {1, 2, 8};
    for (const qs_workload *const *workload = qs_workloads; *workload; workload++) {
        for (size_t at = 0; at < 6 && (gc == QS_RT_ORCA_MAC || !(*workload)->shares_objects); at++) {
            const qs_rt_options options = {gc, .threads = threads[at % 3], .checked = at >= 3,
                                           .trial = &optimised};
            const int64_t divide = *workload == &qs_tree_workload || *workload == &qs_objects_workload ? 128
                                   : *workload == &qs_churn_workload                                   ? 400
                                                                                                       : 2000;
            const qs_rt_statistics s = outcome_of(*workload, options, divide, 1).measures.statistics;
            cr_assert_gt(s.spawned, 0);
            cr_assert_eq(s.collected, s.spawned, "%s on %zu threads", (*workload)->name, options.threads);
            cr_assert_eq(s.objects_freed, s.objects_allocated);
        }
    }
}

Test(workloads, under_orca_mac)
{
    run_all(QS_RT_ORCA_MAC);
}

Test(workloads, under_mac)
{
    run_all(QS_RT_MAC);
}

Test(workloads, under_mac_weighted)
{
    run_all(QS_RT_MAC_WEIGHTED);
}

Test(workloads, under_drl_collect)
{
    run_all(QS_RT_DRL_COLLECT);
}

Test(workloads, under_snapshot)
{
    run_all(QS_RT_SNAPSHOT);
}

Test(workloads, have_the_peers_sizes_and_results)
{
    const struct {
        const qs_workload *workload;
        int64_t result;
        uint64_t spawned;
    } rows[] = {{&qs_counter_workload, 3000, 2},
                {&qs_mailbox_workload, 20000, 21},
                {&qs_tree_workload, 1023, 1023},
                {&qs_ring_workload, 1275000, 1000},
                {&qs_churn_workload, 1000, 2000}};
    for (size_t at = 0; at < sizeof rows / sizeof *rows; at++) {
        const qs_workload_outcome outcome = outcome_of(rows[at].workload, (qs_rt_options){0}, 1000, 1);
        cr_assert_eq(outcome.result, rows[at].result);
        cr_assert_eq(outcome.measures.statistics.spawned, rows[at].spawned);
    }
}

Test(workloads, the_detector_modes_differ_only_in_what_is_collected_early)
{
    for (qs_rt_gc gc = 0; gc < QS_RT_GCS; gc++) {
        const qs_rt_statistics off =
            outcome_of(&qs_churn_workload, (qs_rt_options){gc, QS_RT_OFF, 2}, 100, 1).measures.statistics;
        cr_assert(off.collected == 0 && off.attempts == 0, "%s", qs_rt_gc_name(gc));
        cr_assert_gt(outcome_of(&qs_churn_workload, (qs_rt_options){gc, QS_RT_NORMAL, 2}, 100, 1)
                         .measures.statistics.collected,
                     0, "%s", qs_rt_gc_name(gc));
    }
}

Test(workloads, running_out_of_memory_is_an_error_at_any_point)
{
    for (qs_rt_gc gc = 0; gc < QS_RT_GCS; gc++) {
        for (size_t limit = 1; limit < 1 << 21; limit = 3 * limit + 100) {
            qs_workload_outcome outcome;
            qs_error error;
            cr_assert_not(qs_workload_run(
                &qs_tree_workload, NULL,
                &(qs_rt_options){gc, .threads = 3, .memory_limit = limit, .trial = &optimised}, 1, 1,
                &outcome, &error));
            cr_assert(error.cause == QS_NO_MEMORY && strstr(error.message, "out of memory"), "%s",
                      error.message);
        }
    }
}
