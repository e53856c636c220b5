/* When a detector of MAC's kind takes DETECT and COLLECT. Its collector has defined DETECT_RULE,
 * COLLECT_RULE, IS_WEIGHTED and may_overlap. */
#ifndef QS_RUNTIME_COLLECTORS_DETECTOR_H
#define QS_RUNTIME_COLLECTORS_DETECTOR_H

#include "model/mac/state.h"
#include "runtime/collectors/cycles.h"
#include "runtime/step.h"

static mac_detector *tables_of(const qs_rt_actor *service)
{
    return (mac_detector *)&service->rules;
}

static void try_to_collect(qs_host *host, qs_ref token)
{
    host->tally.successes += collecting_step(host, COLLECT_RULE, (qs_rt_args){.x = token});
}

/* Each post is an atomic step, which would otherwise wait for its cache line alone. */
static void prefetch_mailboxes(const qs_set *actors)
{
    enum { MOST_THAT_STAY_CACHED = 4096 };
    for (size_t at = 0; at < actors->count && at < MOST_THAT_STAY_CACHED; at++)
        __builtin_prefetch(qs_rt_address(qs_key_at(actors, sizeof(qs_ref), at)), 1);
}

static void look_for_garbage(qs_host *host, bool is_asked)
{
    const mac_detector *tables = tables_of(host->self);
    if (!is_asked && !qs_rt_is_time_to_look(host, qs_size(&tables->perceived)))
        return;
    /* A driven run may have left a cycle confirmed. Erasing one moves only the last. */
    for (size_t at = QS_RT_CHECKED && is_asked ? qs_size(&tables->cycles) : 0; at-- > 0;)
        try_to_collect(host, qs_key_at(&tables->cycles, sizeof(mac_cycle), at));
    if (qs_size(&tables->cycles) && !may_overlap(host)) {
        /* At quiescence, only a lost message leaves a cycle waiting, and the run must still end. */
        host->runtime->changes *= !is_asked;
        return;
    }
    host->runtime->changes = 0;
    host->tally.attempts++;
    qs_set sets[QS_RT_PROPOSALS] = {0};
    qs_rt_find_closed_sets(host, &tables->perceived, IS_WEIGHTED, sets);
    for (size_t at = 0; at < QS_RT_PROPOSALS; at++) {
        if (QS_RT_CHECKED && qs_size(&sets[at]) > 1 && qs_rt_chance(host, 2))
            qs_rt_stall(host);
        prefetch_mailboxes(&sets[at]);
        /* Under the variant no-confirm, a set can be collected at once. */
        if (qs_size(&sets[at]) && step(host, DETECT_RULE, (qs_rt_args){.set = &sets[at]}, NULL))
            try_to_collect(host, qs_key_at(&tables->cycles, sizeof(mac_cycle), qs_size(&tables->cycles) - 1));
        qs_clear(host, &sets[at]);
    }
}

static void retire_tables(qs_host *host, mac_detector *tables)
{
    QS_EACH(mac_perception, entry, &tables->perceived)
        qs_clear(host, &entry->external);
    QS_EACH(mac_cycle, cycle, &tables->cycles) {
        qs_clear(host, &cycle->members);
        qs_clear(host, &cycle->confirmed);
    }
    qs_clear(host, &tables->perceived);
    qs_clear(host, &tables->cycles);
}

#endif
