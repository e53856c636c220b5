/* Whether one run breaks a leads-to, by the plain semantics alone. */
#ifndef QS_MODEL_LIVENESS_H
#define QS_MODEL_LIVENESS_H

#include "model/step.h"

/* Evaluates the leads-to's second predicate if `is_consequence`, and otherwise its first. */
bool qs_evaluate_leads_to_predicate(qs_host *host, int property, bool is_consequence);

/* The run takes the steps from `first`, and then repeats those after the first `loop` for ever. If there are
 * none, it stays in its last state. `*breaks` becomes whether that run exists, is fair, and breaks the
 * property. `why`, unless NULL, gains the reason in either case. */
bool qs_lasso_breaks(const qs_world *first, const qs_steps *steps, size_t loop, int property, bool *breaks,
                     qs_text *why, qs_error *error);

#endif
