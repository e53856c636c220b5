/* The state graph of one model under some claims: the layers below, put together. All threads of a search
 * share it, and each explores it through a qs_expander of its own. */
#ifndef QS_EXPLORER_EXPAND_GRAPH_H
#define QS_EXPLORER_EXPAND_GRAPH_H

#include "explorer/expand/claims.h"
#include "explorer/expand/part_cache.h"
#include "explorer/steps/system.h"

typedef struct qs_graph_options {
    const qs_model *model;
    unsigned claims; /* from qs_usable_claims */
    qs_rigour rigour;
    size_t memory;
    bool expects_little; /* see qs_budget */
    unsigned threads;
    bool sees_every_situation; /* see qs_reduction_context */
    bool is_assumed;           /* likewise */
    uint64_t changed_rules;    /* likewise */
    bool tests_orbits;         /* see explorer/expand/orbit_test.h */
    bool needs_vectors;        /* the engine steps vectors itself, so no queue may be split */
} qs_graph_options;

typedef struct qs_state_graph {
    qs_space space;
    qs_step_cache steps;
    qs_judge judge;
    qs_system *system;
    qs_part_cache parts;
    unsigned claims;
    bool expands_by_parts; /* see explorer/expand/by_parts.h */
    bool tests_orbits;
    qs_cache *tested_components; /* is for that test */
    atomic_uint false_claim;     /* the first that proved false, or 0 */
    qs_error why_false;
} qs_state_graph;

/* Close the graph in any case. It also fails if a claim is plainly false, and then sets `false_claim`. */
bool qs_state_graph_open(qs_state_graph *graph, const qs_graph_options *options, qs_error *error);
void qs_state_graph_close(qs_state_graph *graph);

/* Frees what the caches have outgrown. Call it often, while no thread is expanding. */
void qs_state_graph_tidy(qs_state_graph *graph);

/* Notes that the claim is false, for the reason in `thread->error`, and gives up. */
_Noreturn void qs_refute_claim(qs_state_graph *graph, qs_thread *thread, unsigned claim);

/* QS_RULE_BIT of the rules whose steps some reduction merges into others, or never tries. */
uint64_t qs_merged_rules(const qs_state_graph *graph);
uint64_t qs_untried_rules(const qs_state_graph *graph);
/* The witnesses of the steps that some reduction has made needless. */
uint32_t qs_dropped_witnesses(const qs_state_graph *graph);

#endif
