/* What a claim says of properties can be tested only on a sample of a large search. So before that, the model
 * is searched with no claim at all, at bounds as large as a small effort allows. */
#ifndef QS_EXPLORER_DRIVER_EXACT_TEST_H
#define QS_EXPLORER_DRIVER_EXACT_TEST_H

#include "explorer/driver/inquiry.h"

/* If something is wrong at smaller bounds, each claim that hides it there is dropped. If it is wrong at the
 * model's own bounds too, `*known` becomes that finding. */
bool qs_test_exactly(qs_inquiry *inquiry, qs_finding *known, qs_error *error);

#endif
