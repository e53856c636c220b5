/* Reading values as model/print.h writes them, for the arguments of a step of interface 2. */
#ifndef QS_TRACES_VALUES_H
#define QS_TRACES_VALUES_H

#include "model/arguments.h"

/* It gives up, and says what it expected, if the text is not of the shape that the rule picks. */
typedef struct qs_text_source {
    qs_pick_source source;
    const char *at; /* the next argument, or the comma before it. The last is followed by ')' */
    bool needs_comma;
} qs_text_source;

qs_text_source qs_source_in_text(const char *text, bool needs_comma);

#endif
