#include "traces/conform/conform.h"
#include "model/input.h"
#include "tests/support/command.h"
#include "tests/support/models.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(conform, .init = enter_scratch_directory, .fini = leave_scratch_directory);

Test(conform, every_collectors_workloads_conform)
{
    const char *const gcs[] = {"orca-mac", "mac", "mac-weighted", "drl-collect"};
    const char *const workloads[] = {"churn --divide 2000", "tree --divide 2048", "mailbox --divide 10000",
                                     "gups --divide 4096", "objects --divide 1000"};
    for (size_t at = 0; at < 17; at++) {
        assert_shell(
            0, "\"conforms\": true",
            "quiesce run %s --gc %s --threads 4 --record log >/dev/null && quiesce conform log --json",
            workloads[at / 4], gcs[at % 4]);
        cr_assert(output_number("events") > 100 && output_number("collections") > 0);
    }
}

Test(conform, the_order_of_lines_does_not_matter_nor_how_the_file_is_saved)
{
    const char *const ways[] = {"(head -1 log; sed '1d;$d' log | tac; tail -1 log)", "sed 's/$/\\r/' log",
                                "iconv -f utf-8 -t utf-16 log", "sed 'G;1s/^/\\xef\\xbb\\xbf/' log",
                                "sed 's/\"IDLE\"/\"idle\"/; s/\"rule\"/\"Rule\"/' log"};
    run_shell("quiesce run churn --divide 20000 --record log");
    for (size_t at = 0; at < sizeof ways / sizeof *ways; at++)
        assert_shell(0, "conforms", "%s | quiesce conform -", ways[at]);
}

static qs_conformance conformance_of(const char *text)
{
    qs_log log;
    qs_error error;
    qs_conformance result;
    cr_assert(qs_log_read(&log, "log", text, NULL, find_built_in, &error) &&
                  qs_conform(&log, &result, &error),
              "%s", error.message);
    qs_log_free(&log);
    qs_conformance_free(&result);
    return result;
}

/* The log, with `removed` bytes at `at` replaced. */
static qs_conformance edited(const qs_text *log, const char *at, size_t removed, const char *inserted,
                             size_t length)
{
    qs_text text = {0};
    qs_text_append(&text, log->bytes, (size_t)(at - log->bytes));
    qs_text_append(&text, inserted, length);
    qs_text_put(&text, at + removed);
    const qs_conformance result = conformance_of(text.bytes);
    qs_text_free(&text);
    return result;
}

/* The number, in the log without `line`, of the next line of the same process; or 0. */
static uint32_t next_of_process(const char *line, uint32_t number)
{
    const size_t prefix = strcspn(line, ",") + 1;
    for (const char *next = strchr(line, '\n') + 1; *next; next = strchr(next, '\n') + 1, number++)
        if (strncmp(next, line, prefix) == 0)
            return number;
    return 0;
}

Test(conform, deleting_repeating_or_altering_any_event_fails_there)
{
    run_shell("quiesce run churn --divide 50000 --threads 1 --record log");
    qs_text log = {0};
    qs_error error;
    cr_assert(qs_read_text("log", QS_LARGEST_LOG, &log, &error));
    cr_assert_eq(conformance_of(log.bytes).verdict, QS_CONFORMS);
    uint32_t number = 2, altered = 0;
    for (const char *line = strchr(log.bytes, '\n') + 1; strncmp(line, "{\"end", 5) != 0;
         line = strchr(line, '\n') + 1, number++) {
        const size_t length = strcspn(line, "\n") + 1;
        if (number % 3)
            continue;
        const qs_conformance deleted = edited(&log, line, length, "", 0),
                             repeated = edited(&log, line, 0, line, length);
        cr_assert(deleted.verdict == QS_DIVERGES &&
                      (!next_of_process(line, number) || deleted.line == next_of_process(line, number)),
                  "line %u", number);
        cr_assert(repeated.verdict == QS_DIVERGES && repeated.line == number + 1, "line %u", number);
        const char *count = memmem(line, length, "\"count\":", 8);
        const qs_conformance changed = count ? edited(&log, count + 8, 0, "7", 1) : repeated;
        cr_assert(!count || (changed.verdict == QS_DIVERGES && changed.line == number), "line %u", number);
        altered += count != NULL;
    }
    cr_assert_gt(altered, 100);
    qs_text_free(&log);
}

Test(conform, a_divergence_names_the_line_the_field_and_both_values_and_is_stored)
{
    run_shell("quiesce run counter --divide 50000 --threads 1 --record log; sed -i "
              "'3s/\"count\":0/\"count\":9/' log");
    assert_shell(1, "log:3: state.count is 9 in the log, and 0 in the model", "quiesce conform log");
    assert_shell(0, "SPAWN", "quiesce show 1");
    assert_shell(0, "reproduced", "quiesce replay 1");
}

Test(conform, a_divergence_in_a_large_world_is_stored_from_near_its_end)
{
    run_shell("quiesce run tree --divide 1024 --threads 1 --record log; sed -i "
              "'/\"COLLECT\"/s/\"next_token\":/\"next_token\":9/' log");
    assert_shell(1, "state.next_token", "quiesce conform log");
    assert_shell(0, "reproduced", "quiesce replay 1");
}

Test(conform, a_log_that_was_cut_is_incomplete_but_is_still_checked)
{
    run_shell("quiesce run churn --divide 1000 --threads 4 --record log");
    for (int tenths = 1; tenths < 10; tenths += 2)
        assert_shell(3, "\"verdict\": \"incomplete\"",
                     "head -c $(($(stat -c %%s log) * %d / 10)) log | quiesce conform - --json", tenths);
    assert_shell(1, "diverges",
                 "sed '$d; /\"process\":\"a0\",\"n\":1,/s/\"count\":0/\"count\":1/' log | quiesce conform -");
}

Test(conform, an_interrupted_run_leaves_a_log_that_conforms_as_far_as_it_goes)
{
    assert_shell(3, "interrupted",
                 "quiesce run ring --times 100 --record log & until [ $(stat -c %%s log || echo 0) -gt 1000 "
                 "]; do sleep 0.01; done; kill $!; wait $!");
    assert_shell(3, "incomplete", "quiesce run objects --gc mac --record log; quiesce conform log");
}

Test(conform, malformed_lines_get_their_number_and_cause)
{
    const char *const edits[][2] = {{"3s/,/;/", "log:3: this is not JSON"},
                                    {"3s/\"rule\"/\"rool\"/", "log:3: the key \"rool\" is unknown"},
                                    {"3s/SPAWN/HATCH/", "log:3: orca-mac has no rule"},
                                    {"3s/\"n\":1/\"n\":-1/", "log:3: \"n\" must be"},
                                    {"1s/\"version\":1/\"version\":3/", "log:1: the log has version 3"},
                                    {"1d", "log:1: a log starts with a header"},
                                    {"1s/orca-mac/evil.c/", "cannot name a protocol's file"},
                                    {"$p", "goes on after its end"},
                                    {"d", "empty"}};
    run_shell("quiesce run counter --divide 50000 --threads 1 --record good");
    for (size_t at = 0; at < sizeof edits / sizeof *edits; at++)
        assert_shell(2, edits[at][1], "sed '%s' good > log; quiesce conform log", edits[at][0]);
}

Test(conform, another_runtimes_log_conforms_until_its_bug_is_switched_on)
{
    assert_shell(0, "conforms", "$SOURCE_DIR/examples/erlang/drl.escript log 1 && quiesce conform log");
    assert_shell(1, ".sent is",
                 "$SOURCE_DIR/examples/erlang/drl.escript log 1 uncounted-info && quiesce conform log");
}
