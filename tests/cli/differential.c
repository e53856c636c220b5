/* The runtime and the model, against each other. */
#include "runtime/trial.h"
#include "tests/support/command.h"
#include "tests/support/models.h"
#include "tests/support/sampling.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(differential, .init = enter_scratch_directory, .fini = leave_scratch_directory);

Test(differential, a_short_seeded_run_of_each_collector_agrees)
{
    for (int at = 0; at < 2 * QS_RT_GCS; at++) {
        assert_shell(0, "\"divergences\": 0", "quiesce diff %s --programs 60 --threads %d --json",
                     qs_rt_gc_name(at / 2), at % 2 ? 8 : 2);
        cr_assert(output_number("programs") == 60 &&
                  (output_number("events") > 5000 || at / 2 == QS_RT_SNAPSHOT));
    }
}

Test(differential, every_planted_fault_is_caught_shrunk_and_stored)
{
    for (int fault = 1; fault < QS_RT_FAULTS; fault++) {
        assert_shell(1, "\"divergences\": 1", "quiesce diff orca-mac --fault %s --threads 1 --json",
                     qs_rt_fault_name(fault));
        cr_assert_lt(strlen(output_string("program")), 1500, "%s", output_string("program"));
        assert_shell(0, "The program, shrunk", "quiesce show %d && quiesce replay %d", fault, fault);
    }
}

/* The bug free-after-contact takes thousands of programs, and is driven below. */
Test(differential, every_faulty_variant_is_caught)
{
    for (qs_rt_gc gc = 0; gc < QS_RT_SNAPSHOT; gc++) {
        qs_error error;
        size_t faulty = 0;
        for (const qs_variant_info *variant = find_built_in(qs_rt_gc_name(gc), &error)->protocol->variants;
             variant->name; variant++)
            if (variant->is_faulty && faulty++ % CASE_STRIDE == 0 &&
                strcmp(variant->name, "free-after-contact") != 0)
                assert_shell(1, "diverges",
                             "quiesce diff %s --variant %s --programs 20000 --threads 3 --shrink-runs 0",
                             qs_rt_gc_name(gc), variant->name);
    }
}

Test(differential, one_variant_breaks_both_the_check_and_the_runtime)
{
    assert_shell(0, "holds", "quiesce check orca-mac --objects 0 && quiesce run counter --divide 1000");
    assert_shell(1, "complete fails", "quiesce check orca-mac --objects 0 --variant silent-update");
    assert_shell(1, "complete fails", "quiesce check orca-mac --objects 0 --variant free-without-release");
    assert_shell(1, "leak", "quiesce run counter --divide 1000 --threads 1 --variant free-without-release");
}

Test(differential, a_counterexample_does_real_harm_on_the_runtime_and_none_once_repaired)
{
    const char *const cases[][2] = {
        {"mac --variant no-confirm", "use after free"},
        {"mac --variant printed-overlap", "use after free"},
        {"mac --variant counted-self-send", "leak"},
        {"orca-mac --variant free-without-release", "leak"},
        {"orca-mac --sends 2 --objects 0 --variant probe-heard", "use after free"},
        {"orca-mac --sends 2 --variant stop-at-immutable", "use after free"},
        {"orca-mac --sends 2 --variant shallow-receive", "leak"},
        {"drl-collect --variant snapshot-with-mail", "use after free"},
        {"orca-mac --sends 3 --weight 1 --objects 0 --freezes 0 --variant free-after-contact --property "
         "sound",
         "use after free"}};
    for (size_t at = 0; at < sizeof cases / sizeof *cases; at++) {
        assert_shell(0, cases[at][1], "quiesce check %s >/dev/null; quiesce replay %zu --on runtime",
                     cases[at][0], at + 1);
        assert_shell(1, "not reproduced", "quiesce replay %zu --on runtime --variant none", at + 1);
    }
}

Test(differential, a_trace_that_the_runtime_cannot_follow_says_so)
{
    assert_shell(2, "needs fifo delivery",
                 "quiesce check mac --sends 2 --delivery fifo >/dev/null; quiesce replay 1 --on runtime");
    assert_shell(2, "neither loses",
                 "quiesce check mac --sends 2 --lose UNB >/dev/null; quiesce replay 2 --on runtime");
    assert_shell(2, "no collector 'orca'",
                 "quiesce check orca --variant no-owner >/dev/null; quiesce replay 3 --on runtime");
}
