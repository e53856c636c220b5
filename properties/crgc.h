/* CRGC's three models, with their properties. qs_define makes a spec of one. */
#ifndef QS_PROPERTIES_CRGC_H
#define QS_PROPERTIES_CRGC_H

#include "model/crgc/actor.h"

extern const qs_definition qs_crgc, qs_crgc_monitors, qs_crgc_exile;

#endif
