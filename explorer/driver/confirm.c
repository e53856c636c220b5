#include "explorer/driver/confirm.h"
#include "explorer/driver/real_run.h"
#include "model/limits.h"

#include <errno.h>
#include <string.h>

enum { SHORTEST_WITHIN = 4000000 };
enum { UNREDUCED = QS_CLAIM_VIEWS | QS_CLAIM_SCREEN };
/* Under these, a path through the stored states is one of the exact model, but for names and dead steps. */
enum { FAITHFUL = QS_REDUCE_SYMMETRY | QS_REDUCE_DEAD_STATE | UNREDUCED };

static bool make_real(const qs_inquiry *inquiry, qs_finding *finding)
{
    return finding->kind && qs_make_real(inquiry->task.graph.model, inquiry->task.options->from, finding);
}

static void replace(qs_result *result, qs_result *other)
{
    qs_finding_free(&result->finding);
    *result = *other;
    other->finding = (qs_finding){QS_NOTHING_FOUND};
}

static qs_certainty certainty_of(const qs_inquiry *inquiry, qs_result *result)
{
    if (!make_real(inquiry, &result->finding))
        return QS_UNCONFIRMED;
    const bool is_lasso = result->finding.kind == QS_PROPERTY_FAILS &&
                          qs_is_about_runs(inquiry->task.graph.model, result->finding.property);
    return is_lasso || result->finding.may_be_longer ||
                   result->claims & ~(unsigned)(UNREDUCED | QS_REDUCE_SYMMETRY)
               ? QS_REAL
               : QS_SHORTEST;
}

/* Takes the new search's result if it is the better one. `*is_settled` tells whether it has decided the
 * matter. */
static bool search_again(qs_inquiry *inquiry, unsigned claims, size_t most_states, qs_result *result,
                         qs_certainty *certainty, bool *is_settled, qs_error *error)
{
    qs_result other;
    const bool succeeded = qs_run_task(
        inquiry, qs_side_task(inquiry, inquiry->task.graph.model, claims, most_states), &other, error);
    /* A violation is worth more than a failure of the code, which may only be a call that a stop has cut
     * short. */
    const bool is_worse = other.finding.kind == QS_CODE_FAILS && result->finding.kind == QS_PROPERTY_FAILS &&
                          (*certainty || other.finding.fault.cause == QS_PAST_LIMIT);
    const qs_certainty found = succeeded && !is_worse ? certainty_of(inquiry, &other) : QS_UNCONFIRMED;
    /* A real run outweighs any search that does not find it. */
    *is_settled = found || (succeeded && qs_result_holds(&other) && !*certainty);
    if (*is_settled) {
        replace(result, &other);
        *certainty = found;
    } else if (other.stopped_by && other.stopped_by != QS_BY_SIZE) {
        result->stopped_by = other.stopped_by;
    }
    qs_finding_free(&other.finding);
    return succeeded || *certainty;
}

/* Smaller budgets are far cheaper to search, and a run within them is one within the larger. */
static bool search_within_budgets_used(qs_inquiry *inquiry, qs_result *result, qs_certainty *certainty,
                                       qs_error *error)
{
    const qs_model *model = inquiry->task.graph.model;
    const qs_finding *found = &result->finding;
    qs_world *last = qs_world_after(model, found->from ? found->from : inquiry->task.options->from,
                                    &found->path, found->path.count, true);
    qs_model tight = *model;
    for (int bound = 0; last && bound < model->bound_count; bound++)
        if (model->protocol->bounds[bound].is_budget)
            tight.bounds[bound] = last->commons.spent[bound];
    qs_world_free(last);
    if (memcmp(tight.bounds, model->bounds, sizeof tight.bounds) == 0)
        return true;
    qs_result other;
    const bool succeeded =
        qs_run_task(inquiry, qs_side_task(inquiry, &tight, result->claims & FAITHFUL, 0), &other, error);
    if (succeeded && other.finding.kind == found->kind && make_real(inquiry, &other.finding)) {
        const qs_finding unconfirmed = result->finding;
        result->finding = other.finding;
        other.finding = unconfirmed;
        *certainty = QS_REAL;
    }
    qs_finding_free(&other.finding);
    return succeeded;
}

bool qs_confirm(qs_inquiry *inquiry, qs_result *result, qs_certainty *certainty, qs_error *error)
{
    const qs_task *task = &inquiry->task;
    const unsigned claims = result->claims;
    qs_note_finding();
    errno = 0;
    *certainty = certainty_of(inquiry, result);
    const bool lacked_memory = errno == ENOMEM;
    if (result->finding.from && !result->stopped_by)
        result->stopped_by = qs_deadline_stop(&task->deadline);
    /* Ranks that have run out of memory may not agree on what was found, so they do not search again. */
    if (!(claims & QS_REDUCE_ALL || (*certainty && result->finding.may_be_longer)) ||
        (task->options->network && result->stopped_by))
        return *certainty || result->finding.from || lacked_memory ||
               QS_FAIL(error, QS_BAD_INPUT,
                       "what the search found does not happen when its steps are taken again: a rule or a "
                       "property of %s is not deterministic",
                       task->graph.model->protocol->name);
    bool is_settled = false;
    const size_t within = task->options->shortest_within ? task->options->shortest_within : SHORTEST_WITHIN;
    if (!search_again(inquiry, UNREDUCED, within, result, certainty, &is_settled, error))
        return false;
    if (is_settled || *certainty)
        return true;
    if (!search_within_budgets_used(inquiry, result, certainty, error))
        return false;
    if (!*certainty && claims & ~(unsigned)FAITHFUL && claims & FAITHFUL & QS_REDUCE_ALL &&
        !search_again(inquiry, claims & FAITHFUL, 0, result, certainty, &is_settled, error))
        return false;
    return is_settled || *certainty ||
           search_again(inquiry, UNREDUCED, 0, result, certainty, &is_settled, error);
}
