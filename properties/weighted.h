#ifndef QS_PROPERTIES_WEIGHTED_H
#define QS_PROPERTIES_WEIGHTED_H

#include "model/spec.h"

extern const qs_spec qs_mac_weighted, qs_orca_mac;

#endif
