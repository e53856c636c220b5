#include "explorer/expand/expander.h"
#include "explorer/expand/by_parts.h"

enum { LOOKED_UP_TOGETHER = 32 };

void qs_expander_init(qs_expander *expander, qs_state_graph *graph)
{
    *expander = (qs_expander){graph};
    qs_thread_init(&expander->thread, &graph->space);
    expander->stepper = (qs_stepper){&expander->thread, &graph->steps};
    expander->parts = (qs_part_reader){&graph->parts, &expander->stepper, &graph->judge};
    qs_tester_init(&expander->tester, graph, &expander->stepper);
}

void qs_expander_free(qs_expander *expander)
{
    qs_buffer_free(&expander->out.successors);
    qs_buffer_free(&expander->out.violations);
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

/* A state that is being expanded through the transition system. */
typedef struct unpacked {
    qs_expander *expander;
    qs_parts parts;
    qs_vector vector;
} unpacked;

/* It interns only the parts that differ from those of the state that is being expanded. */
static qs_key key_of_successor(const unpacked *state, qs_vector *next)
{
    qs_thread *thread = &state->expander->thread;
    const qs_layout *layout = thread->layout;
    qs_normalise(state->expander->graph->system, thread, next);
    if (layout->split_queue)
        return qs_pack_key(thread, next);
    qs_parts parts = state->parts;
    for (unsigned part = 0; part < QS_PARTS; part++) {
        qs_id difference = 0;
        for (unsigned slot = layout->spans[part].first; slot < layout->spans[part].end; slot++)
            difference |= state->vector.at[slot] ^ next->at[slot];
        if (difference)
            parts.number[part] = qs_pack_part(thread, part, next);
    }
    return qs_key_of_parts(thread, parts);
}

static void add_step(void *context, qs_vector *next, unsigned rule, uint32_t witnesses)
{
    const unpacked *state = context;
    qs_expansion *out = &state->expander->out;
    QS_APPEND(&state->expander->thread.pool, &out->successors, qs_key, key_of_successor(state, next));
    out->tally.fired[rule]++;
    out->tally.witnesses |= witnesses;
}

static void add_merged_step(void *context, unsigned rule, uint32_t witnesses)
{
    qs_tally *tally = &((const unpacked *)context)->expander->out.tally;
    tally->merged_rules |= QS_RULE_BIT(rule);
    tally->witnesses |= witnesses;
}

/* Such a state is stored only if it breaks a property. It is then found to do so when it is expanded. */
static void judge_passed_state(void *context, qs_vector *quiet)
{
    const unpacked *state = context;
    qs_expander *expander = state->expander;
    qs_thread *thread = &expander->thread;
    expander->out.tally.met_quiet_state = true;
    if (qs_may_fail_when_quiet(&expander->tester, quiet))
        QS_APPEND(&thread->pool, &expander->out.successors, qs_key, key_of_successor(state, quiet));
}

/* True if the state is quiet. */
static bool add_successors(qs_expander *expander, qs_key key, qs_wanted wanted)
{
    unpacked state = {expander, qs_parts_of(&expander->thread, key)};
    qs_unpack_key(&expander->thread, key, &state.vector);
    const qs_request request = {
        wanted, 0, add_step, add_merged_step, expander->graph->judge.when_quiet ? judge_passed_state : NULL,
        &state};
    return !qs_successors(expander->graph->system, &expander->stepper, &state.vector, &request);
}

static qs_id commons_of(const qs_thread *thread, qs_key key)
{
    return qs_words(thread->interner,
                    thread->interner->parts[0][qs_parts_of(thread, key).number[0]])[QS_COMMONS_SLOT];
}

static qs_judgement expand_by_system(qs_expander *expander, qs_key key)
{
    qs_thread *thread = &expander->thread;
    qs_judge *judge = &expander->graph->judge;
    const bool is_quiet = add_successors(expander, key, QS_ENOUGH_STEPS);
    const qs_parts parts = qs_parts_of(thread, key);
    qs_appearance of[QS_PARTS];
    for (unsigned part = 0; part < QS_PARTS; part++)
        of[part] = qs_appearance_of(judge, thread, part, parts.number[part], commons_of(thread, key));
    return (qs_judgement){
        qs_judge_state(judge, thread, key, (const qs_appearance *[]){of, of + 1, of + 2}, is_quiet),
        is_quiet};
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
    if (qs_summary(thread, known->of[0] ? known->of[0]->commons : commons_of(thread, key)) & QS_HAS_REFUTED) {
        add_violation(expander, key, qs_asserts_index(thread->layout->model));
        return;
    }
    const size_t first = out->successors.count;
    const qs_judgement found =
        expander->graph->expands_by_parts
            ? qs_expand_by_parts(&expander->parts, &expander->graph->judge, key, known, out)
            : expand_by_system(expander, key);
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
    qs_summaries known[LOOKED_UP_TOGETHER] = {0};
    qs_buffer_room(&expander->thread.pool, &expander->out.successors, sizeof(qs_key), 1);
    for (size_t first = 0; first < count; first += LOOKED_UP_TOGETHER) {
        const size_t together = count - first < LOOKED_UP_TOGETHER ? count - first : LOOKED_UP_TOGETHER;
        if (expander->graph->expands_by_parts)
            qs_look_up_parts(&expander->parts, states + first, together, known);
        for (size_t at = 0; at < together; at++)
            expand_one(expander, states[first + at], &known[at]);
    }
    expander->out.current = 0;
}

void qs_expand_again(qs_expander *expander, qs_key state, qs_wanted wanted)
{
    if (expander->graph->expands_by_parts && wanted != QS_HOUSEKEEPING_STEPS)
        qs_expand_by_parts(&expander->parts, &expander->graph->judge, state, &(qs_summaries){0},
                           &expander->out);
    else
        add_successors(expander, state, wanted);
    if (expander->thread.pool.is_used)
        qs_pool_reset(&expander->thread.pool);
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
