/* Reading text as people save it. */
#ifndef QS_MODEL_INPUT_H
#define QS_MODEL_INPUT_H

#include "model/text.h"

/* Replaces `text` with the file's contents, or standard input's if `path` is "-", as qs_normalise_text leaves
 * them. A file of more than `limit` bytes is refused. Errors name the file. */
bool qs_read_text(const char *path, size_t limit, qs_text *text, qs_error *error);

/* Turns UTF-8 or UTF-16, with or without a BOM and with any line ends, into UTF-8 with "\n". Other bytes are
 * read as Latin-1. A NUL is refused, with `name` and its line. */
bool qs_normalise_text(const char *name, const void *bytes, size_t length, qs_text *text, qs_error *error);

#endif
