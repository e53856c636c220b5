#ifndef QS_MODEL_DRL_PROTOCOL_H
#define QS_MODEL_DRL_PROTOCOL_H

#include "model/protocol.h"

extern const qs_protocol qs_drl_protocol;
/* The shape of a drl_refob. */
extern const qs_record drl_refob_record;

#endif
