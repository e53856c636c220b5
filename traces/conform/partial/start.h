/* The first states with which the run of a log of version 2 can begin. */
#ifndef QS_TRACES_CONFORM_PARTIAL_START_H
#define QS_TRACES_CONFORM_PARTIAL_START_H

#include "model/start.h"
#include "traces/conform/partial/facts.h"

/* As qs_each_first_state. If the header's "start" has every pick, only that state is visited. Otherwise all
 * are, and the visitor must compare them with it. */
bool qs_each_fitting_start(const qs_facts *facts, qs_first_state_visitor *visit, void *context,
                           qs_error *error);

#endif
