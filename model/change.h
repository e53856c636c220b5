/* A protocol that differs from another in a few rules or properties. */
#ifndef QS_MODEL_CHANGE_H
#define QS_MODEL_CHANGE_H

#include "model/spec.h"

#define QS_RULES(...) ((const qs_rule[]){__VA_ARGS__, {0}})
#define QS_PROPERTIES(...) ((const qs_property[]){__VA_ARGS__, {0}})

typedef struct qs_change {
    const char *name;
    const char *summary; /* may be NULL, like each member below */
    /* Each names a rule of the base, and replaces those of its `summary`, `fire` and `choose` that it sets.
     */
    const qs_rule *replace;
    const qs_rule *add;
    const qs_property *properties; /* added to the base's */
    /* If it is NULL, `check` tries the declarations of a built-in base, and keeps those that pass. */
    const struct qs_reducible *reducible;
} qs_change;

typedef struct qs_changed {
    qs_spec spec;
    qs_protocol protocol;
    qs_rule rules[QS_MAX_RULES + 1];
    qs_property properties[QS_MAX_PROPERTIES + 1];
} qs_changed;

/* The result lives in `changed`. */
const qs_spec *qs_change_spec(const qs_spec *base, const qs_change *change, qs_changed *changed,
                              qs_error *error);

#endif
