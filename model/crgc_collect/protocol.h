#ifndef QS_MODEL_CRGC_COLLECT_PROTOCOL_H
#define QS_MODEL_CRGC_COLLECT_PROTOCOL_H

#include "model/protocol.h"

extern const qs_protocol qs_crgc_collect_protocol;

#endif
