/* One check, which may take several searches: to test claims, to do without a false one, and to confirm a
 * finding. */
#ifndef QS_EXPLORER_DRIVER_INQUIRY_H
#define QS_EXPLORER_DRIVER_INQUIRY_H

#include "explorer/driver/details.h"

typedef struct qs_inquiry {
    qs_task task; /* of the main search. Its claims shrink as some prove false */
    qs_details *details;
    uint64_t exactly_searched; /* the states at the last of the details' `exact_bounds` */
} qs_inquiry;

/* The main task, but breadth first, with no checkpoint, and with these claims as far as they have not proved
 * false. */
qs_task qs_side_task(const qs_inquiry *inquiry, const qs_model *model, unsigned claims, size_t most_states);

/* Turns a claim off for the rest of the check, with any that depends on it. */
void qs_drop_claim(qs_inquiry *inquiry, unsigned claim, const char *why);

/* Searches, and starts again without each claim that proves false. Free the result's finding in any case. */
bool qs_run_task(qs_inquiry *inquiry, qs_task task, qs_result *result, qs_error *error);

#endif
