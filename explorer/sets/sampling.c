#include "explorer/sets/sampling.h"
#include "explorer/steps/exact.h"

typedef struct sample_size {
    uint64_t first;  /* states are all tested until there have been so many */
    uint64_t period; /* then one in so many of them all */
    uint64_t most;   /* of those */
    unsigned with_steps;
} sample_size;

static sample_size size_for(qs_rigour rigour)
{
    const sample_size sizes[] = {[QS_THOROUGH] = {250000, 64, 500000, 1024},
                                 [QS_SAMPLED] = {64, 2048, 20000, 64},
                                 [QS_EXHAUSTIVE] = {UINT64_MAX, 1, UINT64_MAX, 16384}};
    return sizes[rigour];
}

static int test_state(void *context, qs_expander *expander, const qs_sequence *state, const qs_vector *vector)
{
    const qs_set_judge *judge = context;
    const qs_judge *plan = &judge->graph->judge;
    qs_thread *thread = &expander->thread;
    const qs_world *world = qs_vector_to_read(thread, &expander->decoded, vector);
    const int answer = qs_judge_visited(
        expander, world, ((plan->checked & ~plan->always) | plan->witnesses) & ~plan->when_quiet);
    for (unsigned left = plan->digested_views; left && answer == QS_GO_ON; left &= left - 1) {
        const unsigned number = (unsigned)__builtin_ctz(left);
        const qs_judged_view *view = &judge->views[number];
        if (qs_digest_of(thread, world, number, 0) == qs_label_of(&view->projection, view->digests, state))
            continue;
        qs_error_set(&thread->error, QS_BAD_INPUT,
                     "the digest of the view '%s' depends on more than that shows",
                     world->model->spec->views[number].name);
        qs_refute_claim(judge->graph, thread, QS_CLAIM_VIEWS);
    }
    return answer;
}

static int test_states(qs_sampler *sampler, qs_mdd set, uint64_t samples)
{
    qs_visitors *visitors = sampler->judge->visitors;
    sampler->tested_states += samples ? samples : qs_capped(qs_mdd_size(visitors->forest, set));
    return qs_visit(visitors, set, samples, test_state, sampler->judge);
}

/* The state that was judged for a class is its first, so its last is likely to differ from that most. */
static int test_last_of_each_class(qs_sampler *sampler, qs_mdd set)
{
    int answer = test_states(sampler, qs_states_with_new_locals(&sampler->judge->subsets, set), 0);
    for (unsigned view = 0; view < QS_MAX_VIEWS && answer == QS_GO_ON; view++) {
        qs_projection *projection = &sampler->judge->views[view].projection;
        if (sampler->judge->views[view].classes)
            answer = test_states(sampler,
                                 qs_representatives(projection, set, qs_project(projection, set), true), 0);
    }
    return answer;
}

int qs_test_sample(qs_sampler *sampler, qs_mdd judgeable, bool is_whole)
{
    const qs_state_graph *graph = sampler->judge->graph;
    const sample_size size = size_for(graph->steps.rigour);
    const uint64_t states = qs_capped(qs_mdd_size(sampler->judge->visitors->forest, judgeable));
    const bool is_early =
        sampler->tested_states < size.first && states <= size.first - sampler->tested_states;
    if ((!graph->claims && !graph->judge.witnesses) || (!is_whole && !is_early))
        return QS_GO_ON;
    if (is_whole)
        sampler->tested_states = 0;
    if (states <= size.first)
        return test_states(sampler, judgeable, 0);
    const uint64_t share = size.first + states / size.period;
    const int answer = test_states(sampler, judgeable, share < size.most ? share : size.most);
    return answer == QS_GO_ON && graph->steps.rigour == QS_THOROUGH
               ? test_last_of_each_class(sampler, judgeable)
               : answer;
}

typedef struct closure_test {
    qs_relation *relation;
    qs_mdd set;
} closure_test;

static void require_member(void *context, qs_vector *successor, unsigned rule, uint32_t witnesses)
{
    (void)witnesses;
    const closure_test *job = context;
    qs_thread *thread = job->relation->forest->thread;
    const qs_sequence state = qs_sequence_of(job->relation->locals, successor);
    if (!qs_mdd_has(job->relation->forest, job->set, state.at))
        qs_thread_fail(
            thread, QS_BAD_INPUT,
            "the rule %s is not deterministic: it gave two answers in one state. A rule may read only its "
            "process's state, its arguments, its message and the host",
            qs_rule_name(thread->layout->model, (int)rule));
}

void qs_test_closure(qs_set_judge *judge, qs_mdd set)
{
    qs_relation *relation = judge->subsets.relation;
    qs_thread *thread = relation->forest->thread;
    const qs_mdd judgeable = qs_judgeable_states(judge, set);
    const qs_request request = {QS_EVERY_STEP, .on_step = require_member,
                                .context = &(closure_test){relation, set}};
    for (unsigned at = 0; at < size_for(judge->graph->steps.rigour).with_steps &&
                          at < qs_mdd_size(relation->forest, judgeable);
         at++) {
        qs_random_member(relation->forest, judgeable, at, &relation->trail);
        const qs_vector vector = qs_vector_of(relation->locals, &relation->trail);
        relation->has_failed_at_trail = true;
        qs_plain_successors(relation->stepper, qs_world_in(thread, &vector), &request);
        relation->has_failed_at_trail = false;
        qs_pool_reset(&thread->pool);
        relation->forest->look(relation->forest->context);
    }
}
