/* What an actor of a checked run can reach, by the links that the rules have been told of. It is remembered,
 * since a guard asks for each link that the program makes. */
#ifndef QS_RUNTIME_HOST_SEEN_H
#define QS_RUNTIME_HOST_SEEN_H

#include "runtime/core/map.h"

/* Pushes what the rules were last told that the object holds. */
void qs_rt_push_linked(qs_rt_context *host, qs_stack *stack, qs_ref object);

/* The answer is remembered, so the caller takes no step that loses an address unless it tells of that below.
 */
bool qs_rt_roots_reach(qs_rt_context *host, const qs_set *roots, qs_ref address);

/* For a new root. */
void qs_rt_gain_reach(qs_rt_context *host, qs_ref root);

static inline void qs_rt_lose_reach(qs_rt_context *host, qs_ref address)
{
    qs_rt_map_erase(host, &qs_rt_notes_of(host->self)->reached, sizeof address, address);
}

static inline void qs_rt_forget_reach(qs_rt_context *host)
{
    qs_rt_map_clear(host, &qs_rt_notes_of(host->self)->reached);
}

/* Tracing a large heap after every behaviour would be quadratic. So, unless the run is recorded or perturbed,
 * the rules are told of several behaviours' stores at once: before a GC, and after enough behaviours to pay
 * for the trace. */
static inline bool qs_rt_skips_mirror(qs_rt_context *host)
{
    qs_rt_notes *notes = qs_rt_notes_of(host->self);
    notes->is_stale = notes->mirrors_to_skip > 0;
    notes->mirrors_to_skip -= notes->is_stale;
    return notes->is_stale;
}

static inline void qs_rt_note_mirror(qs_rt_context *host, size_t addresses)
{
    enum { ADDRESSES_A_BEHAVIOUR = 32, ALWAYS_TRACED = 256 };
    const bool may_skip =
        addresses > ALWAYS_TRACED && !host->runtime->options.record && !host->runtime->trial.seed;
    qs_rt_notes_of(host->self)->mirrors_to_skip =
        may_skip ? (uint32_t)(addresses / ADDRESSES_A_BEHAVIOUR) : 0;
    qs_rt_notes_of(host->self)->is_stale = false;
}

#endif
