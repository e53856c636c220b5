/* A trace in the Informal Trace Format. The trace's shapes tell a map from a record. */
#include "traces/export.h"

#include <string.h>

static json_t *tagged(bool *ok, const char *tag, json_t *value)
{
    json_t *object = json_object();
    qs_json_set(ok, object, tag, value);
    return object;
}

static json_t *integer(bool *ok, const json_t *value)
{
    return tagged(ok, "#bigint", json_sprintf("%lld", json_integer_value(value)));
}

static void add_pair(bool *ok, json_t *pairs, const char *key, json_t *value)
{
    json_t *pair = qs_json_push(ok, pairs, json_array());
    qs_json_push(ok, pair, json_string(key));
    qs_json_push(ok, pair, value);
}

static json_t *record(bool *ok, const json_t *shape, const json_t *value);

static json_t *field(bool *ok, const json_t *type, const json_t *value);

/* An optional is a variant, as in Quint, and a bag maps each element to its number of copies. */
static json_t *nested(bool *ok, const json_t *type, const json_t *value)
{
    const char *form = json_string_value(json_array_get(type, 0));
    const json_t *inner = json_array_get(type, 1);
    if (!form || strcmp(form, "record") == 0)
        return record(ok, inner, value);
    if (strcmp(form, "optional") == 0) {
        const bool is_set = value && !json_is_null(value);
        const char *inner_form = json_string_value(json_array_get(inner, 0));
        if (inner_form && strcmp(inner_form, "optional") == 0)
            value = json_array_get(value, 0);
        json_t *variant = tagged(ok, "tag", json_string(is_set ? "Some" : "None"));
        qs_json_set(ok, variant, "value",
                    is_set ? field(ok, inner, value) : tagged(ok, "#tup", json_array()));
        return variant;
    }
    const bool is_bag = strcmp(form, "bag") == 0;
    json_t *list = json_array();
    for (size_t at = 0, end = 1; at < json_array_size(value); at = end++) {
        while (is_bag && json_equal(json_array_get(value, at), json_array_get(value, end)))
            end++;
        json_t *element = field(ok, inner, json_array_get(value, at));
        qs_json_push(ok, list,
                     is_bag ? json_pack("[oo]", element, tagged(ok, "#bigint", json_sprintf("%zu", end - at)))
                            : element);
    }
    return strcmp(form, "sequence") == 0 ? list : tagged(ok, is_bag ? "#map" : "#set", list);
}

/* `value` is NULL for a field that was left out because it is zero. ITF has no null. */
static json_t *field(bool *ok, const json_t *type, const json_t *value)
{
    if (json_is_array(type))
        return nested(ok, type, value);
    const char *name = json_is_string(type) ? json_string_value(type) : "map", *key;
    if (strcmp(name, "int") == 0)
        return integer(ok, value);
    if (strcmp(name, "bool") == 0)
        return json_boolean(json_is_true(value));
    if (strcmp(name, "set") == 0)
        return tagged(ok, "#set", value ? json_deep_copy(value) : json_array());
    if (strcmp(name, "map") != 0 && strcmp(name, "counts") != 0)
        return json_string(json_is_string(value) ? json_string_value(value) : "null");
    json_t *pairs = json_array(), *entry;
    json_object_foreach((json_t *)value, key, entry)
        add_pair(ok, pairs, key, json_is_object(type) ? record(ok, type, entry) : integer(ok, entry));
    return tagged(ok, "#map", pairs);
}

static json_t *record(bool *ok, const json_t *shape, const json_t *value)
{
    const char *key;
    json_t *object = json_object(), *type;
    json_object_foreach((json_t *)shape, key, type)
        qs_json_set(ok, object, key, field(ok, type, json_object_get(value, key)));
    return object;
}

/* Each message is the tuple of its other end, or "", and a variant. */
static json_t *queue(bool *ok, const json_t *shapes, const json_t *messages, const char *end)
{
    size_t at;
    const json_t *message;
    json_t *list = json_array();
    json_array_foreach(messages, at, message) {
        json_t *tuple = json_array();
        qs_json_push(ok, tuple, json_string(qs_json_text(message, end)));
        json_t *variant =
            qs_json_push(ok, tuple, tagged(ok, "tag", json_string(qs_json_text(message, "kind"))));
        qs_json_set(
            ok, variant, "value",
            record(ok, json_object_get(json_object_get(shapes, "messages"), qs_json_text(message, "kind")),
                   json_object_get(message, "body")));
        qs_json_push(ok, list, tagged(ok, "#tup", tuple));
    }
    return list;
}

static json_t *collection(bool *ok, json_t *state, const char *variable, const char *tag)
{
    return json_object_get(qs_json_set(ok, state, variable, tagged(ok, tag, json_array())), tag);
}

static json_t *state_of(bool *ok, const json_t *trace, size_t number)
{
    const json_t *frame = qs_trace_frame(trace, number), *shapes = json_object_get(trace, "shapes"),
                 *world = json_object_get(frame, "state");
    json_t *state = tagged(ok, "#meta", tagged(ok, "index", json_integer((json_int_t)number))), *process;
    qs_json_set(ok, state, "step", json_string(number ? qs_json_text(frame, "script") : "init"));
    json_t *actors = collection(ok, state, "actors", "#map"),
           *inboxes = collection(ok, state, "inboxes", "#map"),
           *outboxes = collection(ok, state, "outboxes", "#map");
    json_t *collected = collection(ok, state, "collected", "#set"),
           *crashed = collection(ok, state, "crashed", "#set");
    const char *name, *service = qs_json_text(trace, "service");
    const json_t *named = json_object_get(shapes, "services"), *node = json_object_get(shapes, "node");
    json_t *services = named ? qs_json_set(ok, state, "services", json_object()) : NULL,
           *nodes = node ? collection(ok, state, "nodes", "#map") : NULL;
    json_object_foreach(json_object_get(world, "processes"), name, process) {
        const json_t *own = json_object_get(process, "state");
        if (json_object_get(named, name))
            qs_json_set(ok, strcmp(name, "shared") == 0 ? state : services, name,
                        record(ok, json_object_get(named, name), own));
        else if (node && *name == 'n')
            add_pair(ok, nodes, name, record(ok, node, own));
        else if (strcmp(name, service) != 0)
            add_pair(ok, actors, name, record(ok, json_object_get(shapes, "actor"), own));
        if (!json_object_get(process, "inbox"))
            continue;
        add_pair(ok, inboxes, name, queue(ok, shapes, json_object_get(process, "inbox"), "from"));
        add_pair(ok, outboxes, name, queue(ok, shapes, json_object_get(process, "outbox"), "to"));
        if (json_object_get(process, "collected"))
            qs_json_push(ok, collected, json_string(name));
        if (json_object_get(process, "crashed"))
            qs_json_push(ok, crashed, json_string(name));
    }
    if (!named)
        qs_json_set(
            ok, state, "service",
            record(ok, json_object_get(shapes, "service"),
                   json_object_get(json_object_get(json_object_get(world, "processes"), service), "state")));
    qs_json_set(ok, state, "objects",
                field(ok, json_object_get(shapes, "object"), json_object_get(world, "objects")));
    json_t *spent = collection(ok, state, "spent", "#map"), *amount;
    json_object_foreach(json_object_get(world, "spent"), name, amount)
        add_pair(ok, spent, name, integer(ok, amount));
    return state;
}

void qs_export_itf(qs_text *text, const json_t *trace)
{
    bool ok = true;
    json_t *itf =
        tagged(&ok, "#meta",
               json_pack("{s:s,s:s,s:s}", "format", "ITF", "source", qs_json_text(trace, "arguments"),
                         "description", qs_json_text(trace, "why")));
    json_t *variables = qs_json_set(&ok, itf, "vars", json_array()),
           *states = qs_json_set(&ok, itf, "states", json_array()), *value;
    for (size_t number = 0; number <= qs_trace_steps(trace); number++)
        qs_json_push(&ok, states, state_of(&ok, trace, number));
    const char *name;
    json_object_foreach(json_array_get(states, 0), name, value)
        if (*name != '#')
            qs_json_push(&ok, variables, json_string(name));
    if (json_object_get(trace, "loop"))
        qs_json_set(&ok, itf, "loop", json_deep_copy(json_object_get(trace, "loop")));
    qs_json_print(text, itf, JSON_INDENT(1));
    qs_text_put(text, "\n");
    text->failed |= !ok;
    json_decref(itf);
}
