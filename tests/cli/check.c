#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(check, .init = enter_scratch_directory, .fini = leave_scratch_directory);

Test(check, says_what_it_covered)
{
    assert_shell(0, "\"verdict\": \"holds\"", "quiesce check mac --reduce none --json");
    cr_assert(output_number("states") == 2372 && output_number("depth") == 24);
    assert_shell(0, "a cycle of two or more actors was collected", "quiesce check mac");
    assert_shell(0, "never", "quiesce check mac --sends 0");
    assert_shell(1, "\"property\": \"sound\"",
                 "quiesce check mac --variant no-confirm --property sound --json");
    cr_assert(output_number("steps") == 8 && output_number("trace") == 1);
}

Test(check, bad_usage_gets_the_valid_names)
{
    const char *const cases[][2] = {{"check maco", "drl-collect"},
                                    {"check mac --objects 1", "sends"},
                                    {"check mac --property soundd", "true-cycle"},
                                    {"check mac --variant x", "no-confirm"},
                                    {"check mac --delivery x", "causal"},
                                    {"check mac --actors 99", "12"},
                                    {"check mac --threads 0", "threads"},
                                    {"check mac --lose x", "UNB"},
                                    {"frobnicate", "simulate"},
                                    {"show 7", "quiesce"},
                                    {"run nothing", "churn"},
                                    {"run tree --gc drl", "drl-collect"},
                                    {"run objects --gc mac", "orca-mac"},
                                    {"run tree --divide 50001", "50000"},
                                    {"diff orca", "orca-mac"},
                                    {"diff mac --variant x", "no-confirm"}};
    for (size_t at = 0; at < sizeof cases / sizeof *cases; at++)
        assert_shell(2, cases[at][1], "quiesce %s", cases[at][0]);
    assert_shell(2, "\"error\"", "quiesce check maco --json");
}

Test(check, stopping_early_is_incomplete)
{
    assert_shell(3, "incomplete", "quiesce check mac --actors 4 --sends 3 --time 0.2");
    assert_shell(3, "incomplete", "quiesce check mac --actors 4 --sends 3 --memory 8M");
    assert_shell(3, "incomplete",
                 "timeout --preserve-status -s INT 1 quiesce check mac --actors 4 --sends 3");
    assert_shell(3, "out of memory", "quiesce run tree --memory 1M");
}

Test(check, resumes_after_a_kill)
{
#define CHECK "quiesce check orca --sends 2 --actors 3 --objects 0 --weight 1 --reduce none --json"
    run_shell(CHECK);
    const long long states = output_number("states");
    assert_shell(0, "holds",
                 CHECK " --threads 1 --checkpoint c --checkpoint-every 0.001 >/dev/null & until [ -s c ] || "
                       "! kill -0 $!; do sleep 0.01; done; kill -9 $!; wait; " CHECK
                       " --checkpoint c --threads 3");
    cr_assert_eq(output_number("states"), states);
    assert_shell(
        2, "checkpoint",
        "quiesce check mac --actors 4 --sends 3 --time 0.2 --checkpoint d; quiesce check mac --checkpoint d");
}

#ifdef HAS_MPI
Test(check, ranks_give_the_plain_result)
{
    for (int ranks = 2; ranks <= 4; ranks += 2) {
        assert_shell(0, "holds", MPIRUN " %d quiesce check mac --sends 2 --reduce none --threads 1 --json",
                     ranks);
        cr_assert(output_number("states") == 49237 && output_number("depth") == 32 &&
                  output_number("bytes_sent") > 0);
    }
    assert_shell(1, "\"steps\": 14",
                 MPIRUN " 2 quiesce check mac --sends 2 --lose UNB --property sound --threads 1 --json");
}
#endif

Test(check, simulate_stores_what_it_finds)
{
    assert_shell(0, "not-found",
                 "quiesce simulate mac --actors 50 --sends 1000 --runs 1 --steps 2000 --json");
    assert_shell(0, "reproduced",
                 "quiesce simulate mac --actors 10 --sends 50 --variant no-confirm; quiesce replay 1");
}

Test(check, audit_computes_each_row_and_stores_the_refutations)
{
    assert_shell(0, "refuted in 2 steps (trace 1)", "quiesce audit orca");
    assert_shell(0, "reproduced", "quiesce replay 1");
    assert_shell(0, "\"complete\": true", "quiesce audit graph --json");
    cr_assert(output_number("holds") == 3 && output_number("refuted") == 1);
}

Test(check, every_command_has_help_with_an_example_and_is_in_the_manual)
{
    assert_shell(0, "12\n",
                 "for c in $(quiesce --help | awk '/^  [a-z]/ {print $1}'); do quiesce $c --help | grep -q "
                 "\"^example: .*quiesce $c\" && quiesce --man-page | grep \"^.SS .$c \"; done | wc -l");
    assert_shell(0, "no-confirm\n",
                 "eval \"$(quiesce --bash-completion)\"; COMP_WORDS=(quiesce check mac --variant no-); "
                 "COMP_CWORD=4; _quiesce; echo ${COMPREPLY[*]}");
    assert_shell(0, "DETECT", "quiesce list && quiesce list mac");
}

Test(check, colour_is_only_for_a_terminal)
{
    const char *terminal = "python3 -c 'import pty; pty.spawn([\"quiesce\", \"check\", \"mac\"])'";
    cr_assert_null(strchr(run_shell("quiesce check mac").out, '\033'));
    assert_shell(0, "\033[0m", "env -u NO_COLOR %s", terminal);
    cr_assert_null(strstr(assert_shell(0, "holds", "NO_COLOR=1 %s", terminal).out, "\033[0m"));
}
