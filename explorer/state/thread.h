/* What one thread needs in order to work on states: the space, scratch memory, and a way to give up. Every
 * function that takes a qs_thread runs under qs_guarded on its pool. It gives up if memory runs out or if the
 * protocol's code misbehaves. */
#ifndef QS_EXPLORER_STATE_THREAD_H
#define QS_EXPLORER_STATE_THREAD_H

#include "explorer/state/space.h"
#include "explorer/support/buffer.h"
#include "model/firing.h"

typedef struct qs_thread {
    qs_space *space;
    const qs_layout *layout; /* the space's */
    qs_interner *interner;   /* likewise */
    qs_allotment allotment;
    bool missed_canonical_form; /* see qs_canonicalise */
    bool met_new_view;          /* the judge sets it when the views show it something new */

    qs_pool pool; /* is reset between states */
    qs_text bytes;
    qs_error error;
} qs_thread;

void qs_thread_init(qs_thread *thread, qs_space *space);
void qs_thread_free(qs_thread *thread);

/* Gives up unless a call that took `&thread->error` has succeeded. */
void qs_must(qs_thread *thread, bool succeeded);
_Noreturn void qs_thread_fail(qs_thread *thread, qs_cause cause, const char *format, ...) QS_PRINTF(3, 4);

/* Runs `work`, and is false if the protocol's code failed in it: `thread->error` then says how. After any
 * other error, such as running out of memory, it gives up. */
bool qs_attempt(qs_thread *thread, void (*work)(void *context), void *context);

qs_id qs_intern(qs_thread *thread, qs_kind kind, const uint32_t *words, size_t length);
/* A record of `summary` and then of `thread->bytes`, which is emptied. */
qs_id qs_intern_bytes(qs_thread *thread, qs_kind kind, uint32_t summary);

/* A new cache, which lasts as long as the space. */
qs_cache *qs_new_cache(qs_thread *thread);

/* A host with no objects and no budgets, for work on one process or message. */
qs_host qs_lone_host(qs_thread *thread, qs_ref self);

#endif
