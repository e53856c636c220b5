#include "explorer/sets/judging.h"

/* In a larger space, a witness that has no view and is not required is looked for only in the tested states.
 */
enum { MOST_STATES_FOR_A_WITNESS = 2000000 };

void qs_set_judge_init(qs_set_judge *judge, qs_state_graph *graph, qs_visitors *visitors,
                       qs_relation *relation)
{
    *judge = (qs_set_judge){graph, visitors, {relation, &graph->judge}};
    for (unsigned view = 0; view < QS_MAX_VIEWS; view++)
        judge->views[view].projection =
            (qs_projection){relation->forest, relation->locals, &graph->judge.views, view};
}

void qs_set_judge_free(qs_set_judge *judge, qs_budget *budget)
{
    qs_subsets_free(&judge->subsets, budget);
    for (unsigned view = 0; view < QS_MAX_VIEWS; view++)
        qs_projection_free(&judge->views[view].projection, budget);
    qs_array_free(budget, &judge->labels);
    qs_table_free(budget, &judge->combinations);
    qs_table_free(budget, &judge->walked);
}

int qs_judge_visited(qs_expander *expander, const qs_world *world, uint32_t predicates)
{
    qs_judge *judge = &expander->graph->judge;
    const uint32_t failed = qs_judge_world(judge, &expander->thread, world, predicates);
    if (failed & judge->witnesses)
        atomic_fetch_or(&judge->seen_witnesses, failed & judge->witnesses);
    if (!(failed & ~judge->witnesses))
        return QS_GO_ON;
    return world->model->goal ? qs_goal_index(world->model) : __builtin_ctz(failed & ~judge->witnesses);
}

qs_mdd qs_judgeable_states(qs_set_judge *judge, qs_mdd set)
{
    qs_forest *forest = judge->visitors->forest;
    const size_t first = forest->sorted.count;
    QS_EACH_EDGE(edge, forest, set)
    if (!qs_is_final_context(judge->subsets.relation, edge->value))
        qs_add_edge(forest, edge->value, edge->child);
    return qs_finish_node(forest, first);
}

typedef struct view_job {
    const qs_projection *projection;
    qs_mdd classes;
    qs_id *digests; /* by the rank of a class; NULL if they are not needed */
} view_job;

static int judge_class(void *context, qs_expander *expander, const qs_sequence *state,
                       const qs_vector *vector)
{
    const view_job *job = context;
    const unsigned view = job->projection->view;
    const qs_world *world = qs_vector_to_read(&expander->thread, &expander->decoded, vector);
    const int answer = qs_judge_visited(expander, world, expander->graph->judge.by_view[view]);
    if (job->digests && answer == QS_GO_ON)
        job->digests[qs_rank_of_class(job->projection, job->classes, state)] =
            qs_digest_of(&expander->thread, world, view, 0);
    return answer;
}

/* No array is long enough for more than this, and asking for one counts as running out of memory. */
static size_t count_of(qs_forest *forest, qs_mdd classes)
{
    const qs_count128 count = qs_mdd_size(forest, classes);
    return count < UINT32_MAX ? (size_t)count : UINT32_MAX;
}

static int judge_new_classes(qs_set_judge *judge, qs_judged_view *view, qs_mdd set)
{
    qs_forest *forest = judge->visitors->forest;
    qs_projection *projection = &view->projection;
    view_job job = {projection, qs_difference(forest, qs_project(projection, set), view->classes)};
    if (!job.classes)
        return QS_GO_ON;
    if (judge->graph->judge.digested_views & QS_BIT(projection->view)) {
        job.digests =
            qs_array_room(forest->thread, &judge->labels, sizeof(qs_id), count_of(forest, job.classes));
        qs_rank_classes(projection, job.classes);
    }
    const int answer = qs_visit(judge->visitors, qs_representatives(projection, set, job.classes, false), 0,
                                judge_class, &job);
    if (answer != QS_GO_ON)
        return answer;
    const qs_mdd classes = qs_union(forest, view->classes, job.classes);
    if (job.digests)
        view->digests =
            qs_union(forest, view->digests, qs_label_classes(projection, job.classes, job.digests));
    view->classes = classes;
    return QS_GO_ON;
}

static int judge_predicates(void *predicates, qs_expander *expander, const qs_sequence *state,
                            const qs_vector *vector)
{
    (void)state;
    const uint32_t left = *(const uint32_t *)predicates & ~qs_seen_witnesses(&expander->graph->judge);
    return left ? qs_judge_visited(expander, qs_vector_to_read(&expander->thread, &expander->decoded, vector),
                                   left)
                : QS_SEEN_ENOUGH;
}

static int judge_all(qs_set_judge *judge, qs_mdd set, uint32_t predicates)
{
    const int answer = qs_visit(judge->visitors, set, 0, judge_predicates, &predicates);
    return answer == QS_SEEN_ENOUGH ? QS_GO_ON : answer;
}

/* A walk down the set, and beside it down the labelled diagram of each view that has digests. */
typedef struct digest_walk {
    qs_set_judge *judge;
    const qs_projection *projections[QS_MAX_VIEWS];
    unsigned view_count;
    qs_sequence state;
} digest_walk;

/* One word that tells these nodes from any others. */
static inline uint64_t combination_of(const digest_walk *walk, const qs_mdd *nodes)
{
    qs_table *numbers = &walk->judge->combinations;
    uint64_t combination = qs_pair(nodes[0], nodes[1]);
    for (unsigned at = 2; at < walk->view_count; at++) {
        uint32_t number = qs_table_find(numbers, combination, at);
        if (number == QS_UNKNOWN)
            number = qs_table_add(walk->judge->visitors->forest->thread, numbers, combination, at,
                                  (uint32_t)numbers->count);
        combination = qs_pair(number, nodes[at]);
    }
    return combination;
}

static int walk_digests(digest_walk *walk, unsigned level, qs_mdd node, const qs_mdd *labelled)
{
    qs_set_judge *judge = walk->judge;
    qs_forest *forest = judge->visitors->forest;
    const uint64_t combination = combination_of(walk, labelled);
    if (qs_table_find(&judge->walked, combination, node) != QS_UNKNOWN)
        return QS_GO_ON;
    int answer = node == QS_END ? judge_all(judge, qs_singleton(forest, walk->state.at, level),
                                            judge->graph->judge.by_digests)
                                : QS_GO_ON;
    qs_spend(forest, (uint64_t)walk->view_count * qs_width(forest, node));
    for (const qs_edge *edge = forest->edges + node, *end = edge + qs_width(forest, node);
         edge < end && answer == QS_GO_ON; edge++) {
        qs_mdd below[QS_MAX_VIEWS] = {0};
        for (unsigned at = 0; at < walk->view_count; at++)
            below[at] =
                qs_subdiagram(forest, labelled[at], qs_shown_local(walk->projections[at], edge->value));
        walk->state.at[level] = edge->value;
        answer = walk_digests(walk, level + 1, edge->child, below);
    }
    if (answer == QS_GO_ON)
        qs_table_add(forest->thread, &judge->walked, combination, node, true);
    return answer;
}

static int judge_by_digests(qs_set_judge *judge, qs_mdd set)
{
    digest_walk walk = {judge};
    qs_mdd labelled[QS_MAX_VIEWS] = {0};
    for (unsigned left = judge->graph->judge.digested_views; left; left &= left - 1) {
        walk.projections[walk.view_count] = &judge->views[__builtin_ctz(left)].projection;
        labelled[walk.view_count++] = judge->views[__builtin_ctz(left)].digests;
    }
    return walk.view_count && set ? walk_digests(&walk, 0, set, labelled) : QS_GO_ON;
}

/* A failed assertion comes before a goal that is reached. */
static int judge_final_states(qs_set_judge *judge, qs_mdd final)
{
    const qs_forest *forest = judge->visitors->forest;
    const qs_model *model = forest->thread->layout->model;
    qs_sequence *state = &judge->visitors->last;
    int answer = QS_GO_ON;
    QS_EACH_EDGE(edge, forest, model->ignores_asserts ? QS_EMPTY_SET : final)
    {
        state->at[0] = edge->value;
        qs_first_member(forest, edge->child, state->at + 1);
        if (qs_summary(forest->thread, qs_local_state_of(judge->visitors->locals, edge->value)->ids[0]) &
            QS_HAS_REFUTED)
            return qs_asserts_index(model);
        answer = qs_goal_index(model);
    }
    return answer;
}

int qs_judge_by_claims(qs_set_judge *judge, qs_mdd set)
{
    const qs_judge *plan = &judge->graph->judge;
    const qs_mdd judgeable = qs_judgeable_states(judge, set);
    int answer = judge_final_states(judge, qs_difference(judge->visitors->forest, set, judgeable));
    for (unsigned view = 0; view < QS_MAX_VIEWS && answer == QS_GO_ON; view++)
        if (plan->by_view[view] & ~qs_seen_witnesses(plan) || plan->digested_views & QS_BIT(view))
            answer = judge_new_classes(judge, &judge->views[view], judgeable);
    if (answer == QS_GO_ON)
        answer = judge_by_digests(judge, judgeable);
    return answer == QS_GO_ON && plan->screened
               ? judge_all(judge, qs_unscreened_states(&judge->subsets, judgeable), plan->screened)
               : answer;
}

static void ignore_step(void *context, qs_vector *successor, unsigned rule, uint32_t witnesses)
{
    (void)context, (void)successor, (void)rule, (void)witnesses;
}

static int judge_if_quiet(void *context, qs_expander *expander, const qs_sequence *state,
                          const qs_vector *vector)
{
    qs_set_judge *judge = context;
    if (qs_successors(judge->graph->system, &expander->stepper, vector,
                      &(qs_request){QS_HOUSEKEEPING_STEPS, UINT64_MAX, ignore_step}))
        return QS_GO_ON;
    if (!atomic_load_explicit(&judge->met_quiet_state, memory_order_relaxed))
        atomic_store(&judge->met_quiet_state, true);
    return judge_predicates(&judge->graph->judge.when_quiet, expander, state, vector);
}

static uint32_t optional_witnesses(const qs_judge *plan, const qs_model *model)
{
    uint32_t optional = 0;
    for (uint32_t left = plan->witnesses; left; left &= left - 1)
        optional |= qs_defined_of(model->protocol)->property_sources[__builtin_ctz(left)]->is_required
                        ? 0
                        : left & -left;
    return optional;
}

int qs_judge_state_by_state(qs_set_judge *judge, qs_mdd judgeable, qs_count128 states_so_far)
{
    const qs_judge *plan = &judge->graph->judge;
    qs_forest *forest = judge->visitors->forest;
    const uint32_t optional = optional_witnesses(plan, forest->thread->layout->model);
    const bool samples = !(plan->always & ~optional) && states_so_far > MOST_STATES_FOR_A_WITNESS;
    judge->sampled_witnesses |= samples ? plan->always : 0;
    const int answer = plan->always && !samples ? judge_all(judge, judgeable, plan->always) : QS_GO_ON;
    return answer == QS_GO_ON && plan->when_quiet
               ? qs_visit(judge->visitors, qs_resting_states(&judge->subsets, judgeable), 0, judge_if_quiet,
                          judge)
               : answer;
}
