#ifndef QS_PROPERTIES_ORCA_H
#define QS_PROPERTIES_ORCA_H

#include "model/spec.h"

extern const qs_spec qs_orca;

#endif
