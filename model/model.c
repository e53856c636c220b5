/* Checking that a spec is well formed. */
#include "model/model.h"
#include "model/calls.h"
#include "model/defined.h"
#include "model/value.h"

#include <string.h>
#include <strings.h>

enum { DEEPEST_NESTING = 10 };

/* NOLINTNEXTLINE(bugprone-macro-parentheses): `member` is a member's name. */
#define COUNT_LIST(count, list, member) for ((count) = 0; (list) && (list)[count] member; (count)++)

/* A member that no field describes would be left out of the state, and merge states that differ. */
static bool check_coverage(const qs_record *shape, size_t key_size, const char *what, qs_error *error)
{
    size_t described = key_size;
    QS_EACH_FIELD(field, shape)
        described += qs_field_size(field);
    if (described == shape->size)
        return true;
    size_t gap = key_size;
    for (const qs_field *field = shape->fields; field && field->name;) {
        const bool fills_gap = field->offset == gap;
        gap += fills_gap ? qs_field_size(field) : 0;
        field = fills_gap ? shape->fields : field + 1;
    }
    qs_text found = {0};
    const char *name = qs_find_member_name(shape->fields, shape->size, gap, &found);
    qs_error_set(error, QS_BAD_INPUT,
                 "the fields of '%s' describe %zu of its struct's %zu bytes; none describes the member "
                 "%s%s%sat byte %zu",
                 what, described, shape->size, name ? "`" : "", name ? name : "", name ? "`, " : "", gap);
    qs_text_free(&found);
    return false;
}

static bool check_shape(const qs_record *shape, size_t first_offset, int nesting, qs_error *error)
{
    if (nesting > DEEPEST_NESTING)
        return QS_FAIL(error, QS_BAD_INPUT, "its types nest more than %d deep", DEEPEST_NESTING);
    QS_EACH_FIELD(field, shape) {
        if (qs_field_is_nested(field) && !(field->flags & QS_IS_DECLARED))
            return QS_FAIL(error, QS_BAD_INPUT, "the field '%s' has a type that only QS_STRUCT can give it",
                           field->name);
        const size_t size = qs_field_size(field);
        for (const qs_field *earlier = shape->fields; earlier < field && earlier->flags & QS_IS_DECLARED;
             earlier++)
            if (strcasecmp(earlier->name, field->name) == 0)
                return QS_FAIL(error, QS_BAD_INPUT,
                               "one state has two members called '%s', counting those that nodes add and "
                               "ignoring letter case",
                               field->name);
        for (const qs_field *earlier = shape->fields; earlier < field; earlier++)
            if (field->offset < earlier->offset + qs_field_size(earlier) &&
                earlier->offset < field->offset + size)
                return QS_FAIL(error, QS_BAD_INPUT, "the fields '%s' and '%s' describe the same bytes",
                               earlier->name, field->name);
        if (field->offset < first_offset || field->offset % sizeof(qs_int) ||
            field->offset + size > shape->size)
            return QS_FAIL(error, QS_BAD_INPUT, "the field '%s' is not where a field of its type can be",
                           field->name);
        if ((field->type == QS_MAP && !field->entry) || (field->type == QS_ENUM && !field->names))
            return QS_FAIL(error, QS_BAD_INPUT, "the field '%s' lacks its `entry` or its `names`",
                           field->name);
        if (field->flags & QS_ROOTS && field->type != QS_SET)
            return QS_FAIL(error, QS_BAD_INPUT, "the QS_ROOTS field '%s' is not a QS_SET", field->name);
        if (nesting > 0 && field->flags & QS_IS_DECLARED &&
            (field->flags & QS_ROOTS || field->type == QS_SERIAL))
            return QS_FAIL(error, QS_BAD_INPUT,
                           "'%s' is a qs_serial or has QS_ROOTS, so it must be a member of the state itself",
                           field->name);
        /* The entry of a QS_MAP_OF has its struct's fields from the second on. */
        if (field->type == QS_MAP && field->flags & QS_IS_DECLARED && field->entry->fields[-1].type != QS_REF)
            return QS_FAIL(error, QS_BAD_INPUT,
                           "'%s' is a QS_MAP_OF, so the first member of its struct must be the qs_ref key",
                           field->name);
        if (qs_field_is_nested(field) && !check_shape(field->entry, 0, nesting + 1, error))
            return false;
        if (field->type == QS_MAP && !(check_shape(field->entry, sizeof(qs_ref), nesting + 1, error) &&
                                       check_coverage(field->entry, sizeof(qs_ref), field->name, error)))
            return false;
    }
    return true;
}

static bool check_rules(const qs_model *model, qs_error *error)
{
    for (int at = 0; at < model->rule_count; at++) {
        const qs_rule *rule = &model->protocol->rules[at];
        if (!rule->fire)
            return QS_FAIL(error, QS_BAD_INPUT, "the rule %s has no `fire`", rule->name);
        if (rule->flags & QS_TRANSACTS && !qs_defined_of(model->protocol))
            return QS_FAIL(error, QS_BAD_INPUT, "the rule %s has a flag that is not one of interface 1",
                           rule->name);
        if ((rule->flags & (QS_TAKES | QS_TRANSACTS)) == QS_TAKES &&
            (rule->message < 0 || rule->message >= model->message_count))
            return QS_FAIL(error, QS_BAD_INPUT, "the rule %s takes a kind of message that is not declared",
                           rule->name);
        if (rule->flags & QS_BY_SERVICE && !model->protocol->service_name)
            return QS_FAIL(error, QS_BAD_INPUT, "the rule %s is the service's, and there is none",
                           rule->name);
        if (rule->spends >> model->bound_count)
            return QS_FAIL(error, QS_BAD_INPUT, "the rule %s spends a budget that is not declared",
                           rule->name);
        if (!rule->choose != !(rule->parameters.x || rule->parameters.y || rule->parameters.set))
            return QS_FAIL(error, QS_BAD_INPUT,
                           "the rule %s needs both `parameters` and `choose`, or neither", rule->name);
    }
    return true;
}

static bool check_count(int count, int least, int most, const char *what, qs_error *error)
{
    return (count >= least && count <= most) ||
           QS_FAIL(error, QS_BAD_INPUT, "it has %d %s, and must have from %d to %d", count, what, least,
                   most);
}

static bool check_defined(const qs_model *model, const qs_defined *defined, qs_error *error)
{
    for (size_t at = 1; at < defined->service_count; at++)
        if (!check_shape(defined->services[at].shape, 0, 0, error))
            return false;
    for (uint32_t left = defined->state_witnesses; left; left &= left - 1)
        if (defined->properties[__builtin_ctz(left)].views >> model->view_count)
            return QS_FAIL(error, QS_BAD_INPUT, "the witness %s names an undeclared view",
                           defined->properties[__builtin_ctz(left)].name);
    return check_shape(defined->definition.node.shape, 0, 0, error);
}

static bool check_spec(const qs_model *model, qs_error *error)
{
    const qs_protocol *protocol = model->protocol;
    const qs_defined *defined = qs_defined_of(protocol);
    if (!(check_count(model->rule_count, 1, QS_MAX_RULES, "rules", error) &&
          check_count(model->bound_count, 1, QS_MAX_BOUNDS, "bounds", error) &&
          check_count(model->property_count, !defined, QS_MAX_PROPERTIES, "properties", error) &&
          check_count(model->message_count, 0, QS_MAX_MESSAGE_KINDS, "kinds of message", error) &&
          check_count(model->witness_count, 0, QS_MAX_WITNESSES, "witnesses", error) &&
          check_count(model->view_count, 0, QS_MAX_VIEWS, "views", error)))
        return false;
    if (strcmp(protocol->bounds[QS_ACTORS_BOUND].name, "actors") != 0 ||
        protocol->bounds[QS_ACTORS_BOUND].least < 1)
        return QS_FAIL(error, QS_BAD_INPUT, "its first bound must be \"actors\", and at least 1");
    if (model->message_count && protocol->message_size < sizeof(qs_int))
        return QS_FAIL(error, QS_BAD_INPUT, "its `message_size` is not set");
    for (int kind = 0; kind < model->message_count; kind++)
        if (!check_shape(&(qs_record){protocol->message_size, protocol->messages[kind].fields},
                         sizeof(qs_int), 0, error))
            return false;
    for (int at = 0; at < model->property_count; at++) {
        const qs_property *property = &model->spec->properties[at];
        if (!property->holds || property->views >> model->view_count)
            return QS_FAIL(error, QS_BAD_INPUT, "the property %s lacks `holds`, or names an undeclared view",
                           property->name);
    }
    for (int at = 0; at < model->property_count; at++)
        if (qs_model_property(model, model->spec->properties[at].name) != at)
            return QS_FAIL(error, QS_BAD_INPUT, "it has two properties called %s",
                           model->spec->properties[at].name);
    if (model->spec->record_history && !model->spec->needs_history)
        return QS_FAIL(error, QS_BAD_INPUT,
                       "it has `record_history` but no `needs_history`, so no history would be kept");
    const qs_screen *screen = model->spec->screen;
    if (screen && !(screen->of_process && screen->of_message && screen->of_objects))
        return QS_FAIL(error, QS_BAD_INPUT, "its screen lacks one of its three functions");
    if (!model->properties && model->property_count)
        return QS_FAIL(error, QS_BAD_INPUT,
                       "none of its properties is a default, so a check would test nothing");
    return check_shape(&protocol->actor, 0, 0, error) &&
           check_coverage(&protocol->actor, 0, "actor", error) &&
           check_shape(&protocol->service, 0, 0, error) &&
           check_coverage(&protocol->service, 0, "service", error) && check_rules(model, error) &&
           (!defined || check_defined(model, defined, error));
}

bool qs_model_init(qs_model *model, const qs_spec *spec, qs_error *error)
{
    if (spec->interface_version != QS_INTERFACE_VERSION)
        return QS_FAIL(error, QS_BAD_INPUT,
                       "the protocol was built for interface version %d, and this is version %d",
                       spec->interface_version, QS_INTERFACE_VERSION);
    const qs_protocol *protocol = spec->protocol;
    if (!protocol || !protocol->name)
        return QS_FAIL(error, QS_BAD_INPUT, "the spec has no protocol, or the protocol has no name");
    if (qs_defined_of(protocol) && spec != &qs_defined_of(protocol)->spec)
        return QS_FAIL(
            error, QS_BAD_INPUT,
            "%s copies a protocol of interface 2; to change one, give it as the `.base` of a definition",
            protocol->name);
    *model = (qs_model){
        .spec = spec, .protocol = protocol, .delivery = protocol->delivery, .lose = QS_LOSES_NOTHING};
    COUNT_LIST(model->rule_count, protocol->rules, .name);
    COUNT_LIST(model->bound_count, protocol->bounds, .name);
    COUNT_LIST(model->message_count, protocol->messages, .name);
    COUNT_LIST(model->variant_count, protocol->variants, .name);
    COUNT_LIST(model->witness_count, protocol->witnesses, );
    COUNT_LIST(model->property_count, spec->properties, .name);
    COUNT_LIST(model->view_count, spec->views, .name);
    for (int at = 0; at < model->property_count && at < QS_MAX_PROPERTIES; at++)
        model->properties |= spec->properties[at].is_default ? QS_BIT(at) : 0;
    if (!check_spec(model, error)) {
        qs_error_locate(error, "the protocol %s", protocol->name);
        return false;
    }
    for (int bound = 0; bound < model->bound_count; bound++)
        model->bounds[bound] = protocol->bounds[bound].initial;
    return true;
}

bool qs_model_has_history(const qs_model *model)
{
    return model->spec->needs_history && model->spec->record_history && model->spec->needs_history(model);
}
