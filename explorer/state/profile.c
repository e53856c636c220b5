#include "explorer/state/profile.h"
#include "model/random.h"
#include "model/value.h"
#include "model/wellformed.h"

typedef struct draft {
    qs_profile *profile; /* with room for every name */
    qs_ref refs[QS_NAMES];
} draft;

/* One pass over a leaf. */
typedef struct reading {
    const qs_layout *layout;
    qs_ref holder; /* whose state it is, or QS_NONE */
    qs_ref marked;
    draft *found;   /* unless NULL, gains the names met */
    bool is_in_set; /* of records, where a name counts as a key does */
} reading;

static qs_mention *mention_of(qs_profile *profile, unsigned name)
{
    for (qs_mention *mention = profile->mentions; mention < profile->mentions + profile->count; mention++)
        if (mention->name == name)
            return mention;
    profile->mentions[profile->count].name = (uint16_t)name;
    return &profile->mentions[profile->count++];
}

static void note_name(const reading *pass, qs_ref ref, bool is_key)
{
    qs_profile *profile = pass->found->profile;
    const bool is_token = qs_sort_of(ref) == QS_SORT_TOKEN;
    /* One number is kept free, for stale tokens. */
    const size_t limit = is_token           ? QS_NAMES_OF_A_KIND - 1
                         : qs_is_actor(ref) ? pass->layout->actors
                                            : QS_MAX_CHECKED_OBJECTS;
    const qs_ref creator = is_token ? qs_token_creator(ref) : QS_SERVICE;
    if (qs_index(ref) >= limit ||
        (is_token &&
         (qs_is_service(creator) ? qs_position_of(pass->layout, creator) >= pass->layout->processes
                                 : qs_index(creator) >= pass->layout->actors))) {
        profile->has_nameless = true;
        return;
    }
    qs_mention *mention = mention_of(profile, qs_name_for(pass->layout, ref));
    pass->found->refs[mention - profile->mentions] = ref;
    if (is_token && (is_key || qs_token_creator(ref) == pass->holder))
        mention->is_held = true;
}

static uint64_t hash_ref(const reading *pass, qs_ref ref, bool is_key)
{
    if (qs_is_number(ref) || qs_is_service(ref))
        return ref;
    if (pass->found)
        note_name(pass, ref, is_key);
    const qs_sort sort = qs_sort_of(ref);
    const unsigned symmetry = sort == QS_SORT_ACTOR    ? QS_IN_ACTORS
                              : sort == QS_SORT_OBJECT ? QS_IN_OBJECTS
                                                       : QS_IN_TOKENS;
    const bool is_blank = pass->layout->form.symmetries & symmetry ||
                          (symmetry == QS_IN_TOKENS && pass->layout->form.merges_stale_tokens);
    const uint64_t hash = (uint64_t)sort << 2 | (uint64_t)(ref == pass->marked) << 1 | (ref == pass->holder) |
                          (is_blank ? 0 : qs_index(ref) << 8);
    return sort == QS_SORT_TOKEN ? qs_mix(hash) + hash_ref(pass, qs_token_creator(ref), false) : hash;
}

static uint64_t hash_entries(const reading *pass, const qs_record *entry, const qs_map *map);
static uint64_t hash_elements(const reading *pass, const qs_field *field, const void *record);

static uint64_t hash_fields(const reading *pass, uint64_t hash, const qs_record *shape, const void *record)
{
    QS_EACH_FIELD(field, shape) {
        const void *value = qs_field_in(field, record);
        hash = qs_mix(hash + 1);
        if (qs_field_is_map(field)) {
            hash += hash_entries(pass, qs_entry_shape(field), value);
        } else if (qs_field_is_nested(field)) {
            hash += hash_elements(pass, field, record);
        } else if (field->type == QS_REF) {
            hash += hash_ref(pass, *(const qs_ref *)value, pass->is_in_set);
        } else if (field->type != QS_SERIAL) {
            hash += (uint64_t) * (const qs_int *)value;
        } else if (pass->found) {
            pass->found->profile->has_serial = true;
            pass->found->profile->serial = (uint32_t) * (const qs_int *)value;
        }
    }
    return qs_mix(hash + 1);
}

/* A sum, because the order of the entries follows the names. */
static uint64_t hash_entries(const reading *pass, const qs_record *entry, const qs_map *map)
{
    uint64_t sum = 0;
    for (size_t at = 0; at < map->count; at++)
        sum += hash_fields(pass, hash_ref(pass, qs_key_at(map, entry->size, at), true), entry,
                           qs_entry_at(map, entry, at));
    return sum;
}

static uint64_t hash_elements(const reading *pass, const qs_field *field, const void *record)
{
    const qs_map elements = qs_elements_of(field, record);
    reading inner = *pass;
    inner.is_in_set |= field->type == QS_SET_OF_VALUES;
    uint64_t sum = 0;
    for (size_t at = 0; at < elements.count; at++)
        sum += hash_fields(&inner, field->type < QS_SET_OF_VALUES ? at : 0, field->entry,
                           qs_entry_at(&elements, field->entry, at));
    return sum;
}

static uint32_t hash_leaf(qs_thread *thread, reading pass, qs_id leaf)
{
    const qs_protocol *protocol = thread->layout->model->protocol;
    const qs_kind kind = qs_kind_of(thread->interner, leaf);
    if (kind == QS_COMMONS) {
        const qs_commons commons = qs_unpack_commons(thread, leaf);
        return (uint32_t)hash_entries(&pass, &qs_object_record, &commons.objects);
    }
    if (kind == QS_ENVELOPE) {
        const qs_envelope envelope = qs_unpack_envelope(thread, leaf);
        const qs_record shape = qs_message_shape(protocol, envelope.message);
        uint64_t address = qs_mix(hash_ref(&pass, envelope.from, false));
        address = qs_mix(address + hash_ref(&pass, envelope.to, false));
        return (uint32_t)hash_fields(&pass, address + (uint64_t)qs_message_kind_of(envelope.message), &shape,
                                     envelope.message);
    }
    pass.holder = qs_process_in(thread, leaf);
    const qs_process process = qs_unpack_process(thread, leaf);
    const uint64_t flags = (uint64_t)process.collected << 1 | process.crashed;
    return (uint32_t)hash_fields(&pass, qs_mix(hash_ref(&pass, pass.holder, false)) + flags,
                                 qs_record_of(protocol, pass.holder), process.state);
}

static void profile_leaf(qs_thread *thread, qs_id leaf, qs_profile *profile)
{
    draft found = {profile};
    profile->outline = hash_leaf(thread, (reading){.layout = thread->layout, .found = &found}, leaf);
    for (size_t at = 0; at < profile->count; at++)
        profile->mentions[at].role =
            hash_leaf(thread, (reading){.layout = thread->layout, .marked = found.refs[at]}, leaf);
}

static void profile_queue(qs_thread *thread, qs_id queue, qs_profile *profile)
{
    const qs_order order = thread->layout->order;
    const qs_id *envelopes = qs_words(thread->interner, queue);
    uint64_t place = 0; /* in its channel */
    for (size_t at = 0; at < qs_length(thread->interner, queue); at++) {
        const qs_profile *part = qs_profile_of(thread, envelopes[at]);
        place = qs_may_take(order, at, qs_starts_channel(thread, envelopes, at)) ? 0 : place + 1;
        profile->outline += (uint32_t)qs_mix(place << 32 | part->outline);
        profile->has_nameless |= part->has_nameless;
        for (const qs_mention *inner = part->mentions; inner < part->mentions + part->count; inner++) {
            qs_mention *mention = mention_of(profile, inner->name);
            mention->is_held |= inner->is_held;
            mention->role += (uint32_t)qs_mix(place << 32 | inner->role);
        }
    }
}

const qs_profile *qs_make_profile(qs_thread *thread, qs_id component)
{
    const size_t room = sizeof(qs_profile) + QS_NAMES * sizeof(qs_mention);
    qs_profile *profile = qs_pool_take(&thread->pool, room);
    if (qs_kind_of(thread->interner, component) == QS_QUEUE)
        profile_queue(thread, component, profile);
    else
        profile_leaf(thread, component, profile);
    const qs_id id = qs_intern(thread, QS_WORDS, (const uint32_t *)profile,
                               (sizeof *profile + profile->count * sizeof(qs_mention)) / sizeof(uint32_t));
    qs_pool_give(&thread->pool, profile, room);
    atomic_store_explicit(qs_note(thread->interner, component, QS_PROFILE_NOTE), id, memory_order_release);
    return (const qs_profile *)qs_words(thread->interner, id);
}
