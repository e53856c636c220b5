#include "explorer/expand/expander.h"
#include "explorer/expand/by_parts.h"
#include "explorer/expand/by_system.h"
#include "explorer/expand/orbit_test.h"
#include "model/guard.h"
#include "model/liveness.h"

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

static inline void reset_pool(qs_expander *expander)
{
    expander->decoded.kept_key = 0;
    if (expander->thread.pool.is_used)
        qs_pool_reset(&expander->thread.pool);
}

static uint32_t judge_directly(qs_expander *expander, qs_key key, uint32_t predicates)
{
    const qs_world *world = qs_world_to_read(&expander->thread, &expander->decoded, key);
    expander->decoded.kept_key = key;
    return qs_judge_world(&expander->graph->judge, &expander->thread, world, predicates);
}

/* It comes before any rule runs, since a constraint may be what keeps the rules from failing. */
static inline bool is_cut_off(qs_expander *expander, qs_key key)
{
    const uint32_t constraints = expander->graph->judge.constraints;
    expander->decoded.kept_key = 0;
    return constraints && judge_directly(expander, key, constraints);
}

static qs_judgement judge_cut_off(qs_expander *expander, qs_key key)
{
    const qs_judge *judge = &expander->graph->judge;
    expander->out.tally.cut_off++;
    return (qs_judgement){
        judge_directly(expander, key, (judge->checked | judge->witnesses) & ~judge->when_quiet),
        .is_cut_off = true, .lacks_successors = true};
}

/* Returns what is left of the failures once the witnesses are taken out. */
static uint32_t note_witnesses(qs_expander *expander, uint32_t failed)
{
    qs_judge *judge = &expander->graph->judge;
    expander->out.tally.witnesses |= qs_witnesses_among(expander->thread.layout->model, failed);
    if (failed & judge->witnesses & ~qs_seen_witnesses(judge))
        atomic_fetch_or(&judge->seen_witnesses, failed & judge->witnesses);
    return failed & ~judge->witnesses;
}

static void test_orbit(qs_expander *expander, qs_key key, qs_judgement found)
{
    qs_vector vector = {{0}};
    qs_unpack_key(&expander->thread, key, &vector);
    qs_test_orbit(expander->graph, &expander->thread, &expander->decoded, &vector, found.is_quiet);
}

static inline void expand_one(qs_expander *expander, qs_key key, const qs_summaries *known)
{
    qs_thread *thread = &expander->thread;
    const qs_model *model = thread->layout->model;
    qs_expansion *out = &expander->out;
    out->current = key;
    const uint32_t commons =
        qs_summary(thread, known->of[0] ? known->of[0]->commons : qs_commons_of(thread, key));
    /* A rule that has refuted may have left a state that no other code can make sense of. */
    if (commons & (QS_HAS_REFUTED | QS_HAS_REACHED)) {
        if (!model->ignores_asserts)
            add_violation(expander, key,
                          commons & QS_HAS_REFUTED ? qs_asserts_index(model) : qs_goal_index(model));
        return;
    }
    const size_t first = out->successors.count;
    qs_judgement found = is_cut_off(expander, key) ? judge_cut_off(expander, key)
                         : expander->only_judges && !expander->graph->judge.when_quiet
                             ? qs_judge_unexpanded(&expander->tester, key)
                         : expander->graph->expands_by_parts
                             ? qs_expand_by_parts(&expander->parts, &expander->graph->judge, key, known, out)
                             : qs_expand_by_system(&expander->tester, key, out);
    if (found.failed)
        found.failed = note_witnesses(expander, found.failed);
    out->tally.met_quiet_state |= found.is_quiet;
    if (qs_is_test_due(&expander->tester, found))
        qs_test_claims(&expander->tester, key, found, &QS_ITEM(&out->successors, qs_key, first),
                       out->successors.count - first);
    if (expander->graph->tests_orbits && !found.failed)
        test_orbit(expander, key, found);
    if (found.failed)
        add_violation(expander, key, model->goal ? qs_goal_index(model) : __builtin_ctz(found.failed));
    reset_pool(expander);
}

void qs_expand(qs_expander *expander, const qs_key *states, size_t count)
{
    expander->tester.is_off = false;
    qs_summaries known[QS_LOOKED_UP_TOGETHER] = {0};
    qs_buffer_room(&expander->thread.pool, &expander->out.successors, sizeof(qs_key), 1);
    for (size_t first = 0; first < count; first += QS_LOOKED_UP_TOGETHER) {
        const size_t together = count - first < QS_LOOKED_UP_TOGETHER ? count - first : QS_LOOKED_UP_TOGETHER;
        if (expander->graph->expands_by_parts && !expander->only_judges)
            qs_look_up_parts(&expander->parts, states + first, together, known);
        else
            qs_prefetch_states(&expander->graph->judge, &expander->thread, states + first, together);
        for (size_t at = 0; at < together; at++)
            expand_one(expander, states[first + at], &known[at]);
    }
    expander->out.current = 0;
}

bool qs_is_dead_end(qs_expander *expander, qs_key state)
{
    const bool is_one =
        qs_summary(&expander->thread, qs_commons_of(&expander->thread, state)) & QS_HAS_REFUTED ||
        is_cut_off(expander, state);
    reset_pool(expander);
    return is_one;
}

void qs_expand_again(qs_expander *expander, qs_key state, qs_wanted wanted)
{
    expander->tester.is_off = true;
    if (qs_is_dead_end(expander, state))
        return;
    if (expander->graph->expands_by_parts && wanted != QS_HOUSEKEEPING_STEPS)
        qs_expand_by_parts(&expander->parts, &expander->graph->judge, state, &(qs_summaries){0},
                           &expander->out);
    else
        qs_add_successors(&expander->tester, state, wanted, &expander->out);
    reset_pool(expander);
}

void qs_expand_with_labels(qs_expander *expander, qs_key state, qs_buffer *labels)
{
    qs_thread *thread = &expander->thread;
    qs_stepper *stepper = &expander->stepper;
    qs_vector vector = {{0}};
    qs_unpack_key(thread, state, &vector);
    stepper->moves.count = 0;
    for (unsigned process = 0; process < thread->layout->processes; process++)
        qs_list_moves(stepper, &vector, process);
    for (size_t at = 0; at < stepper->moves.count; at++) {
        const qs_move_at *move = &QS_ITEM(&stepper->moves, qs_move_at, at);
        if (qs_is_barred(thread, &vector, move))
            continue;
        qs_vector next = vector;
        qs_make_move(thread, &next, move);
        if (qs_same_vector(thread->layout, &vector, &next))
            continue;
        QS_APPEND(&thread->pool, &expander->out.successors, qs_key, qs_pack_key(thread, &next));
        QS_APPEND(&thread->pool, labels, qs_label,
                  ((qs_label){(uint8_t)move->effect->rule, (uint8_t)move->process}));
    }
    reset_pool(expander);
}

bool qs_leads_to_predicate_holds(qs_expander *expander, qs_key state, int property, bool is_consequence)
{
    qs_thread *thread = &expander->thread;
    if (qs_summary(thread, qs_commons_of(thread, state)) & QS_HAS_REFUTED)
        return false;
    qs_host host = qs_host_for(qs_world_to_read(thread, &expander->decoded, state), &thread->pool, QS_NONE);
    const bool is_true = qs_evaluate_leads_to_predicate(&host, property, is_consequence);
    reset_pool(expander);
    return is_true;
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
