#ifndef QS_PROPERTIES_CRGC_COLLECT_H
#define QS_PROPERTIES_CRGC_COLLECT_H

#include "model/spec.h"

extern const qs_spec qs_crgc_collect;

#endif
