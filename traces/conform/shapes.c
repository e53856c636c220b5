#include "traces/conform/shapes.h"
#include "model/value.h"
#include "traces/conform/naming.h"

static bool check_field(const qs_item *item, const qs_field *field, const char *name, qs_error *error);

static bool refuse(const qs_item *item, const char *name, const char *expected, qs_error *error)
{
    return QS_FAIL(error, QS_BAD_INPUT, "in \"%s\", %.*s is not %s", name, QS_ITEM_TEXT(item), expected);
}

static bool check_value(const qs_item *item, const qs_record *shape, const char *name, qs_error *error)
{
    if (qs_is_bare(shape))
        return check_field(item, shape->fields, name, error);
    return qs_is_open(item) ||
           (item->kind == QS_J_OBJECT ? qs_check_logged_record(item, shape->fields, name, error)
                                      : refuse(item, name, "an object", error));
}

static bool check_ref(const qs_item *item, const char *name, qs_error *error)
{
    return item->kind == QS_J_STRING || item->kind == QS_J_NULL || item->kind == QS_J_INTEGER ||
           refuse(item, name, "a name", error);
}

static bool check_members(const qs_item *item, const qs_field *field, const char *name, qs_error *error)
{
    const bool has_keys = field->type == QS_COUNTS || field->type == QS_MAP;
    if (item->kind == QS_J_INTEGER && item->number >= 0)
        return true;
    if (item->kind != (has_keys ? QS_J_OBJECT : QS_J_ARRAY))
        return refuse(item, name, has_keys ? "an object or a size" : "an array or a size", error);
    for (const qs_item *member = item + 1; member < item + item->span; member += member->span) {
        member += has_keys;
        if (!(field->type == QS_SET      ? check_ref(member, name, error)
              : field->type == QS_COUNTS ? check_field(member, qs_entry_shape(field)->fields, name, error)
                                         : check_value(member, field->entry, name, error)))
            return false;
    }
    return true;
}

static bool check_field(const qs_item *item, const qs_field *field, const char *name, qs_error *error)
{
    if (qs_is_open(item))
        return true;
    switch (field->type) {
    case QS_INT:
    case QS_SERIAL:
        return item->kind == QS_J_INTEGER || refuse(item, name, "a whole number", error);
    case QS_BOOL:
        return item->kind == QS_J_TRUE || item->kind == QS_J_FALSE ||
               refuse(item, name, "true or false", error);
    case QS_ENUM:
        for (const char *const *word = field->names; *word; word++)
            if (qs_item_is(item, *word))
                return true;
        return refuse(item, name, "one of its values", error);
    case QS_REF:
        return check_ref(item, name, error);
    case QS_NESTED:
    case QS_OPTIONAL_VALUE:
        if (field->type == QS_OPTIONAL_VALUE && item->kind == QS_J_NULL)
            return true;
        if (qs_brackets_value(field) && (item->kind != QS_J_ARRAY || item->number != 1))
            return refuse(item, name, "an array of one value", error);
        return check_value(item + qs_brackets_value(field), field->entry, name, error);
    default:
        return check_members(item, field, name, error);
    }
}

bool qs_check_logged_record(const qs_item *object, const qs_field *fields, const char *holder,
                            qs_error *error)
{
    QS_ITEM_KEYS(key, object)
    {
        const qs_field *field = fields;
        while (field && field->name && !qs_item_is(key, field->name))
            field++;
        if (!field || !field->name)
            return QS_FAIL(error, QS_BAD_INPUT, "%s has no field \"%.*s\"", holder, QS_ITEM_TEXT(key));
        if (!check_field(key + 1, field, field->name, error))
            return false;
    }
    return true;
}
