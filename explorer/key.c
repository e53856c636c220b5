#include "explorer/key.h"

enum { IN_A_RECORD = 3 };

/* The bits for each part in packings 1 and 2. */
static const unsigned widths[][QS_PARTS] = {[1] = {17, 19, 26}, [2] = {24, 19, 19}};

qs_key qs_unusual_key(qs_worker *worker, qs_parts parts)
{
    for (unsigned packing = 1; packing < IN_A_RECORD; packing++) {
        qs_key key = packing;
        uint32_t excess = 0;
        for (unsigned part = 0; part < QS_PARTS; part++) {
            excess |= parts.number[part] >> widths[packing][part];
            key = key << widths[packing][part] | parts.number[part];
        }
        if (!excess)
            return key;
    }
    if (parts.number[0] >> (QS_PACKING_SHIFT - 32))
        qs_worker_exhausted(worker);
    return (qs_key)IN_A_RECORD << QS_PACKING_SHIFT |
           qs_pair(parts.number[0], qs_intern(worker, QS_WORDS, parts.number + 1, QS_PARTS - 1));
}

qs_parts qs_unusual_parts(const qs_worker *worker, qs_key key)
{
    const unsigned packing = (unsigned)(key >> QS_PACKING_SHIFT);
    if (packing == IN_A_RECORD) {
        const uint32_t *rest = qs_words(worker->interner, (qs_id)key);
        return (qs_parts){{(uint32_t)(key << 2 >> 34), rest[0], rest[1]}};
    }
    qs_parts parts;
    for (unsigned part = QS_PARTS; part-- > 0; key >>= widths[packing][part])
        parts.number[part] = (uint32_t)key & ((1U << widths[packing][part]) - 1);
    return parts;
}
