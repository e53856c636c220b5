#include "cli/replay_runtime.h"
#include "cli/collectors.h"
#include "cli/verdict.h"
#include "runtime/driver/drive.h"
#include "traces/notation.h"
#include "traces/trace.h"

#include <string.h>

/* A trace may end where a count is first wrong, before any harm is done. The model then finds the shortest
 * way on to an unsound collection, if there is one within the trace's bounds and a few seconds. */
static bool go_on_to_harm(const qs_world *world, qs_steps *steps, qs_error *error)
{
    enum { SECONDS = 5 };
    qs_model model = *world->model;
    model.properties = QS_BIT(qs_model_property(&model, "sound"));
    model.settles = false;
    qs_error unwanted;
    qs_report report = {0};
    qs_world *from = qs_world_copy(world, &model, &unwanted);
    const bool is_found =
        from && cli_check(&model, &(qs_check_options){from, .seconds = SECONDS}, &report, &unwanted) &&
        report.verdict == QS_VIOLATED;
    bool ok = true;
    for (size_t at = 0; ok && is_found && at < report.path.count; at++)
        ok = qs_steps_add(steps, &report.path.items[at], error);
    qs_report_free(&report);
    qs_world_free(from);
    return ok;
}

/* Under another variant, the steps are followed for as long as they are enabled. */
static bool read_steps(const json_t *trace, qs_model *model, qs_steps *steps, qs_error *error)
{
    if (!json_is_true(json_object_get(trace, "from_start")))
        return QS_FAIL(error, QS_BAD_INPUT,
                       "the trace starts from a given configuration, and the runtime only from one actor");
    qs_world *world = qs_world_start(model, error);
    qs_outcome outcome = {0};
    bool ok = world != NULL;
    for (size_t number = 1; ok && !outcome.refusal && number <= qs_trace_steps(trace); number++) {
        ok = qs_parse_step(world, qs_json_text(qs_trace_frame(trace, number), "script"), true, steps,
                           &outcome.refusal, error);
        if (!ok || outcome.refusal)
            break;
        ok = qs_world_apply(world, &steps->items[steps->count - 1], &outcome, error);
        steps->count -= outcome.refusal != NULL;
    }
    const char *property = qs_json_text(trace, "property");
    const bool is_intermediate = *property && qs_model_property(model, "sound") >= 0 &&
                                 strcmp(property, "sound") != 0 && strcmp(property, "complete") != 0;
    ok = ok && (outcome.refusal || !is_intermediate || go_on_to_harm(world, steps, error));
    qs_world_free(world);
    return ok;
}

static int answer(const cli_call *call, const json_t *trace, const qs_drive_report *report)
{
    static const char *const harms[] = {"none", "use-after-free", "leak"};
    const int status = report->harm ? CLI_DONE : CLI_REFUTED;
    if (call->json)
        return cli_print_json(json_pack("{sb sI ss ss}", "reproduced", report->harm != QS_NO_HARM, "steps",
                                        (json_int_t)report->steps, "harm", harms[report->harm], "account",
                                        qs_text_string(&report->account)),
                              status);
    const size_t stored = qs_trace_steps(trace);
    printf("%s%s%s: the runtime took %zu of the %zu steps on real actors", cli_colour(CLI_BOLD),
           report->harm ? "reproduced" : "not reproduced", cli_colour(CLI_PLAIN),
           report->steps < stored ? report->steps : stored, stored);
    if (report->steps > stored)
        printf(", and %zu more by which the model goes on to break `sound`", report->steps - stored);
    printf(". It was then left to run.\n  %s.\n", qs_text_string(&report->account));
    return status;
}

int cli_replay_on_runtime(const cli_call *call, const json_t *trace, qs_model *model)
{
    qs_error error;
    cli_collector collector;
    qs_steps steps = {0};
    qs_drive_report report = {0};
    const char *named = cli_value(call, "protocol"), *source = qs_json_text(trace, "source");
    const bool ok = cli_open_collector(named     ? named
                                       : *source ? source
                                                 : model->protocol->name,
                                       &collector, &error) &&
                    read_steps(trace, model, &steps, &error) &&
                    qs_rt_drive(collector.gc, collector.rules, model, &steps, &report, &error);
    cli_close_collector(&collector);
    const int status = ok ? answer(call, trace, &report) : cli_fail(call, &error);
    qs_steps_free(&steps);
    qs_text_free(&report.account);
    return status;
}
