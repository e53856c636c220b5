#ifndef QS_MODEL_DRL_COLLECT_PROTOCOL_H
#define QS_MODEL_DRL_COLLECT_PROTOCOL_H

#include "model/protocol.h"

extern const qs_protocol qs_drl_collect_protocol;

#endif
