#include "traces/store_file.h"
#include "model/clock.h"
#include "model/limits.h"

#include <errno.h>
#include <sys/stat.h>

enum { APPLICATION_ID = 0x51534345 /* "QSCE" */, NAP_MS = 10 };

static const char schema[] =
    "CREATE TABLE runs(\n"
    "  id INTEGER PRIMARY KEY, finished TEXT NOT NULL, quiesce_version TEXT NOT NULL, command TEXT NOT "
    "NULL,\n"
    "  protocol TEXT NOT NULL, arguments TEXT NOT NULL, options TEXT NOT NULL, verdict TEXT NOT NULL,\n"
    "  states INTEGER NOT NULL, depth INTEGER NOT NULL, seconds REAL NOT NULL, reductions TEXT);\n"
    "CREATE TABLE traces(\n"
    "  id INTEGER PRIMARY KEY, run INTEGER NOT NULL UNIQUE REFERENCES runs, property TEXT, why TEXT,\n"
    "  steps INTEGER NOT NULL, about TEXT NOT NULL);\n"
    "CREATE TABLE steps(\n"
    "  trace INTEGER NOT NULL REFERENCES traces, number INTEGER NOT NULL, rule TEXT, process TEXT, step "
    "TEXT,\n"
    "  effect TEXT NOT NULL, state TEXT NOT NULL, view TEXT NOT NULL, PRIMARY KEY(trace, number));";
static const char marks[] = "PRAGMA application_id = 1364411205; PRAGMA user_version = 1;";

static const char every_column[] =
    "SELECT runs.id, finished, quiesce_version, command, protocol, arguments, options, verdict, states, "
    "depth, "
    "seconds, reductions, traces.id, run, property, why, traces.steps, about, trace, number, rule, process, "
    "step, effect, state, view FROM runs, traces, steps";

static bool failed(const qs_store_file *file, int code)
{
    if (code == SQLITE_NOMEM)
        return QS_FAIL_MEMORY(file->error);
    if (code == SQLITE_NOTADB)
        return QS_FAIL(file->error, QS_BAD_INPUT, "%s is no Quiesce store; --db names another file",
                       file->path);
    return QS_FAIL(file->error, QS_IO_FAILED, "cannot use the store %s: %s", file->path,
                   file->db && sqlite3_errcode(file->db) == code ? sqlite3_errmsg(file->db)
                                                                 : sqlite3_errstr(code));
}

static bool succeeds(const qs_store_file *file, int code)
{
    return code == SQLITE_OK || code == SQLITE_DONE || code == SQLITE_ROW || failed(file, code);
}

static bool execute(const qs_store_file *file, const char *sql)
{
    return succeeds(file, sqlite3_exec(file->db, sql, NULL, NULL, NULL));
}

static int prepare(qs_store_file *file, const char *sql)
{
    if (file->sql == sql)
        return SQLITE_OK;
    sqlite3_finalize(file->statement);
    const int code = sqlite3_prepare_v2(file->db, sql, -1, &file->statement, NULL);
    file->sql = code == SQLITE_OK ? sql : NULL;
    return code;
}

static int bind(sqlite3_stmt *statement, int at, const json_t *value)
{
    qs_text text = {0};
    if (json_is_object(value) || json_is_array(value))
        qs_json_print(&text, value, JSON_COMPACT);
    const int code =
        text.failed              ? SQLITE_NOMEM
        : json_is_integer(value) ? sqlite3_bind_int64(statement, at, json_integer_value(value))
        : json_is_real(value)
            ? sqlite3_bind_double(statement, at, json_real_value(value))
            : sqlite3_bind_text(statement, at, text.length ? text.bytes : json_string_value(value), -1,
                                SQLITE_TRANSIENT);
    qs_text_free(&text);
    return code;
}

static json_t *row_of(sqlite3_stmt *statement, qs_error *error)
{
    bool ok = true;
    json_t *row = json_object();
    for (int at = 0; at < sqlite3_column_count(statement); at++) {
        const int type = sqlite3_column_type(statement, at);
        const char *text = type == SQLITE_TEXT ? (const char *)sqlite3_column_text(statement, at) : NULL;
        json_t *real = type == SQLITE_FLOAT ? json_real(sqlite3_column_double(statement, at)) : NULL;
        ok &= type != SQLITE_TEXT || text;
        qs_json_set(&ok, row, sqlite3_column_name(statement, at),
                    type == SQLITE_INTEGER ? json_integer(sqlite3_column_int64(statement, at))
                    : real                 ? real
                                           : qs_json_string(text));
    }
    return qs_json_finish(ok, row, error);
}

bool qs_query_store(qs_store_file *file, const char *sql, json_t *values, qs_row_taker *take, void *context)
{
    int code = values ? prepare(file, sql) : SQLITE_NOMEM;
    for (size_t at = 0; code == SQLITE_OK && at < json_array_size(values); at++)
        code = bind(file->statement, (int)at + 1, json_array_get(values, at));
    json_decref(values);
    bool ok = true;
    while (ok && (code == SQLITE_OK || code == SQLITE_ROW) &&
           (code = sqlite3_step(file->statement)) == SQLITE_ROW) {
        json_t *row = row_of(file->statement, file->error);
        ok = row && (!take || take(context, row));
        json_decref(row);
    }
    ok = ok && succeeds(file, code);
    sqlite3_reset(file->statement);
    return ok;
}

typedef struct gathering {
    json_t *rows;
    qs_error *error;
} gathering;

static bool gather(void *context, json_t *row)
{
    const gathering *job = context;
    return json_array_append(job->rows, row) == 0 || QS_FAIL_MEMORY(job->error);
}

json_t *qs_store_rows(qs_store_file *file, const char *sql, json_t *values)
{
    gathering job = {json_array(), file->error};
    if (qs_query_store(file, sql, values, gather, &job))
        return qs_json_finish(true, job.rows, file->error);
    json_decref(job.rows);
    return NULL;
}

static bool check_version(qs_store_file *file)
{
    json_t *rows =
        qs_store_rows(file,
                      "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master) AS "
                      "tables FROM pragma_application_id, pragma_user_version",
                      json_array());
    if (!rows)
        return false;
    const json_t *row = json_array_get(rows, 0);
    const json_int_t application = json_integer_value(json_object_get(row, "application_id")),
                     version = json_integer_value(json_object_get(row, "user_version"));
    file->is_unmarked = !application && !version;
    file->is_empty = file->is_unmarked && !json_integer_value(json_object_get(row, "tables"));
    json_decref(rows);
    if (file->is_empty || (file->is_unmarked && prepare(file, every_column) == SQLITE_OK))
        return true;
    if (application != APPLICATION_ID || version < 1)
        return failed(file, SQLITE_NOTADB);
    return version <= QS_STORE_VERSION ||
           QS_FAIL(
               file->error, QS_BAD_INPUT,
               "the store %s has schema version %lld, and this Quiesce knows only %d; use a newer Quiesce",
               file->path, version, QS_STORE_VERSION);
}

static int wait_for_lock(void *context, int earlier_tries)
{
    qs_store_file *file = context;
    file->waits_since = earlier_tries ? file->waits_since : qs_now();
    sqlite3_sleep(NAP_MS);
    return qs_may_wait_for_store(file->path, qs_now() - file->waits_since);
}

/* Readers too open for writing where they may, so that they can roll back what a killed writer left. */
bool qs_open_store(qs_store_file *file, bool for_writing)
{
    struct stat status;
    const bool exists = stat(file->path, &status) == 0;
    file->is_empty = !exists && errno == ENOENT;
    if (file->is_empty && !for_writing)
        return true;
    /* SQLite would take a file of one byte for an empty database. */
    if (exists && S_ISREG(status.st_mode) && status.st_size == 1)
        return failed(file, SQLITE_NOTADB);
    if (exists && !S_ISREG(status.st_mode))
        return failed(file, SQLITE_CANTOPEN);
    qs_text name = {0}; /* "./" keeps names such as ":memory:" and "file:x" plain */
    qs_text_printf(&name, "%s%s", *file->path == '/' ? "" : "./", file->path);
    const int code =
        name.failed ? SQLITE_NOMEM
                    : sqlite3_open_v2(name.bytes, &file->db,
                                      SQLITE_OPEN_READWRITE | (for_writing ? SQLITE_OPEN_CREATE : 0), NULL);
    qs_text_free(&name);
    return succeeds(file, code) && succeeds(file, sqlite3_busy_handler(file->db, wait_for_lock, file)) &&
           execute(file, for_writing ? "BEGIN IMMEDIATE" : "BEGIN") && check_version(file) &&
           (!for_writing || !file->is_empty || execute(file, schema)) &&
           (!for_writing || !file->is_unmarked || execute(file, marks));
}

bool qs_commit_store(qs_store_file *file)
{
    return execute(file, "COMMIT");
}

void qs_close_store(qs_store_file *file)
{
    sqlite3_finalize(file->statement);
    sqlite3_close(file->db);
}
