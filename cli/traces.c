#include "cli/output.h"
#include "traces/store.h"

#include <stdio.h>

static long long number_in(const json_t *row, const char *key)
{
    return json_integer_value(json_object_get(row, key));
}

static int run(const cli_call *call)
{
    qs_error error;
    json_t *runs = qs_store_runs(call->db, &error), *row;
    if (!runs)
        return cli_fail(call, &error);
    if (call->json)
        return cli_print_json(json_pack("{s:o}", "runs", runs), CLI_DONE);
    if (json_array_size(runs))
        printf("%5s  %-20s  %-34s  %s\n", "trace", "finished", "result", "command");
    else
        printf("%s holds no runs yet.\n", call->db);
    size_t at;
    json_array_foreach(runs, at, row) {
        char id[24] = "-", result[120];
        if (number_in(row, "trace"))
            snprintf(id, sizeof id, "%lld", number_in(row, "trace"));
        if (*qs_json_text(row, "property"))
            snprintf(result, sizeof result, "%.60s fails in %lld step%s", qs_json_text(row, "property"),
                     number_in(row, "steps"), number_in(row, "steps") == 1 ? "" : "s");
        else
            snprintf(result, sizeof result, "%.20s, %s states", qs_json_text(row, "verdict"),
                     cli_grouped((uint64_t)number_in(row, "states")).text);
        printf("%5s  %-20s  %-34s  %s %s\n", id, qs_json_text(row, "finished"), result,
               qs_json_text(row, "command"), qs_json_text(row, "arguments"));
    }
    json_decref(runs);
    return CLI_DONE;
}

const cli_command cli_traces_command = {
    "traces",  "", "List the stored runs and counterexamples.", "quiesce traces --db quiesce.db", NULL, 0, 0,
    .run = run};
