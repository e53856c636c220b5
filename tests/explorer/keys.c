/* Keys, their sort and their packed runs, against plain arrays. */
#include "explorer/breadth/runs.h"
#include "explorer/breadth/sort.h"
#include "model/random.h"
#include "tests/explorer/checks.h"
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <string.h>
#include <unistd.h>

TestSuite(keys, .init = enter_scratch_directory, .fini = leave_scratch_directory);

enum { MOST = 4 * QS_SEGMENT_KEYS };

/* They lie on both sides of each size at which the code changes its way. */
static const size_t sizes[] = {1,
                               2,
                               15,
                               16,
                               17,
                               48,
                               49,
                               300,
                               2047,
                               2048,
                               QS_SEGMENT_KEYS - 1,
                               QS_SEGMENT_KEYS,
                               QS_SEGMENT_KEYS + 1,
                               2 * (size_t)QS_SEGMENT_KEYS,
                               MOST};
/* The bits in which keys differ. */
static const uint64_t masks[] = {
    0, 0xff, 0x3fff, 0xffffff, 0x00007c0003e0001f, 0xff00000000000000, 0x8000000000000fff, UINT64_MAX};
enum { SIZES = sizeof sizes / sizeof *sizes, MASKS = sizeof masks / sizeof *masks };

static uint64_t draw_bits(uint64_t *random)
{
    const uint64_t high = qs_random_below(random, 1ULL << 32);
    return high << 32 | qs_random_below(random, 1ULL << 32);
}

static void draw_keys(uint64_t *random, qs_key *keys, size_t count, uint64_t mask)
{
    for (size_t at = 0; at < count; at++) {
        const uint64_t bits = draw_bits(random) & mask;
        keys[at] = bits ? bits : UINT64_MAX;
    }
}

static int compare(const void *left, const void *right)
{
    const qs_key x = *(const qs_key *)left, y = *(const qs_key *)right;
    return (x > y) - (x < y);
}

static size_t sort_plainly(qs_key *keys, size_t count)
{
    qsort(keys, count, sizeof *keys, compare);
    size_t distinct = 0;
    for (size_t at = 0; at < count; at++)
        if (at == 0 || keys[at] != keys[at - 1])
            keys[distinct++] = keys[at];
    return distinct;
}

static void assert_same_keys(const qs_key *got, size_t got_count, const qs_key *wanted, size_t count)
{
    cr_assert(got_count == count && memcmp(got, wanted, count * sizeof *got) == 0,
              "got %zu keys that are not the %zu wanted", got_count, count);
}

Test(keys, the_sort_agrees_with_qsort)
{
    static qs_key keys[MOST], spare[MOST], wanted[MOST];
    uint64_t random = 1;
    for (size_t at = 0; at < (size_t)SIZES * MASKS; at++) {
        size_t count = sizes[at % SIZES];
        draw_keys(&random, keys, count, masks[at / SIZES]);
        memcpy(wanted, keys, sizeof keys);
        const size_t distinct = sort_plainly(wanted, count);
        const qs_key *sorted = qs_sort_distinct(keys, spare, &count);
        assert_same_keys(sorted, count, wanted, distinct);
    }
}

static void assert_run_has(qs_run_tools *tools, const qs_run *run, const qs_key *wanted, size_t count)
{
    static qs_key got[MOST + QS_BLOCK_KEYS];
    size_t filled = 0;
    for (const qs_segment *segment = run->segments; segment < run->segments + run->segment_count; segment++) {
        const size_t blocks = qs_blocks_in(segment);
        filled += qs_unpack_blocks(tools, segment, 0, (blocks + 1) / 2, got + filled);
        if (blocks > 1)
            filled += qs_unpack_blocks(tools, segment, (blocks + 1) / 2, blocks, got + filled);
    }
    assert_same_keys(got, filled, wanted, count);
    cr_assert(run->count == count && run->last == wanted[count - 1]);
}

/* The queries are some of the run's own keys, their neighbours, and others. */
static void assert_subtracts(uint64_t *random, qs_run_tools *tools, const qs_run *run, const qs_key *own)
{
    static qs_key queries[MOST], wanted[MOST];
    size_t count = sizes[qs_random_below(random, SIZES)], left = 0;
    draw_keys(random, queries, count, UINT64_MAX);
    for (size_t at = 0; at < count; at++) {
        const qs_key near = own[qs_random_below(random, run->count)] + qs_random_below(random, 3) - 1;
        queries[at] = near && at % 8 != 7 ? near : queries[at];
    }
    count = sort_plainly(queries, count);
    for (size_t at = 0; at < count; at++)
        if (!bsearch(&queries[at], own, run->count, sizeof *own, compare))
            wanted[left++] = queries[at];
    assert_same_keys(queries, qs_subtract_run(tools, run, queries, count), wanted, left);
}

static void try_runs(void *context)
{
    static qs_key all[MOST], halves[2][MOST];
    qs_run_tools *tools = context;
    uint64_t random = 2;
    for (size_t round = 0; round < (size_t)SIZES * MASKS; round++) {
        draw_keys(&random, all, sizes[round % SIZES], masks[round / SIZES]);
        const size_t count = sort_plainly(all, sizes[round % SIZES]);
        if (count < 2)
            continue;
        /* The halves are mixed, or one lies wholly below the other. */
        size_t counts[2] = {0};
        for (size_t at = 0; at < count; at++) {
            const size_t side = round % 4 == 0 ? at >= count / 2 : at < 2 ? at : qs_random_below(&random, 2);
            halves[side][counts[side]++] = all[at];
        }
        qs_run *runs[3] = {qs_pack_run(tools, halves[0], counts[0])};
        runs[1] = qs_pack_run(tools, halves[1], counts[1]);
        runs[2] = qs_merge_runs(tools, runs[round / 4 % 2], runs[1 - round / 4 % 2]);
        for (size_t at = 0; at < 3; at++) {
            assert_run_has(tools, runs[at], at < 2 ? halves[at] : all, at < 2 ? counts[at] : count);
            assert_subtracts(&random, tools, runs[at], at < 2 ? halves[at] : all);
            qs_run_free(tools->storage, runs[at]);
        }
    }
}

static void assert_runs_work(size_t memory, const char *directory)
{
    qs_budget budget = {memory};
    qs_storage storage;
    qs_pool pool = {0};
    qs_error error;
    cr_assert(qs_storage_open(&storage, &budget, directory, &error), "%s", error.message);
    qs_run_tools *tools = qs_run_tools_new(&storage, &pool);
    cr_assert(qs_guarded(&pool, try_runs, tools, &error), "%s", error.message);
    cr_assert(!directory || lseek(storage.file, 0, SEEK_END) > 0);
    qs_run_tools_free(tools);
    qs_storage_close(&storage);
    qs_pool_free(&pool);
    cr_assert_eq(atomic_load(&budget.used), 0);
}

Test(keys, runs_in_memory_pack_merge_and_subtract)
{
    assert_runs_work(1 << 26, NULL);
}

Test(keys, runs_on_disk_pack_merge_and_subtract)
{
    assert_runs_work(1 << 14, "room");
}

/* Each part gets every width, with its least, its greatest or a random number of that width. */
static void try_packings(void *context)
{
    qs_thread *thread = context;
    uint64_t random = 3;
    unsigned packings = 0;
    for (unsigned widths = 0; widths < 29 * 32 * 32; widths++) {
        qs_parts parts;
        for (unsigned part = 0; part < QS_PARTS; part++) {
            const uint32_t least = 1U << (widths >> 5 * (QS_PARTS - 1 - part) & 31);
            const uint32_t choices[] = {0, least - 1, (uint32_t)qs_random_below(&random, least)};
            parts.number[part] = least + choices[qs_random_below(&random, 3)];
        }
        /* The part that leads the key is the one that is limited to 29 bits. */
        parts = qs_rotate_parts(parts, QS_PARTS - thread->layout->leading_part);
        const qs_key key = qs_key_of_parts(thread, parts);
        const qs_parts back = qs_parts_of(thread, key);
        if (!key || key != qs_key_of_parts(thread, parts) || memcmp(&back, &parts, sizeof parts) != 0)
            cr_assert_fail("%u, %u, %u", parts.number[0], parts.number[1], parts.number[2]);
        packings |= key >> 63 ? 1U << (key >> 61) : 1;
    }
    cr_assert_eq(packings, 0xf1, "each of the five packings must have been used");
}

static void pack_too_much(void *context)
{
    qs_key_of_parts(context, (qs_parts){{1U << 29, 1U << 29, 1U << 29}});
}

Test(keys, each_packing_gives_its_parts_back)
{
    const qs_model model = model_from("mac");
    const qs_layout layout = qs_layout_for(&model, (qs_form){0});
    static qs_space space;
    qs_thread thread;
    qs_error error;
    cr_assert(qs_space_init(&space, &layout, 1 << 26, false, 1));
    qs_thread_init(&thread, &space);
    cr_assert(qs_guarded(&thread.pool, try_packings, &thread, &error), "%s", error.message);
    cr_assert(!qs_guarded(&thread.pool, pack_too_much, &thread, &error) && error.cause == QS_NO_MEMORY);
    qs_thread_free(&thread);
    qs_space_free(&space);
}
