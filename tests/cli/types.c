/* Nested types and picks, through every format. */
#include "tests/support/command.h"

#include <criterion/criterion.h>

static const char script[] = "./nested.c --paints 2 --most-hung 1\n"
                             "PAINT(a0, red, {a1})\n"
                             "paint( A0 , GREEN , {} )\n"
                             "expect a0.saved = {(by a0, colour red, seen {a1})}\n"
                             "expect a0.last = [null, null]\n"
                             "expect a0.twice = [none]\n"
                             "expect shared.paintings = {a0: 2}\n"
                             "OFFER(a0, false, {(a0, green), (seen {a1}, by a0)}, -1)\n"
                             "ERASE(a0, (by a0, colour green, seen {}))\n"
                             "HANG(west)\n"
                             "expect west.rows = {a0: (numbers [-1], flag false)}\n"
                             "expect violated roomy\n";

static void set_up(void)
{
    enter_copy_of_rules();
    write_text("run.script", script);
}

TestSuite(types, .init = set_up, .fini = leave_scratch_directory);

/* With one painting there are 2 painters, 2 colours and 3 sets seen. An offer has one of 2 galleries and 2
 * prices, and is in flight or hung. A mark that is erased before any offer leaves no sign of its set. */
Test(types, the_count_is_the_one_worked_out_by_hand)
{
    assert_shell(0, "holds", "quiesce check ./nested.c --reduce none --verify --json");
    cr_assert_eq(output_number("states"), 1 + 2 * 2 * (3 * (1 + 8) + 1 + 3 * 8));
    assert_shell(0, "\"symmetry\"", "quiesce check ./nested.c --reduce symmetry --verify --json");
    cr_assert_eq(output_number("states"), 1 + 2 * (3 * (1 + 8) + 1 + 3 * 8));
}

Test(types, a_run_is_written_and_read_back_as_a_script_and_as_a_configuration)
{
    assert_shell(0, "reproduced", "quiesce replay --script run.script --save && quiesce replay 1");
    assert_shell(0, "reproduced", "quiesce show 1 --format script > again && quiesce replay --script again");
    assert_shell(0, "",
                 "for n in 1 3 5; do quiesce show 1 --format state --step $n > $n.json && echo store | "
                 "quiesce step ./nested.c --paints 2 --from $n.json --db $n.db && quiesce show 1 --db $n.db "
                 "--format state --step 0 | cmp - $n.json || exit 1; done");
    assert_shell(0, "\"Some\"", "quiesce show 1 --format itf");
    assert_shell(0, "",
                 "for f in html dot mermaid; do quiesce show 1 --format $f > /dev/null || exit 1; done");
    assert_shell(2, "made",
                 "sed 's/\"red\"/\"blue\"/' 1.json > bad.json; quiesce check ./nested.c --from bad.json");
}

Test(types, a_bad_argument_is_named)
{
    static const char *const cases[][2] = {{"PAINT(a0, blue, {})", "expected red or green"},
                                           {"PAINT(a0, red)", "too few arguments"},
                                           {"PAINT(a0, red, {}, 1)", "more arguments than it picks"},
                                           {"PAINT(a0, red, {a0, a1})", "not one that the rule can pick"},
                                           {"PAINT(a0, red, {a0", "expected ')'"},
                                           {"ERASE(a0, (a0, red, {}, 4))", "expected ')'"},
                                           {"HANG(a0)", "does not take that rule"}};
    for (size_t at = 0; at < sizeof cases / sizeof *cases; at++)
        assert_shell(2, cases[at][1], "printf './nested.c\\n%s\\n' > s; quiesce replay --script s",
                     cases[at][0]);
}

Test(types, a_log_gives_picks_and_nested_values)
{
    write_text(
        "log",
        "{\"version\":1,\"protocol\":\"nested\",\"first\":\"x\",\"new\":[\"y\"],\"ordered\":true}\n"
        "{\"process\":\"y\",\"n\":0,\"rule\":\"PAINT\",\"args\":[\"red\",[\"x\"]],\"state\":{\"saved\":[]}}\n"
        "{\"process\":\"y\",\"n\":1,\"rule\":\"OFFER\",\"args\":[true,[{\"by\":\"y\",\"seen\":[\"x\"]}],0],"
        "\"sent\":[{\"to\":\"east\",\"kind\":\"SHOW\"}]}\n"
        "{\"process\":\"east\",\"n\":0,\"rule\":\"HANG\",\"took\":[\"y\",0],\"state\":{\"hung\":["
        "{\"by\":\"y\",\"colour\":\"green\",\"seen\":[\"x\"]},{\"by\":\"y\",\"seen\":[\"x\"]}]}}\n"
        "{\"end\":3}\n");
    assert_shell(0, "conforms", "quiesce conform log --protocol ./nested.c");
    assert_shell(1, "state.hung", "sed s/green/red/ log > bad; quiesce conform bad --protocol ./nested.c");
    assert_shell(1, "bad:3", "sed 's/],0],/],5],/' log > bad; quiesce conform bad --protocol ./nested.c");
    assert_shell(1, "not been sent",
                 "sed 's/\"y\",0/\"y\",1/' log > bad; quiesce conform bad --protocol ./nested.c");
    assert_shell(2, "\"ordered\"",
                 "sed s/:true}$/:false}/ log > bad; quiesce conform bad --protocol ./nested.c");
}

Test(types, simulate_picks_and_shrinks)
{
    assert_shell(1, "violated",
                 "quiesce simulate ./nested.c --actors 30 --paints 20 --shows 9 --most-hung 1 --json");
    cr_assert_leq(output_number("steps"), 4);
}
