#include "explorer/expand/by_system.h"

/* Packing a successor misses the processor's cache, so a few wait, and their misses overlap. */
enum { MOST_WAITING = 16 };

typedef struct successor {
    qs_vector vector;
    unsigned changed; /* QS_BIT of each part that differs from the expanded state's */
    uint64_t hashes[QS_PARTS];
} successor;

typedef struct unpacked {
    qs_tester *tester;
    qs_thread *thread;
    qs_expansion *out;
    qs_parts parts;
    qs_vector vector;
    size_t waiting_count;
    successor waiting[MOST_WAITING];
} unpacked;

static void pack_waiting(unpacked *state)
{
    qs_thread *thread = state->thread;
    const successor *end = state->waiting + state->waiting_count;
    state->waiting_count = 0;
    for (const successor *next = state->waiting; next < end; next++)
        for (unsigned left = next->changed; left; left &= left - 1)
            qs_prefetch_record(thread->interner, next->hashes[__builtin_ctz(left)]);
    for (const successor *next = state->waiting; next < end; next++) {
        qs_parts parts = state->parts;
        for (unsigned left = next->changed; left; left &= left - 1)
            parts.number[__builtin_ctz(left)] =
                qs_pack_part(thread, (unsigned)__builtin_ctz(left), &next->vector);
        QS_APPEND(&thread->pool, &state->out->successors, qs_key, qs_key_of_parts(thread, parts));
    }
}

static void add_successor(unpacked *state, qs_vector *vector)
{
    qs_thread *thread = state->thread;
    const qs_layout *layout = thread->layout;
    qs_normalise(state->tester->graph->system, thread, vector);
    if (layout->split_queue) {
        QS_APPEND(&thread->pool, &state->out->successors, qs_key, qs_pack_key(thread, vector));
        return;
    }
    successor *next = &state->waiting[state->waiting_count++];
    next->vector = *vector;
    next->changed = 0;
    for (unsigned part = 0; part < QS_PARTS; part++) {
        const qs_span span = layout->spans[part];
        qs_id difference = 0;
        for (unsigned slot = span.first; slot < span.end; slot++)
            difference |= state->vector.at[slot] ^ vector->at[slot];
        if (!difference)
            continue;
        next->changed |= QS_BIT(part);
        next->hashes[part] = qs_prefetch_index(thread->interner, QS_FIRST_PART + part,
                                               vector->at + span.first, span.end - span.first);
    }
    if (state->waiting_count == MOST_WAITING)
        pack_waiting(state);
}

static void add_step(void *context, qs_vector *next, unsigned rule, uint32_t witnesses)
{
    unpacked *state = context;
    add_successor(state, next);
    state->out->tally.fired[rule]++;
    state->out->tally.witnesses |= witnesses;
}

static void add_merged_step(void *context, unsigned rule, uint32_t witnesses)
{
    qs_tally *tally = &((const unpacked *)context)->out->tally;
    tally->merged_rules |= QS_RULE_BIT(rule);
    tally->witnesses |= witnesses;
}

/* Such a state is stored only if it breaks a property. It is then found to do so when it is expanded. */
static void judge_passed_state(void *context, qs_vector *quiet)
{
    unpacked *state = context;
    state->out->tally.met_quiet_state = true;
    if (qs_may_fail_when_quiet(state->tester, quiet))
        add_successor(state, quiet);
}

bool qs_add_successors(qs_tester *tester, qs_key key, qs_wanted wanted, qs_expansion *expansion)
{
    unpacked state; /* It is too large to zero. */
    state.tester = tester;
    state.thread = tester->stepper->thread;
    state.out = expansion;
    state.parts = qs_parts_of(state.thread, key);
    state.vector = (qs_vector){{0}};
    state.waiting_count = 0;
    qs_unpack_key(state.thread, key, &state.vector);
    const qs_request request = {
        wanted, 0, add_step, add_merged_step, tester->graph->judge.when_quiet ? judge_passed_state : NULL,
        &state};
    const unsigned work = qs_successors(tester->graph->system, tester->stepper, &state.vector, &request);
    pack_waiting(&state);
    return !work;
}

static inline void find_appearances(qs_tester *tester, qs_key key, qs_appearance *of)
{
    qs_thread *thread = tester->stepper->thread;
    const qs_parts parts = qs_parts_of(thread, key);
    for (unsigned part = 0; part < QS_PARTS; part++)
        of[part] = qs_appearance_of(&tester->graph->judge, thread, part, parts.number[part],
                                    qs_commons_of(thread, key), &tester->has_new_part);
}

static inline uint32_t failures_of(qs_tester *tester, qs_key key, const qs_appearance *of, bool is_quiet)
{
    return qs_judge_state(&tester->graph->judge, tester->stepper->thread, tester->decoded, key,
                          (const qs_appearance *[]){of, of + 1, of + 2}, is_quiet);
}

qs_judgement qs_expand_by_system(qs_tester *tester, qs_key key, qs_expansion *expansion)
{
    qs_appearance of[QS_PARTS];
    find_appearances(tester, key, of);
    qs_prefetch_verdicts(&tester->graph->judge, of, of + 1, of + 2);
    const bool is_quiet = qs_add_successors(tester, key, QS_ENOUGH_STEPS, expansion);
    return (qs_judgement){failures_of(tester, key, of, is_quiet), is_quiet};
}

qs_judgement qs_judge_unexpanded(qs_tester *tester, qs_key key)
{
    qs_appearance of[QS_PARTS];
    find_appearances(tester, key, of);
    return (qs_judgement){failures_of(tester, key, of, false), .lacks_successors = true};
}

void qs_prefetch_states(const qs_judge *judge, const qs_thread *thread, const qs_key *states, size_t count)
{
    for (size_t at = 0; at < count; at++) {
        const qs_parts parts = qs_parts_of(thread, states[at]);
        for (unsigned part = 0; part < QS_PARTS; part++) {
            __builtin_prefetch(qs_words(thread->interner, thread->interner->parts[part][parts.number[part]]));
            qs_prefetch_appearance(judge, part, parts.number[part]);
        }
    }
}
