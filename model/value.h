/* What can be done with any value, given its shape. Functions that take a host allocate from its pool. */
#ifndef QS_MODEL_VALUE_H
#define QS_MODEL_VALUE_H

#include "model/protocol.h"
#include "model/text.h"

static inline bool qs_field_is_map(const qs_field *field)
{
    return field->type >= QS_SET && field->type <= QS_MAP;
}

/* Whether it is one of the types that hold values of another shape, which qs_elements_of gives. */
static inline bool qs_field_is_nested(const qs_field *field)
{
    return field->type >= QS_NESTED;
}

/* Whether it is a sequence, a set or a bag of such values, which is kept in a qs_map. */
static inline bool qs_field_is_collection(const qs_field *field)
{
    return field->type >= QS_SEQUENCE_OF_VALUES;
}

/* The shape of a type that is no struct has one field, whose name is empty. */
static inline bool qs_is_bare(const qs_record *shape)
{
    return shape->fields && shape->fields->name && !*shape->fields->name;
}

/* An optional of an optional has two ways to hold nothing, so its value is written as an array of one. */
static inline bool qs_brackets_value(const qs_field *field)
{
    const qs_record *shape = field->entry;
    while (qs_is_bare(shape) && shape->fields->type == QS_NESTED)
        shape = shape->fields->entry;
    return field->type == QS_OPTIONAL_VALUE && qs_is_bare(shape) && shape->fields->type == QS_OPTIONAL_VALUE;
}

size_t qs_field_size(const qs_field *field);
qs_int qs_enum_count(const qs_field *field);

static inline void *qs_field_in(const qs_field *field, const void *record)
{
    return (unsigned char *)record + field->offset;
}

/* The shape of a QS_SET, QS_COUNTS or QS_MAP field's entries. */
const qs_record *qs_entry_shape(const qs_field *field);

static inline void *qs_entry_at(const qs_map *map, const qs_record *entry, size_t position)
{
    return map->entries + position * entry->size;
}

/* The values that a nested field holds, one after another. The map is a view, and must not be resized. */
static inline qs_map qs_elements_of(const qs_field *field, const void *record)
{
    unsigned char *value = qs_field_in(field, record);
    if (qs_field_is_collection(field))
        return *(const qs_map *)(const void *)value;
    if (field->type == QS_OPTIONAL_VALUE)
        return (qs_map){value + sizeof(qs_int), *(const qs_int *)(const void *)value != 0, 0};
    return (qs_map){value, field->type == QS_NESTED ? 1 : field->flags >> QS_LENGTH_SHIFT, 0};
}

/* Makes room for this many zeroed values in a nested field that is zero, and returns them. A struct or an
 * array always has its own number. */
qs_map qs_make_elements(qs_host *host, const qs_field *field, void *record, size_t count);

static inline int qs_message_kind_of(const void *message)
{
    return (int)*(const qs_int *)message;
}

static inline qs_record qs_message_shape(const qs_protocol *protocol, const void *message)
{
    return (qs_record){protocol->message_size, protocol->messages[qs_message_kind_of(message)].fields};
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `field` is a new name. */
#define QS_EACH_FIELD(field, shape)                                                                          \
    for (const qs_field *field = (shape)->fields; field && field->name; field++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* How many tokens a process with this state has minted. */
static inline qs_int qs_tokens_minted(const qs_record *shape, const void *state)
{
    QS_EACH_FIELD(field, shape)
        if (field->type == QS_SERIAL)
            return *(const qs_int *)qs_field_in(field, state);
    return 0;
}

/* Deep copies. Members that the shape does not list become zero. */
void *qs_record_clone(qs_host *host, const qs_record *shape, const void *record);
qs_map qs_entries_clone(qs_host *host, const qs_record *entry, const qs_map *map);
void *qs_message_clone(qs_host *host, const void *message);

/* Frees the record's maps, and zeroes its fields. */
void qs_record_clear(qs_host *host, const qs_record *shape, void *record);
void qs_field_clear(qs_host *host, const qs_field *field, void *record);
bool qs_field_is_zero(const qs_field *field, const void *record);

/* Gives each value that model/types.h declares its one form: a bool is 0 or 1, a count of 0 has no entry, and
 * a set or a bag is sorted. No two of the record's maps may have the same memory. */
void qs_record_normalise(const qs_record *shape, void *record);
void qs_field_normalise(const qs_field *field, void *record);

/* Total orders; 0 means equal. */
int qs_field_compare(const qs_field *field, const void *left_record, const void *right_record);
int qs_record_compare(const qs_record *shape, const void *left, const void *right);
int qs_message_compare(const qs_protocol *protocol, const void *left, const void *right);

/* Replaces every ref in the record, keys included, with `rename`'s result, and sorts its maps again. */
typedef qs_ref qs_renamer(void *context, qs_ref ref);
void qs_record_rename(const qs_record *shape, void *record, qs_renamer *rename, void *context);
void qs_field_rename(const qs_field *field, void *record, qs_renamer *rename, void *context);
void qs_entries_rename(const qs_record *entry, qs_map *map, qs_renamer *rename, void *context);

#endif
