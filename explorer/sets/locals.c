#include "explorer/sets/locals.h"

#include <string.h>

static void add_slot(qs_locals *locals, unsigned level, unsigned slot)
{
    locals->levels[level].slots[locals->levels[level].slot_count++] = slot;
    locals->level_of_slot[slot] = (uint8_t)level;
}

void qs_locals_init(qs_locals *locals, qs_thread *thread)
{
    const qs_layout *layout = thread->layout;
    *locals = (qs_locals){thread, 1};
    add_slot(locals, 0, QS_COMMONS_SLOT);
    if (layout->shared)
        add_slot(locals, 0, layout->shared);
    for (unsigned position = 0; position < layout->processes; position++) {
        if (qs_slot_of(layout, position) == layout->shared)
            continue;
        const unsigned level = locals->level_count++;
        locals->levels[level].position = position;
        for (unsigned at = 0; at < layout->stride; at++)
            add_slot(locals, level, qs_slot_of(layout, position) + at);
    }
    QS_ARRAY_ADD(thread, &locals->states, qs_local_state, ((qs_local_state){{0}}));
}

void qs_locals_free(qs_locals *locals, qs_budget *budget)
{
    qs_array_free(budget, &locals->states);
    for (unsigned level = 0; level < locals->level_count; level++)
        qs_table_free(budget, &locals->numbers[level]);
}

qs_local qs_local_in(qs_locals *locals, unsigned level, const qs_vector *vector)
{
    qs_local_state state = {.level = level};
    for (unsigned at = 0; at < locals->levels[level].slot_count; at++)
        state.ids[at] = vector->at[locals->levels[level].slots[at]];
    const uint64_t key = qs_pair(state.ids[0], state.ids[1]);
    const qs_local known = qs_table_find(&locals->numbers[level], key, state.ids[2]);
    if (known != QS_UNKNOWN)
        return known;
    QS_ARRAY_ADD(locals->thread, &locals->states, qs_local_state, state);
    return qs_table_add(locals->thread, &locals->numbers[level], key, state.ids[2],
                        (qs_local)locals->states.count - 1);
}

qs_sequence qs_sequence_of(qs_locals *locals, const qs_vector *vector)
{
    qs_sequence state = {{0}};
    for (unsigned level = 0; level < locals->level_count; level++)
        state.at[level] = qs_local_in(locals, level, vector);
    return state;
}

qs_vector qs_vector_of(const qs_locals *locals, const qs_sequence *state)
{
    qs_vector vector = {{0}};
    for (unsigned level = 0; level < locals->level_count; level++)
        qs_put_local(locals, state->at[level], &vector);
    return vector;
}

void *qs_extend_for_local(const qs_locals *locals, qs_buffer *array, size_t item_size, qs_local local)
{
    const size_t more = locals->states.count - array->count;
    memset(qs_array_room(locals->thread, array, item_size, more), 0, more * item_size);
    array->count += more;
    return (unsigned char *)array->items + local * item_size;
}
