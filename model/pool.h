/* The reference host's memory. A pool is released as a whole, so a failed allocation can jump out of a rule
 * or a property without leaking, and neither needs a line of error handling. */
#ifndef QS_MODEL_POOL_H
#define QS_MODEL_POOL_H

#include "model/error.h"

#include <stddef.h>

enum { QS_POOL_CLASSES = 40 };

/* Starts as {0}. */
typedef struct qs_pool {
    struct qs_chunk *chunks;
    unsigned char *next, *end;
    void *free_blocks[QS_POOL_CLASSES];
    bool has_free_blocks;
    bool is_used; /* since the last reset */
    struct qs_escape *escape;
} qs_pool;

/* Runs `work`, and is false if that gave up or the pool ran out of memory. Calls may nest. Everything that
 * allocates from a pool must run inside one. */
bool qs_guarded(qs_pool *pool, void (*work)(void *context), void *context, qs_error *error);

/* Ends the innermost qs_guarded on this pool. */
_Noreturn void qs_give_up(qs_pool *pool, const qs_error *error);

/* Zeroed, and never NULL. */
void *qs_pool_take(qs_pool *pool, size_t size) __attribute__((returns_nonnull));
void qs_pool_give(qs_pool *pool, void *block, size_t size);

/* Makes `block`, of `*size` bytes, at least `needed` bytes long, and updates `*size`. */
void *qs_pool_grow(qs_pool *pool, void *block, size_t *size, size_t needed) __attribute__((returns_nonnull));

/* Forgets every block, and keeps some memory for reuse. */
void qs_pool_reset(qs_pool *pool);
void qs_pool_free(qs_pool *pool);

#endif
