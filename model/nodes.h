/* Nodes and faults, as the rest of the library needs them. model/actions.h has what a protocol may call. */
#ifndef QS_MODEL_NODES_H
#define QS_MODEL_NODES_H

#include "model/defined.h"

/* The rules and budgets that `.faults` can add, up to a NULL; and the member of qs_faults that adds one. */
const qs_declaration *const *qs_fault_declarations(void);
unsigned qs_fault_of(const qs_declaration *declaration);
const qs_declaration *qs_halts_budget(void);
const qs_declaration *qs_cuts_budget(void);

static inline bool qs_is_node_fault(const qs_declaration *declaration)
{
    return qs_fault_of(declaration) & (QS_NODES_HALT | QS_NODES_ARE_CUT_OFF);
}

static inline bool qs_is_message_fault(const qs_declaration *declaration)
{
    return qs_fault_of(declaration) & QS_MESSAGES_DROP;
}

/* These run before and after the body of each rule. The first ends it if its node has halted. The second puts
 * new actors on their parent's node. */
void qs_require_running_node(qs_host *host);
void qs_apply_placement(qs_host *host);

/* Whether a message that the host's process sends now will arrive, or vanishes at a cut. */
bool qs_gets_through(qs_host *host, qs_ref to);

/* Raises what is spent of the faults' budgets to the number of faults that the world shows. Rules look for a
 * fault only once some of its budget is spent. */
void qs_count_faults(const qs_world *world, qs_int *spent);

#endif
