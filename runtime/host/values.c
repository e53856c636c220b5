#include "runtime/host/values.h"
#include "model/value.h"
#include "runtime/core/map.h"
#include "runtime/native_calls.h"

static size_t room_for(size_t bytes)
{
    return bytes ? (bytes + sizeof(qs_int) - 1) / sizeof(qs_int) * sizeof(qs_int) : sizeof(qs_int);
}

qs_rt_value qs_rt_new_value(qs_rt_context *host, const qs_record *shape)
{
    const size_t bytes = room_for(shape->size);
    return (qs_rt_value){memset(qs_rt_take(host, bytes), 0, bytes), bytes};
}

static void clear_maps(qs_rt_context *host, const qs_record *shape, void *record)
{
    QS_EACH_FIELD(field, shape) {
        if (!qs_field_is_map(field))
            continue;
        qs_map *map = qs_field_in(field, record);
        for (size_t at = 0; field->type == QS_MAP && at < map->count; at++)
            clear_maps(host, field->entry, qs_entry_at(map, field->entry, at));
        qs_rt_map_clear(host, map);
    }
}

void qs_rt_free_value(qs_rt_context *host, const qs_record *shape, qs_rt_value *value)
{
    if (!value->record)
        return;
    if (!host->runtime->own->transacts)
        clear_maps(host, shape, value->record);
    qs_rt_give(host, value->record, value->bytes);
    *value = (qs_rt_value){0};
}

static bool has_own_memory(const qs_field *field)
{
    return qs_field_is_map(field) || qs_field_is_collection(field);
}

static const qs_record *shape_within(const qs_field *field)
{
    return qs_field_is_map(field) ? qs_entry_shape(field) : field->entry;
}

static qs_map elements_of(const qs_field *field, const void *record)
{
    return qs_field_is_map(field) ? *(const qs_map *)qs_field_in(field, record)
                                  : qs_elements_of(field, record);
}

static bool may_nest(const qs_field *field)
{
    return field->type >= QS_MAP;
}

static size_t bytes_behind(const qs_record *shape, const void *record)
{
    size_t bytes = 0;
    QS_EACH_FIELD(field, shape) {
        if (field->type < QS_SET)
            continue;
        const qs_map elements = elements_of(field, record);
        bytes += has_own_memory(field) ? elements.count * shape_within(field)->size : 0;
        for (size_t at = 0; may_nest(field) && at < elements.count; at++)
            bytes += bytes_behind(field->entry, qs_entry_at(&elements, field->entry, at));
    }
    return bytes;
}

size_t qs_rt_deep_size(const qs_record *shape, const void *record)
{
    return room_for(shape->size) + bytes_behind(shape, record);
}

/* Moves what the record points to, to `free`, and returns where that ends. */
static unsigned char *move_behind(const qs_record *shape, void *record, unsigned char *free)
{
    QS_EACH_FIELD(field, shape) {
        if (field->type < QS_SET)
            continue;
        if (has_own_memory(field)) {
            qs_map *map = qs_field_in(field, record);
            const size_t bytes = map->count * shape_within(field)->size;
            *map = map->count ? (qs_map){memcpy(free, map->entries, bytes), map->count, QS_NATIVE_SORTED}
                              : (qs_map){0};
            free += bytes;
        }
        const qs_map elements = elements_of(field, record);
        for (size_t at = 0; may_nest(field) && at < elements.count; at++)
            free = move_behind(field->entry, qs_entry_at(&elements, field->entry, at), free);
    }
    return free;
}

void *qs_rt_deep_copy(const qs_record *shape, const void *record, void *block)
{
    memcpy(block, record, shape->size);
    move_behind(shape, block, (unsigned char *)block + room_for(shape->size));
    return block;
}

const qs_record *qs_rt_shape_of(const qs_rt_context *host, const qs_rt_actor *process)
{
    const qs_protocol *protocol = host->runtime->protocol;
    return process == host->runtime->service ? &protocol->service : &protocol->actor;
}

void *qs_rt_rule_state(qs_rt_context *host, qs_rt_actor *process)
{
    if (!qs_rt_is_whole(host->runtime))
        return &process->rules;
    qs_rt_value *state = &qs_rt_process_of(process)->state;
    if (!state->record)
        *state = qs_rt_new_value(host, qs_rt_shape_of(host, process));
    return state->record;
}
