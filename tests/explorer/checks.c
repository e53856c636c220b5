#include "tests/explorer/checks.h"
#include "model/random.h"
#include "tests/support/models.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

qs_model model_from(const char *line)
{
    const size_t length = strcspn(line, " ");
    for (size_t at = 0; built_in[at]; at++)
        if (strlen(built_in[at]->protocol->name) == length &&
            strncmp(built_in[at]->protocol->name, line, length) == 0)
            return model_of(built_in[at], line + length);
    cr_assert_fail("no such protocol: %s", line);
    return (qs_model){0};
}

qs_model random_model(uint64_t *random)
{
    static const char *const protocols[] = {"mac", "orca", "drl", "mac-weighted", "orca-mac", "drl-collect"};
    qs_model model = model_from(protocols[qs_random_below(random, sizeof protocols / sizeof *protocols)]);
    for (int bound = 0; bound < model.bound_count; bound++) {
        const qs_bound_info *info = &model.protocol->bounds[bound];
        const qs_int value = info->initial + (qs_int)qs_random_below(random, 3) - 1;
        model.bounds[bound] = value < info->least ? info->least : value > info->most ? info->most : value;
    }
    if (qs_random_below(random, 2))
        model.delivery = (qs_delivery)qs_random_below(random, QS_DELIVERIES);
    if (qs_random_below(random, 2))
        model.variant = (int)qs_random_below(random, (uint64_t)model.variant_count + 1);
    if (qs_random_below(random, 3) == 0)
        model.lose = (int)qs_random_below(random, (uint64_t)model.message_count);
    if (qs_random_below(random, 4) == 0)
        model.properties |= QS_BIT(qs_random_below(random, (uint64_t)model.property_count));
    model.crash = qs_random_below(random, 8) == 0;
    return model;
}

qs_report checked(const qs_model *model, qs_check_options options)
{
    return checked_by(QS_BREADTH_ENGINE, model, options);
}

qs_report checked_by(qs_engine engine, const qs_model *model, qs_check_options options)
{
    qs_report report;
    qs_error error = {0};
    qs_text name = {0};
    qs_model_print(&name, model);
    qs_details details;
    qs_extra_options extra = {.engine = engine};
    for (size_t at = 0; built_in[at]; at++)
        extra.is_built_in |= built_in[at] == model->spec;
    const bool succeeded = qs_check_in_detail(model, &options, &extra, &report, &details, &error);
    cr_assert(!extra.is_built_in || !details.false_claims, "%s: %s", qs_text_string(&name),
              details.why_false[__builtin_ctz(details.false_claims | QS_CLAIM_SCREEN)]);
    qs_details_free(&details);
    cr_assert(succeeded, "%s, reductions %u: %s", qs_text_string(&name), options.reductions, error.message);
    qs_text_free(&name);
    return report;
}

void assert_refused(const qs_model *model, qs_check_options options, const char *words)
{
    qs_report report;
    qs_error error = {0};
    cr_assert_not(qs_check(model, &options, &report, &error), "expected: %s", words);
    cr_assert_not_null(strstr(error.message, words), "'%s' lacks '%s'", error.message, words);
    cr_assert_eq(report.verdict, QS_INCOMPLETE);
    qs_report_free(&report);
}

qs_world *world_after(const qs_model *model, const qs_steps *path, size_t count)
{
    qs_error error;
    qs_world *world = qs_world_start(model, &error);
    for (size_t at = 0; at < count; at++) {
        qs_outcome outcome;
        cr_assert(qs_world_apply(world, &path->items[at], &outcome, &error) && !outcome.refusal);
    }
    return world;
}

void assert_real_violation(const qs_model *model, const qs_report *report)
{
    cr_assert_eq(report->verdict, QS_VIOLATED);
    qs_world *world = world_after(model, &report->path, report->path.count);
    qs_error error;
    int failed;
    cr_assert(qs_world_check(world, QS_BIT(report->property), &failed, NULL, &error));
    cr_assert_eq(failed, report->property);
    qs_world_free(world);
}

static bool same_step(const qs_step *left, const qs_step *right)
{
    return left->rule == right->rule && left->process == right->process &&
           left->position == right->position && left->args.x == right->args.x &&
           left->args.y == right->args.y && qs_subset(&left->args.set, &right->args.set) &&
           qs_subset(&right->args.set, &left->args.set);
}

void assert_same_report(const qs_report *expected, qs_report actual)
{
    cr_assert_eq(actual.verdict, expected->verdict);
    cr_assert_eq(actual.states, expected->states);
    cr_assert_eq(actual.depth, expected->depth);
    cr_assert_eq(actual.witnesses, expected->witnesses);
    cr_assert_arr_eq(actual.fired, expected->fired, sizeof actual.fired);
    cr_assert_eq(actual.property, expected->property);
    cr_assert_eq(actual.path.count, expected->path.count);
    for (size_t at = 0; at < actual.path.count; at++)
        cr_assert(same_step(&actual.path.items[at], &expected->path.items[at]), "step %zu differs", at + 1);
    qs_report_free(&actual);
}

size_t read_expected(table_row *rows)
{
    FILE *file = fopen(SOURCE_DIR "/tests/expected.tsv", "r");
    char heading[256];
    cr_assert(file && fgets(heading, sizeof heading, file));
    size_t count = 0;
    for (table_row *row = rows;
         count < MOST_TABLE_ROWS && fscanf(file, " %255[^\t] %15s %23s %7s %7s", row->line, row->verdict,
                                           row->states, row->depth, row->steps) == 5;)
        row++, count++;
    cr_assert(feof(file));
    fclose(file);
    return count;
}
