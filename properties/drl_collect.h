#ifndef QS_PROPERTIES_DRL_COLLECT_H
#define QS_PROPERTIES_DRL_COLLECT_H

#include "model/spec.h"

extern const qs_spec qs_drl_collect;

#endif
