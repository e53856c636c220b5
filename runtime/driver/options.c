#include "runtime/driver/options.h"
#include "model/cgroup.h"
#include "model/machine.h"
#include "model/protocol.h"
#include "runtime/collectors/collectors.h"

#include <string.h>
#include <strings.h>

#ifdef NDEBUG
static const bool IS_DEBUG_BUILD = false;
#else
static const bool IS_DEBUG_BUILD = true;
#endif

static const struct {
    const char *name;
    const qs_rt_collector *optimised, *checked;
} collectors[QS_RT_GCS + 1] = {
    [QS_RT_GCS] = {NULL, &qs_rt_whole, &qs_rt_whole_checked},
    [QS_RT_ORCA_MAC] = {"orca-mac", &qs_rt_orca_mac, &qs_rt_orca_mac_checked},
    [QS_RT_MAC] = {"mac", &qs_rt_mac, &qs_rt_mac_checked},
    [QS_RT_MAC_WEIGHTED] = {"mac-weighted", &qs_rt_mac_weighted, &qs_rt_mac_weighted_checked},
    [QS_RT_DRL_COLLECT] = {"drl-collect", &qs_rt_drl_collect, &qs_rt_drl_collect_checked},
    [QS_RT_SNAPSHOT] = {"snapshot", &qs_rt_snapshot, &qs_rt_snapshot},
};

const char *qs_rt_gc_name(qs_rt_gc gc)
{
    return (unsigned)gc < QS_RT_GCS ? collectors[gc].name : NULL;
}

const qs_protocol *qs_rt_protocol_of(qs_rt_gc gc)
{
    return collectors[gc].checked->protocol;
}

const char *qs_rt_detector_name(qs_rt_detector detector)
{
    static const char *const names[QS_RT_DETECTORS] = {"force", "normal", "off"};
    return (unsigned)detector < QS_RT_DETECTORS ? names[detector] : NULL;
}

const char *qs_rt_fault_name(qs_rt_fault fault)
{
    static const char *const names[QS_RT_FAULTS] = {"none",           "reorder",    "drop-message",
                                                    "repeat-message", "lose-entry", "block-with-mail",
                                                    "early-free",     "forget-idle"};
    return (unsigned)fault < QS_RT_FAULTS ? names[fault] : NULL;
}

static bool find_variant(qs_rt_runtime *runtime, const qs_protocol *protocol, qs_error *error)
{
    const char *name = runtime->options.variant;
    /* A change runs as `check` takes it, with no variant. */
    if (!name && runtime->options.gc == QS_RT_ORCA_MAC && !runtime->own)
        runtime->variant = QS_RT_COUNT_AT_ROOT;
    if (!name || strcasecmp(name, "none") == 0)
        return true;
    qs_text known = {0};
    for (int at = 0; protocol && protocol->variants && protocol->variants[at].name; at++) {
        qs_text_printf(&known, ", %s", protocol->variants[at].name);
        if (strcasecmp(name, protocol->variants[at].name) == 0)
            runtime->variant = at + 1;
    }
    if (!runtime->variant)
        qs_error_set(error, QS_BAD_INPUT, "%s has no variant '%s'; it has none%s", runtime->gc_name, name,
                     qs_text_string(&known));
    qs_text_free(&known);
    return runtime->variant != 0;
}

/* As in a log, the bounds that are there only to keep a model finite are lifted. */
static void read_protocol(qs_rt_runtime *runtime)
{
    const qs_protocol *protocol = runtime->protocol;
    while (protocol->messages[runtime->kind_count].name)
        runtime->kind_count++;
    for (size_t at = 0; protocol->bounds[at].name; at++) {
        const qs_bound_info *bound = &protocol->bounds[at];
        const bool is_lifted =
            bound->is_budget || strcmp(bound->name, "payload") == 0 || strcmp(bound->name, "fields") == 0;
        const bool is_weight = runtime->options.gc != QS_RT_GCS && strcmp(bound->name, "weight") == 0;
        runtime->bounds[at] = is_lifted ? bound->most : is_weight ? runtime->trial.weight : bound->initial;
    }
}

bool qs_rt_configure(qs_rt_runtime *runtime, const qs_rt_rules *own, const qs_rt_options *given,
                     qs_error *error)
{
    qs_rt_options *options = &runtime->options;
    *options = given ? *given : (qs_rt_options){0};
    runtime->trial = options->trial ? *options->trial : (qs_rt_trial){0};
    if (!qs_rt_gc_name(options->gc) || !qs_rt_detector_name(options->detector))
        return QS_FAIL(error, QS_BAD_INPUT, "the options name no such collector or detector mode");
    runtime->own = own;
    options->gc = own ? own->base : options->gc;
    const qs_protocol *protocol = runtime->protocol = own ? own->protocol : qs_rt_protocol_of(options->gc);
    runtime->gc_name = own ? protocol->name : qs_rt_gc_name(options->gc);
    if (options->threads > QS_RT_MOST_THREADS)
        return QS_FAIL(error, QS_PAST_LIMIT, "a run has at most %d threads", QS_RT_MOST_THREADS);
    if (options->record && !protocol)
        return QS_FAIL(error, QS_BAD_INPUT, "%s takes no protocol's steps, so there is nothing to record",
                       qs_rt_gc_name(options->gc));
    if (!find_variant(runtime, protocol, error))
        return false;
    if (!options->threads)
        options->threads = qs_usable_cores() < QS_RT_MOST_THREADS ? qs_usable_cores() : QS_RT_MOST_THREADS;
    /* The kernel would kill a run that passed its cgroup's limit. */
    const size_t room = options->memory_limit ? SIZE_MAX : qs_cgroup_free_memory("");
    if (room != SIZE_MAX)
        options->memory_limit = room - room / 10 + 1;
    if (!runtime->trial.weight)
        runtime->trial.weight = QS_RT_WEIGHT;
    if (protocol)
        read_protocol(runtime);
    const bool is_usual =
        !runtime->variant || (options->gc == QS_RT_ORCA_MAC && runtime->variant == QS_RT_COUNT_AT_ROOT);
    options->checked |=
        options->record || !is_usual || runtime->trial.fault || (IS_DEBUG_BUILD && !runtime->trial.optimised);
    runtime->collector =
        options->checked ? collectors[options->gc].checked : collectors[options->gc].optimised;
    return true;
}
