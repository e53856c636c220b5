/* Threads that all run the same job. Between jobs only the caller runs, and it sees all that they wrote. */
#ifndef QS_EXPLORER_SUPPORT_THREAD_POOL_H
#define QS_EXPLORER_SUPPORT_THREAD_POOL_H

#include "model/error.h"

typedef struct qs_thread_pool qs_thread_pool;
typedef void qs_job(void *context, unsigned member);

/* The caller is member 0. */
qs_thread_pool *qs_thread_pool_start(unsigned size, qs_error *error);
void qs_thread_pool_run(qs_thread_pool *threads, qs_job *job, void *context);
void qs_thread_pool_stop(qs_thread_pool *threads);

#endif
