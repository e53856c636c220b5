/* False declarations are caught, and true ones hide nothing. */
#include "explorer/driver/details.h"
#include "tests/explorer/checks.h"
#include "tests/explorer/relay.h"
#include "tests/support/models.h"

#include <criterion/criterion.h>
#include <string.h>

static const qs_check_options verified = {.reductions = QS_REDUCE_ALL, .verify = true};

static void forget_doodle(qs_host *host, void *actor)
{
    (void)host;
    ((relay_actor *)actor)->doodled = 0;
}

/* The claim must be turned off for a reason that has these words, and the search must then be the exact one.
 */
static void assert_dropped(const qs_reducible *declared, const char *options, unsigned claim,
                           const char *words)
{
    const qs_spec spec = relay_spec(declared);
    const qs_model model = model_of(&spec, options);
    qs_report exact = checked(&model, (qs_check_options){0}), report;
    qs_details details;
    qs_error error;
    cr_assert(qs_check_in_detail(&model, &verified, &(qs_extra_options){0}, &report, &details, &error), "%s",
              error.message);
    cr_assert_eq(details.false_claims, claim);
    const char *why = details.why_false[__builtin_ctz(claim)];
    cr_assert_not_null(strstr(why, words), "'%s' lacks '%s'", why, words);
    assert_same_report(&exact, report);
    qs_report_free(&exact);
    qs_details_free(&details);
}

Test(declarations, a_rule_that_knows_a_name_is_not_symmetric)
{
    assert_dropped(&(qs_reducible){.symmetric_in = QS_IN_ACTORS}, "--variant favourite", QS_REDUCE_SYMMETRY,
                   "`symmetric_in`");
}

Test(declarations, state_that_enables_a_step_is_not_dead)
{
    const qs_reducible declared = {.forget = forget_doodle, .dead_rules = QS_RULE_BIT(RELAY_DOODLE)};
    const qs_spec spec = relay_spec(&declared);
    const qs_model fair = model_of(&spec, "");
    cr_assert_eq(checked(&fair, verified).verdict, QS_HOLDS);
    assert_dropped(&declared, "--variant doodles-matter", QS_REDUCE_DEAD_STATE, "REPORT");
}

Test(declarations, a_rule_that_sends_is_not_dead)
{
    assert_dropped(&(qs_reducible){.forget = forget_doodle, .dead_rules = QS_RULE_BIT(RELAY_REPORT)}, "",
                   QS_REDUCE_DEAD_STATE, "`dead_rules`");
}

Test(declarations, a_service_with_channels_must_take_its_messages)
{
    assert_dropped(&(qs_reducible){.service_channel = relay_sender}, "--variant deaf", QS_REDUCE_MAILBOX,
                   "`service_channel`");
}

Test(declarations, a_violation_that_only_the_weaker_mailbox_has_is_not_reported)
{
    const qs_spec spec = relay_spec(&(qs_reducible){.service_channel = relay_sender});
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
