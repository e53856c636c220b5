#include "explorer/state/key.h"

enum { PACKING_SHIFT = 61, UNUSUAL = 4, IN_A_RECORD = 3, FIRST_BESIDE_A_RECORD = PACKING_SHIFT - 32 };

/* The bits for each part. */
static const unsigned widths[IN_A_RECORD][QS_PARTS] = {{15, 21, 25}, {24, 18, 19}, {25, 10, 26}};

qs_key qs_unusual_key(qs_thread *thread, qs_parts parts)
{
    for (unsigned packing = 0; packing < IN_A_RECORD; packing++) {
        qs_key key = UNUSUAL | packing;
        uint32_t excess = 0;
        for (unsigned part = 0; part < QS_PARTS; part++) {
            excess |= parts.number[part] >> widths[packing][part];
            key = key << widths[packing][part] | parts.number[part];
        }
        if (!excess)
            return key;
    }
    if (parts.number[0] >> FIRST_BESIDE_A_RECORD)
        qs_out_of_memory(&thread->pool);
    return (qs_key)(UNUSUAL | IN_A_RECORD) << PACKING_SHIFT |
           qs_pair(parts.number[0], qs_intern(thread, QS_WORDS, parts.number + 1, QS_PARTS - 1));
}

qs_parts qs_unusual_parts(const qs_thread *thread, qs_key key)
{
    const unsigned packing = (unsigned)(key >> PACKING_SHIFT) - UNUSUAL;
    if (packing == IN_A_RECORD) {
        const uint32_t *rest = qs_words(thread->interner, (qs_id)key);
        return (qs_parts){{(uint32_t)(key >> 32) & ((1U << FIRST_BESIDE_A_RECORD) - 1), rest[0], rest[1]}};
    }
    qs_parts parts;
    for (unsigned part = QS_PARTS; part-- > 0; key >>= widths[packing][part])
        parts.number[part] = (uint32_t)key & ((1U << widths[packing][part]) - 1);
    return parts;
}
