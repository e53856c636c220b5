/* Limits hold for the whole command, and large inputs take no more than they must. */
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(limits, .init = enter_copy_of_cases, .fini = leave_scratch_directory);

Test(limits, time_bounds_a_state_with_very_many_steps)
{
    assert_shell(3, "Stopped by time",
                 "timeout -s KILL 60 quiesce check orca --from roots24.json --payload 8 --time 0.3");
    assert_shell(3, "the state graph was not written",
                 "quiesce check orca --from roots24.json --payload 3 --time 0.3 --state-graph g.dot");
}

Test(limits, a_signal_ends_a_wait_for_input)
{
    assert_shell(3, "stopped by interrupt",
                 "mkfifo never; timeout --preserve-status -k 30 2 quiesce check mac --from never");
}

Test(limits, a_long_trace_is_abridged_and_still_serves)
{
    assert_shell(0, "\"abridged\"",
                 "./make.py queue 1200 > s; quiesce replay --script s --save > /dev/null; quiesce show 1 "
                 "--json | grep -o '\"abridged\"'");
    assert_shell(0, "every state that it has is the same", "quiesce replay 1");
    assert_shell(0, "\"sends\": 999", "quiesce show 1 --format state --step 1000");
    assert_shell(2, "needs every state", "quiesce show 1 --format html");
    assert_shell(0, "1201 steps", "quiesce show 1 --format script | quiesce replay --script - | tail -1");
}

Test(limits, a_script_that_we_write_is_read)
{
    assert_shell(0, "reproduced: 25000 steps",
                 "export QUIESCE_CFLAGS=-DTOP=25000; quiesce check tiny.c --memory 100M > /dev/null; quiesce "
                 "show 1 --output s.script && quiesce replay --script s.script | tail -1");
    assert_shell(2, "s:1000002: a script has at most",
                 "{ echo mac; yes \"NO(a0)\" | head -1000001; } > s; quiesce replay --script s");
}

Test(limits, a_graph_of_very_many_attributes_is_refused)
{
    assert_shell(2, "line 251: a graph has at most 250",
                 "seq 300 | sed 's/.*/a& [k&=1]/; 1s/^/digraph {/; $s/$/}/' | quiesce garbage -");
    assert_shell(0, "0 of 300",
                 "seq 300 | sed 's/.*/a& [state=root, label=\"k&=1\"] # k&=1/; 1s/^/digraph {/; $a}' | "
                 "quiesce garbage -");
}

Test(limits, a_large_graph_is_drawn)
{
    assert_shell(0, "</svg>",
                 "./make.py svg 2000 > g.dot; ASAN_OPTIONS=detect_leaks=0 quiesce garbage g.dot --output "
                 "o.svg; tail -1 o.svg");
}

/* A sanitizer's own memory would count against these limits. */
#ifndef __SANITIZE_ADDRESS__
Test(limits, memory_bounds_what_no_budget_counts)
{
    assert_shell(3, "Stopped by memory", "quiesce check orca --from roots24.json --payload 8 --memory 30M");
    assert_shell(3, "Stopped by memory", "quiesce check long200000.c --memory 50M");
}

Test(limits, a_script_keeps_no_states)
{
    assert_shell(0, "reproduced",
                 "for kind in queue grow; do ./make.py $kind 2000 > s; (ulimit -v 300000; quiesce replay "
                 "--script s > out) || exit; done; tail -1 out");
}

Test(limits, out_of_memory_is_called_that)
{
    assert_shell(2, "out of memory",
                 "./make.py script 20000 > s; quiesce replay --script s --save > /dev/null; ulimit -v "
                 "100000; quiesce show 1");
    assert_shell(2, "out of memory", "./make.py dot 200000 > g.dot; ulimit -v 80000; quiesce garbage g.dot");
}

/* A merge that fails has lost states, so it must not pass for a save that fails. */
Test(limits, a_failed_spill_is_no_failed_checkpoint)
{
    write_text(
        "fail.c",
        "#include <errno.h>\n#include <sys/syscall.h>\n#include <unistd.h>\n"
        "ssize_t pwrite64(int file, const void *bytes, size_t length, off_t at) {\n"
        "  static int calls;\n"
        "  return ++calls == 5 ? errno = EIO, -1 : syscall(SYS_pwrite64, file, bytes, length, at);\n}\n");
    assert_shell(2, "cannot spill",
                 "cc -shared -fPIC fail.c -o fail.so && LD_PRELOAD=./fail.so quiesce check mac --sends 2 "
                 "--reduce none "
                 "--threads 1 --spill states --memory 3M --checkpoint c --checkpoint-every 1e-6 --no-store");
}

#endif
