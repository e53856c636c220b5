/* Reductions for a protocol that declares none. One that changes another inherits that one's declarations.
 * Any other is guessed to be symmetric in its actors, and to have silent steps. Nobody has claimed these, so
 * they are tested in full, and are dropped without a warning. */
#ifndef QS_EXPLORER_DRIVER_ASSUMPTIONS_H
#define QS_EXPLORER_DRIVER_ASSUMPTIONS_H

#include "explorer/expand/claims.h"

typedef struct qs_assumptions {
    /* The model that is searched, whose spec has the assumed declarations. */
    qs_model model;
    qs_spec spec;
    qs_reducible reducible;
    const char *parent;      /* the name of the protocol that they come from, or NULL if they are guessed */
    uint64_t changed_rules;  /* QS_RULE_BIT of those that are not the parent's */
    bool are_made;           /* otherwise the model is as it was given */
    bool has_new_properties; /* nobody has said that the checked properties are symmetric */
    unsigned withheld;       /* the parent's reductions that such properties might make unsound */
} qs_assumptions;

/* `known` ends with NULL, and has the protocols that this one may be a change of. */
void qs_assume(qs_assumptions *assumed, const qs_model *model, const qs_spec *const *known);

#endif
