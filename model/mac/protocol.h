#ifndef QS_MODEL_MAC_PROTOCOL_H
#define QS_MODEL_MAC_PROTOCOL_H

#include "model/protocol.h"

extern const qs_protocol qs_mac_protocol;
extern const qs_record mac_cycle_record;

#endif
