#include "explorer/rename.h"
#include "model/value.h"

/* A memo has 56 bits beside the component's id. */
enum { INDEX_BITS = 5, INDEXES_IN_A_MEMO = 11 };

typedef struct renamer {
    const qs_space *space;
    const qs_renaming *renaming;
} renamer;

static qs_id renamed(qs_worker *worker, qs_id component, const qs_renaming *renaming);

static qs_ref rename_ref(void *context, qs_ref ref)
{
    const renamer *by = context;
    if (ref == QS_NONE || ref == QS_SERVICE)
        return ref;
    const size_t index = by->renaming->index[qs_name_for(by->space, ref)];
    if (qs_sort_of(ref) == QS_SORT_TOKEN)
        return qs_token_ref(rename_ref(context, qs_token_creator(ref)), index);
    return qs_is_actor(ref) ? qs_actor_ref(index) : qs_object_ref(index);
}

static qs_id rename_process(qs_worker *worker, qs_id state, renamer *by)
{
    const qs_space *space = worker->space;
    const qs_ref self = qs_process_in(worker, state);
    const qs_record *shape = qs_record_of(space->model->protocol, self);
    const qs_process process = qs_unpack_process(worker, state);
    qs_record_rename(shape, process.state, rename_ref, by);
    QS_EACH_FIELD(field, shape)
        if (field->type == QS_SERIAL && qs_renames_tokens(space))
            *(qs_int *)qs_field_in(field, process.state) = by->renaming->serial[qs_position_of(space, self)];
    return qs_pack_process(worker, rename_ref(by, self), &process);
}

static qs_id rename_afresh(qs_worker *worker, qs_id component, const qs_renaming *renaming)
{
    renamer by = {worker->space, renaming};
    const qs_kind kind = qs_kind_of(worker->interner, component);
    if (kind == QS_PROCESS_STATE)
        return rename_process(worker, component, &by);
    if (kind == QS_COMMONS) {
        qs_commons commons = qs_unpack_commons(worker, component);
        qs_entries_rename(&qs_object_record, &commons.objects, rename_ref, &by);
        return qs_pack_commons(worker, &commons);
    }
    if (kind == QS_ENVELOPE) {
        const qs_envelope old = qs_unpack_envelope(worker, component);
        const qs_record shape = qs_message_shape(worker->space->model->protocol, old.message);
        qs_record_rename(&shape, old.message, rename_ref, &by);
        return qs_pack_envelope(
            worker, (qs_envelope){rename_ref(&by, old.from), rename_ref(&by, old.to), old.message});
    }
    const size_t count = qs_length(worker->interner, component);
    qs_id room[QS_SHORT_QUEUE], *envelopes = qs_queue_room(worker, room, count);
    for (size_t at = 0; at < count; at++)
        envelopes[at] = renamed(worker, qs_words(worker->interner, component)[at], renaming);
    return qs_queue_from(worker, envelopes, count, worker->space->order);
}

/* Stands for new indexes that are too many for a memo. */
static qs_id list_indexes(qs_worker *worker, const qs_profile *profile, const qs_renaming *renaming,
                          uint32_t serial)
{
    uint32_t words[1 + QS_NAMES / 4] = {serial};
    for (size_t at = 0; at < profile->count; at++)
        words[1 + at / 4] |= (uint32_t)renaming->index[profile->mentions[at].name] << at % 4 * 8;
    return qs_intern(worker, QS_WORDS, words, 1 + (profile->count + 3U) / 4);
}

static qs_id renamed(qs_worker *worker, qs_id component, const qs_renaming *renaming)
{
    const qs_profile *profile = qs_profile_of(worker, component);
    const uint32_t serial = profile->has_serial && qs_renames_tokens(worker->space)
                                ? renaming->serial[qs_position_in(qs_summary(worker, component))]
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
    if (profile->count >= INDEXES_IN_A_MEMO)
        indexes = list_indexes(worker, profile, renaming, serial);
    const qs_key key = qs_pair(component, (uint32_t)indexes);
    const uint32_t tag = QS_MEMO_RENAME | (uint32_t)(indexes >> 32) << 8;
    qs_memo *memo = qs_memo_for(worker, key, tag);
    return qs_memo_answers(memo, key, tag)
               ? memo->value
               : qs_remember(memo, key, tag, rename_afresh(worker, component, renaming));
}

void qs_rename(qs_worker *worker, const qs_vector *from, const qs_renaming *renaming, qs_vector *to)
{
    const qs_space *space = worker->space;
    to->at[QS_COMMONS_SLOT] = renamed(worker, from->at[QS_COMMONS_SLOT], renaming);
    for (unsigned position = 0; position < space->processes; position++) {
        const qs_id *slots = from->at + qs_slot_of(space, position);
        const bool moves = slots[0] && position < space->actors;
        qs_id *target =
            to->at + qs_slot_of(space, moves ? renaming->index[QS_FIRST_ACTOR_NAME + position] : position);
        for (unsigned at = 0; at < space->stride; at++)
            target[at] = slots[at] ? renamed(worker, slots[at], renaming) : 0;
    }
}
