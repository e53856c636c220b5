#include "runtime/heap/frozen.h"

/* Any holder of one of the chunk's objects may be the first to need it. */
static qs_rt_annex *annex_of(qs_rt_context *host, qs_ref object)
{
    _Atomic(qs_rt_annex *) *place = &qs_rt_chunk_of(object)->annex;
    qs_rt_annex *annex = atomic_load_explicit(place, memory_order_acquire);
    if (annex)
        return annex;
    qs_rt_annex *made = memset(qs_rt_take(host, sizeof *made), 0, sizeof *made);
    /* Release publishes the zeros, and acquire takes those of a thread that came first. */
    if (atomic_compare_exchange_strong_explicit(place, &annex, made, memory_order_acq_rel,
                                                memory_order_acquire))
        return made;
    qs_rt_give(host, made, sizeof *made);
    return annex;
}

static qs_rt_refs *new_refs(qs_rt_context *host, const void *items, size_t count)
{
    qs_rt_refs *refs = qs_rt_take(host, sizeof *refs + count * sizeof *refs->items);
    refs->count = count;
    if (count)
        memcpy(refs->items, items, count * sizeof *refs->items);
    return refs;
}

static void push_refs(qs_rt_context *host, qs_stack *stack, const qs_rt_refs *refs)
{
    for (size_t at = 0; refs && at < refs->count; at++)
        qs_rt_push(host, stack, refs->items[at]);
}

static bool is_inside(qs_ref object, qs_ref address)
{
    return qs_is_object(address) && qs_rt_chunk_of(address)->owner == qs_rt_chunk_of(object)->owner;
}

/* Pushes the objects of the same owner that this one holds. All that it holds must be alive. */
static void push_inside(qs_rt_context *host, qs_stack *stack, qs_ref object)
{
    size_t kept = stack->count;
    const size_t first = kept;
    qs_rt_push_fields(host, stack, object);
    for (size_t at = first; at < stack->count; at++)
        if (is_inside(object, stack->items[at]))
            stack->items[kept++] = stack->items[at];
    stack->count = kept;
}

/* All that are frozen together get the same flags, which are true of any of them if they are of the whole. */
static unsigned flags_for(qs_rt_context *host, const qs_stack *objects)
{
    unsigned flags = QS_RT_FROZEN | QS_RT_CLOSED;
    qs_stack held = {0};
    for (size_t at = 0; at < objects->count && !(flags & QS_RT_MIXED); at++) {
        qs_rt_push_fields(host, &held, objects->items[at]);
        for (qs_ref x; (x = qs_pop(&held)) != QS_NONE;) {
            const unsigned own = !qs_is_object(x)                   ? QS_RT_FROZEN
                                 : is_inside(objects->items[at], x) ? qs_rt_flags_of(x)
                                                                    : QS_RT_FROZEN | QS_RT_MIXED;
            if (own & QS_RT_FROZEN && !(own & QS_RT_CLOSED))
                flags = (flags & ~(unsigned)QS_RT_CLOSED) | (own & QS_RT_MIXED);
        }
    }
    qs_rt_stack_clear(host, &held);
    return flags;
}

/* An owner goes through an interior for as long as a count is left, by when another owner may have freed part
 * of the graph. The program's trace function might read that part, so what it names is written down
 * beforehand. */
static void remember_interior(qs_rt_context *host, qs_ref object)
{
    qs_stack inside = {0};
    push_inside(host, &inside, object);
    if (inside.count)
        annex_of(host, object)->interiors[qs_rt_grain_of(object)] =
            new_refs(host, inside.items, inside.count);
    qs_rt_stack_clear(host, &inside);
}

void qs_rt_publish_frozen(qs_rt_context *host)
{
    const unsigned flags = flags_for(host, &host->frozen);
    for (qs_ref object; (object = qs_pop(&host->frozen)) != QS_NONE;) {
        if (flags & QS_RT_MIXED)
            remember_interior(host, object);
        qs_rt_set_flags(object, flags | (qs_rt_flags_of(object) & QS_RT_FREED));
    }
    qs_rt_stack_clear(host, &host->frozen);
}

void qs_rt_push_interior(qs_rt_context *host, qs_stack *stack, qs_ref frozen)
{
    if (!(qs_rt_flags_of(frozen) & QS_RT_MIXED)) {
        push_inside(host, stack, frozen);
        return;
    }
    const qs_rt_annex *annex = atomic_load_explicit(&qs_rt_chunk_of(frozen)->annex, memory_order_acquire);
    if (annex)
        push_refs(host, stack, annex->interiors[qs_rt_grain_of(frozen)]);
}

/* Acquire: another holder may have found it. */
static const qs_rt_refs *known_frontier(qs_ref frozen)
{
    const qs_rt_annex *annex = atomic_load_explicit(&qs_rt_chunk_of(frozen)->annex, memory_order_acquire);
    return annex ? atomic_load_explicit(&annex->frontiers[qs_rt_grain_of(frozen)], memory_order_acquire)
                 : NULL;
}

static void remember_frontier(qs_rt_context *host, qs_ref frozen, const qs_set *frontier)
{
    _Atomic(qs_rt_refs *) *place = &annex_of(host, frozen)->frontiers[qs_rt_grain_of(frozen)];
    qs_rt_refs *refs = new_refs(host, frontier->entries, frontier->count), *none = NULL;
    if (!atomic_compare_exchange_strong_explicit(place, &none, refs, memory_order_release,
                                                 memory_order_relaxed))
        qs_rt_give(host, refs, sizeof *refs + refs->count * sizeof *refs->items);
}

typedef struct search {
    qs_set interior, frontier;
    size_t fields;
    bool is_partial; /* it left out objects that the same trace had entered before */
} search;

static search find_frontier(qs_rt_context *host, qs_ref frozen)
{
    search found = {0};
    qs_stack pending = {0};
    qs_rt_push(host, &pending, frozen);
    for (qs_ref x; (x = qs_pop(&pending)) != QS_NONE;) {
        if (!is_inside(frozen, x)) {
            qs_rt_set_add(host, &found.frontier, x);
            continue;
        }
        qs_rt_require_live(host, x);
        if (qs_rt_flags_of(x) & QS_RT_CLOSED)
            continue;
        const qs_rt_refs *known = known_frontier(x);
        if (qs_rt_set_has(&host->marked.entered, x)) {
            found.is_partial = true;
        } else if (qs_rt_set_add(host, &found.interior, x)) {
            const size_t before = pending.count;
            if (known)
                push_refs(host, &pending, known);
            else
                qs_rt_push_fields(host, &pending, x);
            found.fields += pending.count - before;
        }
    }
    qs_rt_stack_clear(host, &pending);
    return found;
}

static void end_search(qs_rt_context *host, search *found)
{
    qs_rt_map_clear(host, &found->interior);
    qs_rt_map_clear(host, &found->frontier);
}

/* A frontier is remembered only where finding it took far longer than reading it would. */
static bool is_worth_remembering(const search *found)
{
    enum { LEAST_FIELDS = 8 };
    return !found->is_partial && found->fields > 2 * (size_t)found->frontier.count + LEAST_FIELDS;
}

/* A part of the graph may be sent next. So some of its objects get their frontiers too, the deepest first,
 * for as long as that costs about as much as the search did. */
static void remember_parts(qs_rt_context *host, const search *whole)
{
    enum { ONE_IN = 32, BUDGET = 4 };
    size_t spent = 0;
    for (size_t at = whole->interior.count; at > ONE_IN && spent < BUDGET * whole->fields;) {
        const qs_ref part = qs_key_at(&whole->interior, sizeof part, at -= ONE_IN);
        search found = find_frontier(host, part);
        if (is_worth_remembering(&found))
            remember_frontier(host, part, &found.frontier);
        spent += found.fields;
        end_search(host, &found);
    }
}

void qs_rt_push_frontier(qs_rt_context *host, qs_stack *stack, qs_ref frozen)
{
    const qs_rt_refs *known = known_frontier(frozen);
    if (known) {
        push_refs(host, stack, known);
        return;
    }
    search found = find_frontier(host, frozen);
    const bool is_closed = !found.is_partial && !found.frontier.count;
    if (!is_closed && (is_worth_remembering(&found) || (!found.is_partial && qs_rt_chance(host, 2)))) {
        remember_parts(host, &found);
        remember_frontier(host, frozen, &found.frontier);
    }
    QS_MEMBERS(x, &found.interior) {
        if (is_closed)
            atomic_fetch_or_explicit(&qs_rt_chunk_of(x)->flags[qs_rt_grain_of(x)], QS_RT_CLOSED,
                                     memory_order_relaxed);
        else
            qs_rt_set_add(host, &host->marked.entered, x);
    }
    QS_MEMBERS(x, &found.frontier)
        qs_rt_push(host, stack, x);
    end_search(host, &found);
}
