/* No property is one that cannot fail, and no rule is one that cannot fire. */
#include "model/reducible.h"
#include "tests/explorer/checks.h"
#include "tests/support/models.h"

#include <criterion/criterion.h>

static const char *const failures[] = {
    "mac --variant counted-self-send --property refcount",
    "mac --variant printed-overlap --property perceived",
    "mac --variant no-confirm --property true-cycle",
    "mac --variant no-confirm --property sound",
    "mac --variant counted-self-send --property complete",
    "mac --variant no-confirm --property agreement",
    "mac --property printed-refcount",
    "orca --objects 2 --variant racy-write --property wf1",
    "orca --variant no-owner --property wf2",
    "orca --variant no-owner --property wf3",
    "orca --actors 3 --objects 0 --weight 1 --delivery causal --variant late-inc --property wf4",
    "orca --weight 1 --variant printed-weight --property wf5",
    "orca --variant no-owner --property wf6",
    "orca --variant no-owner --property sound",
    "orca --weight 1 --variant printed-weight --property complete",
    "drl --external 0 --variant unguarded-release --property undelivered",
    "drl --external 0 --variant early-release --property chain",
    "drl --external 0 --variant early-release --property simple-garbage",
    "drl --external 0 --variant uncounted-info --property sound",
    "drl --external 0 --variant printed-entailment --property complete",
    "drl --external 0 --variant early-release --property maximum",
    "drl --actors 1 --external 0 --property printed-simple-garbage",
    "drl --external 0 --property printed-maximum",
    "mac-weighted --variant no-confirm --property sound",
    "mac-weighted --sends 2 --variant late-inc --property sound",
    "mac-weighted --variant silent-update --property complete",
    "mac-weighted --weight 1 --sends 2 --variant printed-weight --property wf5",
    "orca-mac --weight 1 --variant printed-weight --property wf5",
    "orca-mac --variant no-confirm --property sound",
    "orca-mac --sends 2 --variant late-inc --property sound",
    "orca-mac --variant silent-update --property complete",
    "orca-mac --sends 3 --weight 1 --objects 0 --freezes 0 --variant free-after-contact --property sound",
    "orca-mac --variant free-without-release --property complete",
    "orca-mac --sends 2 --objects 0 --variant probe-heard --property sound",
    "orca-mac --sends 2 --variant stop-at-immutable --property sound",
    "orca-mac --sends 2 --variant shallow-receive --property complete",
    "orca-mac --sends 1 --objects 2 --variant root-without-acquire --property sound",
    "drl-collect --variant destroy-without-release --property complete",
    "drl-collect --actors 3 --sends 2 --variant release-without-info --property sound",
    "drl-collect --sends 2 --variant snapshot-with-mail --property no-leftovers",
    "crgc-collect --variant no-counts --property sound",
    "crgc-collect --actors 3 --sends 2 --variant no-created --property sound",
    "crgc-collect --variant no-counts --property no-leftovers",
    "crgc-collect --variant no-deactivated --property complete",
    "graph --variant reachability --property stable",
    "graph --variant no-referrers --property quiescent-subset",
    "graph --variant reachability --property agreement",
    "mac-weighted --weight 1 --sends 2 --variant printed-weight --property complete",
};

static size_t index_of(const qs_model *model)
{
    size_t index = 0;
    while (built_in[index] != model->spec)
        index++;
    return index;
}

Test(coverage, every_property_fails_and_every_faulty_variant_is_found)
{
    uint32_t failed[8] = {0}, variants[8] = {0};
    for (size_t at = 0; at < sizeof failures / sizeof *failures; at++) {
        const qs_model model = model_from(failures[at]);
        qs_report report =
            checked(&model, (qs_check_options){.reductions = QS_REDUCE_ALL, .shortest_within = 1});
        cr_assert_eq(report.verdict, QS_VIOLATED, "%s", failures[at]);
        assert_real_violation(&model, &report);
        failed[index_of(&model)] |= QS_BIT(report.property);
        variants[index_of(&model)] |= QS_BIT(model.variant);
        qs_report_free(&report);
    }
    for (size_t index = 0; built_in[index]; index++) {
        const qs_model model = model_of(built_in[index], "");
        for (int property = 0; property < model.property_count; property++)
            cr_expect(failed[index] & QS_BIT(property), "%s of %s never fails",
                      qs_property_name(&model, property), model.protocol->name);
        for (int variant = 0; variant < model.variant_count; variant++)
            cr_expect(!model.protocol->variants[variant].is_faulty || variants[index] & QS_BIT(variant + 1),
                      "%s of %s is never found", model.protocol->variants[variant].name,
                      model.protocol->name);
    }
}

Test(coverage, every_rule_fires_in_a_check_that_holds)
{
    const char *const lines[] = {"mac --sends 2",
                                 "orca --weight 1 --sends 2",
                                 "drl --actors 1 --inputs 1",
                                 "drl --actors 2 --sends 0",
                                 "drl --actors 1 --sends 2 --snapshots 0",
                                 "mac-weighted --weight 1",
                                 "orca-mac --weight 1",
                                 "drl-collect --sends 2",
                                 "crgc-collect --sends 2",
                                 "graph"};
    uint64_t fired[8] = {0};
    for (size_t at = 0; at < sizeof lines / sizeof *lines; at++) {
        const qs_model model = model_from(lines[at]);
        const qs_report report = checked(&model, (qs_check_options){0});
        cr_assert_eq(report.verdict, QS_HOLDS, "%s", lines[at]);
        for (int rule = 0; rule < model.rule_count; rule++)
            fired[index_of(&model)] |= (uint64_t)(report.fired[rule] > 0) << rule;
    }
    for (size_t index = 0; built_in[index]; index++) {
        const qs_model model = model_of(built_in[index], "");
        for (int rule = 0; rule < model.rule_count; rule++)
            cr_expect(fired[index] >> rule & 1, "%s of %s never fires", qs_rule_name(&model, rule),
                      model.protocol->name);
    }
}

Test(coverage, the_repaired_probe_holds_where_the_faulty_one_fails)
{
    const qs_model model = model_from("orca-mac --sends 2 --objects 0 --variant probe-contacted");
    cr_assert_eq(checked(&model, (qs_check_options){.reductions = QS_REDUCE_ALL}).verdict, QS_HOLDS);
}

Test(coverage, every_protocol_keeps_its_declarations)
{
    const char *const lines[] = {"orca",         "drl --actors 1 --inputs 1", "drl --sends 0",
                                 "mac-weighted", "orca-mac --sends 0",        "orca-mac --objects 0",
                                 "drl-collect"};
    for (size_t at = 0; at < sizeof lines / sizeof *lines; at++) {
        const qs_model model = model_from(lines[at]);
        cr_assert_eq(checked(&model, (qs_check_options){.reductions = QS_REDUCE_ALL, .verify = true}).verdict,
                     QS_HOLDS, "%s", lines[at]);
    }
}
