#include "traces/conform/partial/lines.h"
#include "traces/conform/naming.h"

enum {
    STRING = QS_BIT(QS_J_STRING),
    NOTHING = QS_BIT(QS_J_NULL),
    ARRAY = QS_BIT(QS_J_ARRAY),
    OBJECT = QS_BIT(QS_J_OBJECT),
    MESSAGE_MEMBERS = 4,
};

static const qs_member_rule sent_rules[] = {{"to", STRING, "a name", true},
                                            {"kind", STRING, "a string", true},
                                            {"body", OBJECT, "an object"},
                                            {"id", STRING, "a string"},
                                            {0}};
static const qs_member_rule took_rules[] = {{"from", STRING | NOTHING, "a name or null"},
                                            {"kind", STRING, "a string"},
                                            {"body", OBJECT, "an object"},
                                            {0}};

static bool read_message(const qs_item *object, const qs_member_rule *rules, qs_partial_message *message,
                         qs_error *error)
{
    const qs_item *m[MESSAGE_MEMBERS] = {0};
    const bool ok = qs_read_members(object, rules, m, error);
    *message = (qs_partial_message){m[0], m[1], m[2], m[3]};
    return ok;
}

static qs_partial_message checked_message(const qs_item *object, const qs_member_rule *rules)
{
    qs_partial_message message;
    qs_error none;
    read_message(object, rules, &message, &none);
    return message;
}

qs_partial_message qs_sent_message(const qs_item *object)
{
    return checked_message(object, sent_rules);
}

qs_partial_message qs_taken_message(const qs_item *object)
{
    return checked_message(object, took_rules);
}

bool qs_read_rule_names(const qs_item *item, const qs_model *model, uint64_t *rules, qs_error *error)
{
    *rules = 0;
    const qs_item *end = item ? item + item->span : NULL;
    for (item = item && item->kind == QS_J_ARRAY ? item + 1 : item; item != end; item += item->span) {
        int rule = 0;
        while (rule < model->rule_count && !qs_item_is(item, model->protocol->rules[rule].name))
            rule++;
        if (rule == model->rule_count)
            return QS_FAIL(error, QS_BAD_INPUT, "%s has no rule \"%.*s\"", model->protocol->name,
                           QS_ITEM_TEXT(item));
        if (model->protocol->rules[rule].flags & QS_STARTS)
            return QS_FAIL(error, QS_BAD_INPUT, "the picks of START go in the header, as \"start\"");
        *rules |= qs_rule_bit(rule);
    }
    return true;
}

bool qs_read_partial_line(const qs_item *object, const qs_model *model, qs_partial_line *line,
                          qs_error *error)
{
    static const qs_member_rule rules[] = {
        {"process", STRING | NOTHING, "a name or null", true},
        {"n", QS_BIT(QS_J_INTEGER), "a whole number"},
        {"rule", STRING | ARRAY, "a string or an array"},
        {"x", STRING | NOTHING, "a name"},
        {"y", STRING | NOTHING, "a name"},
        {"set", ARRAY | STRING, "an array"},
        {"args", ARRAY | STRING, "an array"},
        {"took", STRING | ARRAY | OBJECT, "a string, an array or an object"},
        {"empty", QS_BIT(QS_J_TRUE) | QS_BIT(QS_J_FALSE), "true or false"},
        {"new", ARRAY | NOTHING, "an array or null"},
        {"sent", ARRAY | NOTHING, "an array or null"},
        {"collected", ARRAY | NOTHING, "an array or null"},
        {"state", OBJECT, "an object"},
        {"note", ~0U, "anything"},
        {0}};
    const qs_item *m[sizeof rules / sizeof *rules];
    if (!qs_read_members(object, rules, m, error))
        return false;
    *line = (qs_partial_line){m[0], m[1], m[2], m[3],  m[4],  m[5],  m[6],
                              m[7], m[8], m[9], m[10], m[11], m[12], m[13]};
    const qs_item **lists[] = {&line->set, &line->args};
    for (size_t at = 0; at < 2; at++) {
        if (qs_is_open(*lists[at]))
            *lists[at] = NULL;
        else if ((*lists[at])->kind != QS_J_ARRAY)
            return QS_FAIL(error, QS_BAD_INPUT, "\"%s\" must be an array, or \"?\"", at ? "args" : "set");
    }
    if (!qs_read_rule_names(line->rule, model, &line->rules, error))
        return false;
    const qs_rule *rule = line->rules ? &model->protocol->rules[__builtin_ctzll(line->rules)] : NULL;
    line->x = qs_argument_given(line->x, rule && rule->parameters.x);
    line->y = qs_argument_given(line->y, rule && rule->parameters.y);
    return !line->rule || rule || QS_FAIL(error, QS_BAD_INPUT, "\"rule\" is an empty array");
}

static bool check_message(const qs_item *object, const qs_member_rule *rules, const qs_log *log,
                          qs_error *error)
{
    qs_partial_message message;
    if (!read_message(object, rules, &message, error))
        return false;
    if (rules == sent_rules && qs_is_open(message.process))
        return QS_FAIL(error, QS_BAD_INPUT,
                       "a message needs its \"to\"; if that is unknown, make \"sent\" null");
    if (!message.kind)
        return !message.body || QS_FAIL(error, QS_BAD_INPUT, "a \"body\" needs a \"kind\"");
    return qs_check_logged_message(log, message.kind, message.body, error);
}

static bool is_count(const qs_item *item)
{
    return item->kind == QS_J_INTEGER && item->number >= 0 && item->number < UINT32_MAX;
}

static bool check_took(const qs_item *took, const qs_log *log, qs_error *error)
{
    if (took->kind == QS_J_OBJECT)
        return check_message(took, took_rules, log, error);
    return took->kind == QS_J_STRING ||
           (took->number == 2 && !qs_is_open(took + 1) &&
            (took[1].kind == QS_J_STRING || took[1].kind == QS_J_NULL) && is_count(&took[2])) ||
           QS_FAIL(error, QS_BAD_INPUT,
                   "as an array, \"took\" must be the sender's name and the message's number");
}

static bool fits_rule(const qs_partial_line *line, const qs_rule *rule, qs_error *error)
{
    if (line->took && !(rule->flags & QS_TAKES))
        return QS_FAIL(error, QS_BAD_INPUT, "%s takes no message, so \"took\" is out of place", rule->name);
    if (rule->flags & QS_TRANSACTS ? line->x || line->y || line->set : line->args != NULL)
        return QS_FAIL(error, QS_BAD_INPUT, "the arguments of %s go in %s", rule->name,
                       rule->flags & QS_TRANSACTS ? "\"args\"" : "\"x\", \"y\" and \"set\"");
    const char *foreign = line->x && !rule->parameters.x       ? "x"
                          : line->y && !rule->parameters.y     ? "y"
                          : line->set && !rule->parameters.set ? "set"
                                                               : NULL;
    return !foreign || QS_FAIL(error, QS_BAD_INPUT, "%s has no argument \"%s\"", rule->name, foreign);
}

bool qs_check_partial_line(const qs_partial_line *line, const qs_log *log, qs_error *error)
{
    const qs_model *model = &log->model;
    if (line->n && !is_count(line->n))
        return QS_FAIL(error, QS_BAD_INPUT, "\"n\" must be from 0 to %u", UINT32_MAX - 1);
    if (qs_is_null(line->process) && (line->rule || line->took || line->empty || line->created ||
                                      line->collected || line->state || !qs_item_count(line->sent)))
        return QS_FAIL(error, QS_BAD_INPUT,
                       "a line with no process must have \"sent\", and nothing of a step");
    if (!line->rule && (line->x || line->y || line->set || line->args))
        return QS_FAIL(error, QS_BAD_INPUT, "a line that has arguments must have a \"rule\"");
    if (line->empty && qs_is_observation(line))
        return QS_FAIL(error, QS_BAD_INPUT,
                       "\"empty\" must go with a \"rule\", or with something that a step did");
    if (qs_is_observation(line) &&
        (qs_is_null(line->created) || qs_is_null(line->sent) || qs_is_null(line->collected)))
        return QS_FAIL(error, QS_BAD_INPUT,
                       "a null must go with a \"rule\", or with something that a step did");
    QS_ITEMS(item, line->created)
    if (qs_is_open(item))
        return QS_FAIL(error, QS_BAD_INPUT, "\"?\" is no name; if the names are unknown, make \"new\" null");
    for (int rule = 0; rule < model->rule_count; rule++)
        if (line->rules & qs_rule_bit(rule) && !fits_rule(line, &model->protocol->rules[rule], error))
            return false;
    QS_ITEMS(item, line->sent)
    if (!check_message(item, sent_rules, log, error))
        return false;
    return (!line->took || check_took(line->took, log, error)) &&
           qs_check_logged_state(log, line->process, line->state, error) &&
           qs_all_are_names(line->set, "set", error) && qs_all_are_names(line->created, "new", error) &&
           qs_all_are_names(line->collected, "collected", error);
}
