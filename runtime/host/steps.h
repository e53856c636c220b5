/* The parts of taking a step that are the same for every collector. */
#ifndef QS_RUNTIME_STEPS_H
#define QS_RUNTIME_STEPS_H

#include "runtime/core/core.h"

static inline qs_ref qs_rt_process_ref(const qs_rt_context *host)
{
    return host->self == host->runtime->service ? QS_SERVICE : qs_rt_actor_ref(host->self);
}

bool qs_rt_rule_takes(const qs_rt_context *host, int rule);

/* A step that had to be taken was refused. */
_Noreturn void qs_rt_fail_step(qs_rt_context *host, int rule);
_Noreturn void qs_rt_fail_collection(qs_rt_context *host, const qs_rt_actor *actor);

/* Frees the actors that the last rule collected, or leaves that to their holders. */
void qs_rt_bury_doomed(qs_rt_context *host);

/* Plants the trial's fault, if it is one that strikes a mailbox, in the mail that has been taken. */
void qs_rt_spoil_mail(qs_rt_context *host, qs_rt_actor *actor);

/* The members of `left` that `right` lacks. */
qs_set qs_rt_difference(qs_rt_context *host, const qs_set *left, const qs_set *right);

#endif
