#include "cli/origin.h"
#include "cli/output.h"
#include "cli/stored.h"

#include <stdio.h>
#include <stdlib.h>

static long long number_in(const json_t *row, const char *key)
{
    return json_integer_value(json_object_get(row, key));
}

/* Puts the source, and whether it has changed, in place of the row's options. */
static void add_source(bool *ok, const cli_call *call, json_t *row)
{
    size_t at;
    json_t *pairs = json_loads(qs_json_text(row, "options"), 0, NULL), *origin = json_object(), *pair;
    json_array_foreach(pairs, at, pair)
        json_object_set(origin, json_string_value(json_array_get(pair, 0)), json_array_get(pair, 1));
    char *source = cli_find_source(call, origin);
    json_object_del(row, "options");
    if (source) {
        qs_json_set(ok, row, "source", qs_json_string(source));
        qs_json_set(ok, row, "source_changed", json_boolean(cli_source_has_changed(source, origin)));
    }
    if (json_object_get(origin, "cflags"))
        qs_json_set(ok, row, "cflags", json_incref(json_object_get(origin, "cflags")));
    free(source);
    json_decref(origin);
    json_decref(pairs);
}

static void print_row(const json_t *row)
{
    char id[24] = "-", result[120];
    if (number_in(row, "trace"))
        snprintf(id, sizeof id, "%lld", number_in(row, "trace"));
    if (*qs_json_text(row, "property"))
        snprintf(result, sizeof result, "%.60s %s in %lld step%s", qs_json_text(row, "property"),
                 strcmp(qs_json_text(row, "verdict"), "reached") == 0 ? "is reached" : "fails",
                 number_in(row, "steps"), number_in(row, "steps") == 1 ? "" : "s");
    else
        snprintf(result, sizeof result, "%.20s, %s states", qs_json_text(row, "verdict"),
                 cli_grouped((uint64_t)number_in(row, "states")).text);
    qs_text words = {0}, line = {0};
    qs_text_printf(&words, "%5s  %-20s  %-34s  %s %s%s", id, qs_json_text(row, "finished"), result,
                   qs_json_text(row, "command"), qs_json_text(row, "arguments"),
                   json_is_true(json_object_get(row, "source_changed")) ? "  # the source has changed since"
                                                                        : "");
    if (json_object_get(row, "cflags"))
        qs_text_printf(&words, "  # with QUIESCE_CFLAGS %s", qs_json_text(row, "cflags"));
    qs_text_put_line(&line, qs_text_string(&words));
    puts(qs_text_string(&line));
    qs_text_free(&words);
    qs_text_free(&line);
}

static int run(const cli_call *call)
{
    qs_error error;
    size_t at;
    bool ok = true;
    json_t *runs = cli_store_exists(call, &error) ? qs_store_runs(call->db, &error) : NULL, *row;
    json_array_foreach(runs, at, row)
        add_source(&ok, call, row);
    if (!runs || !(runs = qs_json_finish(ok, runs, &error)))
        return cli_fail(call, &error);
    if (call->json)
        return cli_print_json(json_pack("{s:o}", "runs", runs), CLI_DONE);
    if (json_array_size(runs))
        printf("%5s  %-20s  %-34s  %s\n", "trace", "finished", "result", "command");
    else
        printf("%s holds no runs yet.\n", call->db);
    json_array_foreach(runs, at, row)
        print_row(row);
    json_decref(runs);
    return CLI_DONE;
}

const cli_command cli_traces_command = {
    "traces",  "", "List the stored runs and counterexamples.", "quiesce traces --db quiesce.db", NULL, 0, 0,
    .run = run};
