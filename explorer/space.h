/* What all threads of one search share: the model, and the form that its states take.
 *
 * A state is a vector of ids: the commons, then for each process its state, its inbox, its outbox if the
 * delivery is causal, and its channel to the service if that mailbox is kept by sender. An actor that is not
 * yet created, and an empty queue, have the id 0. The vector is cut into three parts. Far fewer parts exist
 * than states, so their three numbers fit in one key. */
#ifndef QS_EXPLORER_SPACE_H
#define QS_EXPLORER_SPACE_H

#include "explorer/check.h"
#include "explorer/intern.h"
#include "model/delivery.h"

typedef uint64_t qs_key; /* never 0 */

enum { QS_MAX_PROCESSES = QS_MAX_CHECKED_ACTORS + 1, QS_MAX_SLOTS = 2 + 4 * QS_MAX_PROCESSES };
enum { QS_COMMONS_SLOT = 0, QS_INBOX = 1 };

typedef struct qs_span {
    unsigned first, end;
} qs_span;

typedef struct qs_space {
    const qs_model *model;
    unsigned actors;          /* the most that there can be, and the service's position */
    unsigned processes;       /* with the service, if there is one */
    unsigned stride;          /* slots for each process */
    unsigned outbox, channel; /* among a process's slots; 0 if it has none */
    unsigned slots;
    qs_span spans[QS_PARTS];
    /* A mailbox that everyone writes to can be in nearly as many orders as there are states. Then this is its
     * slot, and the last part holds its later messages, in one more slot. Otherwise 0. */
    unsigned long_queue;
    qs_order order; /* of every queue */

    unsigned reductions, symmetries;
    bool merges_stale_tokens;
    void (*forget)(qs_host *host, void *actor);
    uint64_t dead_rules, silent_rules;

    bool has_history, has_roots;
    bool is_housekeeping[QS_MAX_RULES + QS_COMMON_RULES];

    /* The properties checked, by how each is decided. */
    uint32_t by_view[QS_MAX_VIEWS], by_digests, when_quiet, screened, always;
    unsigned views, digested_views;

    qs_budget budget;
    qs_interner interner;
} qs_space;

/* Refuses bounds that the search cannot hold. */
bool qs_space_accepts(const qs_model *model, const qs_world *from, qs_error *error);
/* Those of the `allowed` reductions that are sound for the model, and can do something in it. */
unsigned qs_usable_reductions(const qs_model *model, unsigned allowed);
/* False if memory ran out. Free the space in any case. */
bool qs_space_init(qs_space *space, const qs_model *model, unsigned reductions, size_t memory,
                   unsigned threads);
void qs_space_free(qs_space *space);

static inline unsigned qs_slot_of(const qs_space *space, unsigned position)
{
    return 1 + position * space->stride;
}

static inline unsigned qs_position_of(const qs_space *space, qs_ref process)
{
    return process == QS_SERVICE ? space->actors : (unsigned)qs_index(process);
}

static inline qs_ref qs_ref_at(const qs_space *space, unsigned position)
{
    return position == space->actors ? QS_SERVICE : qs_actor_ref(position);
}

static inline bool qs_renames_tokens(const qs_space *space)
{
    return space->symmetries & QS_IN_TOKENS || space->merges_stale_tokens;
}

static inline bool qs_renames(const qs_space *space)
{
    return space->symmetries || space->merges_stale_tokens;
}

/* Whether a state's successors follow from its three parts, one at a time. */
static inline bool qs_suits_parts(const qs_space *space)
{
    return !space->has_history && !qs_renames(space) && !space->channel && !space->silent_rules;
}

static inline bool qs_is_dead_rule(const qs_space *space, int rule)
{
    return rule < QS_MAX_RULES && space->dead_rules & QS_RULE_BIT(rule);
}

static inline qs_key qs_pair(qs_id first, qs_id second)
{
    return (qs_key)first << 32 | second;
}

/* How many of a long queue's messages stay with its process. */
static inline size_t qs_front_length(size_t length)
{
    return (length + 1) / 2;
}

#endif
