/* A growing string. Running out of memory is remembered, so a writer checks once, at the end. */
#ifndef QS_MODEL_TEXT_H
#define QS_MODEL_TEXT_H

#include "model/error.h"

#include <stddef.h>

/* Starts as {0}. */
typedef struct qs_text {
    char *bytes;
    size_t length, capacity;
    bool failed;
} qs_text;

void qs_text_append(qs_text *text, const void *bytes, size_t length);
void qs_text_put(qs_text *text, const char *string);
void qs_text_printf(qs_text *text, const char *format, ...) QS_PRINTF(2, 3);
/* Puts a string from a user's file, with its newlines and other control characters written as in JSON. */
void qs_text_put_line(qs_text *text, const char *string);
/* The same, for a message of one line that quotes such strings. */
void qs_error_to_one_line(qs_error *error);

/* Never NULL, and valid until the text next changes. */
const char *qs_text_string(const qs_text *text);
bool qs_text_ok(const qs_text *text, qs_error *error);
void qs_text_reset(qs_text *text);
void qs_text_free(qs_text *text);

#endif
