#include "tests/support/command.h"

#include <criterion/criterion.h>

TestSuite(scripts, .init = enter_scratch_directory, .fini = leave_scratch_directory);

Test(scripts, the_papers_examples_give_the_printed_configurations)
{
    const char *const names[] = {"mac-examples", "drl-refob",      "orca/k1",        "orca/k2",
                                 "orca/k3",      "orca/example-5", "orca/example-7", "orca/scenario"};
    for (size_t at = 0; at < sizeof names / sizeof *names; at++) {
        assert_shell(0, "\"reproduced\": true",
                     "quiesce replay --json --script $SOURCE_DIR/examples/%s.script", names[at]);
        cr_assert_gt(output_number("expectations"), 1);
    }
    assert_shell(1, "expected a0.count = 3, but it is 2",
                 "sed 's/a0.count = 2/a0.count = 3/' $SOURCE_DIR/examples/mac-examples.script > s; quiesce "
                 "replay --script s");
}

Test(scripts, a_check_can_start_from_a_configuration)
{
    assert_shell(0, "holds", "quiesce check orca --from $SOURCE_DIR/examples/orca/k1.json --sends 0");
    assert_shell(1, "WF5 for a0: LRC 5 + IDC 0 ≠ FRC 5 + AMC 1",
                 "quiesce check orca --from $SOURCE_DIR/examples/orca/k2.json --property wf5");
    assert_shell(0, "reproduced", "quiesce replay 1");
    assert_shell(
        1, "WF5",
        "quiesce show 1 --format state --output k.json && quiesce check orca --from k.json --property wf5");
}

Test(scripts, a_bad_configuration_is_refused_with_its_place)
{
    const char *const edits[][2] = {{"s/\"o2\"\\]/\"o9\"]/", "k.json:7"},
                                    {"s/\"idle\"/\"asleep\"/", "status"},
                                    {"s/\"version\": 1/\"version\": 2/", "version"},
                                    {"s/\"objects\":/objects:/", "k.json:16"}};
    for (size_t at = 0; at < sizeof edits / sizeof *edits; at++)
        assert_shell(2, edits[at][1],
                     "sed '%s' $SOURCE_DIR/examples/orca/k1.json > k.json; quiesce check orca --from k.json",
                     edits[at][0]);
}

Test(scripts, a_step_that_is_not_enabled_gets_its_line_its_reason_and_the_choices)
{
    write_text("s", "mac\n\nBLOCK(a0)\nCREATE(a0)\n");
    assert_shell(2, "s:4", "quiesce replay --script s");
    assert_shell(2, "blocked", "quiesce replay --script s");
    assert_shell(2, "RECVBLK", "quiesce replay --script s");
}

Test(scripts, are_read_as_people_save_them)
{
    const char *const ways[] = {"sed 's/$/\\r/'", "sed '1s/^/\\xef\\xbb\\xbf/'", "iconv -f utf-8 -t utf-16",
                                "sed G", "sed 's/BLOCK/block/; s/^expect/Expect/; s/^mac/MAC/'"};
    for (size_t at = 0; at < sizeof ways / sizeof *ways; at++)
        assert_shell(0, "16 steps, and 23 expectations",
                     "%s < $SOURCE_DIR/examples/mac-examples.script > s; quiesce replay --script s",
                     ways[at]);
}

Test(scripts, every_kind_of_trace_round_trips)
{
    const char *const checks[] = {"mac --sends 2 --lose UNB --property sound",
                                  "mac --sends 2 --delivery fifo",
                                  "mac --crash",
                                  "orca --variant racy-write --objects 2",
                                  "drl --external 0 --variant early-release",
                                  "orca-mac --variant no-confirm",
                                  "graph --variant reachability"};
    for (size_t at = 0; at < sizeof checks / sizeof *checks; at++) {
        assert_shell(1, "violated", "quiesce check %s", checks[at]);
        assert_shell(
            0, "reproduced",
            "quiesce replay %zu && quiesce show %zu --format script > s && quiesce replay --script s", at + 1,
            at + 1);
    }
}

Test(scripts, replay_runs_the_rules_again)
{
    run_shell("quiesce check mac --variant no-confirm --property sound");
    assert_shell(1, "part at step 7", "quiesce replay 1 --variant none");
    assert_shell(1, "part at step 1",
                 "sqlite3 quiesce.db \"UPDATE steps SET state = json_set(state, "
                 "'$.processes.a0.state.count', 5) WHERE number = 1\"; quiesce replay 1");
}
