#include "tests/explorer/checks.h"
#include "tests/explorer/relay.h"
#include "tests/support/models.h"

#include <criterion/criterion.h>

Test(settles, holds_although_the_program_can_loop)
{
    const qs_spec spec = relay_spec(NULL);
    const qs_model models[] = {model_of(&spec, "--property settles"),
                               model_from("mac --property settles --delivery causal")};
    for (size_t at = 0; at < 2; at++)
        for (unsigned reductions = 0; reductions <= QS_REDUCE_ALL; reductions += QS_REDUCE_ALL)
            cr_assert_eq(checked(&models[at], (qs_check_options){.reductions = reductions}).verdict,
                         QS_HOLDS);
}

static qs_text encoding_after(const qs_model *model, const qs_steps *path, size_t count)
{
    qs_text bytes = {0};
    qs_world *world = world_after(model, path, count);
    qs_world_encode(&bytes, world);
    qs_world_free(world);
    return bytes;
}

Test(settles, an_endless_rally_is_a_lasso)
{
    const qs_spec spec = relay_spec(NULL);
    const qs_model model = model_of(&spec, "--property settles --variant endless");
    qs_report report = checked(&model, (qs_check_options){.threads = 1});
    cr_assert_eq(report.verdict, QS_VIOLATED);
    cr_assert_str_eq(qs_property_name(&model, report.property), "settles");
    cr_assert_eq(report.path.count - report.loop, 2);
    for (size_t at = report.loop; at < report.path.count; at++)
        cr_assert_eq(report.path.items[at].rule, RELAY_CATCH);
    qs_text first = encoding_after(&model, &report.path, report.loop),
            again = encoding_after(&model, &report.path, report.path.count);
    cr_assert_eq(first.length, again.length);
    cr_assert_arr_eq(first.bytes, again.bytes, first.length);
    assert_same_report(&report, checked(&model, (qs_check_options){.threads = 4}));
    qs_text_free(&first);
    qs_text_free(&again);
    qs_report_free(&report);
}
