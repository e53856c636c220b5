/* qs_pick and qs_pick_subset, as they are in a rule of interface 2. */
#ifndef QS_MODEL_PICKS_H
#define QS_MODEL_PICKS_H

#include "model/protocol.h"

qs_ref qs_pick_ref_argument(qs_host *host, const qs_set *from);
qs_set qs_pick_set_argument(qs_host *host, const qs_set *from, qs_int least, qs_int most);

#endif
