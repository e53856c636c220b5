#include "traces/abridge.h"
#include "traces/store_file.h"

#include <inttypes.h>
#include <string.h>

bool qs_store_accepts(const char *path, qs_error *error)
{
    qs_store_file file = {path, error};
    const bool is_open = qs_open_store(&file, false);
    qs_close_store(&file);
    return is_open;
}

/* A copy without some members, or NULL. */
static json_t *without(const json_t *object, const char *first, const char *second)
{
    bool ok = true;
    const char *key;
    json_t *copy = json_object(), *value;
    json_object_foreach((json_t *)object, key, value)
        if (strcmp(key, first) != 0 && strcmp(key, second) != 0)
            qs_json_set(&ok, copy, key, json_incref(value));
    return qs_json_finish(ok, copy, &(qs_error){0});
}

/* What an abridged trace lacks is stored as an empty object. */
static json_t *member_or_empty(const json_t *frame, const char *key)
{
    json_t *member = json_object_get(frame, key);
    return member ? json_incref(member) : json_object();
}

/* A user may have deleted rows from one table alone, so a new id must be new to the next table too. */
static const char insert_run[] =
    "INSERT INTO runs(id, finished, quiesce_version, command, protocol, arguments, options, verdict, states, "
    "depth, seconds, reductions) VALUES(1 + max(ifnull((SELECT max(id) FROM runs), 0), ifnull((SELECT "
    "max(run) "
    "FROM traces), 0)), strftime('%Y-%m-%dT%H:%M:%SZ'), ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)";
static const char insert_trace[] =
    "INSERT INTO traces(id, run, property, why, steps, about) VALUES(1 + max(ifnull((SELECT max(id) FROM "
    "traces), 0), ifnull((SELECT max(trace) FROM steps), 0)), last_insert_rowid(), ?, ?, ?, ?)";
static const char insert_step[] = "INSERT INTO steps(trace, number, rule, process, step, effect, state, "
                                  "view) VALUES(?, ?, ?, ?, ?, ?, ?, ?)";

static bool add_trace(qs_store_file *file, const json_t *trace, int64_t *id)
{
    const json_int_t steps = (json_int_t)qs_trace_steps(trace);
    bool ok = qs_query_store(file, insert_trace,
                             json_pack("[O?O?Io]", json_object_get(trace, "property"),
                                       json_object_get(trace, "why"), steps, without(trace, "frames", "id")),
                             NULL, NULL);
    *id = sqlite3_last_insert_rowid(file->db);
    for (json_int_t number = 0; ok && number <= steps; number++) {
        const json_t *frame = qs_trace_frame(trace, (size_t)number);
        ok = qs_query_store(file, insert_step,
                            json_pack("[IIO?O?O?ooo]", (json_int_t)*id, number,
                                      json_object_get(frame, "rule"), json_object_get(frame, "process"),
                                      json_object_get(frame, "script"), without(frame, "state", "view"),
                                      member_or_empty(frame, "state"), member_or_empty(frame, "view")),
                            NULL, NULL);
    }
    return ok;
}

bool qs_store_add(const char *path, const qs_run_record *run, int64_t *trace_id, qs_error *error)
{
    qs_store_file file = {path, error};
    int64_t id = 0;
    const bool is_stored =
        qs_open_store(&file, true) &&
        qs_query_store(&file, insert_run,
                       json_pack("[ssooOsIIfo]", QS_VERSION, run->command, qs_json_string(run->protocol),
                                 qs_json_string(run->arguments), run->options, run->verdict,
                                 (json_int_t)run->states, (json_int_t)run->depth, run->seconds,
                                 qs_json_string(run->reductions)),
                       NULL, NULL) &&
        (!run->trace || add_trace(&file, run->trace, &id)) && qs_commit_store(&file);
    qs_close_store(&file);
    *trace_id = is_stored ? id : 0;
    return is_stored;
}

typedef struct loading {
    qs_store_file file;
    int64_t id;
    json_t *trace;
    size_t steps;
    json_t *bare_frames; /* by their text, so that equal steps share one */
} loading;

static bool is_damaged(const loading *job)
{
    return QS_FAIL(job->file.error, QS_BAD_INPUT, "%s is damaged: trace %" PRId64 " cannot be read",
                   job->file.path, job->id);
}

static json_t *column_object(const loading *job, const json_t *row, const char *column)
{
    size_t line;
    json_t *value = qs_json_parse(qs_json_text(row, column), &line, job->file.error);
    if (json_is_object(value))
        return value;
    if (value || job->file.error->cause != QS_NO_MEMORY)
        is_damaged(job);
    json_decref(value);
    return NULL;
}

static bool take_head(void *context, json_t *row)
{
    loading *job = context;
    json_decref(job->trace);
    if (!(job->trace = column_object(job, row, "about")))
        return false;
    bool ok = true;
    job->steps = (size_t)json_integer_value(json_object_get(row, "steps"));
    qs_json_set(&ok, job->trace, "frames", json_array());
    qs_json_set(&ok, job->trace, "id", json_integer(job->id));
    return ok || QS_FAIL_MEMORY(job->file.error);
}

static bool add_column(const loading *job, json_t *frame, const json_t *row, const char *column)
{
    json_t *value = column_object(job, row, column);
    return value && (json_object_set_new(frame, column, value) == 0 || QS_FAIL_MEMORY(job->file.error));
}

static bool take_step(void *context, json_t *row)
{
    loading *job = context;
    json_t *frames = json_object_get(job->trace, "frames");
    const char *effect = qs_json_text(row, "effect");
    const bool has_state = !qs_is_abridged(job->trace) || json_array_size(frames) == 0 ||
                           json_array_size(frames) == job->steps ||
                           strcmp(qs_json_text(row, "state"), "{}") != 0;
    json_t *shared = has_state ? NULL : json_object_get(job->bare_frames, effect),
           *frame = shared ? json_incref(shared) : column_object(job, row, "effect");
    if (!frame)
        return false;
    bool ok = true;
    if (!has_state && !shared && !json_object_get(frame, "changes"))
        qs_json_set(&ok, job->bare_frames, effect, json_incref(frame));
    qs_json_push(&ok, frames, frame);
    return (ok || QS_FAIL_MEMORY(job->file.error)) &&
           (!has_state || (add_column(job, frame, row, "state") && add_column(job, frame, row, "view")));
}

static bool load(loading *job)
{
    qs_store_file *file = &job->file;
    if (!qs_open_store(file, false) ||
        (!file->is_empty && !qs_query_store(file, "SELECT steps, about FROM traces WHERE id = ?",
                                            json_pack("[I]", (json_int_t)job->id), take_head, job)))
        return false;
    if (!job->trace)
        return QS_FAIL(file->error, QS_BAD_INPUT,
                       "%s has no trace %" PRId64 "; `quiesce traces` lists those stored", file->path,
                       job->id);
    return qs_query_store(file, "SELECT effect, state, view FROM steps WHERE trace = ? ORDER BY number",
                          json_pack("[I]", (json_int_t)job->id), take_step, job) &&
           ((qs_trace_frame(job->trace, 0) && qs_trace_steps(job->trace) == job->steps) || is_damaged(job));
}

json_t *qs_store_trace(const char *path, int64_t id, qs_error *error)
{
    loading job = {{path, error}, id, .bare_frames = json_object()};
    const bool is_loaded = load(&job);
    qs_close_store(&job.file);
    json_decref(job.bare_frames);
    if (is_loaded)
        return job.trace;
    json_decref(job.trace);
    return NULL;
}

json_t *qs_store_runs(const char *path, qs_error *error)
{
    qs_store_file file = {path, error};
    json_t *rows =
        !qs_open_store(&file, false) ? NULL
        : file.is_empty
            ? qs_json_finish(true, json_array(), error)
            : qs_store_rows(&file,
                            "SELECT runs.id AS run, finished, command, protocol, arguments, verdict, "
                            "states, depth, seconds, traces.id AS trace, property, steps, options "
                            "FROM runs LEFT JOIN traces ON traces.run = runs.id ORDER BY runs.id",
                            json_array());
    qs_close_store(&file);
    return rows;
}
