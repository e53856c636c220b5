#include "model/codec.h"
#include "model/defined.h"
#include "model/delivery.h"
#include "model/value.h"
#include "model/wellformed.h"

#include <stdlib.h>

typedef struct building {
    qs_world *world;
    const qs_world *original;
} building;

static qs_world *build(const qs_model *model, void (*fill)(void *), const qs_world *original, qs_error *error)
{
    qs_world *world = calloc(1, sizeof *world);
    if (!world) {
        qs_error_set(error, QS_NO_MEMORY, "out of memory");
        return NULL;
    }
    world->model = model;
    if (qs_guarded(&world->pool, fill, &(building){world, original}, error))
        return world;
    qs_world_free(world);
    return NULL;
}

void qs_make_room_for_services(qs_world *world, qs_pool *pool)
{
    const size_t services = qs_service_count(world->model->protocol);
    world->further_services = services ? services - 1 : 0;
    world->further_count = world->further_services + qs_nodes_in(world->model);
    world->further =
        world->further_count ? qs_pool_take(pool, world->further_count * sizeof(qs_process)) : NULL;
}

static void fill_blank(void *context)
{
    qs_world *world = ((building *)context)->world;
    qs_make_room_for_services(world, &world->pool);
    for (size_t at = 0; at < qs_process_count(world); at++) {
        const qs_ref service = qs_process_at(world, at);
        qs_mutable_process(world, service)->state =
            qs_pool_take(&world->pool, qs_record_of(world->model->protocol, service)->size + QS_STATE_MARGIN);
    }
}

static qs_queue clone_queue(qs_host *host, const qs_queue *queue)
{
    qs_queue copy = {0};
    for (size_t at = 0; at < queue->count; at++) {
        qs_envelope envelope = queue->items[at];
        envelope.message = qs_message_clone(host, envelope.message);
        qs_queue_insert(host->pool, &copy, at, envelope);
    }
    return copy;
}

static qs_process clone_process(qs_host *host, const qs_record *shape, const qs_process *process)
{
    qs_process copy = *process;
    copy.state = qs_record_clone(host, shape, process->state);
    copy.inbox = clone_queue(host, &process->inbox);
    copy.outbox = clone_queue(host, &process->outbox);
    return copy;
}

static void reserve_actors(qs_world *world, size_t count)
{
    world->actors =
        qs_pool_grow(&world->pool, world->actors, &world->actors_bytes, count * sizeof(qs_process));
}

static void fill_copy(void *context)
{
    qs_world *world = ((building *)context)->world;
    const qs_world *original = ((building *)context)->original;
    const qs_protocol *protocol = world->model->protocol;
    qs_host host = {.pool = &world->pool, .model = world->model};
    world->commons = original->commons;
    world->refutation = original->refutation ? qs_format(&host, "%s", original->refutation) : NULL;
    world->commons.objects = qs_entries_clone(&host, &qs_object_record, &original->commons.objects);
    world->is_unstarted = original->is_unstarted;
    qs_make_room_for_services(world, &world->pool);
    if (world->further_count != original->further_count)
        qs_abandon(&host, QS_BAD_INPUT, "a state cannot be used with another number of nodes");
    reserve_actors(world, original->commons.actor_count);
    for (size_t at = 0; at < qs_process_count(world); at++) {
        const qs_ref ref = qs_process_at(world, at);
        *qs_mutable_process(world, ref) =
            clone_process(&host, qs_record_of(protocol, ref), qs_process_of(original, ref));
    }
}

qs_world *qs_world_blank(const qs_model *model, qs_error *error)
{
    return build(model, fill_blank, NULL, error);
}

qs_world *qs_world_copy(const qs_world *world, const qs_model *model, qs_error *error)
{
    return build(model, fill_copy, world, error);
}

void qs_world_free(qs_world *world)
{
    if (!world)
        return;
    qs_pool_free(&world->pool);
    qs_pool_free(&world->scratch);
    free(world);
}

qs_process *qs_world_add_actor(qs_world *world)
{
    reserve_actors(world, world->commons.actor_count + 1);
    qs_process *actor = &world->actors[world->commons.actor_count];
    *actor = (qs_process){
        .state = qs_pool_take(&world->pool, world->model->protocol->actor.size + QS_STATE_MARGIN)};
    world->commons.actor_count++;
    world->commons.spent[QS_ACTORS_BOUND]++;
    return actor;
}

void qs_adopt_children(qs_world *world, qs_host *host)
{
    reserve_actors(world, world->commons.actor_count);
    QS_EACH(const qs_child, child, &host->children)
        world->actors[qs_index(child->actor)] = (qs_process){.state = child->state};
    qs_clear(host, &host->children);
}

static bool goes_before(const qs_model *model, const qs_envelope *arriving, const qs_envelope *waiting)
{
    switch (qs_order_of(model->delivery)) {
    case QS_BY_SENDER:
        return arriving->from < waiting->from;
    case QS_BY_CONTENT:
        return qs_message_compare(model->protocol, arriving->message, waiting->message) < 0;
    default:
        return false;
    }
}

void qs_world_deliver(qs_world *world, qs_envelope envelope)
{
    qs_queue *inbox = &qs_mutable_process(world, envelope.to)->inbox;
    if (qs_order_of(world->model->delivery) != QS_BY_SENDER)
        envelope.from = QS_NONE;
    size_t position = inbox->count;
    while (position > 0 && goes_before(world->model, &envelope, &inbox->items[position - 1]))
        position--;
    qs_queue_insert(&world->pool, inbox, position, envelope);
}

static void encode_queue(qs_text *bytes, const qs_protocol *protocol, const qs_queue *queue)
{
    qs_encode_number(bytes, queue->count);
    for (size_t at = 0; at < queue->count; at++)
        qs_encode_envelope(bytes, protocol, &queue->items[at]);
}

void qs_world_encode(qs_text *bytes, const qs_world *world)
{
    const qs_protocol *protocol = world->model->protocol;
    qs_encode_commons(bytes, world->model, &world->commons);
    for (size_t at = 0; at < qs_process_count(world); at++) {
        const qs_ref ref = qs_process_at(world, at);
        const qs_process *process = qs_process_of(world, ref);
        qs_encode_process(bytes, qs_record_of(protocol, ref), process);
        encode_queue(bytes, protocol, &process->inbox);
        encode_queue(bytes, protocol, &process->outbox);
    }
}
