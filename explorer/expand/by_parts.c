#include "explorer/expand/by_parts.h"

static inline const qs_part_summary *known_summary(const qs_part_cache *cache, unsigned part, uint32_t number,
                                                   qs_id commons)
{
    const uint32_t place = qs_recall(cache->summaries, qs_pair(commons, number), part);
    if (place == QS_UNKNOWN)
        return NULL;
    __builtin_prefetch(cache->room + place);
    __builtin_prefetch(cache->room + place + 16);
    return (const qs_part_summary *)(cache->room + place);
}

static inline void prefetch_edits(const qs_part_cache *cache, const qs_part_summary *summary, unsigned own,
                                  qs_parts parts)
{
    for (const qs_part_move *move = summary->moves; move < summary->moves + summary->move_count; move++)
        for (unsigned part = 0; part < QS_PARTS; part++)
            if (part != own && move->result[part])
                qs_cache_prefetch(cache->edits, qs_pair(move->result[part], parts.number[part]), 0);
}

void qs_look_up_parts(const qs_part_reader *reader, const qs_key *states, size_t count, qs_summaries *found)
{
    const qs_part_cache *cache = reader->cache;
    const qs_thread *thread = reader->stepper->thread;
    for (size_t at = 0; at < count; at++)
        found[at].of[0] = known_summary(cache, 0, qs_parts_of(thread, states[at]).number[0], 0);
    for (size_t at = 0; at < count; at++)
        for (unsigned part = 1; part < QS_PARTS && found[at].of[0]; part++)
            qs_cache_prefetch(cache->summaries,
                              qs_pair(found[at].of[0]->commons, qs_parts_of(thread, states[at]).number[part]),
                              part);
    for (size_t at = 0; at < count; at++)
        for (unsigned part = 1; part < QS_PARTS; part++)
            found[at].of[part] =
                found[at].of[0] ? known_summary(cache, part, qs_parts_of(thread, states[at]).number[part],
                                                found[at].of[0]->commons)
                                : NULL;
    for (size_t at = 0; at < count; at++) {
        const qs_part_summary *const *of = found[at].of;
        if (!of[0] || !of[1] || !of[2])
            continue;
        for (unsigned part = 0; part < QS_PARTS; part++)
            prefetch_edits(cache, of[part], part, qs_parts_of(thread, states[at]));
        qs_prefetch_verdicts(reader->judge, &of[0]->appearance, &of[1]->appearance, &of[2]->appearance);
    }
}

typedef struct state_in_parts {
    qs_key key;
    qs_parts parts;
    qs_summaries summaries;
    bool has_work;
} state_in_parts;

static inline __attribute__((always_inline)) qs_key *
add_successors(qs_part_reader *reader, state_in_parts *state, unsigned own, qs_key *next_key, qs_tally *tally)
{
    qs_thread *thread = reader->stepper->thread;
    const qs_part_summary *const *of = state->summaries.of;
    const size_t front = of[QS_FRONT_PART]->queued, length = front + of[QS_BACK_PART]->queued;
    tally->witnesses |= of[own]->witnesses;
    for (const qs_part_move *move = of[own]->moves, *end = move + of[own]->move_count; move < end; move++) {
        if (move->condition) {
            const qs_condition *condition = (const qs_condition *)qs_words(thread->interner, move->condition);
            const uint32_t reached = of[(own + 1) % QS_PARTS]->reached | of[(own + 2) % QS_PARTS]->reached;
            if ((reached & (condition->unshared | condition->shared)) != condition->shared)
                continue;
            tally->witnesses |= condition->witnesses;
        }
        qs_parts next = state->parts;
#pragma GCC unroll 3
        for (unsigned part = 0; part < QS_PARTS; part++) {
            if (part == own)
                next.number[part] = move->result[part];
            else if (move->result[part])
                next.number[part] = qs_edited_part(reader, part, next.number[part], move->result[part]);
        }
        for (size_t held = front - move->taken; held < qs_front_length(length + move->pushed - move->taken);
             held++)
            qs_shift_forward(reader, &next);
        *next_key = qs_key_of_parts(thread, next);
        state->has_work |= move->is_housekeeping & (*next_key++ != state->key);
        tally->fired[move->rule]++;
    }
    return next_key;
}

qs_judgement qs_expand_by_parts(qs_part_reader *reader, qs_judge *judge, qs_key key,
                                const qs_summaries *known, qs_expansion *expansion)
{
    qs_thread *thread = reader->stepper->thread;
    state_in_parts state = {key, qs_parts_of(thread, key), *known};
    const qs_part_summary **of = state.summaries.of;
    for (unsigned part = 0; part < QS_PARTS; part++)
        if (!of[part])
            of[part] = qs_summary_of_part(reader, part, state.parts.number[part], part ? of[0]->commons : 0);
    qs_key *next = qs_buffer_room(&thread->pool, &expansion->successors, sizeof *next,
                                  (size_t)of[0]->move_count + of[1]->move_count + of[2]->move_count);
    next = add_successors(reader, &state, 0, next, &expansion->tally);
    next = add_successors(reader, &state, 1, next, &expansion->tally);
    next = add_successors(reader, &state, 2, next, &expansion->tally);
    expansion->successors.count = (size_t)(next - (qs_key *)expansion->successors.items);
    const qs_appearance *const appearances[] = {&of[0]->appearance, &of[1]->appearance, &of[2]->appearance};
    return (qs_judgement){qs_judge_state(judge, thread, key, appearances, !state.has_work), !state.has_work};
}
