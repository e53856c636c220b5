/* Characters in UTF-8, and the pairs of surrogates in which UTF-16 writes those past U+FFFF. */
#ifndef QS_MODEL_UTF8_H
#define QS_MODEL_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline bool qs_is_high_surrogate(uint32_t unit)
{
    return unit >> 10 == 0x36;
}

static inline bool qs_is_low_surrogate(uint32_t unit)
{
    return unit >> 10 == 0x37;
}

static inline bool qs_is_surrogate(uint32_t unit)
{
    return qs_is_high_surrogate(unit) || qs_is_low_surrogate(unit);
}

static inline uint32_t qs_join_surrogates(uint32_t high, uint32_t low)
{
    return 0x10000 + ((high & 0x3ff) << 10 | (low & 0x3ff));
}

/* Returns how many bytes it has written, which is at most 4. */
static inline size_t qs_encode_utf8(uint32_t code, unsigned char *bytes)
{
    static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
    const size_t extra = (size_t)(code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    for (size_t at = extra; at > 0; at--, code >>= 6)
        bytes[at] = (unsigned char)(0x80 | (code & 0x3f));
    bytes[0] = (unsigned char)(leads[extra] | code);
    return extra + 1;
}

#endif
