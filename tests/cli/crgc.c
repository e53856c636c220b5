/* The ports from TLA+, held against the counts of TLC 1.7.4. */
#include "tests/support/command.h"
#include "tests/support/sampling.h"

#include <criterion/criterion.h>

TestSuite(ports, .init = enter_scratch_directory, .fini = leave_scratch_directory);

#define EXAMPLE(name) "$SOURCE_DIR/examples/protocols/" name ".c"

static void assert_count(const char *model, int status, long long states)
{
    assert_shell(status, status ? "incomplete" : "holds", "quiesce check %s --reduce none --json", model);
    cr_assert_eq(output_number("states"), states, "%s has %lld states", model, output_number("states"));
}

Test(ports, crgc_has_the_states_of_its_specification)
{
    assert_count("crgc --actors 2 --sends 1", 0, 27151);
    assert_count("crgc --actors 3 --sends 0", 0, 41556);
    assert_count("crgc-monitors --actors 1 --sends 1", 0, 2700);
    assert_count("crgc-exile --actors 1 --nodes 2 --sends 1", 0, 17290);
    assert_count("crgc --actors 5 --sends 3 --depth 3", 3, 340);
    assert_count("crgc-monitors --actors 4 --sends 3 --depth 3", 3, 629);
    assert_count("crgc-exile --actors 4 --nodes 3 --sends 3 --depth 3", 3, 3491);
}

LARGE_TEST(ports, the_rings_have_the_states_of_theirs)
{
    assert_count(EXAMPLE("ewd840") " --actors 3", 0, 302);
    assert_count(EXAMPLE("ewd840") " --actors 4", 0, 1566);
    assert_count(EXAMPLE("ewd998") " --actors 2", 0, 6876);
    assert_count(EXAMPLE("ewd998") " --actors 3", 0, 1520618);
}

LARGE_TEST(ports, each_property_and_each_faulty_variant_fails_somewhere)
{
    static const char *const cases[][2] = {
        {"crgc --actors 3 --variant no-created", "sound"},
        {"crgc --variant no-counts", "sound"},
        {"crgc --variant no-counts", "sufficient"},
        {"crgc --variant no-closure", "sound"},
        {"crgc --variant no-deactivated", "complete"},
        {"crgc-monitors --sends 0 --variant no-monitors", "sound"},
        {"crgc-monitors --actors 1 --variant no-sticky", "sound"},
        {"crgc-exile --variant no-ingress", "sound"},
        {"crgc-exile --actors 1 --variant silent-drop", "complete"},
        {"crgc-exile --actors 1 --variant no-sticky", "up-to-a-fault"},
        {EXAMPLE("ewd840") " --variant stays-white", "sound"},
        {EXAMPLE("ewd840") " --variant stays-white", "inductive"},
        {EXAMPLE("ewd840"), "ends"},
        {EXAMPLE("ewd998") " --variant stays-white", "sound"},
        {EXAMPLE("ewd998") " --variant stays-white", "inductive"},
        {EXAMPLE("ewd998") " --actors 2 --variant one-round", "live"},
    };
    for (size_t at = 0; at < sizeof cases / sizeof *cases; at++) {
        assert_shell(1, "violated", "quiesce check %s --property %s --json", cases[at][0], cases[at][1]);
        cr_assert_str_eq(output_string("property"), cases[at][1]);
        assert_shell(
            0, "reproduced",
            "quiesce replay %1$zu && quiesce show %1$zu --format script > s && quiesce replay --script s",
            at + 1);
    }
}

LARGE_TEST(ports, the_views_and_the_symmetry_of_crgc_are_true)
{
    static const char *const models[] = {"crgc --actors 3 --sends 1 --depth 6", "crgc-monitors --depth 5",
                                         "crgc-exile --depth 4", "crgc-exile --actors 1"};
    for (size_t at = 0; at < sizeof models / sizeof *models; at++) {
        assert_shell(at < 3 ? 3 : 0, "\"views\"", "quiesce check %s --reduce symmetry --verify --json",
                     models[at]);
        cr_assert_eq(json_array_size(json_object_get(output_json(), "false_claims")), 0, "%s", models[at]);
    }
}

Test(ports, simulate_finds_a_fault_among_many_actors_and_shrinks_it)
{
    assert_shell(1, "violated",
                 "quiesce simulate crgc-exile --actors 8 --nodes 3 --sends 9 --variant no-counts --json");
    cr_assert_leq(output_number("steps"), 8);
    assert_shell(0, "appears quiescent", "quiesce show 1 --format html");
}
