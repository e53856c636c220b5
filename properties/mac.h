#ifndef QS_PROPERTIES_MAC_H
#define QS_PROPERTIES_MAC_H

#include "model/mac/state.h"
#include "model/spec.h"

extern const qs_spec qs_mac;

/* The nodes of a detector's view. */
void mac_draw_perceived(qs_host *host, const mac_detector *k);

#endif
