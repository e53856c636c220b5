/* The part of every step's guard that no protocol writes. */
#ifndef QS_MODEL_GUARD_H
#define QS_MODEL_GUARD_H

#include "model/firing.h"
#include "model/step.h"

/* Why the process cannot take any rule of the protocol, or NULL. */
const char *qs_process_refusal(const qs_process *process);

/* Why the step is not enabled, whatever its rule's own guard says, or NULL. */
const char *qs_common_refusal(const qs_world *world, const qs_step *step);

/* Moves the message that a step of the service takes to the head of its mailbox, and returns the step as it
 * then is. The mailbox reduction allows this and no delivery does, so it is only for showing what a reduced
 * search found. */
qs_step qs_let_overtake(qs_world *world, const qs_step *step);

/* Runs the step's rule, which is of interface 2, with picks from the source, and makes those the step's
 * arguments. They are taken from the pool. Returns why the step is not enabled, or NULL. */
struct qs_pick_source;
const char *qs_take_picks(const qs_world *world, qs_pool *pool, struct qs_pick_source *source, qs_step *step);

/* A host in which `self` runs rules on this world. */
qs_host qs_host_for(const qs_world *world, qs_pool *pool, qs_ref self);

#endif
