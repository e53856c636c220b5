/* Which code a result came from. A checkpoint, a rank and a stored trace each carry this. */
#ifndef QS_MODEL_IDENTITY_H
#define QS_MODEL_IDENTITY_H

#include "model/spec.h"

/* Each is a hash of the code and data in loaded files. It leaves out debugging information, so it does not
 * depend on comments or on where a source lies. Each is 0 if a file cannot be read. */
typedef struct qs_identity {
    uint64_t build; /* of the file that holds Quiesce */
    uint64_t rules; /* of the other files that hold any part of the spec; `build` if there is none */
} qs_identity;

qs_identity qs_identity_of(const qs_spec *spec);

#endif
