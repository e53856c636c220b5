/* The pool, against blocks that each hold their own number. */
#include "runtime/memory/pool.h"
#include "model/random.h"

#include <criterion/criterion.h>
#include <string.h>

Test(pool, blocks_never_overlap_and_all_memory_comes_back)
{
    enum { BLOCKS = 3000, STEPS = 60000 };
    static qs_rt_depot depot;
    static qs_rt_pool pools[2];
    static struct {
        unsigned char *memory;
        size_t bytes;
    } blocks[BLOCKS];
    qs_rt_depot_open(&depot, 0);
    qs_rt_pool_open(&pools[0], &depot);
    qs_rt_pool_open(&pools[1], &depot);
    uint64_t random = 3;
    size_t wrong = 0;
    for (size_t step = 0; step < STEPS + BLOCKS; step++) {
        const size_t at = step < STEPS ? qs_random_below(&random, BLOCKS) : step - STEPS;
        qs_rt_pool *pool = &pools[qs_random_below(&random, 2)];
        if (blocks[at].memory) {
            for (size_t byte = 0; byte < blocks[at].bytes; byte += 1 + byte / 8)
                wrong += blocks[at].memory[byte] != (unsigned char)at;
            qs_rt_pool_give(pool, blocks[at].memory, blocks[at].bytes);
            blocks[at].memory = NULL;
        } else if (step < STEPS) {
            const size_t bytes = blocks[at].bytes =
                1 + qs_random_below(&random, (uint64_t)1 << (step % 500 ? step % 16 : 22));
            blocks[at].memory = memset(qs_rt_pool_take(pool, bytes), (unsigned char)at, bytes);
            wrong += bytes % QS_RT_LARGEST_FINE == 0 && (uintptr_t)blocks[at].memory % QS_RT_LARGEST_FINE;
        }
        if (step % 1000 == 0)
            qs_rt_depot_trim(&depot, (double)step, 1);
    }
    cr_assert_eq(wrong, 0);
    qs_rt_pool_empty(&pools[0]);
    qs_rt_pool_empty(&pools[1]);
    for (int period = 0; period < 3; period++)
        qs_rt_depot_trim(&depot, 2 * STEPS + period, 1);
    cr_assert(depot.pages.bytes == 0 && !depot.pages.regions && !depot.mappings.used &&
              !depot.mappings.spare);
    qs_rt_depot_close(&depot);
}
