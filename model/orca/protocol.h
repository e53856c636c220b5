#ifndef QS_MODEL_ORCA_PROTOCOL_H
#define QS_MODEL_ORCA_PROTOCOL_H

#include "model/protocol.h"

extern const qs_protocol qs_orca_protocol;

#endif
