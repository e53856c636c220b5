/* A whole configuration in the reference host, as properties read it. model/step.h moves it on. */
#ifndef QS_MODEL_WORLD_H
#define QS_MODEL_WORLD_H

#include "model/model.h"
#include "model/pool.h"

typedef struct qs_envelope {
    qs_ref from; /* QS_NONE unless the delivery is fifo, where it names the channel */
    qs_ref to;
    void *message;
} qs_envelope;

typedef struct qs_queue {
    qs_envelope *items; /* the head is first */
    size_t count;
    qs_envelope *block;
    size_t bytes;
} qs_queue;

typedef struct qs_process {
    void *state;
    qs_queue inbox;  /* in the order that model/delivery.h gives */
    qs_queue outbox; /* empty unless the delivery is causal */
    bool collected;
    bool crashed;
} qs_process;

typedef struct qs_object {
    qs_ref object;
    qs_ref owner;
    qs_set references;
    qs_int freed;
    qs_int frozen;
} qs_object;

extern const qs_record qs_object_record;

/* What no one process holds. */
typedef struct qs_commons {
    qs_map objects; /* of qs_object: o0, o1, ... with no gaps */
    size_t actor_count;
    qs_int spent[QS_MAX_BOUNDS];
    bool lost, crashed; /* whether LOSE, or CRASH, has been taken */
    bool refuted;       /* whether a rule has called qs_refute */
    bool reached;       /* whether a rule has noted the witness that is the model's goal */
} qs_commons;

struct qs_world {
    const qs_model *model; /* must outlive the world */
    qs_process *actors;
    qs_process service; /* inert if the protocol has none */
    qs_commons commons;
    size_t actors_bytes;
    qs_queue last_sent;      /* behind the latest qs_outcome */
    qs_stack last_collected; /* likewise */
    /* If not NULL, QS_ACTORS and QS_IN_FLIGHT pass over other actors, and over the service's inbox. */
    const qs_set *focus;
    qs_pool pool;           /* holds all that the world points to */
    const char *refutation; /* why `commons.refuted` is set; NULL if that is not known */
    /* Only interface 2 needs the rest. */
    qs_process *further;                    /* the services after the first, and then the nodes */
    size_t further_services, further_count; /* the first leaves out the nodes */
    bool is_unstarted;                      /* its one kind of step is START, which picks a first state */
    qs_pool scratch;                        /* of the latest step */
};

/* The first configuration. If there are several to pick from, the world is unstarted. */
qs_world *qs_world_start(const qs_model *model, qs_error *error);
/* One with no actors, for a reader to fill under qs_guarded(&world->pool, ...). */
qs_world *qs_world_blank(const qs_model *model, qs_error *error);
/* The copy belongs to `model`, which has the same protocol and delivery as the original's. */
qs_world *qs_world_copy(const qs_world *world, const qs_model *model, qs_error *error);
void qs_world_free(qs_world *world);

/* Appends a canonical encoding: two worlds of one model are the same state exactly if theirs are equal. */
void qs_world_encode(qs_text *bytes, const qs_world *world);

/* These two allocate from the world's pool. Pointers to other actors' qs_process do not survive the first. */
qs_process *qs_world_add_actor(qs_world *world);
/* Puts a message, allocated from the world's pool, in its receiver's inbox. */
void qs_world_deliver(qs_world *world, qs_envelope envelope);

static inline bool qs_world_has_process(const qs_world *world, qs_ref ref)
{
    if (ref == QS_SERVICE)
        return world->model->protocol->service_name != NULL;
    if (qs_is_service(ref))
        return qs_is_node(ref) ? qs_node_index(ref) < world->further_count - world->further_services
                               : qs_service_number(ref) - 1 < world->further_services;
    return qs_is_actor(ref) && qs_index(ref) < world->commons.actor_count;
}

static inline const qs_process *qs_process_of(const qs_world *world, qs_ref process)
{
    if (!qs_is_service(process))
        return &world->actors[qs_index(process)];
    if (process == QS_SERVICE)
        return &world->service;
    return &world->further[qs_is_node(process) ? world->further_services + qs_node_index(process)
                                               : qs_service_number(process) - 1];
}

static inline qs_process *qs_mutable_process(qs_world *world, qs_ref process)
{
    return (qs_process *)qs_process_of(world, process);
}

static inline const void *qs_state_of(const qs_world *world, qs_ref process)
{
    return qs_process_of(world, process)->state;
}

const qs_record *qs_further_record(const qs_protocol *protocol, qs_ref process);

static inline const qs_record *qs_record_of(const qs_protocol *protocol, qs_ref process)
{
    return !qs_is_service(process) ? &protocol->actor
           : process == QS_SERVICE ? &protocol->service
                                   : qs_further_record(protocol, process);
}

static inline const qs_object *qs_object_of(const qs_world *world, qs_ref object)
{
    return (const qs_object *)(const void *)world->commons.objects.entries + qs_index(object);
}

/* It counts the first service even if the protocol has none. */
static inline size_t qs_process_count(const qs_world *world)
{
    return world->commons.actor_count + 1 + world->further_count;
}

/* The actors by rising id, then the services, then the nodes: from position 0 to below qs_process_count. */
static inline qs_ref qs_process_at(const qs_world *world, size_t position)
{
    const size_t number = position - world->commons.actor_count;
    if (position < world->commons.actor_count)
        return qs_actor_ref(position);
    return number <= world->further_services ? qs_service_ref(number)
                                             : qs_node_ref(number - world->further_services - 1);
}

/* The first actor in focus from this index on, or else `actor_count`. */
static inline size_t qs_focus_from(const qs_world *world, size_t index)
{
    if (!world->focus || index > world->commons.actor_count)
        return index;
    const size_t at = qs_map_position(world->focus, sizeof(qs_ref), qs_actor_ref(index));
    return at < world->focus->count ? qs_index(qs_key_at(world->focus, sizeof(qs_ref), at))
                                    : world->commons.actor_count;
}

typedef struct qs_flight {
    size_t process, position;
} qs_flight;

static inline const qs_envelope *qs_next_in_flight(const qs_world *world, qs_flight *at)
{
    for (; at->process < qs_process_count(world);
         at->process = qs_focus_from(world, at->process + 1), at->position = 0) {
        const qs_process *holder = qs_process_of(world, qs_process_at(world, at->process));
        const size_t waiting = world->focus && holder == &world->service ? 0 : holder->inbox.count;
        if (at->position < waiting)
            return &holder->inbox.items[at->position++];
        if (at->position < waiting + holder->outbox.count)
            return &holder->outbox.items[at->position++ - waiting];
    }
    return NULL;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the first parameter is a new name. */
/* Every actor ever created, collected or not. */
#define QS_ACTORS(actor, world)                                                                              \
    for (qs_ref actor = qs_actor_ref(qs_focus_from(world, 0));                                               \
         qs_index(actor) < (world)->commons.actor_count;                                                     \
         (actor) = qs_actor_ref(qs_focus_from(world, qs_index(actor) + 1)))
/* Every message in an inbox or an outbox, as a `const qs_envelope *`. */
#define QS_IN_FLIGHT(envelope, world)                                                                        \
    for (qs_flight envelope##_at = {qs_focus_from(world, 0), 0}, *envelope##_once = &envelope##_at;          \
         envelope##_once; envelope##_once = NULL)                                                            \
        for (const qs_envelope *envelope; (envelope = qs_next_in_flight(world, &envelope##_at));)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
