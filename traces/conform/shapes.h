/* Whether a log's value has the form of a state or a message, whatever the run. */
#ifndef QS_TRACES_CONFORM_SHAPES_H
#define QS_TRACES_CONFORM_SHAPES_H

#include "model/protocol.h"
#include "traces/conform/line.h"

/* `object` may be NULL, and any part of it may be "?". `holder` names the record in an error. */
bool qs_check_logged_record(const qs_item *object, const qs_field *fields, const char *holder,
                            qs_error *error);

#endif
