/* The parts of taking a step that are the same for every collector. */
#ifndef QS_RUNTIME_STEPS_H
#define QS_RUNTIME_STEPS_H

#include "runtime/core/core.h"

static inline qs_ref qs_rt_process_ref(const qs_rt_context *host)
{
    return host->self == host->runtime->service ? QS_SERVICE : qs_rt_actor_ref(host->self);
}

/* -1 if it takes no message. */
int qs_rt_kind_taken_by(const qs_rt_context *host, int rule);

/* A step that had to be taken was refused. */
_Noreturn void qs_rt_fail_step(qs_rt_context *host, int rule);
_Noreturn void qs_rt_fail_collection(qs_rt_context *host, const qs_rt_actor *actor);

/* No rule takes the next message, of this kind. */
_Noreturn void qs_rt_fail_taking(qs_rt_context *host, int kind, bool has_rule);
/* The state names an actor that the rules do not know it to hold. */
_Noreturn void qs_rt_fail_holding(qs_rt_context *host);

/* A user's rule may collect at any time. An actor that has collected itself is freed when it next rests. */
void qs_rt_bury_for_user(qs_rt_context *host);
/* Frees the actors that the last rule collected, or leaves that to their holders. */
void qs_rt_bury_doomed(qs_rt_context *host);

/* Plants the trial's fault, if it is one that strikes a mailbox, in the mail that has been taken. */
void qs_rt_spoil_mail(qs_rt_context *host, qs_rt_actor *actor);

/* The members of `left` that `right` lacks. */
qs_set qs_rt_difference(qs_rt_context *host, const qs_set *left, const qs_set *right);

#endif
