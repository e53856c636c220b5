/* Running a rule's `choose` once for each way in which it can pick. */
#ifndef QS_MODEL_OFFERS_H
#define QS_MODEL_OFFERS_H

#include "model/firing.h"

/* What a `choose` was seen to do. */
enum qs_habit {
    QS_PICKS_NUMBERS = 1, /* it calls qs_pick_below itself */
    QS_ASKS_IF_ANY_WILL_DO = 2,
};

/* `is_void`: a pick had nothing to pick from, so these arguments are no step. False ends the visits. */
typedef bool qs_offer_visitor(void *context, const qs_args *args, bool is_void);

/* Visits what `choose` offers, and returns its habits. The host is left probing. If the host has no world,
 * then a call of qs_unshared by `choose` or by the visitor is a pick too, and both answers are tried. */
unsigned qs_each_offer(qs_host *host, const qs_rule *rule, const void *self, qs_choosing choosing,
                       uint64_t *random, qs_offer_visitor *visit, void *context);

/* The pick behind qs_unshared: whether to assume that the object is shared. */
bool qs_pick_shared(qs_host *host);

#endif
