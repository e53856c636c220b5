/* A first pass over DOT, for what cgraph takes badly. It passes in silence over a string or a comment that
 * has no end, and over all that follows an @. And it moves every node's attributes for each new one, so a
 * small file with thousands of them would take minutes. */
#ifndef QS_CLI_DOT_SCAN_H
#define QS_CLI_DOT_SCAN_H

#include "model/error.h"

enum { CLI_MOST_ATTRIBUTES = 250 };

bool cli_scan_dot(const char *text, qs_error *error);

#endif
