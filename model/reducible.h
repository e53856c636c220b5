/* What a protocol may declare so that the explorer visits fewer states. */
#ifndef QS_MODEL_REDUCIBLE_H
#define QS_MODEL_REDUCIBLE_H

#include "model/spec.h"

typedef struct qs_reducible {
    qs_ref (*service_channel)(const void *message);
} qs_reducible;

#endif
