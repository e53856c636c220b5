/* The transition system of the protocol as it is written. It is the innermost of every search. */
#ifndef QS_EXPLORER_STEPS_EXACT_H
#define QS_EXPLORER_STEPS_EXACT_H

#include "explorer/steps/system.h"

/* `*system` is NULL beforehand. */
void qs_open_exact_system(qs_thread *thread, qs_system **system);

/* Answers a request from the plain semantics alone, and returns who has work. */
unsigned qs_plain_successors(qs_stepper *stepper, const qs_world *world, const qs_request *request);

#endif
