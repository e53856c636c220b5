/* A reduced state takes many times as long as an exact one, since the moves of its parts cannot be reused. So
 * in a large space, a reduction that saves little is better left out. In a tiny one, testing an assumed
 * reduction takes longer than the exact search does. */
#ifndef QS_EXPLORER_DRIVER_COSTS_H
#define QS_EXPLORER_DRIVER_COSTS_H

#include "explorer/driver/inquiry.h"

/* It does nothing if the user has named the reductions. `*known` gains anything real that its trials find. */
bool qs_drop_costly_reductions(qs_inquiry *inquiry, qs_finding *known, qs_error *error);

#endif
