#include "explorer/sets/visit.h"
#include "model/clock.h"
#include "model/random.h"

#include <pthread.h>

enum { TAKEN_AT_ONCE = 512, STATE_WORK = 50 };
static const double seconds_between_pauses = 0.1;

typedef struct visit_job {
    qs_visitors *visitors;
    qs_mdd set;
    bool is_sample;
    qs_state_visitor *visit;
    void *context;
    double pause_at;
    _Atomic uint64_t next, end; /* states are numbered in the diagram's order */

    pthread_mutex_t lock; /* over the rest, and over lowering `end` */
    int answer;
    bool has_failed;
    qs_error error;
} visit_job;

typedef struct cursor {
    visit_job *job;
    qs_expander *expander;
    uint64_t number, end;
    int answer;
    const qs_edge *edges[QS_MOST_LEVELS], *ends[QS_MOST_LEVELS];
    qs_sequence state;
    qs_vector vector;
} cursor;

void qs_random_member(const qs_forest *forest, qs_mdd set, uint64_t seed, qs_sequence *state)
{
    for (qs_local *next = state->at; set > QS_END; next++) {
        const qs_edge *edge = forest->edges + set + qs_random_below(&seed, qs_width(forest, set));
        *next = edge->value;
        set = edge->child;
    }
}

static inline void take_edge(cursor *own, unsigned level, const qs_edge *edge)
{
    own->edges[level] = edge;
    own->state.at[level] = edge->value;
    qs_put_local(own->job->visitors->locals, edge->value, &own->vector);
}

static void descend(cursor *own, unsigned level, qs_mdd node, qs_count128 skipped)
{
    const qs_forest *forest = own->job->visitors->forest;
    for (; node > QS_END; node = own->edges[level++]->child) {
        const qs_edge *edge = forest->edges + node;
        own->ends[level] = edge + qs_width(forest, node);
        for (; skipped && skipped >= qs_known_size(forest, edge->child); edge++)
            skipped -= qs_known_size(forest, edge->child);
        take_edge(own, level, edge);
    }
}

static void advance(cursor *own)
{
    unsigned level = own->job->visitors->locals->level_count - 1;
    while (own->edges[level] + 1 == own->ends[level])
        level--;
    take_edge(own, level, own->edges[level] + 1);
    descend(own, level + 1, own->edges[level]->child, 0);
}

static void visit_share(void *context)
{
    cursor *own = context;
    const visit_job *job = own->job;
    qs_pool *pool = &own->expander->thread.pool;
    for (const uint64_t first = own->number; own->number < own->end; own->number++) {
        if (job->is_sample) {
            qs_random_member(job->visitors->forest, job->set, qs_mix(own->number), &own->state);
            own->vector = qs_vector_of(job->visitors->locals, &own->state);
        } else if (own->number == first) {
            descend(own, 0, job->set, first);
        } else {
            advance(own);
        }
        own->answer = job->visit(job->context, own->expander, &own->state, &own->vector);
        if (pool->is_used)
            qs_pool_reset(pool);
        if (own->answer != QS_GO_ON)
            return;
    }
}

static void end_early(const cursor *own, bool has_failed)
{
    visit_job *job = own->job;
    pthread_mutex_lock(&job->lock);
    if (own->number < atomic_load(&job->end)) {
        atomic_store(&job->end, own->number);
        job->answer = own->answer;
        job->has_failed = has_failed;
        job->error = own->expander->thread.error;
        job->visitors->last = own->state;
    }
    pthread_mutex_unlock(&job->lock);
}

static void visit_until_pause(void *context, unsigned member)
{
    visit_job *job = context;
    cursor own = {job, &job->visitors->expanders[member], .answer = QS_GO_ON};
    qs_thread *thread = &own.expander->thread;
    do {
        const uint64_t end = atomic_load(&job->end);
        own.number = atomic_fetch_add(&job->next, TAKEN_AT_ONCE);
        own.end = own.number + TAKEN_AT_ONCE < end ? own.number + TAKEN_AT_ONCE : end;
        if (own.number >= end)
            return;
        const bool has_failed = !qs_guarded(&thread->pool, visit_share, &own, &thread->error);
        thread->bytes.length = 0;
        if (has_failed || own.answer != QS_GO_ON)
            end_early(&own, has_failed);
    } while (qs_now() < job->pause_at);
}

int qs_visit(qs_visitors *visitors, qs_mdd set, uint64_t samples, qs_state_visitor *visit, void *context)
{
    qs_forest *forest = visitors->forest;
    const uint64_t size = qs_capped(qs_mdd_size(forest, set)), count = samples && size ? samples : size;
    visit_job job = {
        visitors,          set, samples != 0, visit, context, .end = count, .lock = PTHREAD_MUTEX_INITIALIZER,
        .answer = QS_GO_ON};
    while (atomic_load(&job.next) < atomic_load(&job.end)) {
        job.pause_at = qs_now() + seconds_between_pauses;
        if (count > TAKEN_AT_ONCE)
            qs_thread_pool_run(visitors->threads, visit_until_pause, &job);
        else
            visit_until_pause(&job, 0);
        if (job.answer == QS_GO_ON && !job.has_failed)
            forest->look(forest->context);
    }
    forest->work += STATE_WORK * atomic_load(&job.end);
    visitors->has_failed_at_last = job.has_failed;
    if (job.has_failed)
        qs_give_up(&forest->thread->pool, &job.error);
    return job.answer;
}
