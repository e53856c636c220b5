/* An ordinary slip in a user's protocol never ends in "holds". */
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(slips, .init = enter_copy_of_rules, .fini = leave_scratch_directory);

static void assert_violated(const char *arguments, const char *property, int steps, const char *warning)
{
    assert_shell(1, warning, "quiesce check %s --json", arguments);
    cr_assert_str_eq(output_string("property"), property);
    cr_assert_eq(output_number("steps"), steps);
    assert_shell(0, "\"reproduced\": true", "quiesce replay %lld --json", output_number("trace"));
}

Test(slips, a_member_that_a_shape_omits_is_named)
{
    const char *words = "the rule GC sends DEC with a value in the member `count`";
    cr_assert(strstr(assert_shell(2, words, "quiesce check dec_field.c").err, "1. CREATE(a0)"));
    assert_shell(2, words, "quiesce replay --script dec_field.script");
}

Test(slips, a_step_that_choose_misses_is_named)
{
    const ran check = assert_shell(2, "accepts SEND(a0, a0, {}), but its `choose` does not offer",
                                   "quiesce check idle_send.c --delivery atomic");
    cr_assert(strstr(check.err, "1. IDLE(a0)"));
    assert_shell(0, "reproduced: 8 steps", "quiesce replay --script idle_send.script");
}

Test(slips, a_guard_may_go_on_after_it_asks_whether_an_object_is_shared)
{
    assert_violated("unshared.c", "wf5", 5, "");
}

Test(slips, a_step_that_changes_nothing_leaves_a_state_quiet)
{
    assert_violated("gc_any_time.c", "complete", 8, "");
}

Test(slips, a_false_declaration_is_turned_off_with_a_warning)
{
    assert_violated("delref_dec.c", "refcount", 3, "warning: dead-state is turned off");
    assert_violated("delref_dec.c --verify", "refcount", 3, "DELREF is among the `dead_rules`");
    assert_violated("heap_prop.c", "acyclic", 4, "warning: dead-state is turned off");
    assert_violated("heap_prop.c --verify", "acyclic", 4, "\"false_claims\": [\"dead-state\"]");
    assert_violated("bad_view.c", "acyclic", 4, "warning: views is turned off");
}

Test(slips, a_static_variable_is_caught_by_default)
{
    const ran check = assert_shell(2, "writes to a static variable", "quiesce check static.c --sends 2");
    cr_assert(strstr(check.err, "the rule RECVUNB") && strstr(check.err, "These steps lead there"));
}

Test(slips, the_report_names_what_it_did_not_check)
{
    assert_shell(0, "Not checked: agreement, printed-refcount, acyclic, settles.",
                 "quiesce check not_default.c");
    assert_shell(0, "\"unchecked\": [\"agreement\", \"printed-refcount\", \"acyclic\", \"settles\"]",
                 "quiesce check not_default.c --json");
    assert_violated("not_default.c --property acyclic", "acyclic", 4, "");
}

Test(slips, a_property_that_was_never_evaluated_does_not_hold)
{
    assert_shell(3, "Never evaluated: at-rest.", "quiesce check restless.c");
    assert_shell(3, "\"never_evaluated\": [\"at-rest\"]", "quiesce check restless.c --json");
    cr_assert_str_eq(output_string("stopped_by"), "no-quiet-state");
}

Test(slips, a_rule_that_refutes_gives_a_counterexample_like_any_other)
{
    assert_violated("refutes.c", "asserts", 3, "the last reference to a1 is gone");
    assert_shell(0, "the last reference to a1 is gone", "quiesce show 1");
    assert_shell(0, "expect violated asserts", "quiesce show 1 --format script | tee run.script");
    assert_shell(0, "reproduced: 3 steps", "quiesce replay --script run.script");
    assert_shell(1, "asserts", "quiesce simulate refutes.c");
}

Test(slips, each_misuse_of_the_interface_is_named)
{
    const char *const cases[][2] = {
        {"OMITS_A_MEMBER", "the rule SEND sends NOTE with a value in the member `value`"},
        {"PICKS_AT_THE_START", "picks outside a `choose`"},
        {"PICKS_IN_THE_EFFECT", "the rule SEND picks outside a `choose`"},
        {"OFFERS_AN_UNBORN_ACTOR", "a1 has not been created"},
        {"FORGETS_THE_EFFECT", "the rule SEND calls qs_send before QS_EFFECT"},
        {"NAMES_NO_PARAMETER", "the rule SEND needs both `parameters` and `choose`"},
    };
    for (size_t at = 0; at < sizeof cases / sizeof *cases; at++)
        assert_shell(2, cases[at][1], "QUIESCE_CFLAGS=-DSLIP=%s quiesce check slips.c", cases[at][0]);
    assert_violated("slips.c", "never7", 2, "");
}

Test(slips, a_rule_that_crashes_is_named)
{
    const char *const slips[] = {"READS_THE_WORLD", "WRITES_TO_NO_MESSAGE"};
    for (size_t at = 0; at < 2; at++) {
        const ran check =
            assert_shell(2, "crashed", "QUIESCE_CFLAGS=-DSLIP=%s quiesce check slips.c", slips[at]);
        cr_assert(strstr(check.err, "the rule SEND") && strstr(check.err, "in the first state"), "%s",
                  check.err);
    }
    const ran check = assert_shell(2, "crashed", "quiesce check crash.c --sends 2");
    cr_assert(strstr(check.err, "the rule RECVACK") && strstr(check.err, ". DETECT("), "%s", check.err);
}

Test(slips, a_trace_with_an_integer_argument_replays)
{
    assert_shell(0, "reproduced: 2 steps",
                 "export QUIESCE_CFLAGS=-DSLIP=OFFERS_AN_INTEGER; quiesce check slips.c; [ $? = 1 ] && "
                 "quiesce replay 1 && "
                 "quiesce show 1 --format script > run.script && quiesce replay --script run.script");
}

Test(slips, a_property_that_writes_in_one_late_state)
{
    assert_shell(2, "changes the world that it is given",
                 "quiesce check counters.c --most 7 --property meddling");
}
