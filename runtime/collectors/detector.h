/* When a detector of MAC's kind takes DETECT and COLLECT. Its collector has defined DETECT_RULE,
 * COLLECT_RULE, IS_WEIGHTED and may_overlap. */
#ifndef QS_RUNTIME_COLLECTORS_DETECTOR_H
#define QS_RUNTIME_COLLECTORS_DETECTOR_H

#include "model/mac/state.h"
#include "runtime/collectors/cycles.h"
#include "runtime/host/step.h"
#include "runtime/scheduling/pacing.h"

static mac_detector *tables_of(const qs_rt_actor *service)
{
    return (mac_detector *)&service->rules;
}

static void try_to_collect(qs_host *host, qs_ref token)
{
    host->tally.successes += collecting_step(host, COLLECT_RULE, (qs_rt_args){.x = token});
}

static size_t table_size(const qs_host *host)
{
    return qs_size(&tables_of(host->self)->perceived);
}

/* Each post is an atomic step, which would otherwise wait for its cache line alone. */
static void prefetch_mailboxes(const qs_set *actors)
{
    enum { MOST_THAT_STAY_CACHED = 4096 };
    for (size_t at = 0; at < actors->count && at < MOST_THAT_STAY_CACHED; at++)
        __builtin_prefetch(qs_rt_address(qs_key_at(actors, sizeof(qs_ref), at)), 1);
}

/* A user's DETECT may accept sets that the search would never offer, so a perturbed run offers it any. */
static void offer_any_set(qs_host *host)
{
    const mac_detector *tables = tables_of(host->self);
    qs_set set = {0};
    QS_EACH(const mac_perception, entry, &tables->perceived)
        if (qs_rt_chance(host, 2))
            qs_rt_set_add(host, &set, entry->actor);
    if (qs_size(&set) && step(host, DETECT_RULE, (qs_rt_args){.set = &set}, NULL) && qs_size(&tables->cycles))
        try_to_collect(host, qs_key_at(&tables->cycles, sizeof(mac_cycle), qs_size(&tables->cycles) - 1));
    qs_clear(host, &set);
}

static void propose_garbage(qs_host *host)
{
    const mac_detector *tables = tables_of(host->self);
    if (QS_RT_CHECKED && host->own_rules >> DETECT_RULE & 1 && !host->runtime->pacing.is_quiescent &&
        qs_rt_chance(host, 2))
        offer_any_set(host);
    qs_rt_begin_look(host);
    qs_set sets[QS_RT_PROPOSALS] = {0};
    qs_rt_find_closed_sets(host, &tables->perceived, IS_WEIGHTED, sets);
    const size_t size = table_size(host);
    size_t garbage = 0;
    for (size_t at = 0; at < QS_RT_PROPOSALS; at++) {
        if (QS_RT_CHECKED && qs_size(&sets[at]) > 1 && qs_rt_chance(host, 2))
            qs_rt_stall(host);
        garbage += qs_size(&sets[at]);
        prefetch_mailboxes(&sets[at]);
        /* Under the variant no-confirm, a set can be collected at once. */
        if (qs_size(&sets[at]) && step(host, DETECT_RULE, (qs_rt_args){.set = &sets[at]}, NULL) &&
            qs_size(&tables->cycles))
            try_to_collect(host, qs_key_at(&tables->cycles, sizeof(mac_cycle), qs_size(&tables->cycles) - 1));
        qs_clear(host, &sets[at]);
    }
    qs_rt_end_look(host, size, garbage);
}

static void look_for_garbage(qs_host *host)
{
    const mac_detector *tables = tables_of(host->self);
    const bool is_quiescent = host->runtime->pacing.is_quiescent;
    if (!qs_rt_is_time_to_look(host, table_size(host)))
        return;
    /* A driven run may have left a cycle confirmed. Erasing one moves only the last. */
    for (size_t at = QS_RT_CHECKED && is_quiescent ? qs_size(&tables->cycles) : 0; at-- > 0;)
        try_to_collect(host, qs_key_at(&tables->cycles, sizeof(mac_cycle), at));
    /* DETECT would refuse most of what a look finds while a cycle is pending. */
    if (!qs_size(&tables->cycles) || may_overlap(host)) {
        propose_garbage(host);
    } else if (is_quiescent) {
        /* Only a lost message leaves a cycle waiting now, and the run must still end. */
        qs_rt_begin_look(host);
        qs_rt_end_look(host, table_size(host), 0);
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
