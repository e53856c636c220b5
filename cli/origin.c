#include "cli/origin.h"
#include "cli/files.h"
#include "cli/own/compiler.h"
#include "model/files.h"
#include "model/input.h"
#include "traces/finding.h"

#include <inttypes.h>
#include <stdlib.h>
#include <xxhash.h>

/* Line ends and encodings make no difference. It is NULL for a library, which is not text. */
static json_t *hash_of(const char *source)
{
    qs_text text = {0};
    json_t *hash =
        cli_is_regular_file(source) && qs_read_text(source, CLI_LARGEST_SOURCE, &text, &(qs_error){0})
            ? json_sprintf("%016" PRIx64, XXH3_64bits(text.bytes, text.length))
            : NULL;
    qs_text_free(&text);
    return hash;
}

json_t *cli_new_origin(const cli_call *call, const qs_model *model, const char *source)
{
    json_t *origin = json_object();
    if (!source || !*source)
        return origin;
    const char *flags = getenv("QUIESCE_CFLAGS");
    char *full = qs_full_path(source), *store = qs_full_path(call->db),
         *relative = full && store ? qs_path_from(store, full) : NULL;
    json_t *hash = hash_of(source);
    bool ok = relative != NULL;
    qs_json_set(&ok, origin, "source", qs_json_string(full));
    qs_json_set(&ok, origin, "source_from_store", qs_json_string(relative));
    qs_json_set(&ok, origin, "rules", qs_rules_json(model->spec));
    if (hash)
        qs_json_set(&ok, origin, "source_hash", hash);
    if (hash && flags && *flags)
        qs_json_set(&ok, origin, "cflags", qs_json_string(flags));
    free(full);
    free(store);
    free(relative);
    return qs_json_finish(ok, origin, &(qs_error){0});
}

bool cli_store_accepts(const cli_call *call, qs_error *error)
{
    return cli_value(call, "no-store") || qs_store_accepts(call->db, error);
}

/* The store's options are pairs of strings. */
static json_t *as_options(bool *ok, const json_t *origin)
{
    const char *key;
    json_t *pairs = json_array(), *value;
    json_object_foreach((json_t *)origin, key, value) {
        qs_text text = {0};
        if (!json_is_string(value))
            qs_json_print(&text, value, JSON_COMPACT);
        qs_json_push(
            ok, pairs,
            json_pack("[so]", key, json_is_string(value) ? json_incref(value) : qs_json_take(&text)));
    }
    return pairs;
}

bool cli_store(const cli_call *call, const qs_model *model, qs_run_record run, const json_t *origin,
               int64_t *id, qs_error *error)
{
    *id = 0;
    if (cli_value(call, "no-store"))
        return true;
    qs_text arguments = {0};
    cli_print_call(&arguments, call);
    run.arguments = run.arguments ? run.arguments : qs_text_string(&arguments);
    json_t *own = origin ? json_incref((json_t *)origin)
                         : cli_new_origin(call, model, qs_json_text(run.trace, "source")),
           *trace = json_copy((json_t *)run.trace);
    bool ok = own && !arguments.failed && json_object_size(trace) == json_object_size(run.trace) &&
              (!trace || json_object_update(trace, own) == 0);
    /* Frame 0 is the same. */
    json_object_del(trace, "configuration");
    json_t *options = as_options(&ok, own);
    run.options = options;
    run.trace = trace;
    const bool is_stored = (ok || QS_FAIL_MEMORY(error)) && qs_store_run(call->db, model, run, id, error);
    if (!is_stored && error->cause == QS_IO_FAILED) {
        const qs_error inner = *error;
        qs_error_set(error, inner.cause, "%s; --db names another store, and --no-store uses none",
                     inner.message);
    }
    json_decref(options);
    json_decref(trace);
    json_decref(own);
    qs_text_free(&arguments);
    return is_stored;
}

/* The folder may have been copied, so what lies beside the store comes before what has the old full path. */
char *cli_find_source(const cli_call *call, const json_t *origin)
{
    const char *source = qs_json_text(origin, "source");
    if (*source != '/')
        return *source ? strdup(source) : NULL;
    const char *const places[] = {qs_json_text(origin, "source_from_store"), source,
                                  strrchr(source, '/') + 1};
    char *store = qs_full_path(call->db), *found = NULL;
    for (size_t at = 0; store && !found && at < sizeof places / sizeof *places; at++) {
        char *path = qs_path_beside(store, places[at]);
        found = cli_is_regular_file(path) ? qs_full_path(path) : NULL;
        free(path);
    }
    free(store);
    return found ? found : strdup(source);
}

bool cli_source_has_changed(const char *source, const json_t *origin)
{
    const json_t *stored = json_object_get(origin, "source_hash");
    json_t *now = stored && source ? hash_of(source) : NULL;
    const bool differ = stored && !json_equal(stored, now);
    json_decref(now);
    return differ;
}
