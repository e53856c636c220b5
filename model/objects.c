/* The reference host's shared objects. */
#include "model/calls.h"
#include "model/offers.h"
#include "model/value.h"

const qs_record qs_object_record = QS_RECORD(qs_object, QS_FIELD(qs_object, owner, QS_REF, QS_OF_ACTORS),
                                             QS_FIELD(qs_object, references, QS_SET, QS_OF_ADDRESSES),
                                             QS_FIELD(qs_object, freed, QS_BOOL, .flags = QS_RARE),
                                             QS_FIELD(qs_object, frozen, QS_BOOL, .flags = QS_RARE));

static qs_object *find(const qs_host *host, qs_ref object)
{
    if (!qs_is_object(object) || qs_index(object) >= qs_size(&host->commons->objects))
        qs_blame(host, "uses something as an object that is none");
    ((qs_host *)host)->reads_objects = true;
    return qs_entry_at(&host->commons->objects, &qs_object_record, qs_index(object));
}

static void note_change(qs_host *host)
{
    if (host->probing)
        qs_blame(host, "changes an object before QS_EFFECT");
    if (host->borrows_objects && !host->changes_objects)
        host->commons->objects = qs_entries_clone(host, &qs_object_record, &host->commons->objects);
    host->reads_objects = host->changes_objects = true;
}

qs_ref qs_new_object(qs_host *host)
{
    note_change(host);
    const qs_ref object = qs_object_ref(qs_size(&host->commons->objects));
    QS_PUT(host, qs_object, &host->commons->objects, object)->owner = host->self;
    return object;
}

qs_ref qs_owner(const qs_host *host, qs_ref address)
{
    return qs_is_object(address) ? find(host, address)->owner : address;
}

bool qs_is_freed(const qs_host *host, qs_ref object)
{
    return find(host, object)->freed;
}

bool qs_is_frozen(const qs_host *host, qs_ref object)
{
    return find(host, object)->frozen;
}

const qs_set *qs_references(const qs_host *host, qs_ref object)
{
    return &find(host, object)->references;
}

void qs_push_references(qs_host *host, qs_stack *stack, qs_ref object)
{
    const qs_set *references = qs_references(host, object);
    QS_MEMBERS(address, references)
        qs_push(host, stack, address);
}

void qs_push_owned(qs_host *host, qs_stack *stack)
{
    host->reads_objects = true;
    QS_EACH(const qs_object, entry, &host->commons->objects)
        if (entry->owner == host->self && !entry->freed)
            qs_push(host, stack, entry->object);
}

void qs_free_object(qs_host *host, qs_ref object)
{
    note_change(host);
    qs_object *entry = find(host, object);
    qs_clear(host, &entry->references);
    entry->freed = true;
    entry->frozen = false;
    qs_push(host, &host->freed, object);
}

void qs_free_owned(qs_host *host, qs_ref actor)
{
    note_change(host);
    QS_EACH(const qs_object, entry, &host->commons->objects)
        if (entry->owner == actor && !entry->freed)
            qs_free_object(host, entry->object);
}

void qs_link(qs_host *host, qs_ref object, qs_ref address)
{
    note_change(host);
    qs_add(host, &find(host, object)->references, address);
}

void qs_unlink(qs_host *host, qs_ref object, qs_ref address)
{
    note_change(host);
    qs_remove(host, &find(host, object)->references, address);
}

void qs_freeze(qs_host *host, qs_ref object)
{
    note_change(host);
    find(host, object)->frozen = true;
}

void qs_add_claims(qs_host *host, const qs_record *shape, const void *record, qs_set *objects)
{
    qs_stack pending = {0};
    QS_EACH_FIELD(field, shape) {
        if (!(field->flags & QS_ROOTS))
            continue;
        const qs_set *roots = qs_field_in(field, record);
        QS_MEMBERS(address, roots)
            qs_push(host, &pending, address);
    }
    for (qs_ref address; (address = qs_pop(&pending)) != QS_NONE;)
        if (qs_is_object(address) && qs_add(host, objects, address))
            qs_push_references(host, &pending, address);
    qs_stack_clear(host, &pending);
}

/* Without a world there is no telling, so the caller tries both answers, and each step notes what it assumed.
 */
static bool assume_unshared(qs_host *host, qs_ref object)
{
    if (!qs_has(&host->unshared, object) && !qs_has(&host->shared, object)) {
        if (!host->probing && !host->transaction)
            qs_blame(host, "calls qs_unshared after QS_EFFECT; ask in the guard, and keep the answer");
        qs_add(host, qs_pick_shared(host) ? &host->shared : &host->unshared, object);
    }
    return !qs_has(&host->shared, object);
}

bool qs_unshared(qs_host *host, qs_ref object)
{
    const qs_world *world = host->world;
    host->reads_objects = true;
    if (!world)
        return !qs_is_object(object) || assume_unshared(host, object);
    const qs_protocol *protocol = host->model->protocol;
    qs_set claimed = {0};
    for (size_t at = 0; at < qs_process_count(world); at++) {
        const qs_ref process = qs_process_at(world, at);
        if (process != host->self)
            qs_add_claims(host, qs_record_of(protocol, process), qs_state_of(world, process), &claimed);
    }
    QS_IN_FLIGHT(envelope, world) {
        const qs_record shape = qs_message_shape(protocol, envelope->message);
        qs_add_claims(host, &shape, envelope->message, &claimed);
    }
    const bool shared = qs_has(&claimed, object);
    qs_clear(host, &claimed);
    return !shared;
}
