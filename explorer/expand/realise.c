/* One step between stored states may need extra real steps first: merged ones, or ones that leave the key as
 * it is. This searches breadth first among the worlds that those lead to. Such a world is called a detour. */
#include "explorer/expand/realise.h"
#include "explorer/steps/plain.h"
#include "model/start.h"

enum { MOST_DETOURS = 20000 };

typedef enum extra_step { NONE, MERGED, INVISIBLE } extra_step;

typedef struct detour {
    qs_world *world;
    qs_key exact; /* its key before it is normalised */
    size_t parent;
    extra_step kind; /* one step of the graph needs extra steps of one kind only */
} detour;

typedef struct realising {
    qs_expander *expander;
    qs_key from, to;
    bool by_housekeeping;
    const qs_label *label;
    qs_steps *run;
    qs_buffer detours;
    qs_steps leading; /* the step that leads to each detour but the first */
    size_t current;
    qs_world *arrived;
} realising;

static detour *detour_at(const realising *job, size_t at)
{
    return &QS_ITEM(&job->detours, detour, at);
}

/* Takes `*world`, unless there is such a detour already. */
static void add_detour(realising *job, qs_world **world, const qs_step *step, extra_step kind)
{
    qs_thread *thread = &job->expander->thread;
    qs_vector vector;
    qs_pack_world(thread, *world, &vector);
    const qs_key exact = qs_pack_key(thread, &vector);
    for (size_t at = 0; at < job->detours.count; at++)
        if (detour_at(job, at)->exact == exact)
            return;
    qs_must(thread, !step || qs_steps_add(&job->leading, step, &thread->error));
    QS_APPEND(&thread->pool, &job->detours, detour, ((detour){*world, exact, job->current, kind}));
    *world = NULL;
}

static void add_steps_to(realising *job, size_t at)
{
    qs_thread *thread = &job->expander->thread;
    if (at == 0)
        return;
    add_steps_to(job, detour_at(job, at)->parent);
    qs_must(thread, qs_steps_add(job->run, &job->leading.items[at - 1], &thread->error));
}

static bool try_step(void *context, qs_plain_step *taken)
{
    realising *job = context;
    qs_expander *expander = job->expander;
    const unsigned rule = (unsigned)taken->step->rule;
    if (job->by_housekeeping && !expander->graph->steps.is_housekeeping[rule])
        return true;
    if (job->label && (job->label->rule != rule ||
                       qs_ref_at(expander->thread.layout, job->label->process) != taken->step->process))
        return true;
    const qs_key reached = qs_key_of(expander, taken->after);
    if (reached == job->to) {
        add_steps_to(job, job->current);
        qs_must(&expander->thread, qs_steps_add(job->run, taken->step, &expander->thread.error));
        job->arrived = taken->after;
        taken->after = NULL;
        return false;
    }
    const extra_step kind = qs_is_among(qs_merged_rules(expander->graph), rule) ? MERGED
                            : reached == job->from                              ? INVISIBLE
                                                                                : NONE,
                     earlier = detour_at(job, job->current)->kind;
    if (kind != NONE && (earlier == NONE || earlier == kind) && job->detours.count < MOST_DETOURS)
        add_detour(job, &taken->after, taken->step, kind);
    qs_pool_reset(&expander->thread.pool);
    return true;
}

static void search_detours(void *context)
{
    realising *job = context;
    qs_thread *thread = &job->expander->thread;
    add_detour(job, &job->arrived, NULL, NONE);
    for (; job->current < job->detours.count && !job->arrived; job->current++)
        qs_each_plain_step(thread, detour_at(job, job->current)->world, thread->layout->channel, try_step,
                           job);
    if (!job->arrived)
        qs_thread_fail(
            thread, QS_INTERNAL,
            "the search took a step that the exact model of %s cannot: a rule is not deterministic",
            thread->layout->model->protocol->name);
}

void qs_realise_step(qs_expander *expander, qs_world **world, qs_key from, qs_key to, bool by_housekeeping,
                     const qs_label *label, qs_steps *run)
{
    qs_thread *thread = &expander->thread;
    realising job = {expander, from, to, by_housekeeping, label, run, .arrived = *world};
    const bool has_arrived = qs_guarded(&thread->pool, search_detours, &job, &thread->error);
    *world = job.arrived;
    for (size_t at = 0; at < job.detours.count; at++)
        qs_world_free(detour_at(&job, at)->world);
    qs_buffer_free(&job.detours);
    qs_steps_free(&job.leading);
    qs_must(thread, has_arrived);
}

static bool take_dropped_step(void *context, qs_plain_step *taken)
{
    realising *job = context;
    qs_thread *thread = &job->expander->thread;
    if (!qs_is_among(qs_merged_rules(job->expander->graph), (unsigned)taken->step->rule) ||
        qs_key_of(job->expander, taken->after) != job->to)
        return true;
    qs_must(thread, qs_steps_add(job->run, taken->step, &thread->error));
    job->arrived = taken->after;
    taken->after = NULL;
    return false;
}

void qs_realise_dropped_steps(qs_expander *expander, qs_world **world, qs_key state, qs_steps *run)
{
    for (size_t waiting = expander->graph->claims & QS_CLAIM_STALE_MESSAGES ? (*world)->service.inbox.count
                                                                            : 0;
         waiting; waiting--) {
        realising job = {expander, .to = state, .run = run};
        qs_each_plain_step(&expander->thread, *world, true, take_dropped_step, &job);
        if (!job.arrived)
            return;
        qs_world_free(*world);
        *world = job.arrived;
    }
}

typedef struct beginning {
    qs_expander *expander;
    qs_key wanted; /* 0 to add them all */
    qs_steps *run;
    qs_world *world, *found;
    qs_key key;
    bool has_failed;
} beginning;

static void pack_first_state(void *context)
{
    beginning *job = context;
    qs_expander *expander = job->expander;
    job->key = qs_key_of(expander, job->world);
    if (!job->wanted)
        QS_APPEND(&expander->thread.pool, &expander->out.successors, qs_key, job->key);
    qs_pool_reset(&expander->thread.pool);
}

static bool visit_first_state(void *context, qs_world **first, const qs_step *step)
{
    beginning *job = context;
    qs_thread *thread = &job->expander->thread;
    job->world = *first;
    job->has_failed = !qs_guarded(&thread->pool, pack_first_state, job, &thread->error);
    if (job->has_failed || job->key != job->wanted)
        return !job->has_failed;
    job->has_failed = step && !qs_steps_add(job->run, step, &thread->error);
    if (!job->has_failed) {
        job->found = *first;
        *first = NULL;
    }
    return false;
}

static void visit_first_states(beginning *job, const qs_world *from)
{
    qs_thread *thread = &job->expander->thread;
    qs_must(thread,
            qs_each_first_state(thread->layout->model, from, visit_first_state, job, &thread->error) &&
                !job->has_failed);
}

qs_world *qs_realise_first_state(qs_expander *expander, const qs_world *from, qs_key key, qs_steps *run)
{
    beginning job = {expander, key, run};
    visit_first_states(&job, from);
    if (!job.found)
        qs_thread_fail(&expander->thread, QS_BAD_INPUT, "the `start` of %s is not deterministic",
                       expander->thread.layout->model->protocol->name);
    return job.found;
}

void qs_add_first_states(qs_expander *expander, const qs_world *from)
{
    visit_first_states(&(beginning){expander}, from);
}
