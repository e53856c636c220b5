#include "explorer/state/rename.h"
#include "model/value.h"
#include "model/wellformed.h"

/* A question to the cache has 64 bits beside the component's id. */
enum { INDEX_BITS = 5, INDEXES_IN_A_QUESTION = 12 };

typedef struct renamer {
    const qs_layout *layout;
    const qs_renaming *renaming;
} renamer;

static qs_id renamed(qs_thread *thread, qs_id component, const qs_renaming *renaming);

static qs_ref rename_ref(void *context, qs_ref ref)
{
    const renamer *by = context;
    if (qs_is_number(ref) || qs_is_service(ref))
        return ref;
    const size_t index = by->renaming->index[qs_name_for(by->layout, ref)];
    if (qs_sort_of(ref) == QS_SORT_TOKEN)
        return qs_token_ref(rename_ref(context, qs_token_creator(ref)), index);
    return qs_is_actor(ref) ? qs_actor_ref(index) : qs_object_ref(index);
}

static qs_id rename_process(qs_thread *thread, qs_id state, renamer *by)
{
    const qs_layout *layout = thread->layout;
    const qs_ref self = qs_process_in(thread, state);
    const qs_record *shape = qs_record_of(layout->model->protocol, self);
    const qs_process process = qs_unpack_process(thread, state);
    qs_record_rename(shape, process.state, rename_ref, by);
    QS_EACH_FIELD(field, shape)
        if (field->type == QS_SERIAL && qs_renames_tokens(layout))
            *(qs_int *)qs_field_in(field, process.state) = by->renaming->serial[qs_position_of(layout, self)];
    return qs_pack_process(thread, rename_ref(by, self), &process);
}

static qs_id rename_afresh(qs_thread *thread, qs_id component, const qs_renaming *renaming)
{
    renamer by = {thread->layout, renaming};
    const qs_kind kind = qs_kind_of(thread->interner, component);
    if (kind == QS_PROCESS_STATE)
        return rename_process(thread, component, &by);
    if (kind == QS_COMMONS) {
        qs_commons commons = qs_unpack_commons(thread, component);
        qs_entries_rename(&qs_object_record, &commons.objects, rename_ref, &by);
        return qs_pack_commons(thread, &commons);
    }
    if (kind == QS_ENVELOPE) {
        const qs_envelope old = qs_unpack_envelope(thread, component);
        const qs_record shape = qs_message_shape(thread->layout->model->protocol, old.message);
        qs_record_rename(&shape, old.message, rename_ref, &by);
        return qs_pack_envelope(
            thread, (qs_envelope){rename_ref(&by, old.from), rename_ref(&by, old.to), old.message});
    }
    const size_t count = qs_length(thread->interner, component);
    qs_id room[QS_SHORT_QUEUE], *envelopes = qs_queue_room(thread, room, count);
    for (size_t at = 0; at < count; at++)
        envelopes[at] = renamed(thread, qs_words(thread->interner, component)[at], renaming);
    return qs_queue_from(thread, envelopes, count, thread->layout->order);
}

/* Stands for new indexes that are too many for a question to the cache. */
static qs_id list_indexes(qs_thread *thread, const qs_profile *profile, const qs_renaming *renaming,
                          uint32_t serial)
{
    uint32_t words[1 + QS_NAMES / 4] = {serial};
    for (size_t at = 0; at < profile->count; at++)
        words[1 + at / 4] |= (uint32_t)renaming->index[profile->mentions[at].name] << at % 4 * 8;
    return qs_intern(thread, QS_WORDS, words, 1 + (profile->count + 3U) / 4);
}

static qs_id renamed(qs_thread *thread, qs_id component, const qs_renaming *renaming)
{
    const qs_profile *profile = qs_profile_of(thread, component);
    const uint32_t serial = profile->has_serial && qs_renames_tokens(thread->layout)
                                ? renaming->serial[qs_position_in(qs_summary(thread, component))]
                                : profile->serial;
    uint32_t changes = serial ^ profile->serial;
    uint64_t indexes = changes ? serial + 1 : 0;
    for (const qs_mention *mention = profile->mentions; mention < profile->mentions + profile->count;
         mention++) {
        changes |= renaming->index[mention->name] ^ qs_index_of_name(mention->name);
        indexes = indexes << INDEX_BITS | renaming->index[mention->name];
    }
    if (!changes)
        return component;
    if (profile->count >= INDEXES_IN_A_QUESTION)
        indexes = list_indexes(thread, profile, renaming, serial);
    qs_cache *cache = thread->space->renamings;
    const uint64_t key = qs_pair(component, (uint32_t)indexes);
    const uint32_t tag = (uint32_t)(indexes >> 32);
    const qs_id known = qs_recall(cache, key, tag);
    return known != QS_UNKNOWN ? known
                               : qs_remember(cache, key, tag, rename_afresh(thread, component, renaming));
}

void qs_rename(qs_thread *thread, const qs_vector *from, const qs_renaming *renaming, qs_vector *to)
{
    const qs_layout *layout = thread->layout;
    to->at[QS_COMMONS_SLOT] = renamed(thread, from->at[QS_COMMONS_SLOT], renaming);
    for (unsigned position = 0; position < layout->processes; position++) {
        const qs_id *slots = from->at + qs_slot_of(layout, position);
        const bool moves = slots[0] && position < layout->actors;
        qs_id *target =
            to->at + qs_slot_of(layout, moves ? renaming->index[QS_FIRST_ACTOR_NAME + position] : position);
        for (unsigned at = 0; at < layout->stride; at++)
            target[at] = slots[at] ? renamed(thread, slots[at], renaming) : 0;
    }
}

qs_id qs_rename_component(qs_thread *thread, qs_id component, const qs_renaming *renaming)
{
    return renamed(thread, component, renaming);
}
