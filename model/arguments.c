#include "model/arguments.h"
#include "model/codec.h"
#include "model/value.h"
#include "model/wellformed.h"

#include <string.h>

/* The words hold the number of arguments, then their fields, and then the encodings of their values. */
typedef struct packed {
    uint64_t count;
    qs_field fields[];
} packed;

void qs_arguments_add(qs_host *host, qs_arguments *arguments, qs_argument argument)
{
    arguments->items = qs_pool_grow(host->pool, arguments->items, &arguments->bytes,
                                    (arguments->count + 1) * sizeof argument);
    arguments->items[arguments->count++] = argument;
}

typedef struct packing {
    qs_host *host;
    const qs_arguments *arguments;
    qs_text values;
    qs_set words;
} packing;

static void copy_to_pool(void *context)
{
    packing *job = context;
    const size_t count = job->arguments->count,
                 words =
                     (sizeof(packed) + count * sizeof(qs_field) + job->values.length) / sizeof(qs_ref) + 1;
    job->words = qs_map_with_room(job->host, sizeof(qs_ref), words);
    job->words.count = (uint32_t)words;
    packed *all = (packed *)(void *)job->words.entries;
    all->count = count;
    for (size_t at = 0; at < count; at++)
        all->fields[at] = job->arguments->items[at].field;
    memcpy(all->fields + count, qs_text_string(&job->values), job->values.length);
}

qs_args qs_pack_arguments(qs_host *host, const qs_arguments *arguments)
{
    if (!arguments->count)
        return (qs_args){0};
    packing job = {host, arguments};
    for (const qs_argument *next = arguments->items; next < arguments->items + arguments->count; next++)
        qs_encode_field(&job.values, &next->field, next->value);
    qs_error error;
    const bool is_packed =
        qs_text_ok(&job.values, &error) && qs_guarded(host->pool, copy_to_pool, &job, &error);
    qs_text_free(&job.values);
    if (!is_packed)
        qs_give_up(host->pool, &error);
    return (qs_args){.set = job.words};
}

qs_arguments qs_unpack_arguments(qs_host *host, const qs_args *args)
{
    qs_arguments arguments = {0};
    if (!args->set.count)
        return arguments;
    const packed *all = (const packed *)(const void *)args->set.entries;
    qs_cursor cursor = (qs_cursor)(all->fields + all->count);
    for (const qs_field *field = all->fields; field < all->fields + all->count; field++) {
        void *value = qs_pool_take(host->pool, qs_field_size(field));
        qs_decode_field(host, &cursor, field, value);
        qs_arguments_add(host, &arguments, (qs_argument){*field, value});
    }
    return arguments;
}

static bool next_argument(qs_pick_source *source, qs_host *host, const qs_field *field, void *value)
{
    (void)host;
    qs_argument_source *own = (qs_argument_source *)source;
    if (own->used == own->arguments.count)
        return false;
    const qs_argument *next = &own->arguments.items[own->used++];
    if (next->field.type != field->type || next->field.entry != field->entry)
        return false;
    memcpy(value, next->value, qs_field_size(field));
    return true;
}

static bool has_no_more(qs_pick_source *source)
{
    const qs_argument_source *own = (qs_argument_source *)source;
    return own->used == own->arguments.count;
}

qs_argument_source qs_source_of(qs_host *host, const qs_args *args)
{
    return (qs_argument_source){{next_argument, has_no_more}, qs_unpack_arguments(host, args)};
}
