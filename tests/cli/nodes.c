/* Nodes, and the faults that the library gives. */
#include "tests/support/command.h"

#include <criterion/criterion.h>

static void set_up(void)
{
    enter_scratch_directory();
    run_shell("cp $SOURCE_DIR/examples/protocols/leases.c .");
}

TestSuite(nodes, .init = set_up, .fini = leave_scratch_directory);

static void assert_script(int status, const char *words, const char *steps)
{
    assert_shell(status, words, "printf './leases.c\\n%s\\n' > s; quiesce replay --script s", steps);
}

Test(nodes, a_halt_stops_the_actors_on_that_node_only)
{
    assert_script(2, "its node has halted", "HALT_NODE(n1)\\nASK(a1)");
    assert_script(0, "reproduced", "ASK(a1)\\nHALT_NODE(n1)\\nASK(a0)\\nENQUEUE from a1\\nLEND\\nRECLAIM");
    assert_script(2, "budget is used up", "HALT_NODE(n1)\\nHALT_NODE(n0)");
}

Test(nodes, a_cut_loses_what_is_sent_afterwards)
{
    assert_script(0, "reproduced", "ASK(a0)\\nCUT_OFF_NODE(n0)\\nENQUEUE\\nLEND\\nexpect a0.inbox = []");
    assert_script(0, "reproduced",
                  "CUT_OFF_NODE(n0)\\nASK(a0)\\nASK(a1)\\nexpect registry.inbox = [REQUEST(a1)]");
}

Test(nodes, a_message_can_be_dropped)
{
    assert_script(0, "reproduced", "ASK(a0)\\nDROP_MESSAGE(registry)\\nexpect registry.inbox = []");
}

Test(nodes, each_fault_is_searched)
{
    assert_shell(0, "holds", "quiesce check ./leases.c --actors 3 --verify");
    assert_shell(1, "CUT_OFF_NODE", "quiesce check ./leases.c --variant suspects");
    assert_shell(1, "CUT_OFF_NODE", "quiesce simulate ./leases.c --variant suspects --actors 20 --nodes 9");
    assert_shell(0, "holds", "quiesce check ./leases.c --property served --cuts 0 --drops 0");
    assert_shell(0, "holds",
                 "quiesce check ./leases.c --property served --cuts 0 --drops 0 --delivery causal");
    assert_shell(1, "DROP_MESSAGE", "quiesce check ./leases.c --property served --cuts 0");
    assert_shell(0, "\"nodes\"", "quiesce show 1 --format itf");
    assert_shell(2, "up to 13 processes", "quiesce check ./leases.c --nodes 10");
}
