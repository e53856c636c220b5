/* What qs_define makes of a definition: a qs_spec like any other, and beside it all that a qs_spec has no
 * member for. */
#ifndef QS_MODEL_DEFINED_H
#define QS_MODEL_DEFINED_H

#include "model/definition.h"
#include "model/model.h"

enum { QS_MOST_DECLARATIONS = 256, QS_LONGEST_NAME = 63, QS_MAX_VARIANTS = 64, QS_MOST_MEMBERS = 48 };

typedef struct qs_fairness {
    const char *name;
    uint64_t rules; /* QS_RULE_BIT of each */
    bool for_each_process;
} qs_fairness;

/* It follows the protocol's own members in the shared state. */
typedef struct qs_cluster {
    qs_map placement; /* of qs_placement */
    qs_set halted_nodes, cut_off_nodes;
} qs_cluster;

typedef struct qs_placement {
    qs_ref actor, node;
} qs_placement;

typedef struct qs_defined {
    qs_protocol protocol;
    qs_spec spec;
    qs_definition definition; /* with what it inherits */

    /* The declarations of each kind, in the order of the table that they fill. */
    const qs_declaration *declared[QS_A_WITNESS + 1][QS_MAX_VARIANTS + 1];
    int counts[QS_A_WITNESS + 1];

    qs_rule rules[QS_MAX_RULES + 1];
    qs_message_kind messages[QS_MAX_MESSAGE_KINDS + 1];
    qs_bound_info bounds[QS_MAX_BOUNDS + 1];
    const qs_declaration *bound_sources[QS_MAX_BOUNDS];
    qs_variant_info variants[QS_MAX_VARIANTS + 1];
    const char *witnesses[QS_MAX_WITNESSES + 1];
    qs_fairness fairness[QS_MAX_FAIRNESS + 1];

    /* The properties come first. The constraints and the witnesses that have predicates fill the table from
     * its end, where no list shows them, so that one mask can ask for them all to be evaluated. Such a
     * witness "holds" until it is seen. */
    qs_property properties[QS_MAX_PROPERTIES];
    const qs_declaration *property_sources[QS_MAX_PROPERTIES];
    uint32_t leads_to, constraints, state_witnesses;
    int witness_of[QS_MAX_PROPERTIES];
    uint32_t required_witnesses;

    /* The named services, and then the shared state, which is kept as a service that has no rules. */
    qs_named_type services[QS_MAX_SERVICES + 1];
    const char *service_names[QS_MAX_SERVICES + 1];
    size_t service_count;
    qs_ref shared; /* QS_NONE if there is none */
    qs_record shared_shape;
    qs_field shared_fields[QS_MOST_MEMBERS + 4];
    int nodes_bound, halts_bound, cuts_bound; /* each is 0 if there is none */
    int start_rule;

    /* The nearest base that declares reductions and has the same types, or NULL; and the mask of the
     * predicates that are its own or its bases'. */
    const qs_definition *reducible_base;
    uint32_t base_predicates;
    uint64_t rules_beyond_base; /* QS_RULE_BIT of each rule that is not */

    char names[QS_MOST_DECLARATIONS][QS_LONGEST_NAME + 1];
    size_t name_count;
} qs_defined;

/* The `start` of every such protocol, by which it is known. It does nothing: the rule START does the work. */
void qs_leave_unstarted(qs_host *host, void *first_actor);

/* NULL for a protocol of interface 1. */
static inline const qs_defined *qs_defined_of(const qs_protocol *protocol)
{
    return protocol->start == qs_leave_unstarted ? (const qs_defined *)protocol : NULL;
}

/* For a protocol that is known to be of interface 2, as one with a leads-to is. The list ends with a zeroed
 * one. */
static inline const qs_fairness *qs_fairness_of(const qs_protocol *protocol)
{
    return ((const qs_defined *)protocol)->fairness;
}

/* The place of a declaration in its table, or -1. A copy from another source file counts as the same. */
int qs_declaration_index(const qs_defined *defined, const qs_declaration *declaration);

/* These take a protocol of either interface. */

/* The shared state is among the services, and the nodes are not. */
size_t qs_service_count(const qs_protocol *protocol);
const char *qs_service_name(const qs_protocol *protocol, size_t number);
size_t qs_nodes_in(const qs_model *model);

static inline qs_ref qs_shared_ref(const qs_protocol *protocol)
{
    return qs_defined_of(protocol) ? qs_defined_of(protocol)->shared : QS_NONE;
}

/* The checked properties that are about runs, and those that are about states. */
static inline uint32_t qs_liveness_checked(const qs_model *model)
{
    return qs_defined_of(model->protocol) ? model->properties & qs_defined_of(model->protocol)->leads_to : 0;
}

static inline uint32_t qs_invariants_checked(const qs_model *model)
{
    return model->properties & ~qs_liveness_checked(model);
}

static inline uint32_t qs_constraints_of(const qs_model *model)
{
    return qs_defined_of(model->protocol) ? qs_defined_of(model->protocol)->constraints : 0;
}

/* The witnesses that have predicates and that a check looks for, as a mask of properties. */
uint32_t qs_sought_witnesses(const qs_model *model);
/* Turns such a mask into QS_BIT of each witness. */
uint32_t qs_witnesses_among(const qs_model *model, uint32_t properties);
/* The predicate of the model's goal, as a mask of properties; 0 if it has none. */
uint32_t qs_goal_predicate(const qs_model *model);
/* It is empty for interface 1, where a witness's name is a sentence. */
const char *qs_witness_summary(const qs_model *model, int witness);

#endif
