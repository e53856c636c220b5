/* Whether a log's value has the form of a state or a message, whatever the run. */
#ifndef QS_TRACES_CONFORM_SHAPES_H
#define QS_TRACES_CONFORM_SHAPES_H

#include "traces/conform/log.h"

/* `state` and `body` may be NULL. In a log of version 2, any part of them may be "?". */
bool qs_check_logged_state(const qs_log *log, const qs_item *process, const qs_item *state, qs_error *error);
bool qs_check_logged_message(const qs_log *log, const qs_item *kind, const qs_item *body, qs_error *error);
/* For a log of version 1. */
bool qs_has_form_of(const qs_item *item, const qs_field *field);

/* Checks those of every line of a log of version 1. A log that conforms has none wrong, so this second pass
 * is needed only for one that does not. */
bool qs_check_logged_values(const qs_log *log, qs_error *error);

/* The index of the kind of message with this name, or -1. */
int qs_kind_named(const qs_model *model, const qs_item *name);

#endif
