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

Test(nodes, a_fault_in_a_configuration_counts_as_spent)
{
    write_text("c.json", "{\"version\":1,\"protocol\":\"leases\",\"processes\":{\"a0\":{},"
                         "\"shared\":{\"state\":{\"halted_nodes\":[\"n0\"]}}}}");
    assert_shell(2, "its node has halted",
                 "printf './leases.c\\n--from c.json\\nASK(a0)\\n' > s; quiesce replay --script s");
}

Test(nodes, a_message_and_a_child_stay_where_they_were_before_a_move)
{
    write_text("m.c", "#include <quiesce.h>\n"
                      "QS_MESSAGE(M); QS_RECEIVE(TAKE, qs_plain_node, n, M, m, \"\") {}\n"
                      "QS_RULE(MOVE, qs_plain_actor, a, \"\") {\n"
                      "    const qs_ref child = qs_spawn(host);\n"
                      "    QS_SEND(host, qs_node_ref(0), M);\n"
                      "    qs_place(host, qs_self(host), qs_node_ref(1));\n"
                      "    QS_GUARD(host, qs_node_of(host, child) == qs_node_ref(0));\n"
                      "}\n"
                      "QS_EXPORT_PROTOCOL(\"m\", .nodes = 2, .faults = QS_NODES_ARE_CUT_OFF);\n");
    assert_shell(0, "reproduced",
                 "printf './m.c\\nCUT_OFF_NODE(n0)\\nMOVE(a0)\\nTAKE(n0)\\n' > s; quiesce replay --script s");
}
