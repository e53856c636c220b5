#include "explorer/driver/choice.h"
#include "explorer/breadth/search.h"
#include "explorer/sets/search.h"

/* A breadth-first search that ends within these takes about half a second, and gives the exact depth. */
enum { FEW_EXACT_STATES = 2000000, FEW_REDUCED_STATES = 200000 };
/* What a state costs that search, in the units of work of a search of sets. */
enum { EXACT_STATE_WORK = 20, REDUCED_STATE_WORK = 400 };
/* Each trial of sets gets this much work, or else this fraction of what the other search has had. */
enum { LEAST_TRIAL_WORK = 1 << 24, TRIAL_SHARE = 32, GROWTH_BETWEEN_TRIALS = 4 };
/* How many times as fast as an exact search a reduced one is taken to be. Symmetry alone about pays its cost.
 */
enum { USUAL_SPEED_UP = 10 };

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
    size_t memory, peak_bytes;
    uint64_t state_work;
    qs_result result;
    qs_error error;
    bool has_succeeded, has_answer;
} trial;

static size_t try_sets(void *context, uint64_t states, size_t bytes_in_use)
{
    trial *sets = context;
    qs_result *result = &sets->result;
    const uint64_t share = states * sets->state_work / TRIAL_SHARE;
    sets->task.most_work = share > LEAST_TRIAL_WORK ? share : LEAST_TRIAL_WORK;
    sets->task.graph.memory = sets->memory - bytes_in_use;
    sets->has_succeeded = qs_search_sets(&sets->task, result, &sets->error);
    if (result->peak_bytes + bytes_in_use > sets->peak_bytes)
        sets->peak_bytes = result->peak_bytes + bytes_in_use;
    sets->has_answer = !sets->has_succeeded || result->false_claim || result->finding.kind ||
                       (result->stopped_by != QS_BY_SIZE && result->stopped_by != QS_BY_MEMORY);
    return sets->has_answer ? 0
           : result->stopped_by == QS_BY_MEMORY
               ? SIZE_MAX
               : sets->task.most_work * GROWTH_BETWEEN_TRIALS * TRIAL_SHARE / sets->state_work;
}

static bool search_by_trial(const qs_task *task, qs_result *result, qs_error *error)
{
    const unsigned reductions = task->graph.claims & QS_REDUCE_ALL;
    trial sets = {*task, task->graph.memory,
                  .state_work = reductions ? REDUCED_STATE_WORK : EXACT_STATE_WORK};
    sets.task.graph.claims &= QS_CLAIM_VIEWS | QS_CLAIM_SCREEN;
    sets.task.least_gain =
        (reductions & ~(unsigned)QS_REDUCE_SYMMETRY ? USUAL_SPEED_UP : 1.0) / EXACT_STATE_WORK;
    qs_task breadth = *task;
    breadth.most_states = reductions ? FEW_REDUCED_STATES : FEW_EXACT_STATES;
    breadth.raise_limit = try_sets;
    breadth.context = &sets;
    const bool succeeded = qs_search_breadth_first(&breadth, result, error);
    result->peak_bytes = sets.result.peak_bytes =
        result->peak_bytes > sets.peak_bytes ? result->peak_bytes : sets.peak_bytes;
    if (!sets.has_answer)
        return succeeded;
    /* If time is up for both, the one that has checked more levels says more. */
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
