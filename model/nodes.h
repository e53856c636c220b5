/* Nodes and faults, as the rest of the library needs them. model/actions.h has what a protocol may call. */
#ifndef QS_MODEL_NODES_H
#define QS_MODEL_NODES_H

#include "model/defined.h"

/* Fills in the shape of the shared state: the protocol's members, and then a qs_cluster if it has nodes. */
void qs_describe_shared_state(qs_defined *made);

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
 * new actors on their parent's node, and removes the messages that cannot get through. */
void qs_require_running_node(qs_host *host);
void qs_apply_placement(qs_host *host);

#endif
