#ifndef QS_MODEL_WEIGHTED_PROTOCOL_H
#define QS_MODEL_WEIGHTED_PROTOCOL_H

#include "model/protocol.h"

extern const qs_protocol qs_mac_weighted_protocol, qs_orca_mac_protocol;

#endif
