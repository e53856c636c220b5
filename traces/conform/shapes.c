#include "traces/conform/shapes.h"
#include "model/defined.h"
#include "model/value.h"
#include "traces/conform/naming.h"

typedef struct checking {
    bool is_partial;
    bool has_numbers; /* a ref may hold a plain number, as it may in interface 2 */
    qs_error *error;
} checking;

static bool check_field(const qs_item *item, const qs_field *field, const char *name, const checking *job);
static bool check_record(const qs_item *object, const qs_field *fields, const char *name,
                         const checking *job);

static bool refuse(const qs_item *item, const char *name, const char *expected, const checking *job)
{
    return QS_FAIL(job->error, QS_BAD_INPUT, "in \"%s\", %.*s is not %s", name, QS_ITEM_TEXT(item), expected);
}

static bool check_value(const qs_item *item, const qs_record *shape, const char *name, const checking *job)
{
    if (qs_is_bare(shape))
        return check_field(item, shape->fields, name, job);
    return (job->is_partial && qs_is_open(item)) ||
           (item->kind == QS_J_OBJECT ? check_record(item, shape->fields, name, job)
                                      : refuse(item, name, "an object", job));
}

static bool check_ref(const qs_item *item, const char *name, const checking *job)
{
    return item->kind == QS_J_STRING || item->kind == QS_J_NULL ||
           (job->has_numbers && item->kind == QS_J_INTEGER && item->number >= 0) ||
           refuse(item, name, "a name", job);
}

static bool check_members(const qs_item *item, const qs_field *field, const char *name, const checking *job)
{
    const bool has_keys = field->type == QS_COUNTS || field->type == QS_MAP;
    if (item->kind == QS_J_INTEGER && item->number >= 0)
        return true;
    if (item->kind != (has_keys ? QS_J_OBJECT : QS_J_ARRAY))
        return refuse(item, name, has_keys ? "an object or a size" : "an array or a size", job);
    for (const qs_item *member = item + 1; member < item + item->span; member += member->span) {
        member += has_keys;
        if (!(field->type == QS_SET      ? check_ref(member, name, job)
              : field->type == QS_COUNTS ? check_field(member, qs_entry_shape(field)->fields, name, job)
                                         : check_value(member, field->entry, name, job)))
            return false;
    }
    return true;
}

static bool check_field(const qs_item *item, const qs_field *field, const char *name, const checking *job)
{
    if (job->is_partial && qs_is_open(item))
        return true;
    switch (field->type) {
    case QS_INT:
    case QS_SERIAL:
        return item->kind == QS_J_INTEGER || refuse(item, name, "a whole number", job);
    case QS_BOOL:
        return item->kind == QS_J_TRUE || item->kind == QS_J_FALSE ||
               refuse(item, name, "true or false", job);
    case QS_ENUM:
        for (const char *const *word = field->names; *word; word++)
            if (qs_item_is(item, *word))
                return true;
        return refuse(item, name, "one of its values", job);
    case QS_REF:
        return check_ref(item, name, job);
    case QS_NESTED:
    case QS_OPTIONAL_VALUE:
        if (field->type == QS_OPTIONAL_VALUE && item->kind == QS_J_NULL)
            return true;
        if (qs_brackets_value(field) && (item->kind != QS_J_ARRAY || item->number != 1))
            return refuse(item, name, "an array of one value", job);
        return check_value(item + qs_brackets_value(field), field->entry, name, job);
    default:
        return check_members(item, field, name, job);
    }
}

static bool check_record(const qs_item *object, const qs_field *fields, const char *name, const checking *job)
{
    uint64_t seen = 0;
    QS_ITEM_KEYS(key, object)
    {
        const qs_field *field = fields;
        while (field && field->name && !qs_item_is(key, field->name))
            field++;
        if (!field || !field->name)
            return QS_FAIL(job->error, QS_BAD_INPUT, "%s has no field \"%.*s\"", name, QS_ITEM_TEXT(key));
        const uint64_t bit = field - fields < 64 ? (uint64_t)1 << (field - fields) : 0;
        if (seen & bit)
            return QS_FAIL(job->error, QS_BAD_INPUT, "the key \"%.*s\" is repeated", QS_ITEM_TEXT(key));
        seen |= bit;
        if (!qs_leaves_out(key + 1, field) && !check_field(key + 1, field, field->name, job))
            return false;
    }
    return true;
}

bool qs_has_form_of(const qs_item *item, const qs_field *field)
{
    return check_field(item, field, "", &(checking){false, true, &(qs_error){0}});
}

bool qs_check_logged_state(const qs_log *log, const qs_item *process, const qs_item *state, qs_error *error)
{
    const qs_protocol *protocol = log->model.protocol;
    const size_t services = qs_service_count(protocol),
                 number = qs_names_find(&log->names, process) - (size_t)log->service;
    const qs_ref ref = !log->service || number >= services + qs_nodes_in(&log->model) ? qs_actor_ref(0)
                       : number < services                                            ? qs_service_ref(number)
                                           : qs_node_ref(number - services);
    return check_record(state, qs_record_of(protocol, ref)->fields, "this process's state",
                        &(checking){log->is_partial, qs_defined_of(log->model.protocol), error});
}

int qs_kind_named(const qs_model *model, const qs_item *name)
{
    int kind = model->message_count - 1;
    while (kind >= 0 && !qs_item_is(name, model->protocol->messages[kind].name))
        kind--;
    return kind;
}

bool qs_check_logged_message(const qs_log *log, const qs_item *kind, const qs_item *body, qs_error *error)
{
    const int index = qs_kind_named(&log->model, kind);
    if (index < 0)
        return QS_FAIL(error, QS_BAD_INPUT, "%s has no kind of message \"%.*s\"", log->model.protocol->name,
                       QS_ITEM_TEXT(kind));
    const qs_message_kind *shape = &log->model.protocol->messages[index];
    return check_record(body, shape->fields, shape->name,
                        &(checking){log->is_partial, qs_defined_of(log->model.protocol), error});
}

static bool check_event(const qs_log *log, qs_line *parsed, const char *text, qs_error *error)
{
    qs_event event;
    qs_sending sending;
    if (!qs_line_parse(parsed, text, error) || !qs_read_event(parsed->items, &log->model, &event, error))
        return false;
    QS_ITEMS(item, event.sent)
    if (!qs_read_sending(item, &sending, error) ||
        !qs_check_logged_message(log, sending.kind, sending.body, error))
        return false;
    return qs_check_logged_state(log, event.process, event.state, error);
}

bool qs_check_logged_values(const qs_log *log, qs_error *error)
{
    qs_line parsed = {0};
    uint32_t first_wrong = UINT32_MAX;
    for (const qs_logged *event = log->events; event < log->events + log->count; event++)
        if (event->line < first_wrong && !check_event(log, &parsed, event->text, error))
            first_wrong = event->line;
    qs_line_free(&parsed);
    if (first_wrong != UINT32_MAX)
        qs_error_locate(error, "%s:%u", log->name, first_wrong);
    return first_wrong == UINT32_MAX;
}
