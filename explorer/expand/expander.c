#include "explorer/expand/expander.h"
#include "explorer/expand/by_parts.h"
#include "explorer/expand/by_system.h"

#include <string.h>

void qs_expander_init(qs_expander *expander, qs_state_graph *graph)
{
    memset(expander, 0, sizeof *expander);
    expander->graph = graph;
    expander->decoded.is_trusted = graph->steps.rigour == QS_SAMPLED;
    qs_thread_init(&expander->thread, &graph->space);
    expander->stepper = (qs_stepper){&expander->thread, &graph->steps};
    expander->parts = (qs_part_reader){&graph->parts, &expander->stepper, &graph->judge, &expander->decoded,
                                       &expander->tester.has_new_part};
    qs_tester_init(&expander->tester, graph, &expander->stepper, &expander->decoded);
}

void qs_expander_free(qs_expander *expander)
{
    qs_buffer_free(&expander->out.successors);
    qs_buffer_free(&expander->out.violations);
    qs_pool_free(&expander->decoded.pool);
    qs_tester_free(&expander->tester);
    qs_stepper_free(&expander->stepper);
    qs_thread_free(&expander->thread);
}

qs_key qs_key_of(qs_expander *expander, const qs_world *world)
{
    qs_vector vector;
    qs_pack_world(&expander->thread, world, &vector);
    qs_normalise(expander->graph->system, &expander->thread, &vector);
    return qs_pack_key(&expander->thread, &vector);
}

static void add_violation(qs_expander *expander, qs_key key, int property)
{
    QS_APPEND(&expander->thread.pool, &expander->out.violations, qs_violation,
              ((qs_violation){key, property}));
}

static inline void expand_one(qs_expander *expander, qs_key key, const qs_summaries *known)
{
    qs_thread *thread = &expander->thread;
    qs_expansion *out = &expander->out;
    out->current = key;
    /* A rule that has refuted may have left a state that no other code can make sense of. */
    if (qs_summary(thread, known->of[0] ? known->of[0]->commons : qs_commons_of(thread, key)) &
        QS_HAS_REFUTED) {
        add_violation(expander, key, qs_asserts_index(thread->layout->model));
        return;
    }
    const size_t first = out->successors.count;
    const qs_judgement found =
        expander->graph->expands_by_parts
            ? qs_expand_by_parts(&expander->parts, &expander->graph->judge, key, known, out)
            : qs_expand_by_system(&expander->tester, key, out);
    out->tally.met_quiet_state |= found.is_quiet;
    if (qs_is_test_due(&expander->tester, found))
        qs_test_claims(&expander->tester, key, found, &QS_ITEM(&out->successors, qs_key, first),
                       out->successors.count - first);
    if (found.failed)
        add_violation(expander, key, __builtin_ctz(found.failed));
    if (thread->pool.is_used)
        qs_pool_reset(&thread->pool);
}

void qs_expand(qs_expander *expander, const qs_key *states, size_t count)
{
    expander->tester.is_off = false;
    qs_summaries known[QS_LOOKED_UP_TOGETHER] = {0};
    qs_buffer_room(&expander->thread.pool, &expander->out.successors, sizeof(qs_key), 1);
    for (size_t first = 0; first < count; first += QS_LOOKED_UP_TOGETHER) {
        const size_t together = count - first < QS_LOOKED_UP_TOGETHER ? count - first : QS_LOOKED_UP_TOGETHER;
        if (expander->graph->expands_by_parts)
            qs_look_up_parts(&expander->parts, states + first, together, known);
        else
            qs_prefetch_states(&expander->graph->judge, &expander->thread, states + first, together);
        for (size_t at = 0; at < together; at++)
            expand_one(expander, states[first + at], &known[at]);
    }
    expander->out.current = 0;
}

void qs_expand_again(qs_expander *expander, qs_key state, qs_wanted wanted)
{
    expander->tester.is_off = true;
    if (expander->graph->expands_by_parts && wanted != QS_HOUSEKEEPING_STEPS)
        qs_expand_by_parts(&expander->parts, &expander->graph->judge, state, &(qs_summaries){0},
                           &expander->out);
    else
        qs_add_successors(&expander->tester, state, wanted, &expander->out);
    if (expander->thread.pool.is_used)
        qs_pool_reset(&expander->thread.pool);
}

void qs_finish_expanding(qs_expander *expander)
{
    qs_forget_decoded(&expander->decoded, &expander->thread);
}

qs_coverage qs_coverage_of(const qs_expander *expander)
{
    const qs_state_graph *graph = expander->graph;
    qs_coverage coverage = {expander->stepper.situations,
                            expander->stepper.tested_situations,
                            expander->tester.states,
                            expander->tester.tested_states,
                            0,
                            atomic_load(&graph->judge.ignored_refutations)};
    for (const qs_system *system = graph->system; system; system = system->inner)
        coverage.tested_in_part |= atomic_load(&system->is_tested_in_part) ? system->claim : 0;
    return coverage;
}
