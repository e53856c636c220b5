#include "traces/describe.h"
#include "model/collections.h"
#include "model/picture.h"
#include "model/print.h"
#include "model/value.h"
#include "traces/configuration.h"

json_t *qs_message_json(const qs_protocol *protocol, const void *message)
{
    qs_text text = {0};
    qs_print_message(&text, protocol, message);
    return qs_json_take(&text);
}

enum { DEEPEST_PATH = 4 };

typedef struct line {
    const qs_protocol *protocol;
    qs_ref subject;
    qs_text text;
    const char *path[DEEPEST_PATH];
    size_t depth;
} line;

/* A member of a struct is named by its path, as in "live.status". */
static void begin_item(line *out, const char *field, const char *verb)
{
    const bool is_first = out->text.length == 0;
    if (is_first)
        qs_print_ref(&out->text, out->protocol, out->subject);
    qs_text_put(&out->text, is_first ? ": " : ", ");
    for (size_t at = 0; at < out->depth; at++)
        qs_text_printf(&out->text, "%s%s", out->path[at], at + 1 < out->depth || *field ? "." : "");
    qs_text_printf(&out->text, "%s%s", field, verb);
}

/* Names each element of which `more` has more copies than `fewer`. */
static void describe_surplus(line *out, const qs_field *field, const qs_map *more, const qs_map *fewer,
                             const char *verb)
{
    for (uint32_t at = 0; at < more->count; at++) {
        const void *element = qs_entry_at(more, field->entry, at);
        if (qs_copies_of(&(qs_map){more->entries, at}, field->entry, element) <
            qs_copies_of(fewer, field->entry, element))
            continue;
        begin_item(out, field->name, verb);
        qs_print_value(&out->text, out->protocol, field->entry, element);
    }
}

static void describe_map(line *out, const qs_field *field, const qs_map *before, const qs_map *after)
{
    const qs_record *shape = qs_entry_shape(field);
    for (size_t at = 0; at < before->count; at++) {
        const void *entry = qs_entry_at(before, shape, at);
        if (qs_map_get(after, shape->size, *(const qs_ref *)entry))
            continue;
        begin_item(out, field->name, " loses ");
        qs_print_ref(&out->text, out->protocol, *(const qs_ref *)entry);
    }
    for (size_t at = 0; at < after->count; at++) {
        const void *entry = qs_entry_at(after, shape, at);
        const void *old = qs_map_get(before, shape->size, *(const qs_ref *)entry);
        if (old && qs_record_compare(shape, old, entry) == 0)
            continue;
        begin_item(out, field->name, old ? " now has " : " gains ");
        qs_print_entry(&out->text, out->protocol, shape, entry);
    }
}

/* `before` is NULL for what is new. */
static void describe_record(line *out, const qs_record *shape, const void *before, const void *after)
{
    if (!before) {
        begin_item(out, "new", shape->fields ? ", with " : "");
        qs_print_record(&out->text, out->protocol, shape, after);
        return;
    }
    QS_EACH_FIELD(field, shape) {
        if (qs_field_is_map(field)) {
            describe_map(out, field, qs_field_in(field, before), qs_field_in(field, after));
        } else if (field->type >= QS_SET_OF_VALUES) {
            describe_surplus(out, field, qs_field_in(field, before), qs_field_in(field, after), " loses ");
            describe_surplus(out, field, qs_field_in(field, after), qs_field_in(field, before), " gains ");
        } else if (field->type == QS_NESTED && *field->name && out->depth < DEEPEST_PATH) {
            out->path[out->depth++] = field->name;
            describe_record(out, field->entry, qs_field_in(field, before), qs_field_in(field, after));
            out->depth--;
        } else if (qs_field_compare(field, before, after)) {
            begin_item(out, field->name, " ");
            qs_print_field(&out->text, out->protocol, field, before);
            qs_text_put(&out->text, " → ");
            qs_print_field(&out->text, out->protocol, field, after);
        }
    }
}

static void end_line(bool *ok, json_t *lines, line *out)
{
    if (out->text.length || out->text.failed)
        qs_json_push(ok, lines, qs_json_take(&out->text));
}

json_t *qs_describe_changes(bool *ok, const qs_world *before, const qs_world *after)
{
    const qs_protocol *protocol = after->model->protocol;
    json_t *lines = json_array();
    for (size_t at = 0; at < qs_process_count(after); at++) {
        line out = {protocol, qs_process_at(after, at)};
        if (!qs_world_has_process(after, out.subject))
            continue;
        const qs_process *now = qs_process_of(after, out.subject);
        const qs_process *old = qs_world_has_process(before, out.subject) ? qs_process_of(before, out.subject)
                                                                          : &(const qs_process){0};
        if (now->collected != old->collected || now->crashed != old->crashed)
            begin_item(&out, now->collected ? "collected" : "crashed", "");
        else
            describe_record(&out, qs_record_of(protocol, out.subject), old->state, now->state);
        end_line(ok, lines, &out);
    }
    QS_EACH(const qs_object, object, &after->commons.objects) {
        line out = {protocol, object->object};
        const qs_object *old = QS_GET(const qs_object, &before->commons.objects, object->object);
        if (old && object->freed && !old->freed)
            begin_item(&out, "freed", "");
        else
            describe_record(&out, &qs_object_record, old, object);
        end_line(ok, lines, &out);
    }
    return lines;
}

static json_t *queue_lines(bool *ok, const qs_protocol *protocol, const qs_queue *queue, bool is_outbox)
{
    json_t *lines = json_array();
    for (size_t at = 0; at < queue->count; at++) {
        const qs_envelope *envelope = &queue->items[at];
        qs_text text = {0};
        qs_print_message(&text, protocol, envelope->message);
        if (is_outbox || envelope->from != QS_NONE) {
            qs_text_put(&text, is_outbox ? " to " : " from ");
            qs_print_ref(&text, protocol, is_outbox ? envelope->to : envelope->from);
        }
        qs_json_push(ok, lines, qs_json_take(&text));
    }
    return lines;
}

static json_t *add_row(bool *ok, json_t *rows, const qs_protocol *protocol, qs_ref ref, const char *fate,
                       const qs_record *shape, const void *record)
{
    json_t *row = qs_json_push(ok, rows, json_object());
    qs_text text = {0};
    qs_text_put(&text, fate);
    if (record)
        qs_print_record(&text, protocol, shape, record);
    qs_json_set(ok, row, "name", qs_ref_json(protocol, ref));
    qs_json_set(ok, row, "text", qs_json_take(&text));
    return row;
}

static void add_picture(bool *ok, json_t *view, const qs_protocol *protocol, const qs_picture *picture)
{
    static const char *const layers[] = {"truth", "belief"}, *const looks[] = {"root", "active", "blocked",
                                                                               "gone"};
    json_t *nodes = qs_json_set(ok, view, "nodes", json_array()),
           *edges = qs_json_set(ok, view, "edges", json_array());
    for (size_t at = 0; at < picture->node_count; at++) {
        const qs_picture_node *node = &picture->nodes[at];
        json_t *item = qs_json_push(ok, nodes, json_object());
        qs_json_set(ok, item, "layer", json_string(layers[node->layer]));
        qs_json_set(ok, item, "name", qs_ref_json(protocol, node->node));
        qs_json_set(ok, item, "look", json_string(looks[node->look]));
        qs_json_set(ok, item, "note", qs_json_string(node->note));
    }
    for (size_t at = 0; at < picture->edge_count; at++) {
        const qs_picture_edge *edge = &picture->edges[at];
        json_t *item = qs_json_push(ok, edges, json_object());
        qs_json_set(ok, item, "layer", json_string(layers[edge->layer]));
        qs_json_set(ok, item, "from", qs_ref_json(protocol, edge->from));
        qs_json_set(ok, item, "to", qs_ref_json(protocol, edge->to));
        qs_json_set(ok, item, "label", qs_json_string(edge->label));
    }
}

json_t *qs_describe_world(const qs_world *world, qs_error *error)
{
    const qs_protocol *protocol = world->model->protocol;
    qs_picture picture;
    if (!qs_world_draw(world, &picture, error)) {
        qs_picture_free(&picture);
        return NULL;
    }
    bool ok = true;
    json_t *view = json_object();
    json_t *processes = qs_json_set(&ok, view, "processes", json_array()),
           *objects = qs_json_set(&ok, view, "objects", json_array());
    for (size_t at = 0; at < qs_process_count(world); at++) {
        const qs_ref ref = qs_process_at(world, at);
        if (!qs_world_has_process(world, ref))
            continue;
        const qs_process *process = qs_process_of(world, ref);
        json_t *row = add_row(&ok, processes, protocol, ref,
                              process->collected ? "collected"
                              : process->crashed ? "crashed, "
                                                 : "",
                              qs_record_of(protocol, ref), process->collected ? NULL : process->state);
        qs_json_set(&ok, row, "inbox", queue_lines(&ok, protocol, &process->inbox, false));
        qs_json_set(&ok, row, "outbox", queue_lines(&ok, protocol, &process->outbox, true));
    }
    QS_EACH(const qs_object, object, &world->commons.objects)
        add_row(&ok, objects, protocol, object->object, object->freed ? "freed" : "", &qs_object_record,
                object->freed ? NULL : object);
    add_picture(&ok, view, protocol, &picture);
    qs_picture_free(&picture);
    return qs_json_finish(ok, view, error);
}
