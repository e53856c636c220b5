/* The faults of Pony 0.69.1 and of its earlier versions, and the repairs. */
#include "tests/support/command.h"

#include <criterion/criterion.h>

TestSuite(pony, .init = enter_scratch_directory, .fini = leave_scratch_directory);

static void assert_shortest(const char *options, const char *property, int steps)
{
    assert_shell(1, "\"shortest\": true", "quiesce check pony %s --engine breadth --json", options);
    cr_assert_str_eq(output_string("property"), property, "%s", options);
    cr_assert_eq(output_number("steps"), steps, "%s takes %lld steps", options, output_number("steps"));
    assert_shell(0, "reproduced", "quiesce show %lld --format script > s && quiesce replay --script s",
                 output_number("trace"));
}

Test(pony, a_call_is_lost_unless_the_queue_is_tested)
{
    assert_shortest("--sends 2", "delivered", 13);
    assert_shell(0, "holds", "quiesce check pony --sends 2 --variant test-queue");
}

/* The search that finds this run takes 70 million states, so the test has only the run. */
Test(pony, a_cancelled_cycle_leaks)
{
    assert_shell(0, "complete fails", "quiesce replay --script $SOURCE_DIR/examples/pony-leak.script --save");
    assert_shell(1, "not reproduced", "quiesce replay 1 --variant repaired");
}

Test(pony, a_stale_edge_leads_to_a_freed_actor_unless_its_view_is_blanked)
{
    assert_shell(0, "reproduced", "quiesce replay --script $SOURCE_DIR/examples/pony-use-after-free.script");
    assert_shell(1, "sound",
                 "sed 's/^pony /pony --variant blank-view /' "
                 "$SOURCE_DIR/examples/pony-use-after-free.script > s; quiesce replay --script s");
}

Test(pony, each_earlier_fault_is_found)
{
    assert_shortest("--sends 2 --variant marks-early", "sound", 11);
    assert_shortest("--sends 2 --variant probes-late", "sound", 10);
    assert_shortest("--sends 2 --variant unlocks-late", "sound", 6);
    assert_shortest("--sends 2 --variant late-delta", "sound", 21);
}

Test(pony, with_all_repairs_it_holds)
{
    assert_shell(0, "holds", "quiesce check pony --sends 2 --variant repaired");
    assert_shell(0, "holds", "quiesce check pony --variant repaired --delivery causal --reprobes 1 --verify");
}
