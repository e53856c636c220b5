#include "traces/store.h"
#include "traces/trace.h"

#include <errno.h>
#include <inttypes.h>
#include <sqlite3.h>
#include <string.h>
#include <sys/stat.h>

enum { APPLICATION_ID = 0x51534345 /* "QSCE" */, PATIENCE_MS = 60000 };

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
    "  effect TEXT NOT NULL, state TEXT NOT NULL, view TEXT NOT NULL, PRIMARY KEY(trace, number));\n"
    "PRAGMA application_id = 1364411205; PRAGMA user_version = 1;";

typedef struct store {
    const char *path;
    sqlite3 *db;
    qs_error *error;
    bool is_empty;
} store;

static bool failed(const store *self, int code)
{
    if (code == SQLITE_NOMEM)
        return QS_FAIL_MEMORY(self->error);
    if (code == SQLITE_NOTADB)
        return QS_FAIL(self->error, QS_BAD_INPUT, "%s is no Quiesce store; --db names another file",
                       self->path);
    return QS_FAIL(self->error, QS_IO_FAILED, "cannot use the store %s: %s", self->path,
                   sqlite3_errstr(code));
}

static bool succeeds(const store *self, int code)
{
    return code == SQLITE_OK || code == SQLITE_DONE || code == SQLITE_ROW || failed(self, code);
}

static bool execute(const store *self, const char *sql)
{
    return succeeds(self, sqlite3_exec(self->db, sql, NULL, NULL, NULL));
}

/* Runs a statement with the array's values bound, and frees the array. `rows`, unless NULL, gains objects. */
static bool query(const store *self, const char *sql, json_t *values, json_t *rows)
{
    sqlite3_stmt *statement = NULL;
    int code = values ? sqlite3_prepare_v2(self->db, sql, -1, &statement, NULL) : SQLITE_NOMEM;
    for (int at = 1; code == SQLITE_OK && at <= (int)json_array_size(values); at++) {
        const json_t *value = json_array_get(values, (size_t)at - 1);
        qs_text text = {0};
        if (json_is_object(value) || json_is_array(value))
            qs_json_print(&text, value, JSON_COMPACT);
        code = text.failed              ? SQLITE_NOMEM
               : json_is_integer(value) ? sqlite3_bind_int64(statement, at, json_integer_value(value))
               : json_is_real(value)
                   ? sqlite3_bind_double(statement, at, json_real_value(value))
                   : sqlite3_bind_text(statement, at, text.length ? text.bytes : json_string_value(value), -1,
                                       SQLITE_TRANSIENT);
        qs_text_free(&text);
    }
    bool ok = true;
    while ((code == SQLITE_OK || code == SQLITE_ROW) && (code = sqlite3_step(statement)) == SQLITE_ROW) {
        json_t *row = qs_json_push(&ok, rows, json_object());
        for (int at = 0; at < sqlite3_column_count(statement); at++) {
            const int type = sqlite3_column_type(statement, at);
            const char *text = type == SQLITE_TEXT ? (const char *)sqlite3_column_text(statement, at) : NULL;
            ok &= type != SQLITE_TEXT || text;
            qs_json_set(&ok, row, sqlite3_column_name(statement, at),
                        type == SQLITE_INTEGER ? json_integer(sqlite3_column_int64(statement, at))
                        : type == SQLITE_FLOAT ? json_real(sqlite3_column_double(statement, at))
                                               : qs_json_string(text));
        }
    }
    sqlite3_finalize(statement);
    json_decref(values);
    return succeeds(self, ok ? code : SQLITE_NOMEM);
}

static bool check_version(store *self)
{
    json_t *rows = json_array();
    const bool is_read = query(self,
                               "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master) AS "
                               "tables FROM pragma_application_id, pragma_user_version",
                               json_array(), rows);
    const json_t *row = json_array_get(rows, 0);
    const json_int_t application = json_integer_value(json_object_get(row, "application_id")),
                     version = json_integer_value(json_object_get(row, "user_version"));
    self->is_empty = !application && !version && !json_integer_value(json_object_get(row, "tables"));
    json_decref(rows);
    if (!is_read || self->is_empty)
        return is_read;
    if (application != APPLICATION_ID || version < 1)
        return failed(self, SQLITE_NOTADB);
    return version <= QS_STORE_VERSION ||
           QS_FAIL(
               self->error, QS_BAD_INPUT,
               "the store %s has schema version %lld, and this Quiesce knows only %d; use a newer Quiesce",
               self->path, version, QS_STORE_VERSION);
}

/* Readers too open for writing where they may, so that they can roll back what a killed writer left. */
static bool open_store(store *self, bool for_writing)
{
    struct stat status;
    const bool exists = stat(self->path, &status) == 0;
    self->is_empty = !exists && errno == ENOENT;
    if (self->is_empty && !for_writing)
        return true;
    /* SQLite would take a file of one byte for an empty database. */
    if (exists && S_ISREG(status.st_mode) && status.st_size == 1)
        return failed(self, SQLITE_NOTADB);
    if (exists && !S_ISREG(status.st_mode))
        return failed(self, SQLITE_CANTOPEN);
    qs_text name = {0}; /* "./" keeps names such as ":memory:" and "file:x" plain */
    qs_text_printf(&name, "%s%s", *self->path == '/' ? "" : "./", self->path);
    const int code =
        name.failed ? SQLITE_NOMEM
                    : sqlite3_open_v2(name.bytes, &self->db,
                                      SQLITE_OPEN_READWRITE | (for_writing ? SQLITE_OPEN_CREATE : 0), NULL);
    qs_text_free(&name);
    return succeeds(self, code) && succeeds(self, sqlite3_busy_timeout(self->db, PATIENCE_MS)) &&
           execute(self, for_writing ? "BEGIN IMMEDIATE" : "BEGIN") && check_version(self);
}

bool qs_store_accepts(const char *path, qs_error *error)
{
    store self = {path, .error = error};
    const bool is_open = open_store(&self, false);
    sqlite3_close(self.db);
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

static bool add_trace(const store *self, const json_t *trace, int64_t *id)
{
    const json_int_t steps = (json_int_t)qs_trace_steps(trace);
    bool ok = query(self, "INSERT INTO traces VALUES(NULL, last_insert_rowid(), ?, ?, ?, ?)",
                    json_pack("[O?O?Io]", json_object_get(trace, "property"), json_object_get(trace, "why"),
                              steps, without(trace, "frames", "id")),
                    NULL);
    *id = sqlite3_last_insert_rowid(self->db);
    for (json_int_t number = 0; ok && number <= steps; number++) {
        const json_t *frame = qs_trace_frame(trace, (size_t)number);
        ok = query(self, "INSERT INTO steps VALUES(?, ?, ?, ?, ?, ?, ?, ?)",
                   json_pack("[IIO?O?O?oOO]", (json_int_t)*id, number, json_object_get(frame, "rule"),
                             json_object_get(frame, "process"), json_object_get(frame, "script"),
                             without(frame, "state", "view"), json_object_get(frame, "state"),
                             json_object_get(frame, "view")),
                   NULL);
    }
    return ok;
}

bool qs_store_add(const char *path, const qs_run_record *run, int64_t *trace_id, qs_error *error)
{
    store self = {path, .error = error};
    int64_t id = 0;
    const bool is_stored =
        open_store(&self, true) && (!self.is_empty || execute(&self, schema)) &&
        query(&self,
              "INSERT INTO runs VALUES(NULL, strftime('%Y-%m-%dT%H:%M:%SZ'), ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
              json_pack("[ssooOsIIfo]", QS_VERSION, run->command, qs_json_string(run->protocol),
                        qs_json_string(run->arguments), run->options, run->verdict, (json_int_t)run->states,
                        (json_int_t)run->depth, run->seconds, qs_json_string(run->reductions)),
              NULL) &&
        (!run->trace || add_trace(&self, run->trace, &id)) && execute(&self, "COMMIT");
    sqlite3_close(self.db); /* rolls back what was not committed */
    *trace_id = is_stored ? id : 0;
    return is_stored;
}

static json_t *column_object(const json_t *row, const char *column)
{
    json_t *value = json_loads(qs_json_text(row, column), 0, NULL);
    if (json_is_object(value))
        return value;
    json_decref(value);
    return NULL;
}

static json_t *assemble(const json_t *head, const json_t *steps, int64_t id)
{
    bool ok = json_array_size(steps) == (size_t)json_integer_value(json_object_get(head, "steps")) + 1 &&
              json_array_size(steps);
    json_t *trace = column_object(head, "about"), *frames = qs_json_set(&ok, trace, "frames", json_array());
    qs_json_set(&ok, trace, "id", json_integer(id));
    size_t at;
    const json_t *row;
    json_array_foreach(steps, at, row) {
        json_t *frame = qs_json_push(&ok, frames, column_object(row, "effect"));
        qs_json_set(&ok, frame, "state", column_object(row, "state"));
        qs_json_set(&ok, frame, "view", column_object(row, "view"));
    }
    return qs_json_finish(ok, trace, &(qs_error){0});
}

json_t *qs_store_trace(const char *path, int64_t id, qs_error *error)
{
    store self = {path, .error = error};
    json_t *heads = json_array(), *steps = json_array(), *trace = NULL;
    if (open_store(&self, false) &&
        (self.is_empty ||
         (query(&self, "SELECT steps, about FROM traces WHERE id = ?", json_pack("[I]", (json_int_t)id),
                heads) &&
          query(&self, "SELECT effect, state, view FROM steps WHERE trace = ? ORDER BY number",
                json_pack("[I]", (json_int_t)id), steps)))) {
        trace = assemble(json_array_get(heads, 0), steps, id);
        if (!trace)
            qs_error_set(error, QS_BAD_INPUT,
                         json_array_size(heads) ? "%s is damaged: trace %" PRId64 " cannot be read"
                                                : "%s has no trace %" PRId64
                                                  "; `quiesce traces` lists those stored",
                         path, id);
    }
    json_decref(heads);
    json_decref(steps);
    sqlite3_close(self.db);
    return trace;
}

json_t *qs_store_runs(const char *path, qs_error *error)
{
    store self = {path, .error = error};
    json_t *rows = json_array();
    const bool is_read =
        open_store(&self, false) &&
        (self.is_empty || query(&self,
                                "SELECT runs.id AS run, finished, command, protocol, arguments, verdict, "
                                "states, depth, seconds, traces.id AS trace, property, steps FROM runs LEFT "
                                "JOIN traces ON traces.run = runs.id ORDER BY runs.id",
                                json_array(), rows));
    sqlite3_close(self.db);
    if (is_read)
        return qs_json_finish(true, rows, error);
    json_decref(rows);
    return NULL;
}
