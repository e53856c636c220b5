/* Reading a protocol's values from JSON. Everything here runs under qs_guarded on the host's pool, and gives
 * up with the place of what it refuses. */
#ifndef QS_TRACES_READER_H
#define QS_TRACES_READER_H

#include "model/firing.h"
#include "traces/json.h"

enum { QS_DEEPEST_PLACE = 24 };

typedef struct qs_reader {
    qs_host host;                        /* its commons say how many actors and objects exist */
    const char *place[QS_DEEPEST_PLACE]; /* the first keys that lead to the value being read */
    size_t depth;
    bool notes_tokens;
    qs_set tokens; /* those met, if `notes_tokens` */
} qs_reader;

_Noreturn void qs_reader_refuse(const qs_reader *reader, const char *format, ...) QS_PRINTF(2, 3);

static inline void qs_reader_enter(qs_reader *reader, const char *key)
{
    if (reader->depth < QS_DEEPEST_PLACE)
        reader->place[reader->depth] = key;
    reader->depth++;
}

/* An object's member, in any letter case. It is NULL if the member is left out, or is null. */
const json_t *qs_member(const json_t *object, const char *key);
/* Refuses anything but an object whose keys are among these, which end with NULL. */
void qs_read_keys(qs_reader *reader, const json_t *object, const char *const *keys);

qs_int qs_read_int(const qs_reader *reader, const json_t *json);
bool qs_read_bool(const qs_reader *reader, const json_t *json);
/* `flags` are a field's, and say what may be named. */
qs_ref qs_read_name(qs_reader *reader, const char *name, unsigned flags);
qs_ref qs_read_ref(qs_reader *reader, const json_t *json, unsigned flags);
/* Fills a field, or a record, that is zero. Members that are left out stay so. */
void qs_read_field(qs_reader *reader, const qs_field *field, const json_t *json, void *record);
void qs_read_record(qs_reader *reader, const qs_record *shape, const json_t *json, void *record);
/* From an object's "kind" and "body". */
void *qs_read_message(qs_reader *reader, const json_t *json);

/* The line, from 0, of the JSON text on which the reader's place is. */
size_t qs_line_of_place(const qs_reader *reader, const char *text);

#endif
