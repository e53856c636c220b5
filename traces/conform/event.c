#include "traces/conform/event.h"

enum {
    STRING = QS_BIT(QS_J_STRING),
    NAME = STRING | QS_BIT(QS_J_NULL),
    ARRAY = QS_BIT(QS_J_ARRAY),
    OBJECT = QS_BIT(QS_J_OBJECT),
};

bool qs_read_members(const qs_item *object, const qs_member_rule *rules, const qs_item **members,
                     qs_error *error)
{
    if (object->kind != QS_J_OBJECT)
        return QS_FAIL(error, QS_BAD_INPUT, "expected an object, not %.*s", QS_ITEM_TEXT(object));
    size_t count = 0, at = 0;
    while (rules[count].key)
        members[count++] = NULL;
    QS_ITEM_KEYS(key, object)
    {
        /* Members mostly come in the rules' order, so the search goes on from the last. */
        size_t tried = 0;
        for (; tried < count && !qs_item_is(key, rules[at].key); tried++)
            at = at + 1 < count ? at + 1 : 0;
        if (tried == count || members[at])
            return QS_FAIL(error, QS_BAD_INPUT, "the key \"%.*s\" is %s", QS_ITEM_TEXT(key),
                           tried == count ? "unknown" : "repeated");
        const bool is_allowed = rules[at].kinds & QS_BIT(key[1].kind);
        if (!is_allowed && key[1].kind == QS_J_NULL && !rules[at].is_required)
            continue;
        if (!is_allowed)
            return QS_FAIL(error, QS_BAD_INPUT, "\"%s\" must be %s", rules[at].key, rules[at].expected);
        members[at] = key + 1;
    }
    for (at = 0; at < count; at++)
        if (rules[at].is_required && !members[at])
            return QS_FAIL(error, QS_BAD_INPUT, "\"%s\" is missing", rules[at].key);
    return true;
}

bool qs_read_sending(const qs_item *object, qs_sending *sending, qs_error *error)
{
    static const qs_member_rule rules[] = {{"to", STRING, "a name", true},
                                           {"kind", STRING, "a string", true},
                                           {"body", OBJECT, "an object"},
                                           {0}};
    const qs_item *members[sizeof rules / sizeof *rules];
    if (!qs_read_members(object, rules, members, error))
        return false;
    *sending = (qs_sending){members[0], members[1], members[2]};
    return true;
}

bool qs_all_are_names(const qs_item *array, const char *key, qs_error *error)
{
    QS_ITEMS(item, array)
    if (item->kind != QS_J_STRING)
        return QS_FAIL(error, QS_BAD_INPUT, "\"%s\" must be an array of names", key);
    return true;
}

static bool is_count(const qs_item *item)
{
    return item->kind == QS_J_INTEGER && item->number >= 0 && item->number < UINT32_MAX;
}

static bool is_well_formed(const qs_event *event, bool has_args, const qs_rule *rule, qs_error *error)
{
    const qs_item *took = event->took;
    if (!is_count(event->n))
        return QS_FAIL(error, QS_BAD_INPUT, "\"n\" must be from 0 to %u", UINT32_MAX - 1);
    if (took && (took->number != 2 || took[1].kind != QS_J_STRING || !is_count(&took[2])))
        return QS_FAIL(error, QS_BAD_INPUT, "\"took\" must be the sender's name and the message's number");
    if (!took != !(rule->flags & QS_TAKES))
        return QS_FAIL(error, QS_BAD_INPUT, "%s takes %s", rule->name,
                       took ? "no message, so \"took\" is out of place"
                            : "a message, so \"took\" must say which");
    if (rule->flags & QS_TRANSACTS ? event->x || event->y || event->set : has_args)
        return QS_FAIL(error, QS_BAD_INPUT, "the arguments of %s go in %s", rule->name,
                       has_args && !(rule->flags & QS_TRANSACTS) ? "\"x\", \"y\" and \"set\"" : "\"args\"");
    if (rule->flags & QS_STARTS)
        return QS_FAIL(error, QS_BAD_INPUT, "the picks of START go in the header, as \"start\"");
    if (!event->x != !rule->parameters.x || !event->y != !rule->parameters.y ||
        (event->set && !rule->parameters.set))
        return QS_FAIL(error, QS_BAD_INPUT, "the arguments of %s are:%s%s%s%s", rule->name,
                       rule->parameters.x ? " \"x\"" : "", rule->parameters.y ? " \"y\"" : "",
                       rule->parameters.set ? " \"set\"" : "",
                       rule->parameters.x || rule->parameters.set ? "" : " none");
    qs_sending sending;
    QS_ITEMS(item, event->sent)
    if (!qs_read_sending(item, &sending, error))
        return false;
    return qs_all_are_names(event->set, "set", error) && qs_all_are_names(event->created, "new", error) &&
           qs_all_are_names(event->collected, "collected", error);
}

bool qs_read_event(const qs_item *object, const qs_model *model, qs_event *event, qs_error *error)
{
    static const qs_member_rule rules[] = {{"process", STRING, "a name", true},
                                           {"n", QS_BIT(QS_J_INTEGER), "a whole number", true},
                                           {"rule", STRING, "a string", true},
                                           {"x", NAME, "a name"},
                                           {"y", NAME, "a name"},
                                           {"set", ARRAY, "an array"},
                                           {"took", ARRAY, "an array"},
                                           {"empty", QS_BIT(QS_J_TRUE) | QS_BIT(QS_J_FALSE), "true or false"},
                                           {"new", ARRAY, "an array"},
                                           {"sent", ARRAY, "an array"},
                                           {"collected", ARRAY, "an array"},
                                           {"state", OBJECT, "an object"},
                                           {"note", ~0U, "anything"},
                                           {"args", ARRAY, "an array"},
                                           {0}};
    const qs_item *m[sizeof rules / sizeof *rules];
    if (!qs_read_members(object, rules, m, error))
        return false;
    *event = (qs_event){m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7], m[8], m[9], m[10], m[11], m[12], 0};
    while (event->rule < model->rule_count &&
           !qs_item_is(event->rule_name, model->protocol->rules[event->rule].name))
        event->rule++;
    if (event->rule == model->rule_count)
        return QS_FAIL(error, QS_BAD_INPUT, "%s has no rule \"%.*s\"", model->protocol->name,
                       QS_ITEM_TEXT(event->rule_name));
    const qs_rule *rule = &model->protocol->rules[event->rule];
    event->x = qs_argument_given(event->x, rule->parameters.x);
    event->y = qs_argument_given(event->y, rule->parameters.y);
    return is_well_formed(event, m[13] != NULL, rule, error);
}
