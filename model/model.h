/* A spec with its options fixed: exactly what one verdict is about. */
#ifndef QS_MODEL_MODEL_H
#define QS_MODEL_MODEL_H

#include "model/spec.h"
#include "model/text.h"

enum { QS_LOSES_NOTHING = -1 };

struct qs_model {
    const qs_spec *spec;
    const qs_protocol *protocol;
    qs_int bounds[QS_MAX_BOUNDS];
    unsigned bounds_named; /* QS_BIT of each that is not at its default by omission */
    qs_delivery delivery;
    int variant;
    int lose;     /* a message kind, or QS_LOSES_NOTHING */
    bool crash;   /* whether one actor may crash */
    uint8_t goal; /* one more than the witness that a search is to reach, in place of properties; or 0 */
    bool ignores_asserts; /* a search passes over the states in which a rule has called qs_refute */
    uint32_t properties;  /* QS_BIT of each one checked */
    bool properties_named;
    bool settles; /* whether the property that every protocol has is checked too */
    int rule_count, bound_count, property_count, message_count, variant_count, witness_count, view_count;
};

/* Checks that the spec is well formed, and sets every option to its default. */
bool qs_model_init(qs_model *model, const qs_spec *spec, qs_error *error);

/* Sets one option from text: a bound, "delivery", "variant", "lose", "crash" (0 or 1), "reach" or "property".
 * Letter case is ignored. The first "property" replaces the defaults, and later ones add to it. The error for
 * an unknown name or value lists the valid ones. */
bool qs_model_set(qs_model *model, const char *option, const char *value, qs_error *error);

/* Calls `visit` with each option, such that qs_model_set rebuilds the model from them. */
void qs_model_options(const qs_model *model,
                      void (*visit)(void *context, const char *option, const char *value), void *context);

/* "mac --actors 3 --sends 1 --payload 1 --delivery atomic", with other options if they are not defaults. */
void qs_model_print(qs_text *text, const qs_model *model);

/* The index of a bound, or of one of the spec's properties; or -1. */
int qs_model_bound(const qs_model *model, const char *name);
int qs_model_property(const qs_model *model, const char *name);

/* After the spec's properties comes "settles", at the index `property_count`. It is about runs, not states,
 * so only qs_check tests it. Then comes "asserts", which fails once a rule has called qs_refute, and is
 * always checked. Last comes the goal, which "fails" where it is reached. These three functions take those
 * indexes too. */
const char *qs_property_name(const qs_model *model, int property);
const char *qs_property_summary(const qs_model *model, int property);
bool qs_model_checks(const qs_model *model, int property);

bool qs_model_has_history(const qs_model *model);
const char *qs_model_variant_name(const qs_model *model);
const char *qs_delivery_name(qs_delivery delivery);

/* After the protocol's rules come the steps that every protocol has. */
enum { QS_FLUSH, QS_LOSE, QS_CRASH, QS_COMMON_RULES };

static inline int qs_common_rule(const qs_model *model, int which)
{
    return model->rule_count + which;
}

const char *qs_rule_name(const qs_model *model, int rule);

#endif
