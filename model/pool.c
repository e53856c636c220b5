#include "model/pool.h"
#include "model/calls.h"
#include "model/limits.h"

#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

enum { SMALLEST_SHIFT = 4, FIRST_CHUNK = 2048, LARGEST_CHUNK = 1 << 20, MOST_KEPT = 256 << 20 };

struct qs_chunk {
    struct qs_chunk *older;
    size_t size;
    unsigned char bytes[];
};

struct qs_escape {
    jmp_buf target;
    qs_error *error;
};

bool qs_guarded(qs_pool *pool, void (*work)(void *context), void *context, qs_error *error)
{
    struct qs_escape *const outer = pool->escape;
    struct qs_escape escape;
    escape.error = error;
    if (setjmp(escape.target)) {
        pool->escape = outer;
        return false;
    }
    pool->escape = &escape;
    work(context);
    pool->escape = outer;
    return true;
}

_Noreturn void qs_give_up(qs_pool *pool, const qs_error *error)
{
    if (pool->escape->error != error)
        *pool->escape->error = *error;
    qs_unwind_calls(pool->escape);
    longjmp(pool->escape->target, 1);
}

static _Noreturn void run_out(qs_pool *pool)
{
    qs_error_set(pool->escape->error, QS_NO_MEMORY, "out of memory");
    qs_give_up(pool, pool->escape->error);
}

static unsigned class_of(size_t size)
{
    return size <= 1U << SMALLEST_SHIFT ? SMALLEST_SHIFT : 64U - (unsigned)__builtin_clzll(size - 1);
}

static void add_chunk(qs_pool *pool, size_t needed)
{
    size_t size = pool->chunks ? 2 * pool->chunks->size : FIRST_CHUNK;
    size = size > LARGEST_CHUNK ? LARGEST_CHUNK : size;
    size = size < needed ? needed : size;
    struct qs_chunk *chunk = qs_may_allocate(size) ? malloc(sizeof *chunk + size) : NULL;
    if (!chunk)
        run_out(pool);
    chunk->older = pool->chunks;
    chunk->size = size;
    pool->chunks = chunk;
    pool->next = chunk->bytes;
    pool->end = chunk->bytes + size;
}

void *qs_pool_take(qs_pool *pool, size_t size)
{
    const unsigned size_class = class_of(size);
    if (size_class >= QS_POOL_CLASSES)
        run_out(pool);
    void *block = pool->free_blocks[size_class];
    if (block) {
        pool->free_blocks[size_class] = *(void **)block;
    } else {
        const size_t rounded = (size_t)1 << size_class;
        if (!pool->next || (size_t)(pool->end - pool->next) < rounded)
            add_chunk(pool, rounded);
        block = pool->next;
        pool->next += rounded;
        pool->is_used = true;
    }
    return memset(block, 0, size);
}

void qs_pool_give(qs_pool *pool, void *block, size_t size)
{
    if (!block)
        return;
    const unsigned size_class = class_of(size);
    *(void **)block = pool->free_blocks[size_class];
    pool->free_blocks[size_class] = block;
    pool->has_free_blocks = true;
}

void *qs_pool_grow(qs_pool *pool, void *block, size_t *size, size_t needed)
{
    if (block && needed <= *size)
        return block;
    const size_t rounded = (size_t)1 << class_of(needed < 64 ? 64 : needed);
    void *larger = qs_pool_take(pool, rounded);
    if (block)
        memcpy(larger, block, *size);
    qs_pool_give(pool, block, *size);
    *size = rounded;
    return larger;
}

static void free_chunks(struct qs_chunk *chunk)
{
    while (chunk) {
        struct qs_chunk *older = chunk->older;
        free(chunk);
        chunk = older;
    }
}

/* The next use will likely need as much, and the system would otherwise clear those pages each time. */
static void merge_chunks(qs_pool *pool)
{
    size_t size = 0;
    for (const struct qs_chunk *chunk = pool->chunks; chunk; chunk = chunk->older)
        size += chunk->size;
    free_chunks(pool->chunks->older);
    pool->chunks->older = NULL;
    struct qs_chunk *merged =
        size > LARGEST_CHUNK && size <= MOST_KEPT ? malloc(sizeof *merged + size) : NULL;
    if (!merged)
        return;
    free(pool->chunks);
    *merged = (struct qs_chunk){NULL, size};
    pool->chunks = merged;
}

void qs_pool_reset(qs_pool *pool)
{
    if (!pool->chunks)
        return;
    if (pool->chunks->older)
        merge_chunks(pool);
    pool->next = pool->chunks->bytes;
    pool->end = pool->next + pool->chunks->size;
    if (pool->has_free_blocks)
        memset(pool->free_blocks, 0, sizeof pool->free_blocks);
    pool->has_free_blocks = pool->is_used = false;
}

void qs_pool_free(qs_pool *pool)
{
    free_chunks(pool->chunks);
    *pool = (qs_pool){0};
}
