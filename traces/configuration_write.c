#include "model/defined.h"
#include "model/print.h"
#include "model/value.h"
#include "traces/configuration.h"

typedef struct writer {
    const qs_protocol *protocol;
    bool ok;
} writer;

json_t *qs_ref_json(const qs_protocol *protocol, qs_ref ref)
{
    if (ref == QS_NONE)
        return json_null();
    qs_text name = {0};
    qs_print_ref(&name, protocol, ref);
    return qs_json_take(&name);
}

static json_t *set_by_ref(writer *out, json_t *object, qs_ref key, json_t *value)
{
    qs_text name = {0};
    qs_print_ref(&name, out->protocol, key);
    out->ok &= !name.failed;
    value = qs_json_set(&out->ok, object, qs_text_string(&name), value);
    qs_text_free(&name);
    return value;
}

static json_t *record_json(writer *out, const qs_record *shape, const void *record);

static json_t *map_json(writer *out, const qs_field *field, const qs_map *map)
{
    const qs_record *shape = qs_entry_shape(field);
    json_t *json = field->type == QS_SET ? json_array() : json_object();
    for (size_t at = 0; at < map->count; at++) {
        const qs_ref key = qs_key_at(map, shape->size, at);
        const void *entry = qs_entry_at(map, shape, at);
        if (field->type == QS_SET)
            qs_json_push(&out->ok, json, qs_ref_json(out->protocol, key));
        else if (field->type == QS_COUNTS)
            set_by_ref(out, json, key, json_integer(((const qs_count *)entry)->count));
        else
            set_by_ref(out, json, key, record_json(out, shape, entry));
    }
    return json;
}

static json_t *field_json(writer *out, const qs_field *field, const void *record);

static json_t *value_json(writer *out, const qs_record *shape, const void *value)
{
    return qs_is_bare(shape) ? field_json(out, shape->fields, value) : record_json(out, shape, value);
}

/* A value that is set is never null, which would read as one that is not. */
static json_t *optional_json(writer *out, const qs_field *field, const void *value)
{
    json_t *json = value_json(out, field->entry, value);
    return qs_brackets_value(field) ? json_pack("[o]", json)
           : json_is_null(json)     ? json_string("null")
                                    : json;
}

static json_t *elements_json(writer *out, const qs_field *field, const void *record)
{
    const qs_map elements = qs_elements_of(field, record);
    if (field->type == QS_NESTED)
        return value_json(out, field->entry, elements.entries);
    if (field->type == QS_OPTIONAL_VALUE)
        return elements.count ? optional_json(out, field, elements.entries) : json_null();
    json_t *json = json_array();
    for (size_t at = 0; at < elements.count; at++)
        qs_json_push(&out->ok, json, value_json(out, field->entry, qs_entry_at(&elements, field->entry, at)));
    return json;
}

static json_t *field_json(writer *out, const qs_field *field, const void *record)
{
    const void *value = qs_field_in(field, record);
    qs_text name = {0};
    switch (field->type) {
    case QS_INT:
    case QS_SERIAL:
        return json_integer(*(const qs_int *)value);
    case QS_BOOL:
        return json_boolean(*(const qs_int *)value);
    case QS_ENUM:
        qs_print_field(&name, out->protocol, field, record);
        return qs_json_take(&name);
    case QS_REF:
        return qs_ref_json(out->protocol, *(const qs_ref *)value);
    default:
        return qs_field_is_map(field) ? map_json(out, field, value) : elements_json(out, field, record);
    }
}

static json_t *record_json(writer *out, const qs_record *shape, const void *record)
{
    json_t *json = json_object();
    QS_EACH_FIELD(field, shape)
        if (!(field->flags & QS_RARE && qs_field_is_zero(field, record)))
            qs_json_set(&out->ok, json, field->name, field_json(out, field, record));
    return json;
}

static json_t *queue_json(writer *out, const qs_queue *queue, bool is_outbox)
{
    json_t *json = json_array();
    for (size_t at = 0; at < queue->count; at++) {
        const qs_envelope *envelope = &queue->items[at];
        const qs_record shape = qs_message_shape(out->protocol, envelope->message);
        json_t *item = qs_json_push(&out->ok, json, json_object());
        qs_json_set(&out->ok, item, "kind",
                    qs_json_string(out->protocol->messages[qs_message_kind_of(envelope->message)].name));
        if (is_outbox || envelope->from != QS_NONE)
            qs_json_set(&out->ok, item, is_outbox ? "to" : "from",
                        qs_ref_json(out->protocol, is_outbox ? envelope->to : envelope->from));
        if (shape.fields)
            qs_json_set(&out->ok, item, "body", record_json(out, &shape, envelope->message));
    }
    return json;
}

static json_t *process_json(writer *out, const qs_world *world, qs_ref ref)
{
    const qs_process *process = qs_process_of(world, ref);
    json_t *json = json_object();
    qs_json_set(&out->ok, json, "state", record_json(out, qs_record_of(out->protocol, ref), process->state));
    if (ref != qs_shared_ref(out->protocol))
        qs_json_set(&out->ok, json, "inbox", queue_json(out, &process->inbox, false));
    if (process->outbox.count)
        qs_json_set(&out->ok, json, "outbox", queue_json(out, &process->outbox, true));
    if (process->collected)
        qs_json_set(&out->ok, json, "collected", json_true());
    if (process->crashed)
        qs_json_set(&out->ok, json, "crashed", json_true());
    return json;
}

json_t *qs_configuration_json(const qs_world *world, qs_error *error)
{
    const qs_model *model = world->model;
    writer out = {model->protocol, true};
    json_t *json = json_object();
    qs_json_set(&out.ok, json, "version", json_integer(QS_CONFIGURATION_VERSION));
    qs_json_set(&out.ok, json, "protocol", qs_json_string(model->protocol->name));
    json_t *processes = qs_json_set(&out.ok, json, "processes", json_object());
    for (size_t at = 0; at < qs_process_count(world); at++) {
        const qs_ref ref = qs_process_at(world, at);
        if (qs_world_has_process(world, ref))
            set_by_ref(&out, processes, ref, process_json(&out, world, ref));
    }
    if (qs_size(&world->commons.objects))
        qs_json_set(
            &out.ok, json, "objects",
            map_json(&out, &(qs_field){.type = QS_MAP, .entry = &qs_object_record}, &world->commons.objects));
    json_t *spent = qs_json_set(&out.ok, json, "spent", json_object());
    for (int bound = QS_ACTORS_BOUND + 1; bound < model->bound_count; bound++)
        if (model->protocol->bounds[bound].is_budget)
            qs_json_set(&out.ok, spent, model->protocol->bounds[bound].name,
                        json_integer(world->commons.spent[bound]));
    if (world->commons.lost)
        qs_json_set(&out.ok, json, "lost", json_true());
    return qs_json_finish(out.ok, json, error);
}

static json_t *shape_json(bool *ok, const qs_record *shape);

/* A plain type is a word, a map is the shape of its entries, and any other is a word and what it holds. */
static json_t *type_json(bool *ok, const qs_field *field)
{
    static const char *const words[] = {"int", "bool",   "name",     "int",      "ref",      "set", "counts",
                                        "map", "record", "optional", "sequence", "sequence", "set", "bag"};
    if (!qs_field_is_nested(field))
        return field->type == QS_MAP ? shape_json(ok, field->entry) : json_string(words[field->type]);
    json_t *element = qs_is_bare(field->entry)
                          ? type_json(ok, field->entry->fields)
                          : json_pack("[so]", words[QS_NESTED], shape_json(ok, field->entry));
    return field->type == QS_NESTED ? element : json_pack("[so]", words[field->type], element);
}

static json_t *shape_json(bool *ok, const qs_record *shape)
{
    json_t *json = json_object();
    QS_EACH_FIELD(field, shape)
        qs_json_set(ok, json, field->name, type_json(ok, field));
    return json;
}

json_t *qs_shapes_json(const qs_protocol *protocol, qs_error *error)
{
    bool ok = true;
    json_t *json = json_object();
    qs_json_set(&ok, json, "actor", shape_json(&ok, &protocol->actor));
    qs_json_set(&ok, json, "service", shape_json(&ok, &protocol->service));
    qs_json_set(&ok, json, "object", shape_json(&ok, &qs_object_record));
    json_t *messages = qs_json_set(&ok, json, "messages", json_object());
    for (const qs_message_kind *kind = protocol->messages; kind && kind->name; kind++)
        qs_json_set(&ok, messages, kind->name, shape_json(&ok, &(qs_record){0, kind->fields}));
    const qs_defined *defined = qs_defined_of(protocol);
    json_t *services = defined ? qs_json_set(&ok, json, "services", json_object()) : NULL;
    for (size_t at = 0; defined && at < defined->service_count; at++)
        qs_json_set(&ok, services, defined->service_names[at], shape_json(&ok, defined->services[at].shape));
    if (defined && defined->nodes_bound)
        qs_json_set(&ok, json, "node", shape_json(&ok, defined->definition.node.shape));
    return qs_json_finish(ok, json, error);
}
