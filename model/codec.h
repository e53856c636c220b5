/* Values as bytes. The encoding is canonical and self-delimiting: equal values, and only those, give equal
 * bytes, and no encoding is a prefix of another of the same shape. Decoding trusts its input. */
#ifndef QS_MODEL_CODEC_H
#define QS_MODEL_CODEC_H

#include "model/world.h"

typedef const unsigned char *qs_cursor;

void qs_encode_number(qs_text *bytes, uint64_t number);
void qs_encode_ref(qs_text *bytes, qs_ref ref);
void qs_encode_entries(qs_text *bytes, const qs_record *entry, const qs_map *map);
void qs_encode_set(qs_text *bytes, const qs_set *set);
void qs_encode_field(qs_text *bytes, const qs_field *field, const void *record);
/* A process without its queues. */
void qs_encode_process(qs_text *bytes, const qs_record *shape, const qs_process *process);
void qs_encode_envelope(qs_text *bytes, const qs_protocol *protocol, const qs_envelope *envelope);
void qs_encode_commons(qs_text *bytes, const qs_model *model, const qs_commons *commons);

/* These allocate from the host's pool. */
void qs_decode_field(qs_host *host, qs_cursor *cursor, const qs_field *field, void *record);
qs_process qs_decode_process(qs_host *host, qs_cursor *cursor, const qs_record *shape);
qs_envelope qs_decode_envelope(qs_host *host, qs_cursor *cursor);
qs_commons qs_decode_commons(qs_host *host, qs_cursor *cursor);

#endif
