#include "explorer/driver/exact_test.h"
#include "explorer/driver/real_run.h"

#include <string.h>

enum { MOST_SEARCHES = 24, BUILT_IN_SEARCHES = 6, THOROUGH_STATES = 400000, BUILT_IN_STATES = 1500 };

typedef struct bounds {
    qs_int of[QS_MAX_BOUNDS];
} bounds;

/* Only budgets are lowered, since a run within smaller budgets is a run within larger ones. */
typedef struct candidates {
    qs_inquiry *inquiry;
    const qs_model *model;
    bounds waiting[MOST_SEARCHES * QS_MAX_BOUNDS + 1], too_large[MOST_SEARCHES];
    size_t next, waiting_count, too_large_count;
} candidates;

static bool is_within(const qs_int *small, const qs_int *large)
{
    for (int bound = 0; bound < QS_MAX_BOUNDS; bound++)
        if (small[bound] > large[bound])
            return false;
    return true;
}

static bounds smallest_bounds(const qs_model *model, const qs_world *first)
{
    bounds least;
    memcpy(least.of, model->bounds, sizeof least.of);
    for (int bound = 0; bound < model->bound_count; bound++) {
        const qs_bound_info *info = &model->protocol->bounds[bound];
        const qs_int needed =
            first->commons.spent[bound] > info->least ? first->commons.spent[bound] : info->least;
        if (info->is_budget && needed < least.of[bound])
            least.of[bound] = needed;
    }
    return least;
}

static void add_larger_bounds(candidates *all, const bounds *done)
{
    for (int bound = 0; bound < all->model->bound_count; bound++) {
        bounds larger = *done;
        bool is_new = larger.of[bound]++ < all->model->bounds[bound];
        for (size_t at = 0; at < all->waiting_count; at++)
            is_new = is_new && memcmp(&all->waiting[at], &larger, sizeof larger) != 0;
        if (is_new)
            all->waiting[all->waiting_count++] = larger;
    }
}

static const bounds *next_bounds(candidates *all)
{
    while (all->next < all->waiting_count) {
        const bounds *candidate = &all->waiting[all->next++];
        bool is_hopeless = false;
        for (size_t at = 0; at < all->too_large_count; at++)
            is_hopeless |= is_within(all->too_large[at].of, candidate->of);
        if (!is_hopeless)
            return candidate;
    }
    return NULL;
}

static void note_covered(qs_details *details, const bounds *done)
{
    size_t kept = 0;
    for (size_t at = 0; at < details->exact_bounds_count; at++)
        if (!is_within(details->exact_bounds[at], done->of))
            memmove(details->exact_bounds[kept++], details->exact_bounds[at], sizeof done->of);
    kept -= kept == QS_MOST_EXACT_TESTS;
    memcpy(details->exact_bounds[kept], done->of, sizeof done->of);
    details->exact_bounds_count = kept + 1;
}

/* Adds the claims one at a time. The first with which nothing is found is false. */
static bool blame_claims(qs_inquiry *inquiry, const qs_model *small, const qs_finding *found,
                         size_t most_states, qs_error *error)
{
    qs_error why;
    qs_error_set(&why, QS_BAD_INPUT, "it hides that %s fails at smaller bounds",
                 qs_property_name(small, found->property));
    const unsigned in_order[] = {QS_CLAIM_VIEWS,       QS_CLAIM_SCREEN,        QS_REDUCE_SYMMETRY,
                                 QS_REDUCE_DEAD_STATE, QS_CLAIM_ROOTS,         QS_REDUCE_PARTIAL_ORDER,
                                 QS_REDUCE_MAILBOX,    QS_CLAIM_STALE_MESSAGES};
    unsigned claims = 0;
    for (size_t at = 0; at < sizeof in_order / sizeof *in_order; at++) {
        const unsigned claim = inquiry->task.graph.claims & in_order[at];
        if (!claim)
            continue;
        qs_result result;
        claims |= claim;
        const bool succeeded =
            qs_run_task(inquiry, qs_side_task(inquiry, small, claims, most_states), &result, error);
        if (succeeded && qs_result_holds(&result) && result.claims & claim)
            qs_drop_claim(inquiry, claim, why.message);
        qs_finding_free(&result.finding);
        if (!succeeded)
            return false;
    }
    return true;
}

/* Code that fails at smaller bounds may do so only because of them, so its state is expanded at the real
 * ones. */
static bool fails_at_real_bounds(qs_inquiry *inquiry, const qs_finding *found)
{
    const qs_model *model = inquiry->task.graph.model;
    qs_check_options from_there = *inquiry->task.options;
    qs_world *last = qs_world_after(model, from_there.from, &found->path, found->path.count, false);
    qs_task side = qs_side_task(inquiry, model, 0, 1);
    from_there.from = last;
    from_there.network = NULL;
    side.options = &from_there;
    qs_result result = {0};
    const bool fails =
        last && qs_run_task(inquiry, side, &result, &(qs_error){0}) && result.finding.kind == QS_CODE_FAILS;
    qs_finding_free(&result.finding);
    qs_world_free(last);
    return fails;
}

static bool take_finding(qs_inquiry *inquiry, const qs_model *small, qs_finding *found, size_t most_states,
                         qs_finding *known, qs_error *error)
{
    const qs_task *task = &inquiry->task;
    const bool is_fault = found->kind == QS_CODE_FAILS;
    const bool is_real = qs_is_real(task->graph.model, task->options->from, found) &&
                         (!is_fault || fails_at_real_bounds(inquiry, found));
    const bool succeeded = is_fault || blame_claims(inquiry, small, found, most_states, error);
    if (is_real)
        *known = *found;
    else
        qs_finding_free(found);
    return succeeded;
}

bool qs_test_exactly(qs_inquiry *inquiry, qs_finding *known, qs_error *error)
{
    const qs_task *task = &inquiry->task;
    const bool is_light = task->graph.rigour == QS_SAMPLED;
    candidates all = {inquiry, task->graph.model, .waiting_count = 1};
    qs_world *first = qs_world_after(all.model, task->options->from, NULL, 0, false);
    if (!first)
        return true;
    all.waiting[0] = smallest_bounds(all.model, first);
    qs_world_free(first);
    qs_model small = *all.model;
    size_t states_left = is_light ? BUILT_IN_STATES : THOROUGH_STATES;
    const bounds *next;
    for (int searches = is_light ? BUILT_IN_SEARCHES : MOST_SEARCHES;
         searches > 0 && states_left > 2 && (next = next_bounds(&all)); searches--) {
        memcpy(small.bounds, next->of, sizeof small.bounds);
        qs_task side = qs_side_task(inquiry, &small, 0, states_left / 2);
        side.spill = NULL;
        qs_result result;
        if (!qs_run_task(inquiry, side, &result, error)) {
            /* A protocol may refuse small bounds. If the error is not due to them, the main search meets it
             * too. */
            qs_finding_free(&result.finding);
            return error->cause == QS_BAD_INPUT && !task->options->network;
        }
        if (result.finding.kind)
            return take_finding(inquiry, &small, &result.finding, states_left, known, error);
        if (result.stopped_by == QS_BY_TIME || result.stopped_by == QS_BY_INTERRUPT)
            return true;
        states_left -= result.states < states_left ? result.states : states_left;
        if (result.stopped_by) {
            all.too_large[all.too_large_count++] = *next;
        } else {
            note_covered(inquiry->details, next);
            inquiry->exactly_searched = result.states;
            add_larger_bounds(&all, next);
        }
    }
    return true;
}
