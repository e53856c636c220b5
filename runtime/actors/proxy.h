/* A proxy is an actor that holds another on behalf of the program. To the rules it is in one long behaviour,
 * from the message that gives it its target until its handle is released. */
#ifndef QS_RUNTIME_PROXY_H
#define QS_RUNTIME_PROXY_H

#include "runtime/core/core.h"

/* What the program's other threads share with a run, and what outlives it. */
typedef struct qs_rt_gate qs_rt_gate;

qs_rt_gate *qs_rt_gate_open(qs_rt_runtime *runtime);
/* After this no other thread touches the run. */
void qs_rt_gate_close(qs_rt_gate *gate);

/* Deals with a pinned actor's next node, unless it is the one that names the target. */
bool qs_rt_proxy_intercept(qs_rt_context *host, qs_rt_actor *proxy);
/* Puts back the mail that it has set aside. */
void qs_rt_proxy_recall_mail(qs_rt_actor *proxy);
/* After a failed run: frees what other threads had sent it. */
void qs_rt_proxy_abandon(qs_rt_actor *proxy);

#endif
