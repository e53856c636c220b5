#ifndef QS_PROPERTIES_PONY_H
#define QS_PROPERTIES_PONY_H

#include "model/pony/state.h"

extern const qs_definition qs_pony;

#endif
