#include "properties/mac.h"
#include "tests/support/models.h"

#include <criterion/criterion.h>

Test(mac, the_reference_semantics_reaches_the_expected_states)
{
    static const struct {
        const char *options;
        uint64_t states;
        size_t depth;
    } rows[] = {
        {"--actors 2 --sends 1", 2372, 24},
        {"--actors 2 --sends 1 --payload 2", 2441, 24},
        {"--actors 2 --sends 1 --delivery causal", 7084, 38},
        {"--actors 2 --sends 0 --delivery fifo", 187, 14},
    };
    for (size_t at = 0; at < sizeof rows / sizeof *rows; at++) {
        const qs_model model = model_of(&qs_mac, rows[at].options);
        const plain_result result = plain_search(&model);
        cr_expect(!result.violated && result.states == rows[at].states && result.depth == rows[at].depth,
                  "%s: %lu states, depth %zu", rows[at].options, result.states, result.depth);
    }
}

Test(mac, every_property_can_fail)
{
    static const char *const rows[] = {
        "--property refcount --variant counted-self-send",
        "--property perceived --variant printed-overlap --actors 1",
        "--property true-cycle --variant no-confirm",
        "--property sound --variant no-confirm",
        "--property complete --variant counted-self-send",
        "--property agreement --variant no-confirm",
        "--property printed-refcount",
    };
    uint32_t violated = 0;
    for (size_t at = 0; at < sizeof rows / sizeof *rows; at++) {
        const qs_model model = model_of(&qs_mac, rows[at]);
        violated |= plain_search(&model).violated;
    }
    cr_assert_eq(violated, QS_BIT(model_of(&qs_mac, "").property_count) - 1);
}

Test(mac, every_rule_fires_and_agreement_holds)
{
    const qs_model model = model_of(&qs_mac, "--actors 2 --sends 2 --property agreement");
    const plain_result result = plain_search(&model);
    cr_assert_eq(result.violated, 0);
    for (int rule = 0; rule < model.rule_count; rule++)
        cr_expect_gt(result.fired[rule], 0, "%s never fired", qs_rule_name(&model, rule));
    cr_expect_eq(result.witnesses, QS_BIT(model.witness_count) - 1);
}
