/* How an actor of mac-weighted or orca-mac collects its heap, and freezes part of it. */
#ifndef QS_MODEL_WEIGHTED_HEAP_H
#define QS_MODEL_WEIGHTED_HEAP_H

#include "model/orca/actor.h"
#include "model/orca/program.h"
#include "model/weighted/state.h"

static inline bool weighted_counts_at_root(const qs_host *host)
{
    return qs_variant(host, WEIGHTED_COUNT_AT_ROOT) || qs_variant(host, WEIGHTED_ROOT_WITHOUT_ACQUIRE);
}

static inline orca_tracing weighted_send_tracing(const qs_host *host)
{
    return weighted_counts_at_root(host)                  ? ORCA_AT_ROOT
           : qs_variant(host, WEIGHTED_STOP_AT_IMMUTABLE) ? ORCA_SHALLOW
                                                          : ORCA_TRACE;
}

/* Marks what the roots lead to. `uncounted` gains what the actor took out of another's frozen graph, and so
 * holds with no count. */
static inline qs_marks weighted_mark_roots(qs_host *host, const weighted_actor *a, const qs_set *roots,
                                           qs_stack *uncounted)
{
    const bool at_root = weighted_counts_at_root(host);
    orca_walk walk =
        orca_walk_from(host, roots, at_root ? ORCA_AT_FOREIGN_ROOT : weighted_send_tracing(host));
    walk.marks.are_read = true;
    for (qs_ref x; (x = orca_next(host, &walk)) != QS_NONE;)
        if (at_root && qs_is_object(x) && !orca_owns(host, x) && qs_count_of(&a->orca.rc.counts, x) == 0)
            qs_push(host, uncounted, x);
    qs_stack_clear(host, &walk.pending);
    return walk.marks;
}

/* Marks the actor's objects that others may hold. True if its own roots did not reach one of them. */
static inline bool weighted_mark_counted(qs_host *host, const weighted_actor *a, qs_marks *kept)
{
    bool found = false;
    qs_stack pending = {0};
    QS_EACH(const qs_count, entry, &a->orca.rc.counts) {
        if (!qs_is_object(entry->key) || !orca_owns(host, entry->key) || !qs_mark(host, kept, entry->key))
            continue;
        found = true;
        if (weighted_counts_at_root(host) && qs_is_frozen(host, entry->key))
            qs_push_interior(host, &pending, entry->key);
    }
    /* On real threads, an actor that has yet to give back its counts may be freezing these just now. */
    for (qs_ref x; (x = qs_pop(&pending)) != QS_NONE;)
        if (qs_mark(host, kept, x) && qs_is_frozen(host, x))
            qs_push_interior(host, &pending, x);
    qs_stack_clear(host, &pending);
    return found;
}

static inline bool weighted_sweep(qs_host *host, weighted_actor *a, qs_marks *kept, const qs_stack *uncounted)
{
    const bool keeps_for_others = weighted_mark_counted(host, a, kept);
    const bool releases = orca_has_unmarked_count(host, &a->orca.rc, kept);
    const bool frees = qs_has_unmarked(host, kept);
    QS_REQUIRE(host, releases || frees, "there is nothing to free or to release");
    QS_EFFECT(host);
    /* The root that kept these alive may be among what is released, so the INCs go first. */
    if (releases && !qs_variant(host, WEIGHTED_ROOT_WITHOUT_ACQUIRE))
        orca_acquire(host, &a->orca.rc, uncounted);
    if (releases)
        orca_release_unmarked(host, &a->orca.rc, kept);
    if (keeps_for_others)
        qs_witness(host, ORCA_OBJECT_KEPT);
    if (frees) {
        qs_witness(host, ORCA_OBJECT_FREED);
        qs_free_unmarked(host, kept);
    }
    return true;
}

static inline bool weighted_gc(qs_host *host, weighted_actor *a, const qs_set *roots)
{
    QS_EXPECT(host, a->orca.status == ORCA_IDLE, "the actor is busy");
    qs_stack uncounted = {0};
    qs_marks kept = weighted_mark_roots(host, a, roots, &uncounted);
    const bool fired = weighted_sweep(host, a, &kept, &uncounted);
    qs_clear_marks(host, &kept);
    qs_stack_clear(host, &uncounted);
    return fired;
}

static inline bool weighted_has_released(qs_host *host, const weighted_actor *a)
{
    qs_stack uncounted = {0};
    qs_marks kept = weighted_mark_roots(host, a, &a->orca.roots, &uncounted);
    const bool has_surplus = orca_has_unmarked_count(host, &a->orca.rc, &kept);
    qs_clear_marks(host, &kept);
    qs_stack_clear(host, &uncounted);
    return !has_surplus;
}

static inline bool weighted_can_freeze_graph(qs_host *host, const qs_set *graph)
{
    QS_MEMBERS(x, graph)
        if (qs_is_object(x) && !qs_is_frozen(host, x) && !orca_is_writable(host, x, false))
            return false;
    return true;
}

static inline bool weighted_freeze_graph(qs_host *host, const qs_set *graph)
{
    QS_EXPECT(host, weighted_can_freeze_graph(host, graph),
              "the object, or one that it reaches, is shared or freed");
    QS_EFFECT(host);
    QS_MEMBERS(x, graph)
        if (qs_is_object(x) && !qs_is_frozen(host, x))
            qs_freeze(host, x);
    return true;
}

/* Makes an object, and all that it reaches, immutable. */
static inline bool weighted_freeze(qs_host *host, const weighted_actor *a, qs_ref object)
{
    QS_EXPECT(host, a->orca.status == ORCA_BUSY, "the actor is idle");
    QS_EXPECT(host, orca_sees_object(host, &a->orca, object), "the actor sees no such object");
    QS_REQUIRE(host, !qs_is_frozen(host, object), "the object is frozen already");
    orca_walk walk = {.how = ORCA_UNFROZEN};
    qs_stack graph = {0};
    qs_push(host, &walk.pending, object);
    for (qs_ref x; (x = orca_next(host, &walk)) != QS_NONE;)
        qs_push(host, &graph, x);
    orca_end_walk(host, &walk);
    const bool fired =
        weighted_freeze_graph(host, &(qs_set){(unsigned char *)graph.items, (uint32_t)graph.count, 0});
    qs_stack_clear(host, &graph);
    return fired;
}

#endif
