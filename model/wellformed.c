#include "model/wellformed.h"
#include "model/calls.h"
#include "model/value.h"

#include <inttypes.h>
#include <string.h>

enum { MOST_MAPS = 48 };

static bool covers(const qs_field *field, size_t offset)
{
    return offset - field->offset < qs_field_size(field);
}

/* Another kind of message may list the member. Otherwise only the compiler's debugging information knows. */
static const char *message_member_name(qs_host *host, size_t offset)
{
    const qs_protocol *protocol = host->model->protocol;
    qs_text found = {0};
    const void *code = host->rule ? (const void *)(uintptr_t)host->rule->fire : (const void *)protocol;
    const char *name = NULL;
    for (int kind = 0; kind < host->model->message_count && !name; kind++)
        QS_EACH_FIELD(field, &protocol->messages[kind])
            name = covers(field, offset) ? field->name : name;
    name = name ? name : qs_find_member_name(code, protocol->message_size, offset, &found);
    name = name ? qs_format(host, "`%s`", name) : qs_format(host, "at byte %zu", offset);
    qs_text_free(&found);
    return name;
}

void qs_require_listed_members(qs_host *host, const void *message)
{
    const qs_protocol *protocol = host->model->protocol;
    const qs_message_kind *kind = &protocol->messages[qs_message_kind_of(message)];
    for (size_t offset = sizeof(qs_int); offset < protocol->message_size; offset += sizeof(qs_int)) {
        /* The host's blocks are whole words, and zero past the end of the struct. */
        bool is_fine = *(const qs_int *)(const void *)((const char *)message + offset) == 0;
        for (const qs_field *field = kind->fields; !is_fine && field && field->name; field++)
            is_fine = covers(field, offset);
        if (!is_fine)
            qs_blame(
                host,
                "sends %s with a value in the member %s, which the fields of %s do not list, so it would "
                "be lost. List the member, or leave it zero",
                kind->name, message_member_name(host, offset), kind->name);
    }
}

static bool is_storable(const qs_host *host, qs_ref ref)
{
    const qs_sort sort = qs_sort_of(ref);
    return sort == QS_SORT_TOKEN || ref == QS_SERVICE ||
           (qs_is_service(ref) && ref < QS_SERVICE && qs_is_receiver(host, ref)) ||
           ((sort == QS_SORT_NONE || sort == QS_SORT_ACTOR || sort == QS_SORT_OBJECT) &&
            ref == ((qs_ref)sort << QS_SORT_SHIFT | qs_index(ref)));
}

static void require_existing(qs_host *host, qs_ref ref)
{
    if (!is_storable(host, ref))
        qs_blame(host,
                 "is offered %" PRId64 " by its `choose`, which is neither a name nor a number from 0 to %u",
                 (qs_int)ref, UINT32_MAX);
    if ((qs_is_actor(ref) && qs_index(ref) >= host->commons->actor_count) ||
        (qs_is_object(ref) && qs_index(ref) >= qs_size(&host->commons->objects)))
        qs_blame(host,
                 "is offered %s by its `choose`, and its guard accepts that, but %s has not been created",
                 qs_name(host, ref), qs_name(host, ref));
    if (ref == QS_SERVICE && !host->model->protocol->service_name)
        qs_blame(host, "is offered the service by its `choose`, and the protocol has none");
}

void qs_require_nameable_arguments(qs_host *host, const qs_rule *rule, const qs_args *args)
{
    const char *unnamed = args->x && !rule->parameters.x                 ? "x"
                          : args->y && !rule->parameters.y               ? "y"
                          : qs_size(&args->set) && !rule->parameters.set ? "set"
                                                                         : NULL;
    if (unnamed)
        qs_blame(host, "has no `%s` among its `parameters`, but its `choose` sets args->%s", unnamed,
                 unnamed);
    require_existing(host, args->x);
    require_existing(host, args->y);
    QS_MEMBERS(member, &args->set) {
        if (member == QS_NONE)
            qs_blame(host, "is offered a set with QS_NONE in it by its `choose`");
        require_existing(host, member);
    }
}

typedef struct inspection {
    qs_host *host;
    size_t effort;
    const void *maps[MOST_MAPS];
    size_t map_count;
    bool shares_memory;
    const char *member; /* the innermost that has a name */
} inspection;

static void note_memory(inspection *all, const qs_map *map)
{
    for (size_t at = 0; at < all->map_count; at++)
        all->shares_memory |= all->maps[at] == map->entries;
    if (all->map_count < MOST_MAPS)
        all->maps[all->map_count++] = map->entries;
}

static const char *name_of(const inspection *all, const qs_field *field)
{
    return *field->name ? field->name : all->member;
}

static void inspect_enum(const inspection *all, const qs_field *field, qs_int value)
{
    if (field->flags & QS_IS_DECLARED && (value < 0 || value >= qs_enum_count(field)))
        qs_blame(all->host,
                 "leaves %" PRId64 " in the member `%s`, which is none of its enumeration's constants", value,
                 name_of(all, field));
}

static void inspect_ref(const inspection *all, const qs_field *field, qs_ref ref)
{
    if (!is_storable(all->host, ref))
        qs_blame(all->host,
                 "leaves %" PRId64
                 " in the member `%s`, whose shape allows only names, and numbers from 0 to %u",
                 (qs_int)ref, name_of(all, field), UINT32_MAX);
}

static void inspect_record(inspection *all, const qs_record *shape, const void *record);

static void inspect_map(inspection *all, const qs_field *field, const qs_map *map)
{
    const qs_record *entry = qs_entry_shape(field);
    if (qs_stride_of(map) && qs_stride_of(map) != entry->size)
        qs_blame(all->host, "keeps entries of %zu bytes in the member `%s`, whose shape says %zu bytes",
                 qs_stride_of(map), name_of(all, field), entry->size);
    note_memory(all, map);
    for (size_t at = 0; at < map->count && all->effort > 0; at++) {
        const qs_ref key = qs_key_at(map, entry->size, at);
        all->effort--;
        inspect_ref(all, field, key);
        if (at > 0 && qs_key_at(map, entry->size, at - 1) >= key)
            qs_blame(all->host,
                     "leaves the member `%s` with its keys out of order: it has overwritten a key, or kept a "
                     "map that it had cleared",
                     name_of(all, field));
        if (entry->fields)
            inspect_record(all, entry, qs_entry_at(map, entry, at));
    }
}

static void inspect_elements(inspection *all, const qs_field *field, const void *record)
{
    const qs_map elements = qs_elements_of(field, record);
    const char *member = name_of(all, field);
    for (size_t at = 0; at < elements.count; at++) {
        all->member = member;
        inspect_record(all, field->entry, qs_entry_at(&elements, field->entry, at));
    }
}

static void inspect_record(inspection *all, const qs_record *shape, const void *record)
{
    QS_EACH_FIELD(field, shape) {
        const void *value = qs_field_in(field, record);
        if (field->type == QS_REF)
            inspect_ref(all, field, *(const qs_ref *)value);
        else if (qs_field_is_map(field) && qs_size(value))
            inspect_map(all, field, value);
        else if (field->type == QS_ENUM)
            inspect_enum(all, field, *(const qs_int *)value);
        else if (qs_field_is_nested(field))
            inspect_elements(all, field, record);
    }
}

static void inspect_message(inspection *all, const void *message)
{
    const qs_record shape = qs_message_shape(all->host->model->protocol, message);
    inspect_record(all, &shape, message);
}

static void inspect_all(inspection *all, const void *self, const void *taken)
{
    const qs_host *host = all->host;
    const qs_protocol *protocol = host->model->protocol;
    for (size_t at = 0; at < host->sent.count; at++)
        inspect_message(all, host->sent.items[at].message);
    QS_EACH(const qs_child, child, &host->children) {
        qs_require_clean_margin(host, qs_record_of(protocol, child->actor), child->state);
        inspect_record(all, qs_record_of(protocol, child->actor), child->state);
    }
    inspect_record(all, qs_record_of(protocol, host->self), self);
    if (!taken)
        return;
    QS_EACH_FIELD(field, &protocol->messages[host->rule->message])
        if (qs_field_is_map(field) && qs_size(qs_field_in(field, taken)))
            note_memory(all, qs_field_in(field, taken));
}

bool qs_require_wellformed(qs_host *host, const void *self, const void *taken, size_t effort)
{
    inspection all;
    all.host = host;
    all.effort = effort;
    all.map_count = 0;
    all.shares_memory = false;
    all.member = "";
    /* A map with a wild pointer crashes here, and that too is the protocol's doing. */
    QS_CALL(host, host->rule ? "reading the state after the rule" : "reading the state after",
            host->rule ? host->rule->name : "`start`", inspect_all(&all, self, taken));
    return all.shares_memory;
}

void qs_require_wellformed_record(qs_host *host, const qs_record *shape, const void *record)
{
    inspect_record(&(inspection){host, SIZE_MAX, .member = ""}, shape, record);
}

void qs_separate_new_maps(qs_host *host)
{
    QS_EACH(qs_child, child, &host->children)
        child->state = qs_record_clone(host, &host->model->protocol->actor, child->state);
    for (size_t at = 0; at < host->sent.count; at++)
        host->sent.items[at].message = qs_message_clone(host, host->sent.items[at].message);
}

void qs_require_clean_margin(const qs_host *host, const qs_record *shape, const void *state)
{
    static const unsigned char zeros[QS_STATE_MARGIN];
    if (memcmp((const char *)state + shape->size, zeros, sizeof zeros) != 0)
        qs_blame(host, "writes past the %zu bytes that the shape of the %s describes", shape->size,
                 shape == &host->model->protocol->actor ? "actor"
                 : host->transaction                    ? "state"
                                                        : "service");
}
