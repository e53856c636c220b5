#include "model/codec.h"
#include "model/value.h"
#include "model/wellformed.h"

enum { LONGEST_NUMBER = 10, SORT_BITS = 3, REFUTED_SHIFT = 40 };

void qs_encode_number(qs_text *bytes, uint64_t number)
{
    if (number < 0x80 && bytes->length + 1 < bytes->capacity) {
        bytes->bytes[bytes->length++] = (char)number;
        return;
    }
    unsigned char digits[LONGEST_NUMBER];
    size_t length = 0;
    for (; number >= 0x80; number >>= 7)
        digits[length++] = (unsigned char)(number | 0x80);
    digits[length++] = (unsigned char)number;
    qs_text_append(bytes, digits, length);
}

static inline uint64_t decode_number(qs_cursor *cursor)
{
    uint64_t number = 0;
    for (unsigned shift = 0;; shift += 7) {
        const unsigned char digit = *(*cursor)++;
        number |= (uint64_t)(digit & 0x7f) << shift;
        if (digit < 0x80)
            return number;
    }
}

static void encode_int(qs_text *bytes, qs_int value)
{
    qs_encode_number(bytes, value < 0 ? ~((uint64_t)value << 1) : (uint64_t)value << 1);
}

static inline qs_int decode_int(qs_cursor *cursor)
{
    const uint64_t number = decode_number(cursor);
    return (qs_int)(number & 1 ? ~(number >> 1) : number >> 1);
}

void qs_encode_ref(qs_text *bytes, qs_ref ref)
{
    qs_encode_number(bytes, (qs_is_service(ref) ? QS_MAX_INDEX - qs_index(ref) : qs_index(ref)) << SORT_BITS |
                                qs_sort_of(ref));
    if (qs_sort_of(ref) == QS_SORT_TOKEN)
        qs_encode_ref(bytes, qs_token_creator(ref));
}

static qs_ref decode_ref(qs_cursor *cursor)
{
    const uint64_t number = decode_number(cursor);
    const uint64_t sort = number & ((1U << SORT_BITS) - 1);
    if (sort == QS_SORT_TOKEN)
        return qs_token_ref(decode_ref(cursor), number >> SORT_BITS);
    return sort == QS_SORT_SERVICE ? QS_SERVICE - (number >> SORT_BITS)
                                   : sort << QS_SORT_SHIFT | number >> SORT_BITS;
}

static void encode_fields(qs_text *bytes, const qs_record *shape, const void *record);

static bool has_fixed_count(const qs_field *field)
{
    return field->type == QS_NESTED || field->type == QS_ARRAY_OF_VALUES;
}

static void encode_elements(qs_text *bytes, const qs_field *field, const void *record)
{
    const qs_map elements = qs_elements_of(field, record);
    if (!has_fixed_count(field))
        qs_encode_number(bytes, elements.count);
    for (size_t at = 0; at < elements.count; at++)
        encode_fields(bytes, field->entry, qs_entry_at(&elements, field->entry, at));
}

static inline void encode_field(qs_text *bytes, const qs_field *field, const void *record)
{
    const void *value = qs_field_in(field, record);
    if (field->type < QS_REF)
        encode_int(bytes, *(const qs_int *)value);
    else if (field->type == QS_REF)
        qs_encode_ref(bytes, *(const qs_ref *)value);
    else if (qs_field_is_map(field))
        qs_encode_entries(bytes, qs_entry_shape(field), value);
    else
        encode_elements(bytes, field, record);
}

static void encode_fields(qs_text *bytes, const qs_record *shape, const void *record)
{
    QS_EACH_FIELD(field, shape)
        encode_field(bytes, field, record);
}

void qs_encode_field(qs_text *bytes, const qs_field *field, const void *record)
{
    encode_field(bytes, field, record);
}

void qs_encode_entries(qs_text *bytes, const qs_record *entry, const qs_map *map)
{
    qs_encode_number(bytes, map->count);
    for (size_t at = 0; at < map->count; at++) {
        qs_encode_ref(bytes, qs_key_at(map, entry->size, at));
        encode_fields(bytes, entry, qs_entry_at(map, entry, at));
    }
}

void qs_encode_set(qs_text *bytes, const qs_set *set)
{
    qs_encode_entries(bytes, &(const qs_record){sizeof(qs_ref), NULL}, set);
}

static qs_map decode_entries(qs_host *host, qs_cursor *cursor, const qs_record *entry);

static void decode_fields(qs_host *host, qs_cursor *cursor, const qs_record *shape, void *record);

static void decode_elements(qs_host *host, qs_cursor *cursor, const qs_field *field, void *record)
{
    const qs_map elements =
        qs_make_elements(host, field, record, has_fixed_count(field) ? 0 : decode_number(cursor));
    for (size_t at = 0; at < elements.count; at++)
        decode_fields(host, cursor, field->entry, qs_entry_at(&elements, field->entry, at));
}

static inline void decode_field(qs_host *host, qs_cursor *cursor, const qs_field *field, void *record)
{
    void *value = qs_field_in(field, record);
    if (field->type < QS_REF)
        *(qs_int *)value = decode_int(cursor);
    else if (field->type == QS_REF)
        *(qs_ref *)value = decode_ref(cursor);
    else if (qs_field_is_map(field))
        *(qs_map *)value = decode_entries(host, cursor, qs_entry_shape(field));
    else
        decode_elements(host, cursor, field, record);
}

static void decode_fields(qs_host *host, qs_cursor *cursor, const qs_record *shape, void *record)
{
    QS_EACH_FIELD(field, shape)
        decode_field(host, cursor, field, record);
}

void qs_decode_field(qs_host *host, qs_cursor *cursor, const qs_field *field, void *record)
{
    decode_field(host, cursor, field, record);
}

static qs_map decode_entries(qs_host *host, qs_cursor *cursor, const qs_record *entry)
{
    const uint32_t count = (uint32_t)decode_number(cursor);
    if (count == 0)
        return (qs_map){0};
    qs_map map = qs_map_with_room(host, entry->size, count);
    map.count = count;
    for (size_t at = 0; at < map.count; at++) {
        qs_ref *key = qs_entry_at(&map, entry, at);
        *key = decode_ref(cursor);
        decode_fields(host, cursor, entry, key);
    }
    return map;
}

void qs_encode_process(qs_text *bytes, const qs_record *shape, const qs_process *process)
{
    qs_encode_number(bytes, (uint64_t)process->collected | (uint64_t)process->crashed << 1);
    encode_fields(bytes, shape, process->state);
}

qs_process qs_decode_process(qs_host *host, qs_cursor *cursor, const qs_record *shape)
{
    const uint64_t flags = decode_number(cursor);
    const qs_process process = {.state = qs_pool_take(host->pool, shape->size + QS_STATE_MARGIN),
                                .collected = flags & 1,
                                .crashed = flags & 2};
    decode_fields(host, cursor, shape, process.state);
    return process;
}

void qs_encode_envelope(qs_text *bytes, const qs_protocol *protocol, const qs_envelope *envelope)
{
    const qs_record shape = qs_message_shape(protocol, envelope->message);
    qs_encode_ref(bytes, envelope->from);
    qs_encode_ref(bytes, envelope->to);
    qs_encode_number(bytes, (uint64_t)qs_message_kind_of(envelope->message));
    encode_fields(bytes, &shape, envelope->message);
}

qs_envelope qs_decode_envelope(qs_host *host, qs_cursor *cursor)
{
    const qs_protocol *protocol = host->model->protocol;
    qs_envelope envelope = {.message = qs_pool_take(host->pool, protocol->message_size)};
    envelope.from = decode_ref(cursor);
    envelope.to = decode_ref(cursor);
    *(qs_int *)envelope.message = (qs_int)decode_number(cursor);
    const qs_record shape = qs_message_shape(protocol, envelope.message);
    decode_fields(host, cursor, &shape, envelope.message);
    return envelope;
}

void qs_encode_commons(qs_text *bytes, const qs_model *model, const qs_commons *commons)
{
    qs_encode_number(bytes, (uint64_t)commons->reached << (REFUTED_SHIFT + 1) |
                                (uint64_t)commons->refuted << REFUTED_SHIFT | commons->actor_count << 2 |
                                (size_t)commons->lost << 1 | commons->crashed);
    for (int bound = 0; bound < model->bound_count; bound++)
        encode_int(bytes, commons->spent[bound]);
    qs_encode_entries(bytes, &qs_object_record, &commons->objects);
}

qs_commons qs_decode_commons(qs_host *host, qs_cursor *cursor)
{
    const uint64_t head = decode_number(cursor);
    qs_commons commons = {.actor_count = (uint32_t)(head >> 2),
                          .lost = head & 2,
                          .crashed = head & 1,
                          .refuted = head >> REFUTED_SHIFT & 1,
                          .reached = head >> (REFUTED_SHIFT + 1)};
    for (int bound = 0; bound < host->model->bound_count; bound++)
        commons.spent[bound] = decode_int(cursor);
    commons.objects = decode_entries(host, cursor, &qs_object_record);
    return commons;
}
