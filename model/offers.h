/* Running a rule's `choose` once for each way in which it can pick. */
#ifndef QS_MODEL_OFFERS_H
#define QS_MODEL_OFFERS_H

#include "model/firing.h"

/* `is_void`: a pick had nothing to pick from, so these arguments are no step. False ends the visits. */
typedef bool qs_offer_visitor(void *context, const qs_args *args, bool is_void);

/* Visits what `choose` offers, and returns whether it called qs_pick_below itself. The host is left probing.
 * If the host has no world, then a call of qs_unshared by `choose` or by the visitor is a pick too, and both
 * answers are tried. */
bool qs_each_offer(qs_host *host, const qs_rule *rule, const void *self, qs_choosing choosing,
                   uint64_t *random, qs_offer_visitor *visit, void *context);

/* The pick behind qs_unshared: whether to assume that the object is shared. */
bool qs_pick_shared(qs_host *host);

#endif
