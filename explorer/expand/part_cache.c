#include "explorer/expand/part_cache.h"

#include <string.h>

enum { ALLOTMENT_WORDS = 1024, BUDGET_SHARE = 6 };

void qs_part_cache_init(qs_part_cache *cache, qs_thread *thread, const qs_judge *judge)
{
    const qs_layout *layout = thread->layout;
    qs_budget *budget = &thread->space->budget;
    const size_t words = budget->limit / BUDGET_SHARE / sizeof(uint32_t);
    *cache = (qs_part_cache){.summaries = qs_new_cache(thread),
                             .edits = qs_new_cache(thread),
                             .budget = budget,
                             .room_words = ALLOTMENT_WORDS + (words < INT32_MAX ? words : INT32_MAX)};
    cache->room = qs_budget_reserve(budget, cache->room_words * sizeof(uint32_t));
    cache->most_numbers = words / 8 + 1;
    bool has_memory = cache->room != NULL;
    for (unsigned part = 0; part < QS_PARTS; part++) {
        cache->first[part] = qs_budget_reserve(budget, cache->most_numbers * sizeof(uint64_t));
        has_memory = has_memory && cache->first[part];
        const bool has_process =
            layout->spans[part].first < layout->spans[part].end && layout->spans[part].first < layout->slots;
        cache->needs_commons |=
            part > 0 && (has_process || layout->has_roots || judge->screened) ? QS_BIT(part) : 0;
    }
    if (!has_memory)
        qs_out_of_memory(&thread->pool);
}

void qs_part_cache_tidy(qs_part_cache *cache)
{
    const size_t bytes = atomic_load(&cache->allotted) * sizeof(uint32_t);
    if (!cache->room || (!atomic_load(&cache->is_full) && bytes <= qs_budget_spare(cache->budget)))
        return;
    qs_cache_empty(cache->summaries);
    qs_pages_forget(cache->room, cache->room_words * sizeof(uint32_t));
    for (unsigned part = 0; part < QS_PARTS; part++)
        qs_pages_forget((void *)cache->first[part], cache->most_numbers * sizeof(uint64_t));
    qs_budget_give(cache->budget, bytes);
    atomic_store(&cache->allotted, 0);
    atomic_store(&cache->is_full, false);
    cache->generation++;
}

void qs_part_cache_free(qs_part_cache *cache)
{
    qs_pages_release(cache->room, cache->room_words * sizeof(uint32_t));
    for (unsigned part = 0; part < QS_PARTS; part++)
        qs_pages_release((void *)cache->first[part], cache->most_numbers * sizeof(uint64_t));
}

/* False if the room is used up. */
static bool allot(qs_part_reader *reader, size_t words)
{
    qs_part_cache *cache = reader->cache;
    if (reader->generation == cache->generation && reader->allotment.end - reader->allotment.next >= words)
        return true;
    const size_t size = words < ALLOTMENT_WORDS ? ALLOTMENT_WORDS : words;
    size_t start = atomic_load(&cache->allotted);
    bool is_paid = size * sizeof(uint32_t) <= qs_budget_spare(cache->budget) &&
                   qs_budget_take(cache->budget, size * sizeof(uint32_t));
    while (is_paid && start + size <= cache->room_words) {
        if (atomic_compare_exchange_weak(&cache->allotted, &start, start + size)) {
            reader->allotment = (qs_allotment){start, start + size};
            reader->generation = cache->generation;
            return true;
        }
    }
    if (is_paid)
        qs_budget_give(cache->budget, size * sizeof(uint32_t));
    atomic_store(&cache->is_full, true);
    return false;
}

/* Copies the edits that fall in the part. What is sent to the split queue goes to its back half. */
static size_t select_edits(const qs_layout *layout, const qs_effect *effect, unsigned part, qs_edit *selected)
{
    size_t count = 0;
    for (size_t at = 0; at < effect->edit_count; at++) {
        qs_edit edit = effect->edits[at];
        if (layout->split_queue && edit.slot == layout->split_queue)
            edit.slot = layout->slots & 0xffU;
        if (edit.slot >= layout->spans[part].first && edit.slot < layout->spans[part].end)
            selected[count++] = edit;
    }
    return count;
}

static qs_part_move divide_move(const qs_part_reader *reader, const qs_vector *vector, unsigned own,
                                const qs_move_at *move)
{
    qs_thread *thread = reader->stepper->thread;
    const qs_layout *layout = thread->layout;
    const qs_effect *effect = move->effect;
    qs_part_move divided = {.rule = effect->rule & 0x7fU,
                            .is_housekeeping = reader->stepper->cache->is_housekeeping[effect->rule],
                            .taken = move->source && move->source == layout->split_queue};
    uint32_t room[QS_SHORT_QUEUE], *words = qs_queue_room(thread, room, QS_EDIT_WORDS * effect->edit_count);
    for (unsigned part = 0; part < QS_PARTS; part++) {
        const size_t count = select_edits(layout, effect, part, (qs_edit *)words);
        if (part == QS_BACK_PART && layout->split_queue)
            divided.pushed = count & 0x7fffffU;
        if (part != own) {
            divided.result[part] = count ? qs_intern(thread, QS_WORDS, words, QS_EDIT_WORDS * count) : 0;
            continue;
        }
        qs_vector next = *vector;
        qs_take_message(thread, &next, move);
        qs_apply_edits(thread, &next, (const qs_edit *)words, count);
        divided.result[part] = qs_pack_part(thread, part, &next);
    }
    return divided;
}

/* The record of what other parts must still be asked about a conditional move, or 0 if its own part bars it.
 */
static qs_id remaining_condition(qs_thread *thread, const qs_vector *vector, qs_span span,
                                 const qs_move_at *move)
{
    const qs_effect *effect = move->effect;
    const uint32_t reached = qs_reached_by_others(thread, vector, move->process, span);
    const uint32_t words[] = {effect->unshared, effect->shared & ~reached, effect->witnesses};
    return effect->unshared & reached ? 0 : qs_intern(thread, QS_WORDS, words, sizeof words / sizeof *words);
}

static void split_back(qs_thread *thread, const qs_vector *vector, qs_part_summary *summary)
{
    qs_vector rest = *vector;
    qs_id *queue = &rest.at[thread->layout->slots];
    const union {
        qs_edit edit;
        uint32_t words[QS_EDIT_WORDS];
    } push = {{QS_EDIT_PUSH, thread->layout->split_queue & 0xffU, 0, *qs_words(thread->interner, *queue)}};
    *queue = qs_queue_without(thread, *queue, 0);
    summary->first_message = qs_intern(thread, QS_WORDS, push.words, QS_EDIT_WORDS);
    summary->rest = qs_pack_part(thread, QS_BACK_PART, &rest);
}

static void fill(const qs_part_reader *reader, qs_part_summary *summary, unsigned part, uint32_t number,
                 const qs_vector *vector)
{
    qs_stepper *stepper = reader->stepper;
    qs_thread *thread = stepper->thread;
    const qs_layout *layout = thread->layout;
    const qs_span span = layout->spans[part];
    const qs_id commons = vector->at[QS_COMMONS_SLOT],
                queue = layout->split_queue && part
                            ? vector->at[part == QS_FRONT_PART ? layout->split_queue : layout->slots]
                            : 0;
    *summary = (qs_part_summary){
        .appearance = qs_appearance_of(reader->judge, thread, part, number, commons, reader->has_new_part),
        .commons = commons,
        .reached = qs_reached_by_others(thread, vector, QS_MAX_PROCESSES, span),
        .queued = (uint32_t)qs_length(thread->interner, queue),
        .lacks_shared = stepper->lacks_shared};
    if (part == QS_BACK_PART && queue)
        split_back(thread, vector, summary);
    for (size_t at = 0; at < stepper->moves.count; at++) {
        const qs_move_at *move = &QS_ITEM(&stepper->moves, qs_move_at, at);
        qs_id condition = 0;
        if (!qs_is_conditional(move->effect))
            summary->witnesses |= move->effect->witnesses;
        else if (!(condition = remaining_condition(thread, vector, span, move)))
            continue;
        summary->moves[summary->move_count] = divide_move(reader, vector, part, move);
        summary->moves[summary->move_count++].condition = condition;
    }
}

const qs_part_summary *qs_summarise_part(qs_part_reader *reader, unsigned part, uint32_t number,
                                         qs_id commons)
{
    qs_stepper *stepper = reader->stepper;
    qs_thread *thread = stepper->thread;
    qs_vector vector = {{[QS_COMMONS_SLOT] = commons}};
    if (commons && qs_kind_of(thread->interner, commons) == QS_WORDS) {
        vector.at[QS_COMMONS_SLOT] = qs_words(thread->interner, commons)[0];
        vector.at[thread->layout->shared] = qs_words(thread->interner, commons)[1];
    }
    qs_unpack_part(thread, part, number, &vector);
    stepper->moves.count = 0;
    stepper->lacks_shared = false;
    /* The processes of other parts look as if they were not yet created. */
    for (unsigned process = 0; process < thread->layout->processes; process++)
        qs_list_moves(stepper, &vector, process);

    const size_t bytes = sizeof(qs_part_summary) + stepper->moves.count * sizeof(qs_part_move);
    const bool is_kept = allot(reader, bytes / sizeof(uint32_t));
    const size_t place = reader->allotment.next;
    qs_part_summary *summary =
        is_kept ? (void *)(reader->cache->room + place) : qs_pool_take(&thread->pool, bytes);
    fill(reader, summary, part, number, &vector);
    if (is_kept) {
        reader->allotment.next +=
            (sizeof *summary + summary->move_count * sizeof(qs_part_move)) / sizeof(uint32_t);
        if (number >= reader->cache->most_numbers ||
            !atomic_compare_exchange_strong(&reader->cache->first[part][number], &(uint64_t){0},
                                            qs_pair(commons, (uint32_t)place + 1)))
            qs_remember(reader->cache->summaries, qs_pair(commons, number), part, (uint32_t)place);
    }
    return summary;
}

uint32_t qs_edit_part(qs_part_reader *reader, unsigned part, uint32_t number, qs_id edits)
{
    qs_thread *thread = reader->stepper->thread;
    qs_vector vector;
    qs_unpack_part(thread, part, number, &vector);
    qs_apply_edits(thread, &vector, (const qs_edit *)qs_words(thread->interner, edits),
                   qs_length(thread->interner, edits) / QS_EDIT_WORDS);
    return qs_remember(reader->cache->edits, qs_pair(edits, number), 0, qs_pack_part(thread, part, &vector));
}
