/* The native map, against a plain array. */
#include "runtime/core/map.h"

#include <criterion/criterion.h>

Test(native_map, agrees_with_an_array)
{
    enum { KEYS = 300 };
    typedef struct entry {
        qs_ref key;
        int64_t value[2];
    } entry;
    static qs_rt_runtime runtime;
    static qs_rt_context host = {.runtime = &runtime};
    qs_rt_depot_open(&runtime.depot, 0);
    qs_rt_pool_open(&host.pool, &runtime.depot);
    uint64_t random = 7;
    int64_t values[KEYS] = {0};
    qs_map map = {0};
    size_t count = 0, wrong = 0;
    for (int64_t step = 1; step < 200000; step++) {
        const size_t key = qs_random_below(&random, step / 5000 % 3 ? KEYS : 12);
        const bool adds = qs_random_below(&random, 8) < (step / 10000 % 2 ? 0 : 6);
        count += (size_t)adds - (values[key] != 0);
        values[key] = adds ? step : 0;
        if (adds)
            ((entry *)qs_rt_map_put(&host, &map, sizeof(entry), 16 * key + 16))->value[1] = step;
        else
            qs_rt_map_erase(&host, &map, sizeof(entry), 16 * key + 16);
        if (step % 97)
            continue;
        qs_map copy = qs_rt_map_copy(&host, &map, sizeof(entry));
        qs_rt_map_clear(&host, step % 2 ? &map : &copy);
        map = step % 2 ? copy : map;
        for (size_t each = 0; each < KEYS; each++) {
            const entry *found = qs_rt_map_get(&map, sizeof(entry), 16 * each + 16);
            wrong += (found ? found->value[1] : 0) != values[each] || map.count != count;
        }
    }
    cr_assert_eq(wrong, 0);
    qs_rt_depot_close(&runtime.depot);
}
