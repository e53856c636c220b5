/* The exact search against the table of expected results, and against a search that shares none of its code.
 */
#include "tests/explorer/checks.h"
#include "tests/support/models.h"
#include "tests/support/sampling.h"

#include <criterion/criterion.h>
#include <stdlib.h>

static void assert_row(const table_row *row, const qs_model *model, const qs_report *report)
{
    cr_assert_str_eq(qs_verdict_name(report->verdict), row->verdict, "%s", row->line);
    if (report->verdict == QS_VIOLATED) {
        cr_assert_eq(report->path.count, strtoull(row->steps, NULL, 10), "%s", row->line);
        assert_real_violation(model, report);
    } else {
        cr_assert_eq(report->states, strtoull(row->states, NULL, 10), "%s", row->line);
        cr_assert_eq(report->depth, strtoull(row->depth, NULL, 10), "%s", row->line);
    }
}

Test(expected, every_row_at_one_and_four_threads)
{
    static table_row rows[MOST_TABLE_ROWS];
    const size_t count = read_expected(rows);
    cr_assert_eq(count, 48);
    for (const table_row *row = rows; row < rows + count; row++) {
        const qs_model model = model_from(row->line);
        qs_report alone = checked(&model, (qs_check_options){.threads = 1});
        assert_row(row, &model, &alone);
        assert_same_report(&alone, checked(&model, (qs_check_options){.threads = 4}));
        qs_report_free(&alone);
    }
}

LARGE_TEST(expected, the_benchmark_model)
{
    const qs_model model = model_from("mac --actors 3 --sends 1");
    cr_assert_eq(checked(&model, (qs_check_options){0}).states, 7801702);
}

Test(expected, a_plain_search_agrees_on_every_count)
{
    const char *const lines[] = {
        "mac --delivery unordered --property refcount",
        "mac --delivery fifo --property refcount",
        "mac --crash --sends 0 --delivery causal",
        "mac --lose ACK --property sound",
        "mac --property agreement",
        "orca --delivery fifo --property sound",
        "drl --actors 1 --inputs 1",
        "mac-weighted",
        "orca-mac --sends 0",
        "drl-collect",
        "graph --actors 2",
    };
    for (size_t at = 0; at < sizeof lines / sizeof *lines; at++) {
        const qs_model model = model_from(lines[at]);
        const plain_result plain = plain_search(&model);
        qs_report report = checked(&model, (qs_check_options){.verify = true});
        cr_assert_eq(report.verdict, plain.violated ? QS_VIOLATED : QS_HOLDS, "%s", lines[at]);
        cr_assert_eq(report.depth, plain.depth, "%s", lines[at]);
        if (!plain.violated) {
            cr_assert_eq(report.states, plain.states, "%s", lines[at]);
            cr_assert_eq(report.witnesses, plain.witnesses, "%s", lines[at]);
            cr_assert_arr_eq(report.fired, plain.fired, sizeof plain.fired, "%s", lines[at]);
        }
        qs_report_free(&report);
    }
}

Test(expected, running_out_is_never_a_verdict)
{
    const qs_model endless = model_from("mac --actors 4 --sends 3");
    const atomic_bool interrupted = true;
    const struct {
        qs_check_options options;
        const char *cause;
    } limits[] = {{{.memory = 1}, "memory"},
                  {{.memory = 4 << 20}, "memory"},
                  {{.seconds = 0.01}, "time"},
                  {{.interrupt = &interrupted}, "interrupt"}};
    for (size_t at = 0; at < sizeof limits / sizeof *limits; at++) {
        const qs_report report = checked(&endless, limits[at].options);
        cr_assert_eq(report.verdict, QS_INCOMPLETE);
        cr_assert_str_eq(report.stopped_by, limits[at].cause);
        cr_assert(!limits[at].options.memory || report.peak_bytes <= limits[at].options.memory);
    }
}

Test(expected, bounds_past_the_limit_are_refused)
{
    const qs_model model = model_from("mac --actors 13");
    assert_refused(&model, (qs_check_options){0}, "from 1 to 12");
}
