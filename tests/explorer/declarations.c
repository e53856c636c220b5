/* False declarations are caught, and true ones hide nothing. */
#include "tests/explorer/checks.h"
#include "tests/explorer/relay.h"
#include "tests/support/models.h"

#include <criterion/criterion.h>

static const qs_check_options verified = {.reductions = QS_REDUCE_ALL, .verify = true};

static qs_ref sender(const void *message)
{
    return ((const relay_message *)message)->from;
}

static void forget_doodle(qs_host *host, void *actor)
{
    (void)host;
    ((relay_actor *)actor)->doodled = 0;
}

static void assert_caught(const qs_reducible *declared, const char *options, const char *words)
{
    const qs_spec spec = relay_spec(declared);
    const qs_model model = model_of(&spec, options);
    assert_refused(&model, verified, words);
}

Test(declarations, a_rule_that_knows_a_name_is_not_symmetric)
{
    assert_caught(&(qs_reducible){.symmetric_in = QS_IN_ACTORS}, "--variant favourite",
                  "`reducible` is false");
}

Test(declarations, state_that_enables_a_step_is_not_dead)
{
    const qs_reducible declared = {.forget = forget_doodle, .dead_rules = QS_RULE_BIT(RELAY_DOODLE)};
    const qs_spec spec = relay_spec(&declared);
    const qs_model fair = model_of(&spec, "");
    cr_assert_eq(checked(&fair, verified).verdict, QS_HOLDS);
    assert_caught(&declared, "--variant doodles-matter", "`reducible` is false");
}

Test(declarations, a_rule_that_sends_is_not_dead)
{
    assert_caught(&(qs_reducible){.forget = forget_doodle, .dead_rules = QS_RULE_BIT(RELAY_REPORT)}, "",
                  "`dead_rules`");
}

Test(declarations, a_service_with_channels_must_take_its_messages)
{
    assert_caught(&(qs_reducible){.service_channel = sender}, "--variant deaf", "`service_channel`");
}

Test(declarations, a_violation_that_only_the_weaker_mailbox_has_is_not_reported)
{
    const qs_spec spec = relay_spec(&(qs_reducible){.service_channel = sender});
    const qs_model model = model_of(&spec, "--property parent-first");
    for (size_t within = 0; within < 2; within++) {
        const qs_report report =
            checked(&model, (qs_check_options){.reductions = QS_REDUCE_ALL, .shortest_within = within});
        cr_assert_eq(report.verdict, QS_HOLDS);
        cr_assert_eq(report.reductions, 0);
    }
}

Test(declarations, a_quiet_state_behind_silent_steps_is_judged)
{
    const qs_spec spec = relay_spec(&(qs_reducible){.deferrable_rules = QS_RULE_BIT(RELAY_NOTE)});
    const qs_model holding = model_of(&spec, "--property few-heard --actors 1"),
                   failing = model_of(&spec, "--property few-heard");
    cr_assert_eq(checked(&holding, verified).silent_rules, QS_RULE_BIT(RELAY_NOTE));
    qs_report report = checked(&failing, verified);
    assert_real_violation(&failing, &report);
    qs_report_free(&report);
}
