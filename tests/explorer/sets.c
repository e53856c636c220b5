/* The search of sets against the breadth-first one. */
#include "model/random.h"
#include "tests/explorer/checks.h"
#include "tests/support/models.h"
#include "tests/support/sampling.h"

#include <criterion/criterion.h>

/* False if the model is too large to compare. */
static bool compare_engines(const qs_model *model, size_t memory, int *failed)
{
    qs_text text = {0};
    qs_model_print(&text, model);
    const char *name = qs_text_string(&text);
    qs_report breadth = checked(model, (qs_check_options){.threads = 1, .memory = memory});
    const bool is_whole = breadth.verdict == QS_HOLDS || breadth.is_shortest;
    *failed = breadth.verdict == QS_VIOLATED ? breadth.property : -1;
    if (is_whole) {
        qs_report sets = checked_by(QS_SETS_ENGINE, model, (qs_check_options){.threads = 1});
        cr_assert_eq(sets.verdict, breadth.verdict, "%s", name);
        cr_assert_eq(sets.states, breadth.states, "%s", name);
        cr_assert_eq(sets.path.count, breadth.path.count, "%s", name);
        if (sets.verdict == QS_VIOLATED) {
            cr_assert(sets.is_shortest, "%s", name);
            assert_real_violation(model, &sets);
        } else {
            cr_assert_eq(sets.witnesses, breadth.witnesses, "%s", name);
            cr_assert_arr_eq(sets.fired, breadth.fired, sizeof sets.fired, "%s", name);
        }
        qs_report_free(&sets);
    }
    qs_report_free(&breadth);
    qs_text_free(&text);
    return is_whole;
}

/* Properties that hold together hold one by one, so only one that fails is tried alone. */
static bool compare_each_property(qs_model model, size_t memory)
{
    for (int failed; compare_engines(&model, memory, &failed); model.properties &= ~QS_BIT(failed)) {
        if (failed < 0 || model.properties == QS_BIT(failed))
            return true;
        qs_model alone = model;
        alone.properties = QS_BIT(failed);
        compare_engines(&alone, memory, &(int){0});
    }
    return false;
}

Test(sets, every_row_has_the_same_counts_and_lengths)
{
    static table_row rows[MOST_TABLE_ROWS];
    const size_t count = read_expected(rows);
    for (size_t at = 0; at < count; at += CASE_STRIDE)
        cr_assert(compare_each_property(model_from(rows[at].line), 0));
}

Test(sets, a_seeded_sweep_has_the_same_counts_and_lengths)
{
    const size_t draws = slow_sweep_size(40);
    uint64_t random = 2013;
    size_t compared = 0;
    for (size_t draw = 0; draw < draws; draw++)
        compared += compare_each_property(random_model(&random), draws > 40 ? 16 << 20 : 2 << 20);
    cr_log_info("%zu of %zu models were small enough to compare in full", compared, draws);
    cr_assert_geq(compared, draws / 4);
}

Test(sets, a_history_and_the_property_settles_are_checked)
{
    const char *const lines[] = {"mac --property agreement", "drl --actors 1 --lose APP --property sound",
                                 "mac --property settles", "orca-mac --sends 0 --property settles"};
    for (size_t at = 0; at < sizeof lines / sizeof *lines; at++)
        cr_assert(compare_each_property(model_from(lines[at]), 0));
}

Test(sets, a_run_that_was_not_found_by_layers_is_real_and_is_not_called_shortest)
{
    const qs_model model = model_from("drl --actors 3 --external 0 --property printed-maximum");
    qs_report report = checked_by(QS_SETS_ENGINE, &model, (qs_check_options){.shortest_within = 1});
    assert_real_violation(&model, &report);
    cr_assert_not(report.is_shortest);
    qs_report_free(&report);
}

Test(sets, running_out_is_never_a_verdict)
{
    const qs_model endless = model_from("mac --actors 4 --sends 3");
    const atomic_bool interrupted = true;
    for (size_t memory = 1; memory < 8 << 20; memory += memory / 2 + 1) {
        const qs_report report = checked_by(QS_SETS_ENGINE, &endless, (qs_check_options){.memory = memory});
        cr_assert_str_eq(report.stopped_by, "memory");
        cr_assert_leq(report.peak_bytes, memory);
    }
    cr_assert_str_eq(checked_by(QS_SETS_ENGINE, &endless, (qs_check_options){.seconds = 0.1}).stopped_by,
                     "time");
    cr_assert_str_eq(
        checked_by(QS_SETS_ENGINE, &endless, (qs_check_options){.interrupt = &interrupted}).stopped_by,
        "interrupt");
}
