/* The reference host: plain, growable, canonical values. Rules include model/host.h, not this file.
 * No function here fails: running out of memory or past a limit abandons the step, and the caller hears why.
 */
#ifndef QS_MODEL_REFERENCE_H
#define QS_MODEL_REFERENCE_H

#include "model/map.h"

typedef struct qs_host qs_host;

/* Maps and sets, whose entries are sorted by key. */

static inline size_t qs_map_position(const qs_map *map, size_t stride, qs_ref key)
{
    size_t low = 0, high = map->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (qs_key_at(map, stride, middle) < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static inline void *qs_map_get(const qs_map *map, size_t stride, qs_ref key)
{
    const size_t at = qs_map_position(map, stride, key);
    return at < map->count && qs_key_at(map, stride, at) == key ? map->entries + at * stride : NULL;
}

void *qs_map_put(qs_host *host, qs_map *map, size_t stride, qs_ref key) __attribute__((returns_nonnull));
void qs_map_erase(qs_host *host, qs_map *map, size_t stride, qs_ref key);
qs_map qs_map_copy(qs_host *host, const qs_map *map, size_t stride);
void qs_clear(qs_host *host, qs_map *map);

static inline bool qs_has(const qs_set *set, qs_ref member)
{
    return qs_map_get(set, sizeof(qs_ref), member) != NULL;
}

/* True if the member is new. */
static inline bool qs_add(qs_host *host, qs_set *set, qs_ref member)
{
    const size_t before = set->count;
    qs_map_put(host, set, sizeof(qs_ref), member);
    return set->count != before;
}

static inline void qs_remove(qs_host *host, qs_set *set, qs_ref member)
{
    qs_map_erase(host, set, sizeof(qs_ref), member);
}

void qs_push(qs_host *host, qs_stack *stack, qs_ref item);
void qs_stack_clear(qs_host *host, qs_stack *stack);

/* Guards. `reason` completes "the step is not enabled: ...". */

bool qs_refuse(qs_host *host, const char *reason);
bool qs_probing(const qs_host *host);

#define QS_REQUIRE(host, condition, reason)                                                                  \
    do {                                                                                                     \
        if (!(condition))                                                                                    \
            return qs_refuse(host, reason);                                                                  \
    } while (0)
/* A part of the guard that the application or the scheduler owes. An optimised runtime does not test it. */
#define QS_EXPECT(host, condition, reason) QS_REQUIRE(host, condition, reason)
/* Ends the guard. */
#define QS_EFFECT(host)                                                                                      \
    do {                                                                                                     \
        if (qs_probing(host))                                                                                \
            return true;                                                                                     \
    } while (0)

/* The process and its world. */

qs_ref qs_self(const qs_host *host);
qs_ref qs_service(const qs_host *host);
bool qs_queue_looks_empty(const qs_host *host);
qs_int qs_bound(const qs_host *host, int bound);
bool qs_variant(const qs_host *host, int variant);

/* Whether rules keep the sets that stand for the program's own variables, such as MAC's heap. The native
 * host finds those by tracing. */
static inline bool qs_models_program(const qs_host *host)
{
    (void)host;
    return true;
}

/* Comes in each round of a long loop that changes no map. The native host may let other actors run meanwhile.
 */
static inline void qs_give_way(qs_host *host)
{
    (void)host;
}

/* Notes that something worth reporting happened, such as the collection of a cycle. A negative number counts
 * from the end of the list. */
void qs_witness(qs_host *host, int witness);

/* `message` is the protocol's message struct. Its maps move to the host. */
void qs_send(qs_host *host, qs_ref to, const void *message);
/* The same, given what the compiler knows of the message's size. The macro below passes that. */
void qs_send_sized(qs_host *host, qs_ref to, const void *message, size_t at_least, size_t at_most);
#define qs_send(host, to, ...)                                                                               \
    qs_send_sized(host, to, __VA_ARGS__, __extension__ sizeof *(__VA_ARGS__),                                \
                  __builtin_object_size(__VA_ARGS__, 0))

/* A new actor, whose zeroed state the rule fills in. */
qs_ref qs_spawn(qs_host *host);
void *qs_spawned_state(qs_host *host, qs_ref child) __attribute__((returns_nonnull));

/* When the rule ends, the protocol's `retire` runs on this actor, which then takes no more steps. */
void qs_collect(qs_host *host, qs_ref actor);

/* A token that no process has seen. `serial` is a QS_SERIAL field of this process's state, or of that of
 * an actor that this rule spawned, and its holder is the token's creator. */
qs_ref qs_mint(qs_host *host, qs_int *serial);

/* Objects, for protocols that share them. */

qs_ref qs_new_object(qs_host *host);
/* An actor owns itself. */
qs_ref qs_owner(const qs_host *host, qs_ref address);
bool qs_is_freed(const qs_host *host, qs_ref object);
/* Pushes the addresses that an object holds. */
void qs_push_references(qs_host *host, qs_stack *stack, qs_ref object);
/* Pushes this actor's objects that are not freed. */
void qs_push_owned(qs_host *host, qs_stack *stack);
void qs_free_object(qs_host *host, qs_ref object);
/* Frees every object of an actor that this rule collects. */
void qs_free_owned(qs_host *host, qs_ref actor);
bool qs_is_frozen(const qs_host *host, qs_ref object);

/* What a real program does with plain loads and stores. Only the reference host has these. */

const qs_set *qs_references(const qs_host *host, qs_ref object);
void qs_link(qs_host *host, qs_ref object, qs_ref address);
void qs_unlink(qs_host *host, qs_ref object, qs_ref address);
void qs_freeze(qs_host *host, qs_ref object);
/* For a guard or a `choose`: whether no QS_ROOTS field of another process, or of a message in flight, reaches
 * the object. */
bool qs_unshared(qs_host *host, qs_ref object);

#endif
