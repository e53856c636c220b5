/* One thread's way through a state graph. This is what an engine sits on: it turns keys into the keys of
 * their successors, and reports the states that break a property. It also tests the protocol's claims as it
 * goes. Each function runs under qs_guarded on `expander->thread.pool`. */
#ifndef QS_EXPLORER_EXPAND_EXPANDER_H
#define QS_EXPLORER_EXPAND_EXPANDER_H

#include "explorer/expand/claim_tests.h"
#include "explorer/expand/expansion.h"

typedef struct qs_expander {
    _Alignas(64) qs_state_graph *graph;
    qs_thread thread;
    qs_stepper stepper;
    qs_part_reader parts;
    qs_tester tester;
    qs_expansion out;
    qs_decoded decoded;
    /* The engine sets it if it will drop the successors. No rule is then run, unless a property must know
     * whether the state is quiet. */
    bool only_judges;
} qs_expander;

void qs_expander_init(qs_expander *expander, qs_state_graph *graph);
void qs_expander_free(qs_expander *expander);

/* The key that stands for a world in this graph. */
qs_key qs_key_of(qs_expander *expander, const qs_world *world);

/* Adds the states' successors, violations and steps to `expander->out`. It resets the thread's pool. */
void qs_expand(qs_expander *expander, const qs_key *states, size_t count);

/* Adds only successors, of a state that has been expanded before. It resets the thread's pool. */
void qs_expand_again(qs_expander *expander, qs_key state, qs_wanted wanted);

/* Adds the successors that differ from the state, and a qs_label for each. The graph has no reduction. This
 * and the next two reset the thread's pool. */
void qs_expand_with_labels(qs_expander *expander, qs_key state, qs_buffer *labels);
/* Whether the search goes no further from the state: it is outside the constraint, or a rule has refuted. */
bool qs_is_dead_end(qs_expander *expander, qs_key state);
/* See qs_evaluate_leads_to_predicate. */
bool qs_leads_to_predicate_holds(qs_expander *expander, qs_key state, int property, bool is_consequence);

/* Call it before a verdict of "holds". It gives up if a property has changed a world that it was given. */
void qs_finish_expanding(qs_expander *expander);

qs_coverage qs_coverage_of(const qs_expander *expander);

#endif
