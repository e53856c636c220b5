/* A protocol's tables end at their first zeroed element. So one that has a gap, as `[SEND] = {...}` can
 * leave, loses the rest without a word. Only the file's symbols tell how long a table really is. */
#ifndef QS_CLI_OWN_TABLES_H
#define QS_CLI_OWN_TABLES_H

#include "model/spec.h"

/* Refuses a table that has a gap, or no end. */
bool cli_check_tables(const qs_spec *spec, qs_error *error);

#endif
