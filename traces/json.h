/* Building Jansson values. A failed allocation clears `*ok`, so a builder checks once, at the end. */
#ifndef QS_TRACES_JSON_H
#define QS_TRACES_JSON_H

#include "model/text.h"

#include <jansson.h>

/* Both take over `value`, and return it if it was added. The container and the value may be NULL. */
json_t *qs_json_set(bool *ok, json_t *object, const char *key, json_t *value);
json_t *qs_json_push(bool *ok, json_t *array, json_t *value);

/* A string, with any bytes that are not UTF-8 read as Latin-1; or null for NULL. */
json_t *qs_json_string(const char *string);
/* The same, and frees the text. */
json_t *qs_json_take(qs_text *text);

/* The value if `ok`. Otherwise frees it, and reports that memory ran out. */
json_t *qs_json_finish(bool ok, json_t *value, qs_error *error);

/* An object or an array, in which no key is repeated. After an error, `*line` is its line, from 0. */
json_t *qs_json_parse(const char *text, size_t *line, qs_error *error);

/* A member's string, or "". */
const char *qs_json_text(const json_t *object, const char *key);
void qs_json_print(qs_text *text, const json_t *value, size_t flags);

#endif
