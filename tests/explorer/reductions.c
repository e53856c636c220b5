/* Each reduction alone, and all together, against the exact search. */
#include "explorer/reduce/catalogue.h"
#include "tests/explorer/checks.h"
#include "tests/support/models.h"
#include "tests/support/sampling.h"

#include <criterion/criterion.h>
#include <stdlib.h>

static const unsigned choices[] = {QS_REDUCE_SYMMETRY, QS_REDUCE_DEAD_STATE, QS_REDUCE_PARTIAL_ORDER,
                                   QS_REDUCE_MAILBOX, QS_REDUCE_ALL};

/* A reduced search that wrongly finds a violation is overruled by an exact one, and one that wrongly finds
 * none is not. False if the model is too large to compare. */
static bool compare_with_exact(const qs_model *model, size_t memory)
{
    qs_text name = {0};
    qs_model_print(&name, model);
    qs_report exact = checked(model, (qs_check_options){.threads = 1, .memory = memory});
    /* A search that runs out of memory may still report a violation that it found at smaller bounds. */
    const bool is_whole = exact.verdict == QS_HOLDS || exact.is_shortest ||
                          (exact.verdict == QS_VIOLATED && exact.property == model->property_count);
    for (size_t at = 0; at < sizeof choices / sizeof *choices && is_whole; at++) {
        if (!qs_usable_reductions(model, choices[at], true))
            continue;
        qs_report reduced = checked(model, (qs_check_options){.threads = 1, .reductions = choices[at]});
        cr_assert_eq(reduced.verdict, exact.verdict, "%s, reductions %u", qs_text_string(&name), choices[at]);
        cr_assert_eq(reduced.path.count, exact.path.count, "%s", qs_text_string(&name));
        cr_assert(exact.verdict == QS_VIOLATED || (reduced.witnesses & exact.witnesses) == exact.witnesses,
                  "%s, reductions %u", qs_text_string(&name), choices[at]);
        qs_report_free(&reduced);
    }
    qs_report_free(&exact);
    qs_text_free(&name);
    return is_whole;
}

/* Properties that hold together hold one by one, so they are tried apart only where one fails. */
static bool compare_each_property(qs_model model, size_t memory)
{
    for (;;) {
        if (!compare_with_exact(&model, memory))
            return false;
        qs_report report = checked(&model, (qs_check_options){.threads = 1, .memory = memory});
        qs_report_free(&report);
        if (report.verdict != QS_VIOLATED || report.property == model.property_count ||
            model.properties == QS_BIT(report.property))
            return true;
        qs_model alone = model;
        alone.properties = QS_BIT(report.property);
        compare_with_exact(&alone, memory);
        model.properties &= ~alone.properties;
    }
}

Test(reductions, every_row_keeps_its_verdict)
{
    static table_row rows[MOST_TABLE_ROWS];
    const size_t count = read_expected(rows);
    for (size_t at = 0; at < count; at += CASE_STRIDE)
        cr_assert(compare_each_property(model_from(rows[at].line), 0));
}

Test(reductions, a_seeded_sweep_keeps_every_verdict)
{
    const size_t draws = slow_sweep_size(40);
    uint64_t random = 2013;
    size_t compared = 0;
    for (size_t draw = 0; draw < draws; draw++)
        compared += compare_each_property(random_model(&random), draws > 40 ? 16 << 20 : 2 << 20);
    cr_log_info("%zu of %zu models were small enough to compare in full", compared, draws);
    cr_assert_geq(compared, draws / 4);
}

LARGE_TEST(reductions, each_one_removes_states)
{
    const qs_model model = model_from("mac --actors 3 --sends 0");
    const uint64_t exact = checked(&model, (qs_check_options){0}).states;
    for (size_t at = 0; at < sizeof choices / sizeof *choices; at++) {
        const qs_report report =
            checked(&model, (qs_check_options){.reductions = choices[at], .verify = true});
        cr_assert_eq(report.reductions, choices[at]);
        cr_assert_lt(report.states, exact);
    }
}

Test(reductions, the_canonical_form_is_perfect)
{
    const qs_model model = model_from("mac --actors 3 --sends 1");
    cr_assert_eq(
        checked(&model, (qs_check_options){.reductions = QS_REDUCE_ALL & ~QS_REDUCE_PARTIAL_ORDER}).states,
        219852);
}

Test(reductions, unsound_ones_turn_themselves_off)
{
    const struct {
        const char *line;
        unsigned off;
    } cases[] = {
        {"mac --property printed-refcount", QS_REDUCE_DEAD_STATE | QS_REDUCE_PARTIAL_ORDER},
        {"mac --property agreement", QS_REDUCE_MAILBOX | QS_REDUCE_PARTIAL_ORDER},
        {"mac --property settles", QS_REDUCE_PARTIAL_ORDER},
        {"mac --delivery fifo", QS_REDUCE_MAILBOX | QS_REDUCE_PARTIAL_ORDER},
    };
    for (size_t at = 0; at < sizeof cases / sizeof *cases; at++) {
        const qs_model model = model_from(cases[at].line);
        cr_assert_eq(qs_usable_reductions(&model, QS_REDUCE_ALL, true), QS_REDUCE_ALL & ~cases[at].off, "%s",
                     cases[at].line);
    }
}

Test(reductions, a_violation_past_exact_reach_still_has_a_real_path)
{
    const char *const lines[] = {"mac --actors 4 --variant no-confirm --property sound",
                                 "mac --actors 4 --sends 2 --variant no-confirm --property sound"};
    const unsigned allowed[] = {QS_REDUCE_SYMMETRY | QS_REDUCE_DEAD_STATE, QS_REDUCE_ALL};
    for (size_t at = 0; at < 2; at++) {
        const qs_model model = model_from(lines[at]);
        qs_report report =
            checked(&model, (qs_check_options){.reductions = allowed[at], .shortest_within = 1});
        cr_assert_neq(report.reductions, 0);
        cr_assert_not(report.is_shortest);
        assert_real_violation(&model, &report);
        qs_report_free(&report);
    }
}
