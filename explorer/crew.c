#include "explorer/crew.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

typedef struct member {
    qs_crew *crew;
    pthread_t thread;
} member;

struct qs_crew {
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
    qs_crew *crew = self->crew;
    pthread_mutex_lock(&crew->lock);
    for (unsigned long done = 0;; done++) {
        while (crew->round == done)
            pthread_cond_wait(&crew->posted, &crew->lock);
        if (!crew->job)
            break;
        pthread_mutex_unlock(&crew->lock);
        crew->job(crew->context, (unsigned)(self - crew->members));
        pthread_mutex_lock(&crew->lock);
        if (--crew->working == 0)
            pthread_cond_signal(&crew->finished);
    }
    pthread_mutex_unlock(&crew->lock);
    return NULL;
}

static void post(qs_crew *crew, qs_job *job, void *context)
{
    pthread_mutex_lock(&crew->lock);
    crew->job = job;
    crew->context = context;
    crew->working = crew->size - 1;
    crew->round++;
    pthread_mutex_unlock(&crew->lock);
    pthread_cond_broadcast(&crew->posted);
}

qs_crew *qs_crew_start(unsigned size, qs_error *error)
{
    qs_crew *crew = calloc(1, sizeof *crew + size * sizeof(member));
    if (!crew) {
        qs_error_set(error, QS_NO_MEMORY, "out of memory");
        return NULL;
    }
    pthread_mutex_init(&crew->lock, NULL);
    pthread_cond_init(&crew->posted, NULL);
    pthread_cond_init(&crew->finished, NULL);
    for (crew->size = 1; crew->size < size; crew->size++) {
        member *next = &crew->members[crew->size];
        next->crew = crew;
        const int failure = pthread_create(&next->thread, NULL, serve, next);
        if (failure) {
            qs_error_set(error, QS_NO_MEMORY, "cannot start thread %u of %u: %s", crew->size + 1, size,
                         strerror(failure));
            qs_crew_stop(crew);
            return NULL;
        }
    }
    return crew;
}

void qs_crew_run(qs_crew *crew, qs_job *job, void *context)
{
    post(crew, job, context);
    job(context, 0);
    pthread_mutex_lock(&crew->lock);
    while (crew->working)
        pthread_cond_wait(&crew->finished, &crew->lock);
    pthread_mutex_unlock(&crew->lock);
}

void qs_crew_stop(qs_crew *crew)
{
    if (!crew)
        return;
    post(crew, NULL, NULL);
    for (unsigned at = 1; at < crew->size; at++)
        pthread_join(crew->members[at].thread, NULL);
    pthread_cond_destroy(&crew->finished);
    pthread_cond_destroy(&crew->posted);
    pthread_mutex_destroy(&crew->lock);
    free(crew);
}
