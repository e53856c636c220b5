/* The native host's objects and marks. runtime/host/host.h includes this file. */
#ifndef QS_RUNTIME_HOST_OBJECTS_H
#define QS_RUNTIME_HOST_OBJECTS_H

QS_RT_INLINE qs_ref qs_new_object(qs_host *host)
{
    host->made = QS_RT_CHECKED ? qs_rt_new_object(host, host->object_type, host->object_bytes)
                               : qs_rt_new_object_quickly(host, host->object_type, host->object_bytes);
    return qs_rt_created(host, qs_rt_object_ref(host->made));
}

QS_RT_INLINE qs_ref qs_owner(const qs_host *host, qs_ref address)
{
    (void)host;
    return QS_RT_SHARES_OBJECTS && qs_is_object(address) ? qs_rt_actor_ref(qs_rt_chunk_of(address)->owner)
                                                         : address;
}

static inline bool qs_is_freed(const qs_host *host, qs_ref object)
{
    (void)host;
    return qs_rt_flags_of(object) & QS_RT_FREED;
}

QS_RT_INLINE bool qs_is_frozen(const qs_host *host, qs_ref object)
{
    (void)host;
    return QS_RT_SHARES_OBJECTS && qs_rt_flags_of(object) & QS_RT_FROZEN;
}

/* The collector publishes these once the rule has ended. */
static inline void qs_freeze(qs_host *host, qs_ref object)
{
    qs_push(host, &host->frozen, object);
}

/* Only a checked run has these five, with which it tells the rules what the program has stored. */

static inline const qs_set *qs_references(const qs_host *host, qs_ref object)
{
    (void)host;
    return &qs_rt_notes_of(qs_rt_address(object))->references;
}

static inline void qs_link(qs_host *host, qs_ref object, qs_ref address)
{
    qs_add(host, &qs_rt_notes_of(qs_rt_address(object))->references, address);
    if (qs_is_object(address) && !qs_is_frozen(host, address))
        qs_rt_set_add(host, &qs_rt_notes_of(qs_rt_address(address))->holders, object);
}

static inline void qs_unlink(qs_host *host, qs_ref object, qs_ref address)
{
    qs_remove(host, &qs_rt_notes_of(qs_rt_address(object))->references, address);
    if (qs_is_object(address) && !qs_is_frozen(host, address))
        qs_remove(host, &qs_rt_notes_of(qs_rt_address(address))->holders, object);
}

/* What a behaviour can reach is its own until it gives it away. */
static inline bool qs_unshared(qs_host *host, qs_ref object)
{
    return !qs_has(&host->given, object);
}

static inline bool qs_roots_reach(qs_host *host, const qs_set *roots, qs_ref address)
{
    return qs_rt_roots_reach(host, roots, address);
}

QS_RT_INLINE void qs_push_references(qs_host *host, qs_stack *stack, qs_ref object)
{
    if (QS_RT_CHECKED)
        qs_rt_push_linked(host, stack, object);
    else
        qs_rt_push_fields(host, stack, object);
}

/* Objects that cannot be shared are no concern of the rules. */
static inline void qs_push_owned(qs_host *host, qs_stack *stack)
{
    if (QS_RT_SHARES_OBJECTS)
        qs_rt_push_objects(host, stack, host->self);
}

static inline void qs_free_object(qs_host *host, qs_ref object)
{
    qs_rt_free_object(host, object);
    if (QS_RT_CHECKED)
        qs_push(host, &host->event.freed, object);
}

/* An actor's heap goes with it. */
QS_RT_INLINE void qs_free_owned(qs_host *host, qs_ref actor)
{
    (void)host, (void)actor;
}

typedef qs_rt_marks qs_marks;

QS_RT_INLINE bool qs_mark(qs_host *host, qs_marks *marks, qs_ref address)
{
    return qs_rt_mark(host, marks, address, QS_RT_SHARES_OBJECTS && qs_is_object(address));
}

QS_RT_INLINE bool qs_is_marked(const qs_host *host, const qs_marks *marks, qs_ref address)
{
    (void)marks;
    if (QS_RT_SHARES_OBJECTS && qs_is_object(address) && qs_rt_chunk_of(address)->owner == host->self)
        return qs_rt_chunk_of(address)->marks & qs_rt_bit_of(address);
    return qs_has(&host->marked.others, address);
}

QS_RT_INLINE void qs_clear_marks(qs_host *host, qs_marks *marks)
{
    (void)marks;
    qs_rt_clear_marks(host);
}

static inline bool qs_has_unmarked(qs_host *host, const qs_marks *marks)
{
    (void)marks;
    return QS_RT_SHARES_OBJECTS && host->self->heap && qs_rt_has_unmarked(host->self);
}

static inline void qs_free_unmarked(qs_host *host, const qs_marks *marks)
{
    qs_stack owned = {0};
    if (QS_RT_CHECKED)
        qs_push_owned(host, &owned);
    for (qs_ref object; (object = qs_pop(&owned)) != QS_NONE;)
        if (!qs_is_marked(host, marks, object))
            qs_push(host, &host->event.freed, object);
    qs_stack_clear(host, &owned);
    if (QS_RT_SHARES_OBJECTS)
        qs_rt_free_unmarked(host, host->self);
}

static inline void qs_push_interior(qs_host *host, qs_stack *stack, qs_ref frozen)
{
    qs_rt_push_interior(host, stack, frozen);
}

QS_RT_INLINE void qs_push_frontier(qs_host *host, qs_marks *marks, qs_stack *stack, qs_ref frozen)
{
    (void)marks;
    if (QS_RT_CHECKED)
        qs_rt_require_live(host, frozen);
    host->marked.sizes.has_frozen = true;
    if (!(qs_rt_flags_of(frozen) & QS_RT_CLOSED))
        qs_rt_push_frontier(host, stack, frozen);
}

#endif
