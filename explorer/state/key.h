/* A state's key: the numbers of its three parts, packed into 64 bits with nothing lost. Usually each has 21
 * bits. Otherwise the top bit is set, and the next two name another packing. If no packing fits, the last two
 * numbers go into a record, which is slower and no less exact. */
#ifndef QS_EXPLORER_STATE_KEY_H
#define QS_EXPLORER_STATE_KEY_H

#include "explorer/state/thread.h"

typedef uint64_t qs_key; /* never 0 */

typedef struct qs_parts {
    uint32_t number[QS_PARTS];
} qs_parts;

enum { QS_USUAL_WIDTH = 21 };

qs_key qs_unusual_key(qs_thread *thread, qs_parts parts);
qs_parts qs_unusual_parts(const qs_thread *thread, qs_key key);

static inline qs_parts qs_rotate_parts(qs_parts parts, unsigned by)
{
    const uint32_t *of = parts.number;
    return by == 1 ? (qs_parts){{of[1], of[2], of[0]}} : by == 2 ? (qs_parts){{of[2], of[0], of[1]}} : parts;
}

static inline qs_key qs_key_of_parts(qs_thread *thread, qs_parts parts)
{
    parts = qs_rotate_parts(parts, thread->layout->leading_part);
    if ((parts.number[0] | parts.number[1] | parts.number[2]) >> QS_USUAL_WIDTH)
        return qs_unusual_key(thread, parts);
    return ((qs_key)parts.number[0] << QS_USUAL_WIDTH | parts.number[1]) << QS_USUAL_WIDTH | parts.number[2];
}

static inline qs_parts qs_parts_of(const qs_thread *thread, qs_key key)
{
    enum { MASK = (1 << QS_USUAL_WIDTH) - 1 };
    const qs_parts parts =
        key >> QS_PARTS * QS_USUAL_WIDTH
            ? qs_unusual_parts(thread, key)
            : (qs_parts){{(uint32_t)(key >> 2 * QS_USUAL_WIDTH), key >> QS_USUAL_WIDTH & MASK, key & MASK}};
    return qs_rotate_parts(parts, QS_PARTS - thread->layout->leading_part);
}

#endif
