#include "tests/fuzz/targets.h"
#include "model/input.h"
#include "properties/crgc_collect.h"
#include "properties/drl.h"
#include "properties/drl_collect.h"
#include "properties/graph.h"
#include "properties/mac.h"
#include "properties/orca.h"
#include "properties/weighted.h"
#include "traces/configuration.h"
#include "traces/conform/explanation.h"
#include "traces/script.h"

#include <stdlib.h>
#include <string.h>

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
    qs_script script = {"script", NULL, find, .reads_no_files = true};
    const bool ok = qs_normalise_text("script", bytes, length, &text, &error) &&
                    qs_script_run(&script, qs_text_string(&text), &error);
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

#ifdef FUZZ_TARGET
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    FUZZ_TARGET(bytes, length);
    return 0;
}
#endif
