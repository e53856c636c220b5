#include "cli/fault.h"
#include "model/guard.h"
#include "traces/configuration.h"
#include "traces/notation.h"

#include <stdio.h>

static json_t *script_lines(const cli_question *question, const qs_steps *path, bool *overtakes)
{
    qs_error error;
    const qs_model *model = &question->model;
    json_t *lines = json_array();
    qs_world *world =
        question->from ? qs_world_copy(question->from, model, &error) : qs_world_start(model, &error);
    bool ok = world != NULL;
    for (size_t at = 0; ok && at < path->count; at++) {
        const qs_step step = qs_let_overtake(world, &path->items[at]);
        qs_text line = {0};
        qs_outcome outcome;
        *overtakes |= step.position != path->items[at].position;
        qs_write_step(&line, world, &step);
        qs_json_push(&ok, lines, qs_json_take(&line));
        ok = ok && qs_world_apply(world, &step, &outcome, &error);
    }
    qs_world_free(world);
    return lines;
}

json_t *cli_tell_fault(const cli_question *question, const char *message, const qs_steps *path,
                       const qs_world *from)
{
    cli_warn("%s", message);
    if (from) {
        json_t *state = qs_configuration_json(from, &(qs_error){0});
        fputs("The steps that lead there were not found. The state, for --from, is:\n", stderr);
        json_dumpf(state, stderr, 0);
        fputc('\n', stderr);
        json_decref(state);
        return NULL;
    }
    bool overtakes = false;
    size_t at;
    json_t *lines = script_lines(question, path, &overtakes), *line;
    if (path->count == 0)
        fputs("It happens in the first state, after no steps.\n", stderr);
    else
        fprintf(stderr, "%s there%s:\n", path->count == 1 ? "This step leads" : "These steps lead",
                overtakes ? ", if the service takes some messages out of turn, which is unconfirmed" : "");
    json_array_foreach(lines, at, line)
        fprintf(stderr, "%4zu. %s\n", at + 1, json_string_value(line));
    return lines;
}

int cli_fail_after(const cli_call *call, const cli_question *question, const char *message,
                   const qs_steps *path, const qs_world *from)
{
    json_t *lines = cli_tell_fault(question, message, path, from);
    if (call->json)
        return cli_print_json(json_pack("{so so*}", "error", qs_json_string(message), "path", lines),
                              CLI_BAD_INPUT);
    json_decref(lines);
    return CLI_BAD_INPUT;
}
