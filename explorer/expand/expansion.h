/* What expanding states gives. It piles up until an engine takes it away. */
#ifndef QS_EXPLORER_EXPAND_EXPANSION_H
#define QS_EXPLORER_EXPAND_EXPANSION_H

#include "explorer/state/key.h"
#include "model/evaluate.h"

typedef struct qs_tally {
    uint64_t fired[QS_MAX_RULES + QS_COMMON_RULES];
    uint64_t merged_rules; /* QS_RULE_BIT of those that also fired uncounted, inside other steps */
    uint64_t cut_off; /* the states outside the constraint, which are stored and judged, but not expanded */
    uint32_t witnesses;
    bool met_quiet_state;
} qs_tally;

static inline void qs_tally_add(qs_tally *sum, const qs_tally *more)
{
    for (int rule = 0; rule < QS_MAX_RULES + QS_COMMON_RULES; rule++)
        sum->fired[rule] += more->fired[rule];
    sum->merged_rules |= more->merged_rules;
    sum->cut_off += more->cut_off;
    sum->witnesses |= more->witnesses;
    sum->met_quiet_state |= more->met_quiet_state;
}

typedef struct qs_violation {
    qs_key state;
    int property; /* the first that it breaks */
} qs_violation;

typedef struct qs_expansion {
    qs_buffer successors; /* of qs_key */
    qs_buffer violations; /* of qs_violation */
    qs_tally tally;
    qs_key current; /* the state that is being expanded, and so the one at fault if that gives up */
} qs_expansion;

/* Who takes a step of the graph, by which rule. */
typedef struct qs_label {
    uint8_t rule, process; /* the second is a position */
} qs_label;

/* What is known of a state once it has been expanded. */
typedef struct qs_judgement {
    uint32_t failed; /* QS_BIT of each of the spec's properties */
    bool is_quiet;
    bool is_cut_off; /* by the constraint */
    bool lacks_successors;
} qs_judgement;

#endif
