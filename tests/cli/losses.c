/* No mishap, and no slip in a file's name, may cost a store, an input or a result. */
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(losses, .init = enter_copy_of_cases, .fini = leave_scratch_directory);

Test(losses, no_output_replaces_a_store)
{
    assert_shell(1, "Stored",
                 "quiesce check mac --variant no-confirm; cp quiesce.db notes.txt; ln -s quiesce.db link; cp "
                 "quiesce.db before; exit 1");
    const char *const commands[] = {"quiesce garbage both.dot --output",
                                    "quiesce show 1 --output",
                                    "quiesce run counter --divide 50000 --record",
                                    "quiesce check mac --state-graph",
                                    "quiesce check mac --checkpoint",
                                    "xargs echo save <<<"};
    for (size_t at = 0; at < sizeof commands / sizeof *commands; at++)
        for (const char *const *name =
                 (const char *const[]){"quiesce.db", "notes.txt", "link", "quiesce.db-wal", NULL};
             *name; name++)
            assert_shell(2, "store", "%s %s %s", commands[at], *name,
                         *commands[at] == 'x' ? "| quiesce step mac" : "");
    assert_shell(2, "store", "cp before c.partial; quiesce check mac --checkpoint c");
    assert_shell(2, "store", "quiesce check mac --db new.db --checkpoint ./new.db");
    assert_shell(0, "", "cmp quiesce.db before && cmp notes.txt before && cmp c.partial before");
}

Test(losses, no_output_replaces_an_input)
{
    assert_shell(2, "which this command reads", "echo save late.json | quiesce step mac --from ./late.json");
    assert_shell(2, "which this command reads", "echo save typed > typed; quiesce step mac < typed");
    assert_shell(2, "which this command reads",
                 "ln both.dot other; quiesce garbage - --output other < both.dot");
    assert_shell(2, "which this command reads", "quiesce check long200000.c --depth 1 --state-graph tiny.c");
    assert_shell(2, "which this command reads",
                 "quiesce check tiny.c; quiesce show 1 --format script --output tiny.c");
    assert_shell(0, "",
                 "cmp tiny.c $SOURCE_DIR/tests/cli/rules/tiny.c && cmp late.json "
                 "$SOURCE_DIR/tests/cli/cases/late.json");
}

Test(losses, an_output_keeps_its_mode_and_its_link)
{
    assert_shell(0, "600 symbolic link worker",
                 "touch out; chmod 600 out; ln -s out link; quiesce garbage percent.dot --output link; echo "
                 "$(stat -c %%a out) $(stat -c %%F link) $(tr -d %% < out)");
    assert_shell(0, "conforms",
                 "quiesce run counter --divide 50000 --record - | quiesce conform - && ! test -e ./-");
}

Test(losses, a_closed_pipe_costs_no_result)
{
    assert_shell(0, "1 1",
                 "python3 -c \"import os, subprocess, sys; r, w = os.pipe(); os.close(r); "
                 "print(subprocess.run(sys.argv[1:], stdout=w).returncode, end=chr(32))\" quiesce check mac "
                 "--variant no-confirm; sqlite3 quiesce.db \"select count(*) from traces\"");
}

Test(losses, a_checkpoint_on_a_full_disk_costs_no_result)
{
    assert_shell(0, "the search goes on",
                 "ln -s /dev/full c.partial; quiesce check mac --sends 2 --reduce none --checkpoint c "
                 "--checkpoint-every 1e-6 --no-store");
    assert_shell(3, "cannot write the checkpoint d",
                 "(ulimit -f 0; quiesce check mac --actors 3 --sends 3 --checkpoint d --time 0.5 --no-store "
                 "--reduce none 2>&1) | cat; exit ${PIPESTATUS[0]}");
    assert_shell(2, "cannot write the checkpoint", "quiesce check mac --checkpoint missing/c");
}

Test(losses, a_state_graph_that_cannot_be_written_costs_no_result)
{
    assert_shell(1, "Stored as trace 1", "quiesce check tiny.c --state-graph /dev/full");
    assert_shell(2, "holds", "quiesce check mac --sends 0 --state-graph /dev/full");
}

Test(losses, endless_input_ends_after_its_reader)
{
    assert_shell(0, "holds here",
                 "yes properties | timeout 100 quiesce step tiny.c | head -1; exit ${PIPESTATUS[1]}");
}

Test(losses, two_checks_cannot_share_a_checkpoint)
{
    assert_shell(2, "another check is using",
                 "ln -s c alias; flock c.lock quiesce check mac --checkpoint alias");
    assert_shell(0, "holds", "quiesce check mac --checkpoint c && ! test -e c.lock");
}

Test(losses, a_store_outlives_its_users_sql)
{
    assert_shell(0, "reproduced",
                 "quiesce check mac --variant no-confirm; sqlite3 quiesce.db .dump | sqlite3 restored.db; "
                 "quiesce replay 1 --db restored.db");
    assert_shell(1, "trace 2", "quiesce check mac --variant no-confirm --db restored.db");
    assert_shell(0, "1", "sqlite3 restored.db \"pragma user_version\"");
    assert_shell(1, "trace 2",
                 "sqlite3 quiesce.db \"delete from runs\"; quiesce check mac --variant no-confirm");
    assert_shell(1, "trace 3",
                 "sqlite3 quiesce.db \"delete from traces; alter table runs add note\"; quiesce check mac "
                 "--variant no-confirm");
    assert_shell(2, "no Quiesce store",
                 "sqlite3 other.db \"create table runs(x)\"; quiesce check mac --db other.db");
    assert_shell(2, "typo.db", "quiesce traces --db typo.db");
}

Test(losses, a_locked_store_says_so_and_heeds_a_signal)
{
    write_text("lock.py",
               "import sqlite3, subprocess\ndb = sqlite3.connect('quiesce.db', "
               "isolation_level=None)\ndb.execute('BEGIN IMMEDIATE')\ncheck = subprocess.Popen(['quiesce', "
               "'check', 'mac'], stderr=subprocess.PIPE, text=True)\nprint(check.stderr.readline(), "
               "flush=True)\ncheck.terminate()\nexit(check.wait(30))\n");
    assert_shell(2, "another program has locked", "quiesce check mac > /dev/null; python3 lock.py");
}

Test(losses, ctrl_c_in_step_keeps_the_steps)
{
    write_text("type.py",
               "import os, pty, time\npid, terminal = pty.fork()\nif not pid: os.execvp('quiesce', 'quiesce "
               "step mac --actors 4 --sends 3'.split())\ndef until(words, press=b''):\n    "
               "os.write(terminal, press)\n    seen = b''\n    while words not in seen: seen += "
               "os.read(terminal, 1)\nuntil(b'step> '); until(b'step> ', b'create(a0)\\n'); until(b'half', "
               "b'half')\ntime.sleep(0.2); until(b'steps are kept', b'\\3'); until(b'step> "
               "')\nuntil(b'search 50', b'search 50\\n'); time.sleep(1)\nuntil(b'stopped by interrupt', "
               "b'\\3'); until(b'step> ')\nuntil(b'Saved 1 step ', b'save kept\\n')\nos.kill(pid, 9)\n");
    assert_shell(0, "CREATE(a0)", "TERM=xterm timeout 45 python3 type.py && cat kept");
}

Test(losses, save_reads_a_name_as_a_shell_does)
{
    assert_shell(0, "",
                 "mkdir home; printf '%%s\\n' 'save ~/x' 'save \"my run\"' \"save it's\" 'save a\\ b' | "
                 "HOME=$PWD/home quiesce step mac && ls home/x 'my run' \"it's\" 'a b' ");
}
