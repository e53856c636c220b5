/* What a checked run does about a user's rules that crash, never return, or send messages for ever. */
#ifndef QS_RUNTIME_HOST_SUPERVISION_H
#define QS_RUNTIME_HOST_SUPERVISION_H

#include "runtime/core/core.h"

/* Runs `work` as a call of the rule, which the surrounding program may end, as model/calls.h describes. That
 * fails the run. */
void qs_rt_supervise(qs_rt_context *host, int rule, void (*work)(void *context), void *context);

/* The program has spawned or sent, which gives the protocol reason to send messages. */
void qs_rt_note_act(qs_rt_runtime *runtime);

/* A user's rule has taken a message. Fails the run once the program's acts cannot account for so many. */
void qs_rt_note_signal(qs_rt_context *host, int rule);

#endif
