/* Slips in a protocol of interface 2. */
#include "tests/support/command.h"

#include <criterion/criterion.h>

TestSuite(definitions, .init = enter_copy_of_rules, .fini = leave_scratch_directory);

Test(definitions, a_slip_in_a_rule_is_named)
{
    static const char *const cases[][2] = {
        {"peeks", "which is another process"},
        {"wrong-type", "its type is actor"},
        {"wild-enum", "leaves 2 in the member `mood`"},
        {"past-the-end", "a collection that has 0"},
        {"no-receiver", "sends PING to a7"},
        {"no-nodes", "the protocol has none"},
        {"stale-entry", "the write would be lost"},
        {"stale_element", "the write would be lost"},
        {"stale-in-a-property", "the property fine writes through a pointer"},
        {"no-start", "has no first state"},
        {"guards-a-property", "a guard outside a rule"}};
    for (size_t at = 0; at < sizeof cases / sizeof *cases; at++) {
        assert_shell(2, cases[at][1], "quiesce check ./misdeclared.c --variant %s", cases[at][0]);
        assert_shell(2, cases[at][1], "quiesce simulate ./misdeclared.c --variant %s", cases[at][0]);
    }
    assert_shell(2, "ways in one state",
                 "quiesce check ./misdeclared.c --variant too-many-ways --reduce none");
}

Test(definitions, a_false_symmetry_is_turned_off)
{
    assert_shell(0, "the constraint is true in one state",
                 "quiesce check ./misdeclared.c --variant uneven-constraint --json");
    cr_assert_eq(output_number("states"), 4 * 2);
    assert_shell(0, "symmetry is turned off", "quiesce check ./misdeclared.c --variant uneven-sharing");
}

Test(definitions, a_slip_in_a_declaration_is_named)
{
    static const char *const cases[][3] = {
        {"QS_RULE(R, s, a, \"\") {}", "", "is for the type s"},
        {"QS_RULE(START, s, a, \"\") {}", ", .actor = QS_TYPE(s)", "cannot be called START"},
        {"QS_MESSAGE(M); QS_RULE(R, s, a, \"\", .spends = M) {}", ", .actor = QS_TYPE(s)", "no budget"},
        {"QS_NAMED_SERVICE(n1, s); QS_RULE(R, s, a, \"\") {}", "", "cannot be called n1"},
        {"QS_NAMED_SERVICE(one, qs_int);", "", "must be a QS_STRUCT"},
        {"QS_STRUCT(t, (QS_MAP_OF(s), m)); QS_RULE(R, t, a, \"\") {}", ", .actor = QS_TYPE(t)", "qs_ref key"},
        {"QS_BUDGET(actors, 1, \"\");", "", "the bound --actors already"},
        {"", ", .faults = QS_NODES_HALT", "`.nodes` does not say"},
        {"", "", "has no rule"},
        {"QS_INVARIANT(i, \"\") { if (qs_actor_count(host) > 5) return false; }", "", "return-type"},
        {"QS_STRUCT(t, (QS_BAG_OF(s), b)); QS_RULE(R, t, a, \"\") { QS_EDIT(host, s, &a->b, 0)->n++; }",
         ", .actor = QS_TYPE(t)", "QS_EDIT is for a sequence"},
        {"QS_STEP_WITNESS(w, \"\"); QS_RULE(R, s, a, \"\") {} void f(qs_host *h) { qs_observe(h, w); }",
         ", .actor = QS_TYPE(s), .start = f", "other than `start`"},
    };
    for (size_t at = 0; at < sizeof cases / sizeof *cases; at++)
        assert_shell(2, cases[at][2],
                     "echo '#include <quiesce.h>\nQS_STRUCT(s, (qs_int, n)); %s "
                     "QS_EXPORT_PROTOCOL(\"p\"%s);' > p.c; quiesce check ./p.c",
                     cases[at][0], cases[at][1]);
}
