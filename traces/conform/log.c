#include "traces/conform/log.h"
#include "model/defined.h"
#include "traces/conform/partial/lines.h"
#include "traces/conform/spelling.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum header_member { VERSION, PROTOCOL, FIRST, OPTIONS, NEW, NOTE, START, ORDERED, HIDDEN, HEADER_MEMBERS };
enum { LONGEST_WORD = 200 };

static const qs_member_rule header_rules[] = {
    {"version", QS_BIT(QS_J_INTEGER), "a whole number", true},
    {"protocol", QS_BIT(QS_J_STRING), "a string", true},
    {"first", QS_BIT(QS_J_STRING), "a name", true},
    {"options", QS_BIT(QS_J_OBJECT), "an object"},
    {"new", QS_BIT(QS_J_ARRAY), "an array"},
    {"note", ~0U, "anything"},
    {"start", QS_BIT(QS_J_ARRAY), "an array"},
    {"ordered", QS_BIT(QS_J_TRUE) | QS_BIT(QS_J_FALSE), "true or false"},
    {"hidden", QS_BIT(QS_J_ARRAY), "an array"},
    {0}};

typedef struct word {
    char text[LONGEST_WORD + 1];
} word;

static word word_of(const qs_item *item)
{
    word copy;
    if (item->kind == QS_J_INTEGER)
        snprintf(copy.text, sizeof copy.text, "%" PRId64, item->number);
    else
        snprintf(copy.text, sizeof copy.text, "%.*s", QS_ITEM_TEXT(item));
    return copy;
}

const qs_item *qs_log_member(const qs_item *object, const char *key)
{
    QS_ITEM_KEYS(each, object->kind == QS_J_OBJECT ? object : NULL)
    if (qs_item_is(each, key))
        return each[1].kind == QS_J_NULL ? NULL : each + 1;
    return NULL;
}

const qs_item *qs_log_header_names(const qs_item *header)
{
    return qs_log_member(header, "new");
}

/* A real run has no budgets, and no limit on the size of a message or an object. */
static bool set_options(qs_model *model, const qs_item *options, qs_error *error)
{
    for (int at = 0; at < model->bound_count; at++) {
        const qs_bound_info *bound = &model->protocol->bounds[at];
        if (bound->is_budget || (bound->most == QS_MOST_ACTORS && !qs_defined_of(model->protocol)))
            model->bounds[at] = bound->most;
    }
    QS_ITEM_KEYS(key, options)
    if (key[1].kind != QS_J_NULL && !qs_model_set(model, word_of(key).text, word_of(key + 1).text, error))
        return false;
    return !model->goal ||
           QS_FAIL(error, QS_BAD_INPUT, "\"reach\" asks for a search, so a log cannot have it");
}

/* The table of names keeps no copy of a name's text. */
#define TEN_NODES(n) n "0", n "1", n "2", n "3", n "4", n "5", n "6", n "7", n "8", n "9"
static const char node_names[][sizeof "n00"] = {TEN_NODES("n"),  TEN_NODES("n1"), TEN_NODES("n2"),
                                                TEN_NODES("n3"), TEN_NODES("n4"), TEN_NODES("n5"),
                                                TEN_NODES("n6")};
_Static_assert(sizeof node_names / sizeof *node_names >= QS_MAX_NODES, "every node has a name");

static bool add_process_names(qs_log *log, const qs_item *first, qs_error *error)
{
    const size_t services = qs_service_count(log->model.protocol);
    if (!(log->first = qs_names_add(&log->names, first)))
        return QS_FAIL_MEMORY(error);
    for (size_t at = 0; at < services + qs_nodes_in(&log->model); at++) {
        const char *name =
            at < services ? qs_service_name(log->model.protocol, at) : node_names[at - services];
        const uint32_t added =
            qs_names_add(&log->names, &(qs_item){name, (uint32_t)strlen(name), .kind = QS_J_STRING});
        if (!added)
            return QS_FAIL_MEMORY(error);
        if (added == log->first)
            return QS_FAIL(error, QS_BAD_INPUT, "the first actor cannot be called \"%s\"", name);
        if (at == 0)
            log->service = added;
        if (added != log->service + at)
            return QS_FAIL(error, QS_BAD_INPUT, "two of the protocol's processes are called \"%s\"", name);
    }
    return true;
}

/* A log has no FLUSH. Where its order is given, fifo allows every run that causal delivery does. */
static bool set_order(qs_log *log, const qs_item *ordered, qs_error *error)
{
    qs_model *model = &log->model;
    log->is_ordered = ordered && ordered->kind == QS_J_TRUE;
    model->delivery = !log->is_ordered ? QS_CAUSAL : model->delivery == QS_CAUSAL ? QS_FIFO : model->delivery;
    return log->is_ordered || !qs_shared_ref(model->protocol) ||
           QS_FAIL(error, QS_BAD_INPUT,
                   "%s has shared state or nodes, so the lines must be in the order of the steps, and the "
                   "header must say \"ordered\": true",
                   model->protocol->name);
}

static bool add_names(qs_log *log, const qs_item *array, qs_error *error)
{
    QS_ITEMS(item, array)
    if (!qs_names_add(&log->names, item))
        return QS_FAIL_MEMORY(error);
    return true;
}

static bool read_header(qs_log *log, const qs_item *object, qs_spec_finder *find, qs_error *error)
{
    const qs_item *version = qs_log_member(object, "version"), *members[HEADER_MEMBERS];
    if (!version)
        return QS_FAIL(error, QS_BAD_INPUT,
                       "a log starts with a header, which has \"version\", \"protocol\" and \"first\"");
    if (version->kind == QS_J_INTEGER && version->number != QS_LOG_VERSION &&
        version->number != QS_PARTIAL_LOG_VERSION)
        return QS_FAIL(error, QS_BAD_INPUT,
                       "the log has version %.*s, and this program reads versions %d and %d",
                       QS_ITEM_TEXT(version), QS_LOG_VERSION, QS_PARTIAL_LOG_VERSION);
    if (!qs_read_members(object, header_rules, members, error) ||
        !qs_all_are_names(members[NEW], "new", error))
        return false;
    const qs_spec *spec = log->model.spec ? log->model.spec : find(word_of(members[PROTOCOL]).text, error);
    if (!spec || !qs_model_init(&log->model, spec, error) ||
        !set_options(&log->model, members[OPTIONS], error))
        return false;
    log->is_partial = version->number == QS_PARTIAL_LOG_VERSION;
    uint64_t hidden;
    if (members[HIDDEN] && !log->is_partial)
        return QS_FAIL(error, QS_BAD_INPUT, "\"hidden\" needs a log of version %d", QS_PARTIAL_LOG_VERSION);
    const qs_item *delivery = members[OPTIONS] ? qs_log_member(members[OPTIONS], "delivery") : NULL;
    if (delivery && log->model.delivery != QS_CAUSAL &&
        !(members[ORDERED] && members[ORDERED]->kind == QS_J_TRUE))
        return QS_FAIL(error, QS_BAD_INPUT,
                       "a log that is not \"ordered\" is replayed under causal delivery, not %.*s",
                       QS_ITEM_TEXT(delivery));
    return qs_read_rule_names(members[HIDDEN], &log->model, &hidden, error) &&
           set_order(log, members[ORDERED], error) && add_process_names(log, members[FIRST], error) &&
           add_names(log, members[NEW], error);
}

static bool read_end(qs_log *log, const qs_item *object, uint32_t line, qs_error *error)
{
    static const qs_member_rule rules[] = {
        {"end", QS_BIT(QS_J_INTEGER), "the number of events", true}, {"note", ~0U, "anything"}, {0}};
    const qs_item *members[2];
    if (!qs_read_members(object, rules, members, error))
        return false;
    if (members[0]->number < 0)
        return QS_FAIL(error, QS_BAD_INPUT, "\"end\" must be the number of events");
    log->end_line = line;
    log->claimed_count = members[0]->number;
    return true;
}

static qs_logged *add_event(qs_log *log)
{
    if (!(log->count & (log->count - 1))) {
        qs_logged *more = realloc(log->events, (log->count ? 2 * log->count : 1) * sizeof *more);
        if (!more)
            return NULL;
        log->events = more;
    }
    return &log->events[log->count++];
}

/* A name may first come anywhere in a line, so every string counts as one. */
static bool read_partial_event(qs_log *log, const qs_item *object, uint32_t line, qs_error *error)
{
    qs_partial_line read;
    if (!qs_read_partial_line(object, &log->model, &read, error) || !qs_check_partial_line(&read, log, error))
        return false;
    QS_ITEM_KEYS(key, object)
    for (const qs_item *item = key + 1; key + 1 != read.note && item < key + 1 + key[1].span; item++)
        if (item->kind == QS_J_STRING && !qs_names_add(&log->names, item))
            return QS_FAIL_MEMORY(error);
    qs_logged *entry = add_event(log);
    if (!entry)
        return QS_FAIL_MEMORY(error);
    *entry = (qs_logged){object->text, line, qs_names_find(&log->names, read.process)};
    return true;
}

static bool read_event(qs_log *log, const qs_item *object, uint32_t line, qs_error *error)
{
    if (log->is_partial)
        return read_partial_event(log, object, line, error);
    qs_event event;
    if (!qs_read_event(object, &log->model, &event, error) || !add_names(log, event.created, error))
        return false;
    qs_logged *entry = add_event(log);
    if (!entry)
        return QS_FAIL_MEMORY(error);
    *entry = (qs_logged){object->text,
                         line,
                         qs_names_add(&log->names, event.process),
                         (uint32_t)event.n->number,
                         event.took ? qs_names_add(&log->names, &event.took[1]) : 0,
                         event.took ? (uint32_t)event.took[2].number : 0,
                         event.empty && event.empty->kind == QS_J_TRUE};
    return (entry->process && (entry->sender || !event.took)) || QS_FAIL_MEMORY(error);
}

static bool read_line(qs_log *log, qs_line *parsed, const char *text, uint32_t line, qs_spec_finder *find,
                      qs_error *error)
{
    if (log->end_line)
        return QS_FAIL(error, QS_BAD_INPUT, "the log goes on after its end, on line %u", log->end_line);
    if (!qs_line_parse(parsed, text, error)) {
        /* A last line with no newline is where the log was cut. */
        return log->header_line && error->cause == QS_BAD_INPUT && !strchr(text, '\n');
    }
    const qs_item *object = parsed->items;
    if (log->header_line)
        return qs_item_count(object) <= 2 && qs_log_member(object, "end")
                   ? read_end(log, object, line, error)
                   : read_event(log, object, line, error);
    log->header = text;
    log->header_line = line;
    return read_header(log, object, find, error);
}

static int by_number(const void *left, const void *right)
{
    const qs_logged *a = left, *b = right;
    return a->n != b->n ? (a->n > b->n) - (a->n < b->n) : (a->line > b->line) - (a->line < b->line);
}

static bool group_by_process(qs_log *log, qs_error *error)
{
    size_t *starts = log->starts = calloc(log->names.count + (size_t)3, sizeof *starts);
    qs_logged *grouped = malloc((log->count + 1) * sizeof *grouped);
    if (!starts || !grouped) {
        free(grouped);
        return QS_FAIL_MEMORY(error);
    }
    for (size_t at = 0; at < log->count; at++)
        starts[log->events[at].process + 2]++;
    for (size_t name = 1; name < log->names.count + (size_t)3; name++)
        starts[name] += starts[name - 1];
    for (size_t at = 0; at < log->count; at++)
        grouped[starts[log->events[at].process + 1]++] = log->events[at];
    free(log->events);
    log->events = grouped;
    for (size_t name = 1; name <= log->names.count; name++)
        qsort(grouped + starts[name], starts[name + 1] - starts[name], sizeof *grouped, by_number);
    return true;
}

bool qs_log_read(qs_log *log, const char *name, const char *text, const qs_spec *spec, qs_spec_finder *find,
                 qs_error *error)
{
    *log = (qs_log){.name = name, .model.spec = spec};
    uint32_t line = 1;
    for (; *text && strchr(" \t\n", *text); text++)
        line += *text == '\n';
    if (strchr(text, '\\')) {
        char *copy = strdup(text);
        if (!copy)
            return QS_FAIL_MEMORY(error);
        qs_respell_strings(copy);
        text = log->header = copy;
        log->owns_text = true;
    }
    qs_line parsed = {0};
    bool ok = true;
    for (; ok && *text; line++) {
        while (*text == ' ' || *text == '\t')
            text++;
        ok = !*text || *text == '\n' || read_line(log, &parsed, text, line, find, error);
        if (!ok)
            qs_error_locate(error, "%s:%u", name, line);
        text = strchrnul(text, '\n');
        text += *text == '\n';
    }
    qs_line_free(&parsed);
    if (ok && !log->header_line)
        return QS_FAIL(error, QS_BAD_INPUT, "%s:1: the log is empty", name);
    return ok && (log->is_partial || group_by_process(log, error));
}

void qs_log_free(qs_log *log)
{
    qs_names_free(&log->names);
    free(log->events);
    free(log->starts);
    if (log->owns_text)
        free((void *)log->header);
}
