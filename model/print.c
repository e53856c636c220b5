#include "model/print.h"
#include "model/arguments.h"
#include "model/defined.h"
#include "model/value.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>
#include <strings.h>

void qs_print_ref(qs_text *text, const qs_protocol *protocol, qs_ref ref)
{
    switch (qs_sort_of(ref)) {
    case QS_SORT_ACTOR:
        qs_text_printf(text, "a%zu", qs_index(ref));
        break;
    case QS_SORT_OBJECT:
        qs_text_printf(text, "o%zu", qs_index(ref));
        break;
    case QS_SORT_SERVICE:
        if (qs_is_node(ref))
            qs_text_printf(text, "n%zu", qs_node_index(ref));
        else
            qs_text_put(text, qs_service_name(protocol, qs_service_number(ref))
                                  ? qs_service_name(protocol, qs_service_number(ref))
                                  : "service");
        break;
    case QS_SORT_TOKEN:
        if (qs_token_creator(ref) != QS_SERVICE)
            qs_print_ref(text, protocol, qs_token_creator(ref));
        qs_text_printf(text, "%c%zu", qs_token_creator(ref) == QS_SERVICE ? 't' : '.', qs_index(ref));
        break;
    default:
        if (ref == QS_NONE)
            qs_text_put(text, "null");
        else
            qs_text_printf(text, "%" PRId64, (qs_int)ref);
    }
}

static bool parse_index(const char **at, const char *end, size_t limit, size_t *index)
{
    const char *start = *at;
    for (*index = 0; *at < end && isdigit((unsigned char)**at) && *index < limit; (*at)++)
        *index = *index * 10 + (size_t)(**at - '0');
    return *at > start && *index < limit;
}

static bool is_word(const char *name, size_t length, const char *word)
{
    return word && strlen(word) == length && strncasecmp(name, word, length) == 0;
}

static bool parse_token(const qs_protocol *protocol, const char *name, const char *dot, const char *end,
                        qs_ref *ref)
{
    qs_ref creator;
    size_t number;
    const char *at = dot + 1;
    const bool is_token = qs_parse_ref(protocol, name, (size_t)(dot - name), &creator) &&
                          (qs_is_actor(creator) || qs_is_service(creator)) &&
                          parse_index(&at, end, UINT32_MAX, &number) && at == end;
    *ref = is_token ? qs_token_ref(creator, number) : QS_NONE;
    return is_token;
}

bool qs_parse_ref(const qs_protocol *protocol, const char *name, size_t length, qs_ref *ref)
{
    *ref = QS_NONE;
    for (size_t service = 0; service < qs_service_count(protocol); service++)
        *ref = is_word(name, length, qs_service_name(protocol, service)) ? qs_service_ref(service) : *ref;
    if (*ref || is_word(name, length, "null"))
        return true;
    const char *dot = memchr(name, '.', length);
    if (dot)
        return parse_token(protocol, name, dot, name + length, ref);
    if (length == 0)
        return false;
    const int letter = tolower((unsigned char)name[0]);
    const char *at = name + 1, *end = name + length;
    size_t index, number;
    if (isdigit(letter)) {
        at = name;
        const bool is_number = parse_index(&at, end, (size_t)UINT32_MAX + 1, &number) && at == end;
        *ref = is_number ? number : QS_NONE;
        return is_number;
    }
    if (!parse_index(&at, end,
                     letter == 't'   ? UINT32_MAX
                     : letter == 'n' ? QS_MAX_NODES
                                     : QS_FIRST_SERVICE_INDEX,
                     &index))
        return false;
    if (letter == 'n' && qs_defined_of(protocol) && qs_defined_of(protocol)->nodes_bound) {
        *ref = qs_node_ref(index);
    } else if (letter == 'a' || letter == 'o') {
        *ref = letter == 'a' ? qs_actor_ref(index) : qs_object_ref(index);
    } else if (letter == 't') {
        *ref = qs_token_ref(QS_SERVICE, index);
    }
    return *ref != QS_NONE && at == end;
}

void qs_print_entry(qs_text *text, const qs_protocol *protocol, const qs_record *shape, const void *entry)
{
    qs_print_ref(text, protocol, *(const qs_ref *)entry);
    if (!shape->fields || !shape->fields->name)
        return;
    if (!shape->fields[1].name) {
        qs_text_put(text, ": ");
        qs_print_field(text, protocol, shape->fields, entry);
    } else {
        qs_text_put(text, ": (");
        qs_print_record(text, protocol, shape, entry);
        qs_text_put(text, ")");
    }
}

static void print_entries(qs_text *text, const qs_protocol *protocol, const qs_record *shape,
                          const qs_map *map)
{
    qs_text_put(text, "{");
    for (size_t at = 0; at < map->count; at++) {
        qs_text_put(text, at ? ", " : "");
        qs_print_entry(text, protocol, shape, qs_entry_at(map, shape, at));
    }
    qs_text_put(text, "}");
}

void qs_print_set(qs_text *text, const qs_protocol *protocol, const qs_set *set)
{
    print_entries(text, protocol, &(const qs_record){sizeof(qs_ref), NULL}, set);
}

static const char *enum_name(const qs_field *field, qs_int value)
{
    for (qs_int at = 0; field->type == QS_ENUM && field->names[at]; at++)
        if (at == value)
            return field->names[at];
    return NULL;
}

void qs_print_value(qs_text *text, const qs_protocol *protocol, const qs_record *shape, const void *value)
{
    if (qs_is_bare(shape)) {
        qs_print_field(text, protocol, shape->fields, value);
        return;
    }
    qs_text_put(text, "(");
    qs_print_record(text, protocol, shape, value);
    qs_text_put(text, ")");
}

static void print_elements(qs_text *text, const qs_protocol *protocol, const qs_field *field,
                           const void *record)
{
    const qs_map elements = qs_elements_of(field, record);
    const bool is_single = field->type < QS_ARRAY_OF_VALUES && !(elements.count && qs_brackets_value(field));
    const bool is_ordered = field->type < QS_SET_OF_VALUES;
    qs_text_put(text, !is_single ? (is_ordered ? "[" : "{") : elements.count ? "" : "none");
    for (size_t at = 0; at < elements.count; at++) {
        qs_text_put(text, at ? ", " : "");
        qs_print_value(text, protocol, field->entry, qs_entry_at(&elements, field->entry, at));
    }
    qs_text_put(text, is_single ? "" : is_ordered ? "]" : "}");
}

void qs_print_field(qs_text *text, const qs_protocol *protocol, const qs_field *field, const void *record)
{
    const void *value = qs_field_in(field, record);
    if (qs_field_is_map(field))
        print_entries(text, protocol, qs_entry_shape(field), value);
    else if (qs_field_is_nested(field))
        print_elements(text, protocol, field, record);
    else if (field->type == QS_REF)
        qs_print_ref(text, protocol, *(const qs_ref *)value);
    else if (field->type == QS_BOOL)
        qs_text_put(text, *(const qs_int *)value ? "true" : "false");
    else if (enum_name(field, *(const qs_int *)value))
        qs_text_put(text, enum_name(field, *(const qs_int *)value));
    else
        qs_text_printf(text, "%" PRId64, *(const qs_int *)value);
}

void qs_print_record(qs_text *text, const qs_protocol *protocol, const qs_record *shape, const void *record)
{
    const char *separator = "";
    QS_EACH_FIELD(field, shape) {
        if (field->flags & QS_RARE && qs_field_is_zero(field, record))
            continue;
        qs_text_printf(text, "%s%s ", separator, field->name);
        qs_print_field(text, protocol, field, record);
        separator = ", ";
    }
}

/* Starts the next item of a list in brackets that may turn out empty. */
static void next_item(qs_text *text, bool *opened)
{
    qs_text_put(text, *opened ? ", " : "(");
    *opened = true;
}

void qs_print_message(qs_text *text, const qs_protocol *protocol, const void *message)
{
    const qs_record shape = qs_message_shape(protocol, message);
    bool opened = false;
    qs_text_put(text, protocol->messages[qs_message_kind_of(message)].name);
    QS_EACH_FIELD(field, &shape) {
        if (field->flags & QS_RARE && qs_field_is_zero(field, message))
            continue;
        next_item(text, &opened);
        qs_print_field(text, protocol, field, message);
    }
    qs_text_put(text, opened ? ")" : "");
}

typedef struct printing {
    qs_text *text;
    qs_host host;
    const qs_args *args;
    bool *opened;
} printing;

static void print_picks(void *context)
{
    printing *job = context;
    const qs_arguments picks = qs_unpack_arguments(&job->host, job->args);
    for (size_t at = 0; at < picks.count; at++) {
        next_item(job->text, job->opened);
        qs_print_field(job->text, job->host.model->protocol, &picks.items[at].field, picks.items[at].value);
    }
}

void qs_print_step(qs_text *text, const qs_model *model, const qs_step *step)
{
    const qs_rule *rule = step->rule < model->rule_count ? &model->protocol->rules[step->rule] : NULL;
    const bool shown[] = {!rule || !(rule->flags & (QS_BY_SERVICE | QS_STARTS)), rule && rule->parameters.x,
                          rule && rule->parameters.y};
    const qs_ref refs[] = {step->process, step->args.x, step->args.y};
    bool opened = false;
    qs_text_put(text, qs_rule_name(model, step->rule));
    for (size_t at = 0; at < sizeof refs / sizeof *refs; at++) {
        if (!shown[at])
            continue;
        next_item(text, &opened);
        qs_print_ref(text, model->protocol, refs[at]);
    }
    if (rule && rule->parameters.set) {
        next_item(text, &opened);
        qs_print_set(text, model->protocol, &step->args.set);
    }
    if (qs_transacts(model, step->rule)) {
        qs_pool scratch = {0};
        printing job = {text, {.pool = &scratch, .model = model}, &step->args, &opened};
        text->failed |= !qs_guarded(&scratch, print_picks, &job, &(qs_error){0});
        qs_pool_free(&scratch);
    }
    qs_text_put(text, opened ? ")" : "");
}
