#include "explorer/support/thread_pool.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

typedef struct member {
    qs_thread_pool *threads;
    pthread_t thread;
} member;

struct qs_thread_pool {
    pthread_mutex_t lock;
    pthread_cond_t posted, finished;
    qs_job *job; /* NULL tells the members to leave */
    void *context;
    unsigned long round;
    unsigned size, working;
    member members[];
};

static void *serve(void *context)
{
    const member *self = context;
    qs_thread_pool *threads = self->threads;
    pthread_mutex_lock(&threads->lock);
    for (unsigned long done = 0;; done++) {
        while (threads->round == done)
            pthread_cond_wait(&threads->posted, &threads->lock);
        if (!threads->job)
            break;
        pthread_mutex_unlock(&threads->lock);
        threads->job(threads->context, (unsigned)(self - threads->members));
        pthread_mutex_lock(&threads->lock);
        if (--threads->working == 0)
            pthread_cond_signal(&threads->finished);
    }
    pthread_mutex_unlock(&threads->lock);
    return NULL;
}

static void post(qs_thread_pool *threads, qs_job *job, void *context)
{
    pthread_mutex_lock(&threads->lock);
    threads->job = job;
    threads->context = context;
    threads->working = threads->size - 1;
    threads->round++;
    pthread_mutex_unlock(&threads->lock);
    pthread_cond_broadcast(&threads->posted);
}

qs_thread_pool *qs_thread_pool_start(unsigned size, qs_error *error)
{
    qs_thread_pool *threads = calloc(1, sizeof *threads + size * sizeof(member));
    if (!threads) {
        qs_error_set(error, QS_NO_MEMORY, "out of memory");
        return NULL;
    }
    pthread_mutex_init(&threads->lock, NULL);
    pthread_cond_init(&threads->posted, NULL);
    pthread_cond_init(&threads->finished, NULL);
    for (threads->size = 1; threads->size < size; threads->size++) {
        member *next = &threads->members[threads->size];
        next->threads = threads;
        const int failure = pthread_create(&next->thread, NULL, serve, next);
        if (failure) {
            qs_error_set(error, QS_NO_MEMORY, "cannot start thread %u of %u: %s", threads->size + 1, size,
                         strerror(failure));
            qs_thread_pool_stop(threads);
            return NULL;
        }
    }
    return threads;
}

void qs_thread_pool_run(qs_thread_pool *threads, qs_job *job, void *context)
{
    post(threads, job, context);
    job(context, 0);
    pthread_mutex_lock(&threads->lock);
    while (threads->working)
        pthread_cond_wait(&threads->finished, &threads->lock);
    pthread_mutex_unlock(&threads->lock);
}

void qs_thread_pool_stop(qs_thread_pool *threads)
{
    if (!threads)
        return;
    post(threads, NULL, NULL);
    for (unsigned at = 1; at < threads->size; at++)
        pthread_join(threads->members[at].thread, NULL);
    pthread_cond_destroy(&threads->finished);
    pthread_cond_destroy(&threads->posted);
    pthread_mutex_destroy(&threads->lock);
    free(threads);
}
