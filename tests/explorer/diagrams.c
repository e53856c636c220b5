/* Decision diagrams against sets kept as bits. */
#include "explorer/sets/diagram.h"
#include "model/random.h"
#include "tests/explorer/checks.h"

#include <criterion/criterion.h>

enum { LEVELS = 3, VALUES = 4, MEMBERS = 64 };

static void spell(unsigned member, uint32_t *values)
{
    for (int level = 0; level < LEVELS; level++, member /= VALUES)
        values[level] = 1 + member % VALUES;
}

static qs_mdd diagram_of(qs_forest *forest, uint64_t bits)
{
    const size_t first = forest->loose.count;
    for (; bits; bits &= bits - 1) {
        uint32_t values[LEVELS];
        spell((unsigned)__builtin_ctzll(bits), values);
        qs_add_loose_edge(forest, 0, values[0], qs_singleton(forest, values + 1, LEVELS - 1));
    }
    return qs_finish_loose_node(forest, first);
}

static void assert_is(qs_forest *forest, qs_mdd node, uint64_t bits)
{
    cr_assert_eq(node, diagram_of(forest, bits));
    cr_assert(qs_mdd_size(forest, node) == (unsigned)__builtin_popcountll(bits));
    for (unsigned member = 0; member < MEMBERS; member++) {
        uint32_t values[LEVELS];
        spell(member, values);
        if (qs_mdd_has(forest, node, values) != (bits >> member & 1))
            cr_assert_fail("the member %u is wrong", member);
    }
}

static void never_stop(void *context)
{
    (void)context;
}

static void combine_random_sets(void *thread)
{
    qs_forest forest;
    uint64_t random = 2001;
    qs_forest_init(&forest, thread, never_stop, NULL);
    for (int round = 0; round < 300; round++) {
        uint64_t left = qs_random(&random), right = qs_random(&random);
        for (int thinning = round % 6; thinning > 0; thinning--)
            left &= qs_random(&random);
        right |= round % 2 ? left : 0;
        const qs_mdd a = diagram_of(&forest, left), b = diagram_of(&forest, right);
        assert_is(&forest, qs_union(&forest, a, b), left | right);
        assert_is(&forest, qs_intersection(&forest, a, b), left & right);
        assert_is(&forest, qs_difference(&forest, a, b), left & ~right);
        assert_is(&forest, qs_difference(&forest, b, a), right & ~left);
    }
    qs_forest_free(&forest, &((qs_thread *)thread)->space->budget);
}

Test(diagrams, equal_sets_are_one_node_however_they_were_made)
{
    const qs_model model = model_from("mac");
    const qs_layout layout = qs_layout_for(&model, (qs_form){0});
    qs_space space;
    qs_thread thread;
    cr_assert(qs_space_init(&space, &layout, 64 << 20, true, 1));
    qs_thread_init(&thread, &space);
    const size_t before = space.budget.used;
    cr_assert(qs_guarded(&thread.pool, combine_random_sets, &thread, &thread.error));
    cr_assert_eq(space.budget.used, before);
    qs_thread_free(&thread);
    qs_space_free(&space);
}
