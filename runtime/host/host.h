/* The native host: the names of model/reference.h and model/marks.h, on real actors. A collector defines
 * QS_RT_CHECKED and QS_RT_SHARES_OBJECTS as 0 or 1, and includes this before any rule. */
#ifndef QS_RUNTIME_HOST_H
#define QS_RUNTIME_HOST_H

#define QS_HOST_PROVIDED

#include "runtime/actors/lifetime.h"
#include "runtime/heap/frozen.h"
#include "runtime/host/seen.h"

/* The one variant that an optimised collector has, besides none. */
#ifndef QS_RT_USUAL_VARIANT
#define QS_RT_USUAL_VARIANT (-1)
#endif

/* Whether all the rules are a user's. */
/* Whether the service may collect an actor with no round trip through its mailbox. Only an actor that holds
 * it may then post there. */
#ifndef QS_RT_COLLECTS_UNASKED
#define QS_RT_COLLECTS_UNASKED 0
#endif
#ifndef QS_RT_IS_WHOLE
#define QS_RT_IS_WHOLE 0
#endif

typedef qs_rt_context qs_host;

QS_RT_INLINE void *qs_map_get(const qs_map *map, size_t stride, qs_ref key)
{
    return qs_rt_map_get(map, stride, key);
}

QS_RT_INLINE void *qs_map_put(qs_host *host, qs_map *map, size_t stride, qs_ref key)
{
    if (QS_RT_CHECKED && stride == 2 * sizeof key && map->count && !qs_rt_map_get(map, stride, key) &&
        qs_rt_strikes(host, QS_RT_LOSE_ENTRY))
        qs_rt_map_erase(host, map, stride, qs_key_at(map, stride, 0));
    return qs_rt_map_put(host, map, stride, key);
}

QS_RT_INLINE void qs_map_erase(qs_host *host, qs_map *map, size_t stride, qs_ref key)
{
    qs_rt_map_erase(host, map, stride, key);
}

QS_RT_INLINE qs_map qs_map_copy(qs_host *host, const qs_map *map, size_t stride)
{
    return qs_rt_map_copy(host, map, stride);
}

QS_RT_INLINE void qs_clear(qs_host *host, qs_map *map)
{
    qs_rt_map_clear(host, map);
}

QS_RT_INLINE bool qs_has(const qs_set *set, qs_ref member)
{
    return qs_rt_map_get(set, sizeof member, member) != NULL;
}

static inline bool qs_add(qs_host *host, qs_set *set, qs_ref member)
{
    if (QS_RT_CHECKED && set->count && qs_rt_strikes(host, QS_RT_LOSE_ENTRY))
        qs_rt_map_erase(host, set, sizeof member, qs_key_at(set, sizeof member, 0));
    return qs_rt_set_add(host, set, member);
}

static inline void qs_remove(qs_host *host, qs_set *set, qs_ref member)
{
    qs_rt_map_erase(host, set, sizeof member, member);
}

QS_RT_INLINE void qs_push(qs_host *host, qs_stack *stack, qs_ref item)
{
    qs_rt_push(host, stack, item);
}

QS_RT_INLINE void qs_stack_clear(qs_host *host, qs_stack *stack)
{
    qs_rt_stack_clear(host, stack);
}

QS_RT_INLINE bool qs_refuse(qs_host *host, const char *reason)
{
    host->refusal = reason;
    return false;
}

#define QS_REQUIRE(host, condition, reason)                                                                  \
    do {                                                                                                     \
        if (!(condition))                                                                                    \
            return qs_refuse(host, reason);                                                                  \
    } while (0)
#define QS_EXPECT(host, condition, reason) QS_REQUIRE(host, !QS_RT_CHECKED || (condition), reason)
#define QS_EFFECT(host) (void)(host)

QS_RT_INLINE qs_ref qs_self(const qs_host *host)
{
    return qs_rt_actor_ref(host->self);
}

QS_RT_INLINE qs_ref qs_service(const qs_host *host)
{
    (void)host;
    return QS_SERVICE;
}

static inline bool qs_queue_looks_empty(const qs_host *host)
{
    const bool looks_empty =
        (!host->has_mail_in_hand && !host->self->taken && !qs_rt_mailbox_peek(host->self)) ||
        (QS_RT_CHECKED && host->runtime->trial.fault == QS_RT_BLOCK_WITH_MAIL);
    if (QS_RT_CHECKED)
        ((qs_host *)host)->event.saw_empty_queue = looks_empty;
    return looks_empty;
}

/* The collector defines these two, once it knows its protocol's types. */
#ifndef QS_RT_IS_FOR_ANY_COLLECTOR
__attribute__((unused)) QS_RT_INLINE qs_int qs_bound(const qs_host *host, int bound);
QS_RT_INLINE void qs_send(qs_host *host, qs_ref to, const void *message);
#endif

QS_RT_INLINE bool qs_variant(const qs_host *host, int variant)
{
    return (QS_RT_CHECKED || variant == QS_RT_USUAL_VARIANT) && host->runtime->variant == variant;
}

QS_RT_INLINE bool qs_models_program(const qs_host *host)
{
    (void)host;
    return QS_RT_CHECKED;
}

QS_RT_INLINE void qs_give_way(qs_host *host)
{
    qs_rt_give_way(host);
}

QS_RT_INLINE void qs_witness(qs_host *host, int witness)
{
    (void)host, (void)witness;
}

QS_RT_INLINE qs_ref qs_rt_created(qs_host *host, qs_ref ref)
{
    if (QS_RT_CHECKED)
        qs_push(host, &host->event.created, ref);
    return ref;
}

static inline qs_ref qs_spawn(qs_host *host)
{
    host->made = qs_rt_new_actor(host, host->actor_type);
    /* The rest of the rule may run out of memory, after which the finaliser must find the state whole. */
    if (host->initial)
        memcpy(qs_rt_state_of(host->made), host->initial, host->actor_type->size);
    return qs_rt_created(host, qs_rt_actor_ref(host->made));
}

QS_RT_INLINE void *qs_spawned_state(qs_host *host, qs_ref child)
{
    (void)host;
    return &((qs_rt_actor *)qs_rt_address(child))->rules;
}

static inline void qs_collect(qs_host *host, qs_ref actor)
{
    qs_push(host, &host->doomed, actor);
}

static inline qs_ref qs_mint(qs_host *host, qs_int *serial)
{
    ++*serial;
    host->tokens += host->runtime->options.threads + 1;
    return qs_rt_created(host, (qs_ref)QS_SORT_TOKEN << QS_SORT_SHIFT | host->tokens);
}

#include "runtime/host/objects.h"

#endif
