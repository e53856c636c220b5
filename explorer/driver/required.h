/* A reduction may hide a witness, or show one that no real run has. So after a reduced search, each required
 * witness is looked for again as a goal, whose run is confirmed like a counterexample. */
#ifndef QS_EXPLORER_DRIVER_REQUIRED_H
#define QS_EXPLORER_DRIVER_REQUIRED_H

#include "explorer/driver/inquiry.h"

/* Corrects the witnesses of a result that has no finding, or sets its `stopped_by`. */
bool qs_decide_required_witnesses(const qs_inquiry *inquiry, qs_result *result, qs_error *error);

#endif
