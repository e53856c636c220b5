/* A state's key: the numbers of its three parts, packed into 64 bits with nothing lost. The top two bits say
 * how. Numbers too large for every packing put the last two in a record, which is slower and no less exact.
 */
#ifndef QS_EXPLORER_KEY_H
#define QS_EXPLORER_KEY_H

#include "explorer/worker.h"

typedef struct qs_parts {
    uint32_t number[QS_PARTS];
} qs_parts;

enum { QS_PACKING_SHIFT = 62, QS_USUAL_WIDTH = 21 };

qs_key qs_unusual_key(qs_worker *worker, qs_parts parts);
qs_parts qs_unusual_parts(const qs_worker *worker, qs_key key);

static inline qs_key qs_key_from(qs_worker *worker, qs_parts parts)
{
    if ((parts.number[0] >> (QS_USUAL_WIDTH - 1) | (parts.number[1] | parts.number[2]) >> QS_USUAL_WIDTH) !=
        0)
        return qs_unusual_key(worker, parts);
    return ((qs_key)parts.number[0] << QS_USUAL_WIDTH | parts.number[1]) << QS_USUAL_WIDTH | parts.number[2];
}

static inline qs_parts qs_parts_of(const qs_worker *worker, qs_key key)
{
    enum { MASK = (1 << QS_USUAL_WIDTH) - 1 };
    if (key >> QS_PACKING_SHIFT)
        return qs_unusual_parts(worker, key);
    return (qs_parts){{(uint32_t)(key >> 2 * QS_USUAL_WIDTH), key >> QS_USUAL_WIDTH & MASK, key & MASK}};
}

#endif
