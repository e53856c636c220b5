/* --engine, and the reductions that a protocol gets without declaring them. */
#include "tests/support/command.h"
#include "tests/support/sampling.h"

#include <criterion/criterion.h>
#include <stdint.h>

static void set_up(void)
{
    enter_copy_of_rules();
    run_shell("cp $SOURCE_DIR/examples/protocols/*.c .");
}

TestSuite(engines, .init = set_up, .fini = leave_scratch_directory);

Test(engines, the_default_takes_sets_where_they_pay_and_the_count_is_exact_past_64_bits)
{
    assert_shell(0, "\"engine\": \"sets\"", "quiesce check ./dials.c --actors 10 --json");
    cr_assert_str_eq(output_string("exact_states"), "100000000000000000000");
    cr_assert_eq(output_number("states"), INT64_MAX);
    cr_assert_str_eq(
        json_string_value(json_array_get(json_object_get(output_json(), "sampled_witnesses"), 0)), "level");
    assert_shell(0, "Engine: breadth", "quiesce check ./dials.c");
    assert_shell(0, "Engine: breadth",
                 "quiesce check ./dials.c --actors 3 --most 130 --reduce none --property counted");
}

Test(engines, what_sets_cannot_honour_is_refused)
{
    static const char *const cases[][2] = {{"mac --checkpoint c", "--checkpoint"},
                                           {"mac --spill room", "--spill"},
                                           {"mac --reduce symmetry", "no reduction"},
                                           {"./ewd840.c", "the leads-to live"}};
    for (size_t at = 0; at < sizeof cases / sizeof *cases; at++)
        assert_shell(2, cases[at][1], "quiesce check %s --engine sets", cases[at][0]);
    assert_shell(2, "auto, breadth, sets", "quiesce check mac --engine depth");
}

Test(engines, sets_give_a_run_that_replays_and_is_the_same_on_any_threads)
{
    for (int threads = 1; threads <= 2; threads++) {
        assert_shell(1, "\"shortest\": true",
                     "quiesce check ./dials.c --actors 8 --most 9 --property unfinished --engine sets "
                     "--threads %d --json",
                     threads);
        cr_assert_eq(output_number("steps"), 8 * 9);
    }
    assert_shell(0, "reproduced",
                 "diff <(quiesce show 1 --format script | grep TURN) <(quiesce show 2 --format script | grep "
                 "TURN) && quiesce replay 1");
}

Test(engines, sets_find_a_shallow_violation_in_an_endless_space)
{
    assert_shell(1, "in 9 steps", "quiesce check ./dials.c --most 1000000000 --property early --engine sets");
}

Test(engines, sets_keep_a_violation_that_a_false_view_hid)
{
    assert_shell(1, "views is turned off",
                 "quiesce check ./dials.c --actors 6 --property misviewed --engine sets");
    assert_shell(0, "reproduced", "quiesce replay 1");
}

Test(engines, sets_give_the_steps_to_a_crash)
{
    assert_shell(2, "the rule TURN", "quiesce check ./dials.c --actors 6 --trap 40 --engine sets");
    assert_shell(
        0, "40",
        "quiesce check ./dials.c --actors 6 --trap 40 --engine sets 2>&1 | grep -c '^ *[0-9]*. TURN(a'");
}

Test(engines, sets_find_a_cycle_and_take_no_idle_step_for_one)
{
    assert_shell(1, "settles fails",
                 "quiesce check ./dials.c --most 3 --variant wraps --property settles --engine sets");
    assert_shell(0, "reproduced", "quiesce replay 1");
    assert_shell(0, "holds",
                 "quiesce check ./dials.c --most 3 --variant collects --property settles --engine sets");
}

Test(engines, sets_honour_constraints_depths_goals_and_assertions)
{
    static const char *const lines[] = {"./ewd998.c --actors 2 --property sound",
                                        "./misdeclared.c",
                                        "./nested.c --reach erased",
                                        "./misdeclared.c --variant asserts",
                                        "./leases.c --property exclusive",
                                        "./refutes.c",
                                        "crgc-exile --actors 4 --nodes 3 --sends 3 --depth 3",
                                        "./ewd998.c --property sound --depth 4"};
    static const char *const keys[] = {"verdict", "states", "depth", "steps", "cut_off", "stopped_by"};
    for (size_t at = 0; at < sizeof lines / sizeof *lines; at++) {
        assert_shell(0, "\"breadth\"", "quiesce check %s --reduce none --json; true", lines[at]);
        json_t *breadth = json_incref(output_json());
        assert_shell(0, "\"sets\"", "quiesce check %s --engine sets --json; true", lines[at]);
        for (size_t key = 0; key < sizeof keys / sizeof *keys; key++) {
            const json_t *wanted = json_object_get(breadth, keys[key]),
                         *got = json_object_get(output_json(), keys[key]);
            cr_expect(wanted == got || json_equal(wanted, got), "%s: %s differs", lines[at], keys[key]);
        }
        json_decref(breadth);
    }
}

Test(engines, a_change_inherits_the_reductions_that_pass)
{
    assert_shell(0, "Reductions: symmetry, dead-state, partial-order, mailbox.",
                 "quiesce check ./mac_keep_cycles.c --actors 3 --sends 0 --property refcount");
    assert_shell(
        1, "Not used: dead-state, since DELREF",
        "sed 's/.reducible = .qs_mac_reducible//' delref_dec.c > d.c; quiesce check ./d.c --sends 2");
    assert_shell(
        1, "a new property might read",
        "sed 's/.reducible = .qs_mac_reducible,//' heap_prop.c > h.c; quiesce check ./h.c --sends 2");
}

Test(engines, a_new_protocol_gets_symmetry_and_silent_steps)
{
    assert_shell(0, "\"reductions\": [\"symmetry\", \"partial-order\"]", "quiesce check ./assumed.c --json");
    cr_assert_eq(output_number("states"), 220); /* the ways to choose 3 of 10 counts, with repeats */
    assert_shell(0, "Not used: symmetry, since COUNT does something else",
                 "quiesce check ./assumed.c --variant favours 2> err && [ ! -s err ]");
}

LARGE_TEST(engines, a_guessed_symmetry_hides_no_rare_violation)
{
    for (int order = 0; order < 6; order++)
        assert_shell(
            1, "rare fails",
            "quiesce check ./assumed.c --most 16 --property rare --reduce symmetry --first %d --stride %d",
            order % 3, 1 + order / 3);
}

Test(engines, a_view_that_knows_names_ends_a_guessed_symmetry)
{
    assert_shell(0, "since the view 'last' tells the actors apart",
                 "quiesce check ./dials.c --variant by-name");
}

Test(engines, a_false_view_is_caught_in_the_states_that_silent_steps_pass)
{
    assert_shell(1, "calm fails", "quiesce check ./assumed.c --property calm");
}

Test(engines, a_changed_rule_that_reads_its_serial_loses_the_reductions_of_tokens)
{
    assert_shell(1, "RECVUNB depends on the numbers of tokens",
                 "quiesce check ./retries.c --sends 0 --property perceived");
}
