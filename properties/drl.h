#ifndef QS_PROPERTIES_DRL_H
#define QS_PROPERTIES_DRL_H

#include "model/spec.h"

extern const qs_spec qs_drl;

#endif
