/* Constraints, --depth, --reach, --continue, several first states and the state graph. */
#include "tests/support/command.h"

#include <criterion/criterion.h>

static void set_up(void)
{
    enter_copy_of_rules();
    run_shell("cp $SOURCE_DIR/examples/protocols/ewd*.c .");
}

TestSuite(goals, .init = set_up, .fini = leave_scratch_directory);

Test(goals, no_rule_runs_outside_the_constraint_and_the_report_counts_what_it_cut_off)
{
    assert_shell(0, "holds", "quiesce check ./misdeclared.c --reduce none --json");
    cr_assert_eq(output_number("states"), 4 * 4);
    cr_assert_eq(output_number("cut_off"), 2 * 4);
    cr_assert_eq(output_number("depth"), 6);
    assert_shell(0, "cut off 8 more states", "quiesce check ./misdeclared.c --reduce none");
    assert_shell(0, "not-found", "quiesce simulate ./misdeclared.c --runs 20");
    assert_shell(3, "Every first state is outside", "quiesce check ./misdeclared.c --variant nothing-inside");
}

Test(goals, a_depth_that_cuts_is_incomplete_and_one_that_does_not_holds)
{
    assert_shell(3, "incomplete", "quiesce check mac --reduce none --depth 0 --json");
    cr_assert_eq(output_number("states"), 1);
    cr_assert_str_eq(output_string("stopped_by"), "depth");
    assert_shell(3, "incomplete", "quiesce check crgc --depth 12");
    assert_shell(0, "holds", "quiesce check crgc --depth 13");
    assert_shell(3, "depth 7 was checked",
                 "quiesce check mac --variant no-confirm --property sound --depth 7");
    assert_shell(1, "in 8 steps", "quiesce check mac --variant no-confirm --property sound --depth 8");
    assert_shell(2, "--checkpoint", "quiesce check mac --depth 3 --checkpoint c");
}

Test(goals, a_bound_called_depth_keeps_its_flag)
{
    assert_shell(0, "--depth 2",
                 "sed 's/\"shares\"/\"depth\"/' $SOURCE_DIR/examples/protocols/refcount_interface1.c > d.c; "
                 "quiesce check ./d.c --depth 2");
}

Test(goals, a_witness_is_reached_by_a_shortest_run_that_replays)
{
    static const struct {
        const char *model;
        int steps;
    } cases[] = {
        {"./nested.c --reach erased", 2}, {"crgc --reach detection", 2}, {"./ewd840.c --reach detection", 3}};
    for (size_t at = 0; at < sizeof cases / sizeof *cases; at++) {
        assert_shell(0, "\"reached\"", "quiesce check %s --json", cases[at].model);
        cr_assert_eq(output_number("steps"), cases[at].steps, "%s", cases[at].model);
        assert_shell(
            0, "is reached",
            "quiesce replay %1$zu && quiesce show %1$zu --format script > s && quiesce replay --script s",
            at + 1);
    }
    assert_shell(1, "unreachable", "quiesce check ./nested.c --reach erased --paints 0");
    assert_shell(0, "reached", "quiesce simulate ./nested.c --reach erased");
    assert_shell(3, "not-found", "quiesce simulate ./nested.c --reach erased --paints 0 --runs 5");
    assert_shell(2, "the valid names are erased", "quiesce check ./nested.c --reach nothing");
    assert_shell(2, "--property", "quiesce check crgc --reach detection --property sound");
}

Test(goals, a_required_witness_that_is_not_seen_is_no_holds)
{
    assert_shell(3, "missing-witness", "quiesce check ./misdeclared.c --actors 1 --property fine --json");
    assert_shell(3, "required witness crowd", "quiesce simulate ./misdeclared.c --actors 1 --runs 5");
}

Test(goals, a_required_witness_must_have_a_real_run)
{
    assert_shell(3, "missing-witness", "quiesce check ./relayed.c --json");
    assert_shell(0, "holds", "quiesce check ./relayed.c --delivery fifo");
}

Test(goals, continue_gives_a_shortest_run_for_each_property_that_fails)
{
    assert_shell(
        1, "violations",
        "quiesce check ./misdeclared.c --property low --property begun --property fine --continue --json");
    const json_t *violations = json_object_get(output_json(), "violations");
    cr_assert_eq(json_array_size(violations), 2);
    for (size_t at = 0; at < 2; at++)
        cr_assert_eq(json_integer_value(json_object_get(json_array_get(violations, at), "steps")),
                     2 + (int)at);
    cr_assert_str_eq(json_string_value(json_object_get(json_object_get(output_json(), "rest"), "verdict")),
                     "holds");
    assert_shell(0, "reproduced", "quiesce replay 1 && quiesce replay 2");
    assert_shell(1, "2 properties fail: asserts, begun",
                 "quiesce check ./misdeclared.c --variant asserts --property begun --property low --continue "
                 "| sed 's/begun, asserts/asserts, begun/'; exit ${PIPESTATUS[0]}");
    assert_shell(1, "did not finish", "quiesce check ./misdeclared.c --variant asserts --continue");
    assert_shell(0, "holds", "quiesce check crgc --continue --json");
}

Test(goals, a_first_state_is_picked_in_a_script_in_step_and_in_a_log)
{
    write_text("s", "./ewd998.c --actors 2\nSTART(true, white, false, black, a1)\nPASS(a1)\nexpect a0.inbox "
                    "= [TOKEN(0, black)]\n");
    assert_shell(0, "reproduced: 1 steps", "quiesce replay --script s");
    assert_shell(2, "START must come first", "sed /START/d s > t; quiesce replay --script t");
    assert_shell(0, "Back at step 0",
                 "printf '5\\n1\\nundo\\nsearch\\n' | quiesce step ./ewd998.c --actors 2");
    write_text("log",
               "{\"version\":1,\"protocol\":\"ewd998\",\"first\":\"x\",\"new\":[\"y\"],\"ordered\":true,"
               "\"options\":{\"actors\":2},\"start\":[true,\"white\",false,\"black\",\"y\"]}\n"
               "{\"process\":\"y\",\"n\":0,\"rule\":\"PASS\",\"took\":[\"x\",0],\"sent\":[{\"to\":\"x\","
               "\"kind\":\"TOKEN\"}]}\n"
               "{\"end\":1}\n");
    assert_shell(0, "conforms", "quiesce conform log --protocol ./ewd998.c");
    assert_shell(1, "cannot take this step",
                 "sed s/false/true/ log > bad; quiesce conform bad --protocol ./ewd998.c");
}

Test(goals, a_lasso_in_a_script_must_be_fair)
{
    write_text(
        "s", "./ewd840.c\nSTART(false, white, false, white, false, white, a1)\nexpect loop 0 breaks live\n");
    assert_shell(1, "not fair to token_moves", "quiesce replay --script s");
}

Test(goals, the_state_graph_has_every_state_and_step)
{
    assert_shell(0, "holds", "quiesce check ./ewd840.c --state-graph g.dot --json");
    const long long steps = output_number("transitions");
    assert_shell(0, "",
                 "[ \"$(gc -ne g.dot | awk '{print $1, $2}')\" = '302 %lld' ] && [ $(grep -c peripheries "
                 "g.dot) = 192 ]",
                 steps);
    assert_shell(2, "at most 10000 states", "quiesce check crgc --state-graph g.dot");
    assert_shell(2, "would replace", "quiesce check ./ewd840.c --state-graph ewd840.c");
}

Test(goals, a_resumed_search_has_the_same_counts)
{
    assert_shell(0, "\"holds\"",
                 "for t in 0.3 0.3 99; do quiesce check ./ewd998.c --property sound --checkpoint c --time $t "
                 "--json > out; done; cat out");
    cr_assert_eq(output_number("states"), 1520618);
}

#ifdef HAS_MPI
Test(goals, ranks_agree_on_first_states_constraints_and_depth)
{
    assert_shell(0, "6,876 states", MPIRUN " 2 quiesce check ./ewd998.c --actors 2 --property sound");
    assert_shell(3, "3,491 states",
                 MPIRUN " 2 quiesce check crgc-exile --actors 4 --nodes 3 --sends 3 --depth 3 --reduce none");
}
#endif
