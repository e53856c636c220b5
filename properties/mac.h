#ifndef QS_PROPERTIES_MAC_H
#define QS_PROPERTIES_MAC_H

#include "model/spec.h"

extern const qs_spec qs_mac;

#endif
