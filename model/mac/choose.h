/* The arguments of DETECT and COLLECT, for every detector of MAC's kind. */
#ifndef QS_MODEL_MAC_CHOOSE_H
#define QS_MODEL_MAC_CHOOSE_H

#include "model/mac/state.h"
#include "model/protocol.h"

/* `stride` is that of the entries of a perception's `external`. */
qs_set mac_pick_cycle(qs_host *host, const mac_detector *k, size_t stride);
void mac_choose_collect(qs_host *host, const void *self, qs_args *args);

#endif
