/* A program loads and stores with no call to the runtime. A checked run finds out afterwards, by tracing, and
 * takes the LOAD, LINK, UNLINK and DROP steps that have the same effect. Their guards then catch misuse. */
#ifndef QS_RUNTIME_COLLECTORS_MIRROR_H
#define QS_RUNTIME_COLLECTORS_MIRROR_H

#include "model/weighted/actor.h"
#include "runtime/host/step.h"

enum { FROZEN_SAMPLE = 64 };

static const qs_set *modelled_roots(const qs_host *host)
{
    return &((const orca_actor *)&host->self->rules)->roots;
}

static void mirror_load(qs_host *host, qs_ref x)
{
    if (x == qs_self(host) || qs_has(modelled_roots(host), x))
        return;
    if (!QS_RT_SHARES_OBJECTS)
        qs_rt_fail_holding(host);
    must_step(host, WEIGHTED_LOAD, (qs_rt_args){.x = x}, NULL);
}

static void require_usable(qs_host *host, qs_ref x)
{
    if (!qs_is_object(x))
        return;
    if (qs_has(&host->given, x))
        qs_rt_fail(host, QS_BAD_INPUT, "%s breaks a rule: it still uses %s, which it has sent away unfrozen",
                   qs_rt_describe(host, host->self).text, qs_rt_describe_object(x).text);
    qs_rt_require_live(host, x);
}

/* What is unlinked is loaded first, since the program may still have it in a variable. */
static void mirror_fields(qs_host *host, qs_ref object, qs_stack *pending)
{
    const size_t first = pending->count;
    qs_rt_push_fields(host, pending, object);
    qs_set stored = {0};
    for (size_t at = first; at < pending->count; at++) {
        require_usable(host, pending->items[at]);
        qs_rt_set_add(host, &stored, pending->items[at]);
    }
    qs_set removed = qs_rt_difference(host, qs_references(host, object), &stored);
    QS_MEMBERS(x, &removed) {
        mirror_load(host, x);
        must_step(host, WEIGHTED_UNLINK, (qs_rt_args){object, x, NULL}, NULL);
    }
    QS_MEMBERS(x, &stored)
        if (!qs_has(qs_references(host, object), x))
            must_step(host, WEIGHTED_LINK, (qs_rt_args){object, x, NULL}, NULL);
    qs_clear(host, &removed);
    qs_clear(host, &stored);
}

/* Returns the objects that `from` reaches. It looks into at most so many frozen ones, for writes to them. */
static qs_set mirror_graph(qs_host *host, const qs_set *from, size_t most_frozen)
{
    qs_set objects = {0};
    qs_stack pending = {0};
    QS_MEMBERS(x, from)
        qs_push(host, &pending, x);
    for (qs_ref x; (x = qs_pop(&pending)) != QS_NONE;) {
        if (!qs_is_object(x) || qs_has(&objects, x) || (qs_is_frozen(host, x) && !most_frozen))
            continue;
        most_frozen -= qs_is_frozen(host, x);
        qs_rt_set_add(host, &objects, x);
        require_usable(host, x);
        mirror_fields(host, x, &pending);
    }
    qs_stack_clear(host, &pending);
    return objects;
}

static void mirror_gift(qs_host *host, const qs_set *payload)
{
    qs_set objects = mirror_graph(host, payload, FROZEN_SAMPLE);
    QS_MEMBERS(x, &objects)
        if (!qs_is_frozen(host, x) && qs_rt_set_add(host, &host->gift, x))
            host->holds_back = true;
    qs_clear(host, &objects);
}

static void cut_links_to(qs_host *host, qs_ref gift)
{
    qs_set holders = QS_COPY(host, qs_ref, &qs_rt_notes_of(qs_rt_address(gift))->holders);
    QS_MEMBERS(holder, &holders)
        if (!qs_has(&host->gift, holder) && orca_sees(host, (const orca_actor *)&host->self->rules, holder))
            must_step(host, WEIGHTED_UNLINK, (qs_rt_args){holder, gift, NULL}, NULL);
    qs_clear(host, &holders);
}

/* After the SEND, and before its message is posted, the sender lets go of the gift and of nothing else. */
static void mirror_parting(qs_host *host)
{
    QS_MEMBERS(gift, &host->gift)
        QS_MEMBERS(x, qs_references(host, gift))
            if (!qs_has(&host->gift, x))
                mirror_load(host, x);
    QS_MEMBERS(gift, &host->gift)
        cut_links_to(host, gift);
    QS_MEMBERS(gift, &host->gift) {
        if (qs_has(modelled_roots(host), gift))
            must_step(host, WEIGHTED_DROP, (qs_rt_args){.x = gift}, NULL);
        qs_rt_lose_reach(host, gift);
        qs_rt_set_add(host, &host->given, gift);
    }
    qs_clear(host, &host->gift);
    qs_rt_deliver_held(host);
}

static void mirror_state(qs_host *host)
{
    qs_set roots =
        QS_RT_SHARES_OBJECTS ? qs_rt_roots(host, host->self) : qs_rt_collect_private_heap(host, host->self);
    qs_set objects = mirror_graph(host, &roots, SIZE_MAX);
    QS_MEMBERS(x, &roots)
        mirror_load(host, x);
    qs_rt_note_mirror(host, qs_size(&roots) +
                                (QS_RT_SHARES_OBJECTS ? qs_size(&objects) : qs_rt_heap_work(host->self)));
    qs_set dropped = qs_rt_difference(host, modelled_roots(host), &roots);
    QS_MEMBERS(x, &dropped)
        must_step(host, WEIGHTED_DROP, (qs_rt_args){.x = x}, NULL);
    qs_clear(host, &dropped);
    qs_clear(host, &objects);
    qs_clear(host, &roots);
    qs_rt_forget_reach(host);
}

#endif
