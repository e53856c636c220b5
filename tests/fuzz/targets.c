#include "tests/fuzz/targets.h"
#include "cli/dot/draw.h"
#include "explorer/check.h"
#include "model/input.h"
#include "properties/crgc_collect.h"
#include "properties/drl.h"
#include "properties/drl_collect.h"
#include "properties/graph.h"
#include "properties/mac.h"
#include "properties/orca.h"
#include "properties/weighted.h"
#include "traces/abridge.h"
#include "traces/configuration.h"
#include "traces/conform/explanation.h"
#include "traces/export.h"
#include "traces/replay.h"
#include "traces/store.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <xxhash.h>

static const qs_spec *const specs[] = {&qs_mac,          &qs_orca,         &qs_drl,
                                       &qs_mac_weighted, &qs_orca_mac,     &qs_drl_collect,
                                       &qs_graph,        &qs_crgc_collect, NULL};

static const qs_spec *find(const char *name, qs_error *error)
{
    for (const qs_spec *const *spec = specs; *spec; spec++)
        if (strcmp((*spec)->protocol->name, name) == 0)
            return *spec;
    qs_error_set(error, QS_BAD_INPUT, "there is no such protocol");
    return NULL;
}

/* No input may make two parts of the product disagree. */
static bool judged(bool ok, const qs_error *error)
{
    if (!ok && (error->cause == QS_INTERNAL || error->cause == QS_OK))
        abort();
    return ok;
}

bool fuzz_log(const uint8_t *bytes, size_t length)
{
    /* A damaged log of version 2 often has no explanation, so the search for one is kept short. */
    enum { TRIES = 2000 };
    qs_error error = {0};
    qs_text text = {0};
    qs_log log = {0};
    qs_conformance result = {0};
    const bool ok = qs_normalise_text("log", bytes, length, &text, &error) &&
                    qs_log_read(&log, "log", qs_text_string(&text), NULL, find, &error) &&
                    qs_conform_within(&log, TRIES, NULL, &result, &error);
    qs_conformance_free(&result);
    qs_log_free(&log);
    qs_text_free(&text);
    return judged(ok, &error);
}

bool fuzz_script(const uint8_t *bytes, size_t length)
{
    qs_error error = {0};
    qs_text text = {0};
    qs_allowance nothing = {0};
    qs_script script = {"script", NULL, find, .reads_no_files = true};
    const bool ok =
        qs_normalise_text("script", bytes, length, &text, &error) &&
        qs_script_run_within(&script, qs_text_string(&text), length % 2 ? &nothing : NULL, &error);
    qs_allowance_free(&nothing);
    qs_script_free(&script);
    qs_text_free(&text);
    return judged(ok, &error);
}

/* What is accepted must be safe to check, and to take each enabled step from. */
static bool is_usable(const qs_world *world, qs_error *error)
{
    qs_steps steps = {0};
    int failed;
    bool ok = qs_world_check(world, world->model->properties, &failed, NULL, error) &&
              qs_world_enabled(world, &steps, error);
    for (size_t at = 0; ok && at < steps.count && at < 32; at++) {
        qs_outcome outcome;
        qs_world *next = qs_world_copy(world, world->model, error);
        ok = next && qs_world_apply(next, &steps.items[at], &outcome, error) &&
             qs_world_check(next, next->model->properties, &failed, NULL, error);
        qs_world_free(next);
    }
    qs_steps_free(&steps);
    return ok;
}

bool fuzz_configuration(const uint8_t *bytes, size_t length)
{
    qs_error error = {0};
    qs_text text = {0};
    const bool is_text = qs_normalise_text("configuration", bytes, length, &text, &error);
    bool is_accepted = false;
    for (const qs_spec *const *spec = specs; is_text && *spec; spec++) {
        qs_model model;
        qs_world *world =
            qs_model_init(&model, *spec, &error)
                ? qs_configuration_parse(&model, qs_text_string(&text), "configuration", 1, &error)
                : NULL;
        is_accepted |= judged(world && is_usable(world, &error), &error);
        qs_world_free(world);
    }
    qs_text_free(&text);
    return is_accepted;
}

static void put_file(const char *path, const void *bytes, size_t length)
{
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(bytes, 1, length, file) != length || fclose(file) != 0)
        abort();
}

static bool put_store(const char *path, const uint8_t *bytes, size_t length)
{
    unlink(path);
    if (length && *bytes == 'S') {
        put_file(path, bytes, length);
        return true;
    }
    int64_t id;
    json_t *trace = json_loadb((const char *)bytes, length, 0, NULL), *options = json_array();
    const bool is_stored =
        qs_trace_frame(trace, 0) &&
        qs_store_add(path, &(qs_run_record){"check", "", "", "", .options = options, .trace = trace}, &id,
                     &(qs_error){0});
    json_decref(trace);
    json_decref(options);
    return is_stored;
}

static bool use_trace(const json_t *trace, qs_error *error)
{
    static void (*const exports[])(qs_text *, const json_t *) = {
        qs_export_text, qs_export_html, qs_export_itf, qs_export_dot, qs_export_mermaid, qs_export_script};
    qs_text text = {0};
    for (size_t at = 0; at < sizeof exports / sizeof *exports; at++)
        exports[at](&text, trace);
    qs_export_graph(&text, trace, qs_trace_steps(trace));
    qs_text_free(&text);
    qs_model model;
    qs_replay replay = {0};
    const qs_spec *spec = find(qs_json_text(trace, "protocol"), error);
    const bool ok = spec && qs_trace_model(trace, spec, &model, error) &&
                    qs_replay_trace(trace, &model, false, &replay, error);
    qs_text_free(&replay.difference);
    return ok;
}

bool fuzz_store(const uint8_t *bytes, size_t length)
{
    qs_error error = {0};
    if (!put_store("fuzzed.db", bytes, length))
        return false;
    json_decref(qs_store_runs("fuzzed.db", &error));
    json_t *trace = qs_store_trace("fuzzed.db", 1, &error);
    const bool ok = trace && use_trace(trace, &error);
    json_decref(trace);
    return judged(ok, &error);
}

static void mend_sums(qs_text *file)
{
    uint64_t head[2], sum = 0;
    const char *line_end = file->length ? memchr(file->bytes, '\n', file->length) : NULL;
    for (size_t at = line_end ? (size_t)(line_end + 1 - file->bytes) : file->length;
         at + sizeof head <= file->length; at += sizeof head + head[0]) {
        memcpy(head, file->bytes + at, sizeof head);
        if (head[0] > file->length - at - sizeof head)
            return;
        head[1] = sum = XXH3_64bits_withSeed(file->bytes + at + sizeof head, head[0], sum);
        memcpy(file->bytes + at, head, sizeof head);
    }
}

bool fuzz_checkpoint(const uint8_t *bytes, size_t length)
{
    qs_error error = {0};
    qs_text file = {0};
    qs_text_append(&file, bytes, length);
    mend_sums(&file);
    put_file("fuzzed.checkpoint", qs_text_string(&file), file.length);
    qs_text_free(&file);
    qs_model model;
    qs_report report = {0};
    const bool ok =
        qs_model_init(&model, &qs_mac, &error) && qs_model_set(&model, "sends", "0", &error) &&
        qs_check(&model,
                 &(qs_check_options){.threads = 1, .memory = 8 << 20, .checkpoint = "fuzzed.checkpoint"},
                 &report, &error);
    qs_report_free(&report);
    return judged(ok, &error);
}

/* What we draw must be read again as the same graph. */
static bool is_read_back(const cli_dot *dot, qs_error *error)
{
    uint8_t *colours = malloc(dot->graph.actor_count + 1);
    qs_text drawing = {0};
    cli_dot again = {0};
    const bool ok = colours && qs_colour_graph(&dot->graph, QS_TRANSFORM, colours, error);
    if (ok)
        cli_draw_coloured(&drawing, dot, colours, false);
    if (ok && (!cli_dot_parse(&drawing, &again, error) || again.graph.edge_count != dot->graph.edge_count))
        abort();
    cli_dot_free(&again);
    qs_text_free(&drawing);
    free(colours);
    return ok;
}

bool fuzz_dot(const uint8_t *bytes, size_t length)
{
    qs_error error = {0};
    qs_text text = {0};
    cli_dot dot = {0};
    const bool ok = qs_normalise_text("graph", bytes, length, &text, &error) &&
                    cli_dot_parse(&text, &dot, &error) && is_read_back(&dot, &error);
    cli_dot_free(&dot);
    qs_text_free(&text);
    return judged(ok, &error);
}

#ifdef FUZZ_TARGET
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    FUZZ_TARGET(bytes, length);
    return 0;
}
#endif
