/* States as bytes, for a checkpoint or another rank, where ids mean nothing. A stream spells out each record
 * once, before the first state that needs it, and afterwards names it by its place among those spelled out.
 */
#ifndef QS_EXPLORER_STATE_WIRE_H
#define QS_EXPLORER_STATE_WIRE_H

#include "explorer/state/key.h"

/* From ids to places. */
typedef struct qs_places {
    uint64_t *slots;
    size_t size, count;
} qs_places;

/* Both start as {0}. One list is for each kind of part, and the last for states, queues, messages and
 * commons. */
typedef struct qs_wire_writer {
    qs_places known[QS_PARTS + 1];
} qs_wire_writer;

typedef struct qs_wire_reader {
    qs_buffer known[QS_PARTS + 1]; /* of uint32_t: a part's number, or an id */
} qs_wire_reader;

void qs_wire_write(qs_thread *thread, qs_wire_writer *writer, qs_text *bytes, const qs_key *keys,
                   size_t count);
/* Appends the states to `keys`. The bytes are what one or more whole calls of qs_wire_write gave. */
void qs_wire_read(qs_thread *thread, qs_wire_reader *reader, const void *bytes, size_t length,
                  qs_buffer *keys);

void qs_wire_writer_free(qs_budget *budget, qs_wire_writer *writer);
void qs_wire_reader_free(qs_wire_reader *reader);

#endif
