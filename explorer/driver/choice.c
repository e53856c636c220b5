#include "explorer/driver/choice.h"
#include "explorer/breadth/search.h"
#include "explorer/sets/search.h"

/* A breadth-first search that ends within these takes about half a second, and gives the exact depth. */
enum { FEW_EXACT_STATES = 2000000, FEW_REDUCED_STATES = 200000 };
/* Below this, an exact breadth-first search would be faster. A reduced one stores far fewer states. */
enum { LEAST_GAIN = 20, LEAST_GAIN_OVER_REDUCTIONS = 100 };

static const char *what_sets_cannot_do(const qs_task *task)
{
    return task->checkpoint         ? "--checkpoint"
           : task->spill            ? "--spill"
           : task->options->network ? "several ranks"
                                    : NULL;
}

bool qs_engine_accepts(const qs_task *task, qs_error *error)
{
    const qs_model *model = task->graph.model;
    const uint32_t liveness = qs_liveness_checked(model);
    if (task->engine != QS_SETS_ENGINE)
        return true;
    if (what_sets_cannot_do(task))
        return QS_FAIL(error, QS_BAD_INPUT, "--engine sets does not go with %s", what_sets_cannot_do(task));
    return !liveness ||
           QS_FAIL(error, QS_BAD_INPUT,
                   "--engine sets cannot check the leads-to %s; --property names other properties",
                   qs_property_name(model, __builtin_ctz(liveness)));
}

/* Sets gain only if neither their steps nor their properties need each state by itself. */
static bool suits_sets(const qs_task *task)
{
    const qs_model *model = task->graph.model;
    return !what_sets_cannot_do(task) && !task->most_levels && task->graph.rigour != QS_EXHAUSTIVE &&
           !qs_liveness_checked(model) && !qs_model_has_history(model) && !qs_constraints_of(model) &&
           !qs_judges_every_state(model, task->graph.claims & QS_CLAIM_VIEWS,
                                  task->graph.claims & QS_CLAIM_SCREEN);
}

typedef struct trial {
    qs_task task;
    qs_result result;
    qs_error error;
    bool has_succeeded, has_answer;
} trial;

static bool try_sets(void *context, size_t bytes_in_use)
{
    trial *sets = context;
    const qs_result *result = &sets->result;
    sets->task.graph.memory -= bytes_in_use;
    sets->has_succeeded = qs_search_sets(&sets->task, &sets->result, &sets->error);
    sets->result.peak_bytes += bytes_in_use;
    sets->has_answer = !sets->has_succeeded || result->false_claim || result->finding.kind ||
                       (result->stopped_by != QS_BY_SIZE && result->stopped_by != QS_BY_MEMORY);
    return !sets->has_answer;
}

static bool search_by_trial(const qs_task *task, qs_result *result, qs_error *error)
{
    const unsigned reductions = task->graph.claims & QS_REDUCE_ALL;
    trial sets = {*task};
    sets.task.graph.claims &= ~reductions;
    sets.task.least_gain =
        reductions & ~(unsigned)QS_REDUCE_SYMMETRY ? LEAST_GAIN_OVER_REDUCTIONS : LEAST_GAIN;
    qs_task breadth = *task;
    breadth.most_states = reductions ? FEW_REDUCED_STATES : FEW_EXACT_STATES;
    breadth.may_go_on = try_sets;
    breadth.context = &sets;
    const bool succeeded = qs_search_breadth_first(&breadth, result, error);
    if (!sets.has_answer) {
        result->peak_bytes =
            result->peak_bytes > sets.result.peak_bytes ? result->peak_bytes : sets.result.peak_bytes;
        return succeeded;
    }
    if (sets.has_succeeded && sets.result.stopped_by && !sets.result.finding.kind &&
        !sets.result.false_claim && sets.result.depth < result->depth) {
        result->stopped_by = sets.result.stopped_by;
        return succeeded;
    }
    *result = sets.result;
    *error = sets.error;
    return sets.has_succeeded;
}

bool qs_search_by_choice(const qs_task *task, qs_result *result, qs_error *error)
{
    if (task->engine == QS_SETS_ENGINE)
        return qs_search_sets(task, result, error);
    return (task->engine == QS_AUTO_ENGINE && suits_sets(task) ? search_by_trial : qs_search_breadth_first)(
        task, result, error);
}
