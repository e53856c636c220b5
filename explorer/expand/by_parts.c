#include "explorer/expand/by_parts.h"

/* How many messages must go from the back half of the split queue to its front half after the move. */
static inline size_t shifts_after(const qs_part_summary *const *of, const qs_part_move *move)
{
    const size_t front = of[QS_FRONT_PART]->queued - move->taken;
    return qs_front_length(front + of[QS_BACK_PART]->queued + move->pushed) - front;
}

/* Where there is a shift, it comes before the edits to the back half, since the summary has its result. */
static inline bool shifts_first(const qs_part_summary *const *of, const qs_part_move *move)
{
    return of[QS_BACK_PART]->queued && shifts_after(of, move);
}

static inline void prefetch_edit(const qs_part_cache *cache, uint32_t number, qs_id edits)
{
    if (edits)
        qs_cache_prefetch(cache->edits, qs_pair(edits, number), 0);
}

static inline __attribute__((always_inline)) void
prefetch_edits(const qs_part_cache *cache, const qs_part_summary *const *of, unsigned own, qs_parts parts)
{
    for (const qs_part_move *move = of[own]->moves, *end = move + of[own]->move_count; move < end; move++) {
        qs_parts next = parts;
        if (shifts_first(of, move)) {
            prefetch_edit(cache, own == QS_FRONT_PART ? move->result[own] : parts.number[QS_FRONT_PART],
                          of[QS_BACK_PART]->first_message);
            next.number[QS_BACK_PART] = of[QS_BACK_PART]->rest;
        }
#pragma GCC unroll 3
        for (unsigned part = 0; part < QS_PARTS; part++)
            if (part != own)
                prefetch_edit(cache, next.number[part], move->result[part]);
    }
}

static inline const qs_part_summary *prefetched(const qs_part_summary *summary)
{
    if (summary) {
        __builtin_prefetch(summary);
        __builtin_prefetch(summary->moves + 1);
    }
    return summary;
}

/* Each loop asks for the memory that the next one reads. */
void qs_look_up_parts(const qs_part_reader *reader, const qs_key *states, size_t count, qs_summaries *found)
{
    const qs_part_cache *cache = reader->cache;
    const bool has_many_edits = qs_cache_is_large(cache->edits);
    qs_parts parts[QS_LOOKED_UP_TOGETHER];
    for (size_t at = 0; at < count; at++) {
        parts[at] = qs_parts_of(reader->stepper->thread, states[at]);
        for (unsigned part = 0; part < QS_PARTS; part++)
            __builtin_prefetch(cache->first[part] + parts[at].number[part]);
    }
    for (size_t at = 0; at < count; at++)
        found[at] = (qs_summaries){{prefetched(qs_first_summary(cache, 0, parts[at].number[0], 0))}};
    for (size_t at = 0; at < count; at++) {
        for (unsigned part = 1; part < QS_PARTS && found[at].of[0]; part++) {
            const qs_id commons = qs_commons_for_part(cache, part, found[at].of[0]->commons);
            if (!(found[at].of[part] =
                      prefetched(qs_first_summary(cache, part, parts[at].number[part], commons))))
                qs_cache_prefetch(cache->summaries, qs_pair(commons, parts[at].number[part]), part);
        }
    }
    for (size_t at = 0; at < count; at++)
        for (unsigned part = 1; part < QS_PARTS && found[at].of[0]; part++)
            if (!found[at].of[part])
                found[at].of[part] =
                    prefetched(qs_other_summary(cache, part, parts[at].number[part],
                                                qs_commons_for_part(cache, part, found[at].of[0]->commons)));
    for (size_t at = 0; at < count; at++) {
        const qs_part_summary *const *of = found[at].of;
        if (!of[0] || !of[1] || !of[2])
            continue;
        if (has_many_edits) {
            prefetch_edits(cache, of, 0, parts[at]);
            prefetch_edits(cache, of, 1, parts[at]);
            prefetch_edits(cache, of, 2, parts[at]);
        }
        qs_prefetch_verdicts(reader->judge, &of[0]->appearance, &of[1]->appearance, &of[2]->appearance);
    }
}

/* Moves the first message of the back half, whose summary is given, to the end of the front half. */
static inline void shift_forward(qs_part_reader *reader, const qs_part_summary *back, qs_parts *parts)
{
    parts->number[QS_BACK_PART] = back->rest;
    parts->number[QS_FRONT_PART] =
        qs_edited_part(reader, QS_FRONT_PART, parts->number[QS_FRONT_PART], back->first_message);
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
        size_t shifts = shifts_after(of, move);
        next.number[own] = move->result[own];
        if (own != QS_FRONT_PART && move->result[QS_FRONT_PART])
            next.number[QS_FRONT_PART] = qs_edited_part(reader, QS_FRONT_PART, next.number[QS_FRONT_PART],
                                                        move->result[QS_FRONT_PART]);
        if (shifts_first(of, move)) {
            shift_forward(reader, of[QS_BACK_PART], &next);
            shifts--;
        }
#pragma GCC unroll 2
        for (unsigned part = 0; part < QS_PARTS; part += QS_BACK_PART)
            if (part != own && move->result[part])
                next.number[part] = qs_edited_part(reader, part, next.number[part], move->result[part]);
        for (; shifts > 0; shifts--)
            shift_forward(
                reader,
                qs_summary_of_part(reader, QS_BACK_PART, next.number[QS_BACK_PART],
                                   qs_commons_for_part(reader->cache, QS_BACK_PART, of[0]->commons)),
                &next);
        *next_key = qs_key_of_parts(thread, next);
        state->has_work |= move->is_housekeeping & (*next_key++ != state->key);
        tally->fired[move->rule]++;
    }
    return next_key;
}

/* The shared state lies in the last part. */
static void add_shared_state(qs_part_reader *reader, state_in_parts *state)
{
    qs_thread *thread = reader->stepper->thread;
    const qs_layout *layout = thread->layout;
    const qs_part_summary **of = state->summaries.of;
    const qs_id *last =
        qs_words(thread->interner, thread->interner->parts[QS_PARTS - 1][state->parts.number[QS_PARTS - 1]]);
    const qs_id context =
        qs_with_shared(thread, of[0]->commons, last[layout->shared - layout->spans[QS_PARTS - 1].first]);
    for (unsigned part = 0; part < QS_PARTS; part++)
        if (of[part]->lacks_shared)
            of[part] = qs_summary_of_part(reader, part, state->parts.number[part], context);
}

qs_judgement qs_expand_by_parts(qs_part_reader *reader, qs_judge *judge, qs_key key,
                                const qs_summaries *known, qs_expansion *expansion)
{
    qs_thread *thread = reader->stepper->thread;
    state_in_parts state = {key, qs_parts_of(thread, key), *known};
    const qs_part_summary **of = state.summaries.of;
    for (unsigned part = 0; part < QS_PARTS; part++)
        if (!of[part])
            of[part] =
                qs_summary_of_part(reader, part, state.parts.number[part],
                                   part ? qs_commons_for_part(reader->cache, part, of[0]->commons) : 0);
    if (of[0]->lacks_shared | of[1]->lacks_shared)
        add_shared_state(reader, &state);
    qs_key *next = qs_buffer_room(&thread->pool, &expansion->successors, sizeof *next,
                                  (size_t)of[0]->move_count + of[1]->move_count + of[2]->move_count);
    next = add_successors(reader, &state, 0, next, &expansion->tally);
    next = add_successors(reader, &state, 1, next, &expansion->tally);
    next = add_successors(reader, &state, 2, next, &expansion->tally);
    expansion->successors.count = (size_t)(next - (qs_key *)expansion->successors.items);
    const qs_appearance *const appearances[] = {&of[0]->appearance, &of[1]->appearance, &of[2]->appearance};
    return (qs_judgement){qs_judge_state(judge, thread, reader->decoded, key, appearances, !state.has_work),
                          !state.has_work};
}
