/* The steps of local states, learnt from the cache of effects as each is first met in a context.
 *
 * A step changes its own level, and may edit others. Those edits form two chains, each of which starts at the
 * nearest level: one goes down, and one goes up and ends in any new context. A step that asks whether objects
 * are shared also has a guard, which is a chain of tests from the top down. Equal chains have equal numbers,
 * and 0 is the empty one. */
#ifndef QS_EXPLORER_SETS_RELATION_H
#define QS_EXPLORER_SETS_RELATION_H

#include "explorer/sets/locals.h"
#include "explorer/steps/moves.h"

typedef uint32_t qs_chain;

typedef struct qs_chain_link {
    uint16_t level;
    bool is_test;
    uint32_t content; /* the id of the edits or of the test; at level 0, the new context */
    qs_chain next;
} qs_chain_link;

typedef enum qs_work_done {
    QS_NO_WORK,  /* it is no housekeeping, or changes nothing */
    QS_MAY_WORK, /* it only collects actors, which may have been collected already */
    QS_DOES_WORK,
} qs_work_done;

typedef struct qs_transition {
    qs_local to;
    qs_chain up, down, guard;
    uint32_t witnesses;
    uint8_t rule, work;
} qs_transition;

/* The transitions of one local state in one context: those from `first` up to `end`. */
typedef struct qs_row {
    qs_local context, from;
    uint32_t first, end;
} qs_row;

typedef struct qs_relation {
    qs_forest *forest;
    qs_locals *locals;
    qs_stepper *stepper;
    qs_buffer links, transitions, rows;
    qs_buffer latest_rows; /* of qs_row, for each local state */
    qs_buffer guards;      /* of qs_mdd, for each context: a node whose values are the guards met there */
    qs_table link_numbers, row_numbers, edited, applied;

    /* Whoever goes down a diagram keeps the local states above here. If a rule fails, this is completed to a
     * state in which it does, and `has_failed_at_trail` is true. */
    qs_sequence trail;
    bool has_failed_at_trail;
} qs_relation;

void qs_relation_init(qs_relation *relation, qs_forest *forest, qs_locals *locals, qs_stepper *stepper);
void qs_relation_free(qs_relation *relation, qs_budget *budget);

qs_row qs_learn_row(qs_relation *relation, qs_local context, const qs_edge *edge);

/* The row of the edge's local state. */
static inline qs_row qs_row_of(qs_relation *relation, qs_local context, const qs_edge *edge)
{
    const qs_row latest = *QS_OF_LOCAL(relation->locals, &relation->latest_rows, qs_row, edge->value);
    return latest.context == context ? latest : qs_learn_row(relation, context, edge);
}

static inline qs_transition qs_transition_at(const qs_relation *relation, uint32_t at)
{
    return QS_ITEM(&relation->transitions, qs_transition, at);
}

static inline qs_chain_link qs_link_of(const qs_relation *relation, qs_chain chain)
{
    return QS_ITEM(&relation->links, qs_chain_link, chain);
}

/* Whether no step is taken in the context, since a rule has refuted or reached the goal. */
bool qs_is_final_context(const qs_relation *relation, qs_local context);

/* A node whose values are the guards of the rows that have been learnt in the context. */
qs_mdd qs_guards_in(qs_relation *relation, qs_local context);

/* What the link makes of a local state of its level; 0 if it is a test that fails. */
qs_local qs_follow_link(qs_relation *relation, qs_chain_link link, qs_local local);
/* What a chain that goes down makes of each member of a node. */
qs_mdd qs_follow_chain(qs_relation *relation, qs_chain chain, qs_mdd node);

#endif
