/* Every item starts with a number. If it is even, its half and the next two numbers are a state's parts. If
 * it is odd, its half is a qs_kind, and a length and that many words follow. Place 0 is the empty record. */
#include "explorer/state/wire.h"
#include "model/codec.h"

#include <stdlib.h>

enum { COMPONENTS = QS_PARTS, FIRST_SLOTS = 64 };

static uint64_t *slot_for(const qs_places *places, uint32_t id)
{
    size_t at = (id * 0x9e3779b97f4a7c15U >> 32) * places->size >> 32;
    while (places->slots[at] && places->slots[at] >> 32 != id)
        at = at + 1 == places->size ? 0 : at + 1;
    return &places->slots[at];
}

static uint32_t place_of(const qs_places *places, uint32_t id)
{
    return places->size ? (uint32_t)*slot_for(places, id) : 0;
}

static uint32_t add_place(qs_thread *thread, qs_places *places, uint32_t id)
{
    if (places->count >= places->size / 4 * 3) {
        qs_places larger = {NULL, places->size ? 2 * places->size : FIRST_SLOTS, places->count};
        larger.slots = qs_budget_allocate(&thread->space->budget, larger.size * sizeof(uint64_t));
        if (!larger.slots)
            qs_out_of_memory(&thread->pool);
        for (size_t at = 0; at < places->size; at++)
            if (places->slots[at])
                *slot_for(&larger, (uint32_t)(places->slots[at] >> 32)) = places->slots[at];
        qs_budget_free(&thread->space->budget, places->slots, places->size * sizeof(uint64_t));
        *places = larger;
    }
    *slot_for(places, id) = qs_pair(id, (uint32_t)++places->count);
    return (uint32_t)places->count;
}

static void spell_out(qs_thread *thread, qs_wire_writer *writer, qs_text *bytes, qs_id id)
{
    const qs_kind kind = qs_kind_of(thread->interner, id);
    const uint32_t *words = qs_words(thread->interner, id);
    const size_t length = qs_length(thread->interner, id);
    qs_places *components = &writer->known[COMPONENTS];
    for (size_t at = 0; at < length && !qs_is_leaf(kind); at++) {
        if (!words[at] || place_of(components, words[at]))
            continue;
        spell_out(thread, writer, bytes, words[at]);
        add_place(thread, components, words[at]);
    }
    qs_encode_number(bytes, (uint64_t)kind << 1 | 1);
    qs_encode_number(bytes, length);
    for (size_t at = 0; at < length; at++)
        qs_encode_number(bytes, qs_is_leaf(kind) || !words[at] ? words[at] : place_of(components, words[at]));
}

void qs_wire_write(qs_thread *thread, qs_wire_writer *writer, qs_text *bytes, const qs_key *keys,
                   size_t count)
{
    for (size_t at = 0; at < count; at++) {
        const qs_parts parts = qs_parts_of(thread, keys[at]);
        uint32_t places[QS_PARTS];
        for (unsigned part = 0; part < QS_PARTS; part++) {
            places[part] = place_of(&writer->known[part], parts.number[part]);
            if (places[part])
                continue;
            spell_out(thread, writer, bytes, thread->interner->parts[part][parts.number[part]]);
            places[part] = add_place(thread, &writer->known[part], parts.number[part]);
        }
        for (unsigned part = 0; part < QS_PARTS; part++)
            qs_encode_number(bytes, (uint64_t)places[part] << (part == 0));
    }
    if (bytes->failed)
        qs_out_of_memory(&thread->pool);
}

typedef struct stream {
    qs_thread *thread;
    qs_wire_reader *reader;
    const unsigned char *next, *end;
} stream;

static void require(const stream *in, bool is_well_formed)
{
    if (!is_well_formed)
        qs_must(in->thread, QS_FAIL(&in->thread->error, QS_BAD_INPUT, "the states are damaged"));
}

static inline uint64_t read_number(stream *in)
{
    uint64_t number = 0;
    for (unsigned shift = 0;; shift += 7) {
        require(in, in->next < in->end && shift < 64);
        number |= (uint64_t)(*in->next & 0x7f) << shift;
        if (*in->next++ < 0x80)
            return number;
    }
}

static inline uint32_t at_place(const stream *in, unsigned list, uint64_t place)
{
    const qs_buffer *known = &in->reader->known[list];
    require(in, place - 1 < known->count);
    return ((const uint32_t *)known->items)[place - 1];
}

static void read_record(stream *in, uint64_t code)
{
    qs_thread *thread = in->thread;
    const uint64_t length = read_number(in), part = code - QS_FIRST_PART;
    const qs_kind kind = (qs_kind)code;
    const qs_span *spans = thread->layout->spans;
    require(in, length <= (size_t)(in->end - in->next));
    require(in, part < QS_PARTS ? length == spans[part].end - spans[part].first
                                : code && code <= QS_QUEUE && length);
    uint32_t *words = qs_pool_take(&thread->pool, length * sizeof *words);
    for (size_t at = 0; at < length; at++) {
        const uint64_t number = read_number(in);
        words[at] = qs_is_leaf(kind) || !number ? (uint32_t)number : at_place(in, COMPONENTS, number);
    }
    const qs_id id = qs_intern(thread, kind, words, length);
    qs_pool_give(&thread->pool, words, length * sizeof *words);
    if (part < QS_PARTS)
        QS_APPEND(&thread->pool, &in->reader->known[part], uint32_t, qs_part_number(thread->interner, id));
    else
        QS_APPEND(&thread->pool, &in->reader->known[COMPONENTS], uint32_t, id);
}

void qs_wire_read(qs_thread *thread, qs_wire_reader *reader, const void *bytes, size_t length,
                  qs_buffer *keys)
{
    stream in = {thread, reader, bytes, (const unsigned char *)bytes + length};
    while (in.next < in.end) {
        const uint64_t head = read_number(&in);
        if (head & 1) {
            read_record(&in, head >> 1);
            continue;
        }
        qs_parts parts;
        for (unsigned part = 0; part < QS_PARTS; part++)
            parts.number[part] = at_place(&in, part, part ? read_number(&in) : head >> 1);
        QS_APPEND(&thread->pool, keys, qs_key, qs_key_of_parts(thread, parts));
    }
}

void qs_wire_writer_free(qs_budget *budget, qs_wire_writer *writer)
{
    for (unsigned list = 0; list <= COMPONENTS; list++)
        qs_budget_free(budget, writer->known[list].slots, writer->known[list].size * sizeof(uint64_t));
    *writer = (qs_wire_writer){0};
}

void qs_wire_reader_free(qs_wire_reader *reader)
{
    for (unsigned list = 0; list <= COMPONENTS; list++)
        free(reader->known[list].items);
    *reader = (qs_wire_reader){0};
}
