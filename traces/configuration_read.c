#include "model/calls.h"
#include "model/defined.h"
#include "model/delivery.h"
#include "model/input.h"
#include "model/nodes.h"
#include "model/print.h"
#include "model/value.h"
#include "traces/configuration.h"
#include "traces/reader.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

typedef struct reading {
    qs_reader reader;
    qs_model *model;
    qs_world *world;
    const json_t *json;
    qs_text why;
} reading;

#define KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})

static bool read_flag(qs_reader *reader, const json_t *object, const char *key)
{
    qs_reader_enter(reader, key);
    const bool value = qs_member(object, key) && qs_read_bool(reader, qs_member(object, key));
    reader->depth--;
    return value;
}

static void require_taker(qs_reader *reader, const qs_envelope *envelope)
{
    const qs_protocol *protocol = reader->host.model->protocol;
    if (qs_defined_of(protocol) && envelope->to != qs_shared_ref(protocol))
        return;
    for (const qs_rule *rule = protocol->rules; rule->name; rule++)
        if (rule->flags & QS_TAKES && rule->message == qs_message_kind_of(envelope->message) &&
            qs_rule_is_for(rule, envelope->to))
            return;
    qs_reader_refuse(reader, "no rule of %s takes %s", qs_name(&reader->host, envelope->to),
                     protocol->messages[qs_message_kind_of(envelope->message)].name);
}

static void read_queue(reading *job, qs_ref holder, const json_t *process, bool is_outbox)
{
    qs_reader *reader = &job->reader;
    const char *name = is_outbox ? "outbox" : "inbox", *other = is_outbox ? "to" : "from";
    const json_t *queue = qs_member(process, name);
    qs_reader_enter(reader, name);
    if (queue && !json_is_array(queue))
        qs_reader_refuse(reader, "this must be an array of messages");
    if (is_outbox && json_array_size(queue) && !qs_uses_outbox(job->model->delivery))
        qs_reader_refuse(reader, "only --delivery causal has outboxes");
    for (size_t at = 0; at < json_array_size(queue); at++) {
        const json_t *item = json_array_get(queue, at), *peer = qs_member(item, other);
        qs_reader_enter(reader, qs_format(&reader->host, "%zu", at));
        qs_read_keys(reader, item, KEYS("kind", "body", other));
        if (!peer && (is_outbox || job->model->delivery == QS_FIFO))
            qs_reader_refuse(reader, "\"%s\" is missing", other);
        const qs_ref end = peer ? qs_read_ref(reader, peer, QS_OF_ACTORS | QS_OR_SERVICE) : QS_NONE;
        const qs_envelope envelope = {is_outbox ? QS_NONE : end, is_outbox ? end : holder,
                                      qs_read_message(reader, item)};
        require_taker(reader, &envelope);
        qs_queue *outbox = &qs_mutable_process(job->world, holder)->outbox;
        if (is_outbox)
            qs_queue_insert(&job->world->pool, outbox, outbox->count, envelope);
        else
            qs_world_deliver(job->world, envelope);
        reader->depth--;
    }
    reader->depth--;
}

static void read_process(reading *job, qs_ref ref, const json_t *json)
{
    qs_reader *reader = &job->reader;
    qs_process *process = qs_mutable_process(job->world, ref);
    qs_read_keys(reader, json,
                 ref == qs_shared_ref(job->model->protocol) ? KEYS("state")
                 : qs_is_service(ref)                       ? KEYS("state", "inbox", "outbox")
                                      : KEYS("state", "inbox", "outbox", "collected", "crashed"));
    qs_reader_enter(reader, "state");
    qs_read_record(reader, qs_record_of(job->model->protocol, ref), qs_member(json, "state"), process->state);
    reader->depth--;
    process->collected = read_flag(reader, json, "collected");
    process->crashed = read_flag(reader, json, "crashed");
    job->world->commons.crashed |= process->crashed;
    read_queue(job, ref, json, false);
    read_queue(job, ref, json, true);
}

static bool may_have_objects(const qs_model *model)
{
    QS_EACH_FIELD(field, &model->protocol->actor)
        if ((field->type == QS_REF || qs_field_is_map(field) || qs_field_is_nested(field)) &&
            (field->flags & QS_OF_OBJECTS || !(field->flags & (QS_OF_ACTORS | QS_OF_TOKENS))))
            return true;
    return qs_defined_of(model->protocol) || qs_model_bound(model, "objects") >= 0;
}

/* Names have no gaps, so counting the keys tells which exist. */
static void create_everything(reading *job, const json_t *processes, const json_t *objects)
{
    const char *name;
    json_t *process;
    size_t actors = 0;
    json_object_foreach((json_t *)processes, name, process) {
        qs_ref ref;
        actors += !qs_parse_ref(job->model->protocol, name, strlen(name), &ref) || !qs_is_service(ref);
    }
    if (actors == 0)
        qs_reader_refuse(&job->reader, "\"processes\" must be an object that holds at least a0");
    if (objects && (!json_is_object(objects) || (json_object_size(objects) && !may_have_objects(job->model))))
        qs_reader_refuse(&job->reader,
                         "\"objects\" must be an object, and needs a protocol that has objects");
    for (size_t at = 0; at < actors; at++)
        qs_world_add_actor(job->world);
    for (size_t at = 0; at < json_object_size(objects); at++)
        qs_new_object(&job->reader.host);
}

static void read_all(reading *job, const char *section, unsigned sorts)
{
    qs_reader *reader = &job->reader;
    const char *key;
    json_t *value;
    qs_set seen = {0};
    qs_reader_enter(reader, section);
    json_object_foreach((json_t *)qs_member(job->json, section), key, value) {
        qs_reader_enter(reader, key);
        const qs_ref ref = qs_read_name(reader, key, sorts);
        if (!qs_add(&reader->host, &seen, ref))
            qs_reader_refuse(reader, "it is listed twice");
        if (qs_is_object(ref))
            qs_read_record(reader, &qs_object_record, value, (void *)qs_object_of(job->world, ref));
        else
            read_process(job, ref, value);
        reader->depth--;
    }
    reader->depth--;
}

static void read_budgets(reading *job)
{
    qs_reader *reader = &job->reader;
    qs_model *model = job->model;
    qs_int *spent = job->world->commons.spent;
    const json_t *given = qs_member(job->json, "spent");
    const char *names[QS_MAX_BOUNDS + 1] = {0};
    for (int bound = QS_ACTORS_BOUND + 1, count = 0; bound < model->bound_count; bound++)
        if (model->protocol->bounds[bound].is_budget)
            names[count++] = model->protocol->bounds[bound].name;
    qs_reader_enter(reader, "spent");
    if (given)
        qs_read_keys(reader, given, names);
    reader->depth--;
    for (int bound = 0; bound < model->bound_count; bound++) {
        const qs_bound_info *info = &model->protocol->bounds[bound];
        if (qs_member(given, info->name))
            spent[bound] = qs_read_int(reader, qs_member(given, info->name));
        if (strcmp(info->name, "objects") == 0)
            spent[bound] = (qs_int)qs_size(&job->world->commons.objects);
    }
    qs_count_faults(job->world, spent);
    for (int bound = 0; bound < model->bound_count; bound++) {
        const qs_bound_info *info = &model->protocol->bounds[bound];
        if (spent[bound] > model->bounds[bound] && spent[bound] <= info->most &&
            !(model->bounds_named & QS_BIT(bound)))
            model->bounds[bound] = spent[bound];
        if (spent[bound] < 0 || spent[bound] > model->bounds[bound])
            qs_reader_refuse(reader, "it has used %" PRId64 " of --%s %" PRId64, spent[bound], info->name,
                             model->bounds[bound]);
    }
}

/* A token that its creator has yet to mint would be minted twice. */
static void check_tokens(reading *job)
{
    QS_MEMBERS(token, &job->reader.tokens) {
        const qs_ref creator = qs_token_creator(token);
        qs_int next = 0;
        QS_EACH_FIELD(field, qs_record_of(job->model->protocol, creator))
            if (field->type == QS_SERIAL)
                next = *(const qs_int *)qs_field_in(field, qs_state_of(job->world, creator));
        if ((qs_int)qs_index(token) >= next)
            qs_reader_refuse(&job->reader,
                             "the token %s is in use, but its creator's next number is %" PRId64,
                             qs_name(&job->reader.host, token), next);
    }
}

static void read_world(void *context)
{
    reading *job = context;
    qs_reader *reader = &job->reader;
    const json_t *version = qs_member(job->json, "version"), *protocol = qs_member(job->json, "protocol");
    if (version && json_number_value(version) != QS_CONFIGURATION_VERSION)
        qs_reader_refuse(reader, "this Quiesce reads only \"version\": %d", QS_CONFIGURATION_VERSION);
    qs_read_keys(reader, job->json,
                 KEYS("version", "protocol", "comment", "processes", "objects", "spent", "lost"));
    if (protocol && (!json_is_string(protocol) ||
                     strcasecmp(json_string_value(protocol), job->model->protocol->name) != 0))
        qs_reader_refuse(reader, "its \"protocol\" is not %s", job->model->protocol->name);
    create_everything(job, qs_member(job->json, "processes"), qs_member(job->json, "objects"));
    read_all(job, "objects", QS_OF_OBJECTS);
    read_all(job, "processes", QS_OF_ACTORS | QS_OR_SERVICE);
    read_budgets(job);
    job->world->commons.lost = read_flag(reader, job->json, "lost");
    check_tokens(job);
    reader->host.why = &job->why;
    bool is_consistent = true;
    if (job->model->spec->is_consistent)
        QS_CALL(&reader->host, "the `is_consistent` of", job->model->protocol->name,
                is_consistent = job->model->spec->is_consistent(&reader->host, job->world));
    if (!is_consistent)
        qs_reader_refuse(reader, "%s", qs_text_string(&job->why));
}

/* With `text`, errors start with the name and the line. */
static qs_world *build(qs_model *model, const json_t *json, const char *text, const char *name,
                       size_t first_line, qs_error *error)
{
    qs_world *world = qs_world_blank(model, error);
    if (!world)
        return NULL;
    reading job = {
        {.host = {.pool = &world->pool, .model = model, .commons = &world->commons, .world = world},
         .notes_tokens = true},
        model,
        world,
        json};
    const bool is_read = qs_guarded(&world->pool, read_world, &job, error);
    qs_text_free(&job.why);
    if (is_read)
        return world;
    if (text)
        qs_error_locate(error, "%s:%zu", name, first_line + qs_line_of_place(&job.reader, text));
    qs_world_free(world);
    return NULL;
}

qs_world *qs_configuration_from_json(qs_model *model, const json_t *json, qs_error *error)
{
    return build(model, json, NULL, NULL, 0, error);
}

qs_world *qs_configuration_parse(qs_model *model, const char *text, const char *name, size_t first_line,
                                 qs_error *error)
{
    size_t line;
    json_t *json = qs_json_parse(text, &line, error);
    if (!json) {
        qs_error_locate(error, "%s:%zu", name, first_line + line);
        return NULL;
    }
    qs_world *world = build(model, json, text, name, first_line, error);
    json_decref(json);
    return world;
}

qs_world *qs_configuration_read(qs_model *model, const char *path, qs_error *error)
{
    qs_text text = {0};
    qs_world *world = qs_read_text(path, QS_LARGEST_CONFIGURATION, &text, error)
                          ? qs_configuration_parse(model, qs_text_string(&text), path, 1, error)
                          : NULL;
    qs_text_free(&text);
    return world;
}
