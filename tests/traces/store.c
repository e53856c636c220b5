#include "tests/support/command.h"

#include <criterion/criterion.h>

TestSuite(store, .init = enter_scratch_directory, .fini = leave_scratch_directory);

#define FAILING "quiesce check mac --variant no-confirm --property sound --threads 1"

Test(store, is_pleasant_to_query)
{
    assert_shell(1, "trace 1", "quiesce check mac --sends 0; " FAILING);
    assert_shell(0, "holds|\nviolated|sound",
                 "sqlite3 quiesce.db 'SELECT verdict, property FROM runs LEFT JOIN traces ON run = runs.id'");
    assert_shell(0, "8|COLLECT|1",
                 "sqlite3 quiesce.db \"SELECT number, rule, state ->> '$.processes.a1.collected' FROM steps "
                 "WHERE number = 8\"");
    assert_shell(0, "no-confirm", "quiesce traces");
}

Test(store, a_foreign_or_newer_file_is_refused_and_left_alone)
{
    run_shell(FAILING " --db newer; sqlite3 newer 'PRAGMA user_version = 2'; sqlite3 other 'CREATE TABLE "
                      "t(x)'; echo notes > text; sha1sum newer other text > sums");
    assert_shell(2, "version 2", FAILING " --db newer");
    assert_shell(2, "other", FAILING " --db other");
    assert_shell(2, "text", "quiesce traces --db text");
    assert_shell(0, "OK", "sha1sum -c sums");
}

Test(store, the_counterexample_is_printed_though_the_disk_is_full)
{
    run_shell(FAILING);
    assert_shell(2, "COLLECT", "set -o pipefail; (ulimit -f 8; " FAILING " 2>&1) | cat");
    assert_shell(2, "COLLECT", FAILING " --db missing/folder/store.db");
    assert_shell(0, "reproduced", "quiesce replay 1");
}

Test(store, checks_at_once_all_store_their_traces)
{
    assert_shell(
        0, "8|72",
        "for i in 1 2 3 4 5 6 7 8; do " FAILING
        " >/dev/null & done; wait; sqlite3 quiesce.db 'SELECT count(DISTINCT trace), count(*) FROM steps'");
}

Test(store, a_kill_at_any_moment_loses_nothing)
{
    run_shell(FAILING
              "; for i in $(seq 30); do quiesce replay --script $SOURCE_DIR/examples/mac-examples.script "
              "--save & sleep 0.0$((i / 10))$((i %% 10)); kill -9 $!; wait; done");
    assert_shell(0, "reproduced", "quiesce replay 1");
    assert_shell(0, "ok\n0",
                 "sqlite3 quiesce.db 'PRAGMA integrity_check; SELECT count(*) FROM traces WHERE steps + 1 != "
                 "(SELECT count(*) FROM steps WHERE trace = id)'");
}
