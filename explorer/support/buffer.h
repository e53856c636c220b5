/* A growing array. Growing it gives up on the pool's guard if memory runs out, as the pool itself does. */
#ifndef QS_EXPLORER_SUPPORT_BUFFER_H
#define QS_EXPLORER_SUPPORT_BUFFER_H

#include "model/pool.h"

/* Starts as {0}. */
typedef struct qs_buffer {
    void *items;
    size_t count, bytes;
} qs_buffer;

_Noreturn void qs_out_of_memory(qs_pool *pool);

/* Makes the buffer longer than `bytes`. It is false, and does not give up, if memory runs out. */
bool qs_buffer_reserve(qs_buffer *buffer, size_t bytes);
void qs_buffer_free(qs_buffer *buffer);

/* Room for `more` items at the end. The caller counts those that it fills. */
static inline void *qs_buffer_room(qs_pool *pool, qs_buffer *buffer, size_t item_size, size_t more)
{
    const size_t needed = (buffer->count + more) * item_size;
    if (needed >= buffer->bytes && !qs_buffer_reserve(buffer, needed))
        qs_out_of_memory(pool);
    return (unsigned char *)buffer->items + buffer->count * item_size;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `type` is a type. */
#define QS_APPEND(pool, buffer, type, value)                                                                 \
    do {                                                                                                     \
        type const appended = value;                                                                         \
        *(type *)qs_buffer_room(pool, buffer, sizeof(type), 1) = appended;                                   \
        (buffer)->count++;                                                                                   \
    } while (0)

#define QS_ITEM(buffer, type, index) (((type *)(buffer)->items)[index])
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
