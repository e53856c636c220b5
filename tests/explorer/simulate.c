#include "explorer/simulate.h"
#include "tests/explorer/checks.h"
#include "tests/support/models.h"
#include "tests/support/sampling.h"

#include <criterion/criterion.h>
#include <string.h>

static qs_report simulated(const qs_model *model, uint64_t runs, unsigned threads)
{
    qs_report report;
    qs_error error;
    cr_assert(qs_simulate(model, &(qs_simulate_options){.seed = 1, .runs = runs, .threads = threads}, &report,
                          &runs, &error),
              "%s", error.message);
    return report;
}

Test(simulate, finds_and_shrinks_every_faulty_variant)
{
    for (const qs_spec *const *spec = built_in; *spec; spec++) {
        qs_model model = model_of(*spec, "--actors 10 --sends 50");
        for (model.variant = 1; model.variant <= model.variant_count; model.variant += CASE_STRIDE) {
            const qs_variant_info *variant = &model.protocol->variants[model.variant - 1];
            if (!variant->is_faulty)
                continue;
            /* That bug needs a frozen graph of two objects. */
            qs_model run = strcmp(variant->name, "root-without-acquire") == 0
                               ? model_of(*spec, "--sends 10 --objects 10 --freezes 5")
                               : model;
            run.variant = model.variant;
            /* Under atomic delivery the order of a rule's sends makes no difference. */
            run.delivery = strcmp(variant->name, "late-inc") == 0 ? QS_CAUSAL : model.delivery;
            qs_report report = simulated(&run, 8000, 2);
            cr_assert_eq(report.verdict, QS_VIOLATED, "%s --variant %s", model.protocol->name, variant->name);
            assert_real_violation(&run, &report);
            cr_expect_lt(report.path.count, 120, "%s --variant %s", model.protocol->name, variant->name);
            qs_report_free(&report);
        }
    }
}

Test(simulate, never_says_holds)
{
    for (const qs_spec *const *spec = built_in; *spec; spec++) {
        const qs_model model = model_of(*spec, "--actors 10 --sends 50");
        cr_assert_eq(simulated(&model, 4, 2).verdict, QS_NOT_FOUND, "%s", model.protocol->name);
    }
}

Test(simulate, threads_do_not_change_the_result)
{
    const qs_model model = model_from("mac --actors 10 --sends 50 --variant no-confirm --property sound");
    qs_report alone = simulated(&model, 2000, 1), together = simulated(&model, 2000, 4);
    cr_assert_eq(alone.path.count, together.path.count);
    for (size_t at = 0; at < alone.path.count; at++)
        cr_assert(alone.path.items[at].rule == together.path.items[at].rule &&
                  alone.path.items[at].process == together.path.items[at].process);
    qs_report_free(&alone);
    qs_report_free(&together);
}
