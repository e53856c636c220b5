#include "tests/support/command.h"

#include <criterion/criterion.h>

TestSuite(step, .init = enter_scratch_directory, .fini = leave_scratch_directory);

Test(step, picks_by_number_or_name_and_undoes)
{
    assert_shell(0, "\"path\": [\"CREATE(a0)\", \"BLOCK(a1)\", \"RECVBLK\"]",
                 "printf '1\\nblock(a1)\\nADDREF\\n# no\\nundo\\nrecvb\\r\\n' | quiesce step mac --json");
    assert_shell(0, "BLOCK(a0)", "echo list | iconv -t utf-16 | quiesce step mac");
    assert_shell(2, "standard input:2: that step is not enabled: the actor is blocked",
                 "printf 'BLOCK(a0)\\nCREATE(a0)\\n' | quiesce step mac");
    assert_shell(2, "from 1 to", "echo 99 | quiesce step mac");
}

Test(step, searches_follows_saves_and_stores)
{
    assert_shell(0, "true-cycle fails",
                 "printf 'CREATE\\nsearch\\nfollow\\nproperties\\nsave my run.script\\nstore\\n' | quiesce "
                 "step mac --variant no-confirm");
    assert_shell(0, "true-cycle", "quiesce replay --script 'my run.script' && quiesce replay 1");
    assert_shell(0, "\"steps\": 2", "printf 'state\\nundo\\n' | quiesce step 1 --step 3 --json");
    assert_shell(0, "holds: in all", "echo search | quiesce step mac");
}

Test(step, completes_at_a_terminal)
{
    write_text("type.py", "import os, pty\n"
                          "pid, terminal = pty.fork()\n"
                          "if not pid: os.execvp('quiesce', ['quiesce', 'step', 'mac'])\n"
                          "def until(words):\n"
                          "    seen = b''\n"
                          "    while words not in seen: seen += os.read(terminal, 4096)\n"
                          "    return seen\n"
                          "until(b'step> '); os.write(terminal, b'cr\\t'); until(b'(a0)')\n"
                          "os.write(terminal, b'\\n'); print(until(b'step> ').decode())\n"
                          "os.kill(pid, 9)\n");
    assert_shell(0, "external gains a1", "TERM=xterm timeout 60 python3 type.py");
}
