#include "model/liveness.h"
#include "model/calls.h"
#include "model/defined.h"
#include "model/guard.h"
#include "model/start.h"

#include <string.h>

bool qs_evaluate_leads_to_predicate(qs_host *host, int property, bool is_consequence)
{
    const qs_declaration *source = qs_defined_of(host->model->protocol)->property_sources[property];
    bool is_true;
    QS_CALL(host, "the property", source->name,
            is_true = (is_consequence ? source->consequence : source->predicate)(host, host->world));
    return is_true;
}

/* One condition of fairness, for one process or for all together. */
typedef struct condition {
    const char *name;
    uint64_t rules; /* 0 for FLUSH */
    qs_ref process; /* QS_NONE for any */
    bool is_satisfied;
} condition;

typedef struct examination {
    const qs_steps *steps;
    size_t loop;
    int property;
    qs_error *error;

    qs_pool pool;
    qs_world *world, *next, *loop_start;
    qs_steps enabled;
    qs_text encodings[2];
    condition *conditions;
    size_t condition_count, condition_bytes;
    const char *verdict;
    bool breaks;
} examination;

static void must(examination *job, bool succeeded)
{
    if (!succeeded)
        qs_give_up(&job->pool, job->error);
}

static bool are_same(examination *job, const qs_world *left, const qs_world *right)
{
    qs_text *bytes = job->encodings;
    bytes[0].length = bytes[1].length = 0;
    qs_world_encode(&bytes[0], left);
    qs_world_encode(&bytes[1], right);
    must(job, qs_text_ok(&bytes[0], job->error) && qs_text_ok(&bytes[1], job->error));
    return bytes[0].length == bytes[1].length && memcmp(bytes[0].bytes, bytes[1].bytes, bytes[0].length) == 0;
}

/* `job->next` becomes the world after the step, unless that is not enabled. */
static bool try_step(examination *job, const qs_step *step)
{
    qs_outcome outcome = {0};
    qs_world_free(job->next);
    job->next = qs_world_copy(job->world, job->world->model, job->error);
    must(job, job->next && qs_world_apply(job->next, step, &outcome, job->error));
    return !outcome.refusal;
}

static void add_conditions(examination *job, const char *name, uint64_t rules, bool for_each_process)
{
    for (size_t at = 0; at < (for_each_process ? qs_process_count(job->world) : 1); at++) {
        job->conditions = qs_pool_grow(&job->pool, job->conditions, &job->condition_bytes,
                                       (job->condition_count + 1) * sizeof(condition));
        job->conditions[job->condition_count++] =
            (condition){name, rules, for_each_process ? qs_process_at(job->world, at) : QS_NONE};
    }
}

static void begin_loop(examination *job)
{
    must(job, (job->loop_start = qs_world_copy(job->world, job->world->model, job->error)));
    add_conditions(job, "FLUSH", 0, true);
    for (const qs_fairness *next = qs_fairness_of(job->world->model->protocol); next->name; next++)
        add_conditions(job, next->name, next->rules, next->for_each_process);
}

static bool is_step_of(const qs_model *model, const qs_step *step, const condition *fair)
{
    return (!fair->process || fair->process == step->process) &&
           (step->rule < model->rule_count ? fair->rules & QS_RULE_BIT(step->rule)
                                           : !fair->rules && step->rule == qs_common_rule(model, QS_FLUSH));
}

/* A condition is satisfied in a state where none of its steps would change anything. */
static void satisfy_disabled_conditions(examination *job)
{
    must(job, qs_world_enabled(job->world, &job->enabled, job->error));
    for (condition *fair = job->conditions; fair < job->conditions + job->condition_count; fair++) {
        bool is_enabled = false;
        for (size_t at = 0; at < job->enabled.count && !is_enabled && !fair->is_satisfied; at++)
            is_enabled = is_step_of(job->world->model, &job->enabled.items[at], fair) &&
                         try_step(job, &job->enabled.items[at]) && !are_same(job, job->world, job->next);
        fair->is_satisfied |= !is_enabled;
    }
}

static bool advance(examination *job, const qs_step *step)
{
    if (!try_step(job, step))
        return false;
    const bool changes = !are_same(job, job->world, job->next);
    for (size_t at = 0; at < job->condition_count; at++)
        job->conditions[at].is_satisfied |=
            changes && is_step_of(job->world->model, step, &job->conditions[at]);
    qs_world_free(job->world);
    job->world = job->next;
    job->next = NULL;
    return true;
}

static const char *explain(examination *job, qs_host *host, size_t p_at)
{
    const size_t skipped = qs_start_steps(host->model, job->steps), loop = job->loop - skipped,
                 end = job->steps->count - skipped;
    const char *where =
        p_at == skipped ? "in the first state" : qs_format(host, "after step %zu", p_at - skipped);
    const char *ending =
        loop == end ? "The run may stay in its last state for ever, since no fair rule can change that"
        : loop + 1 == end
            ? qs_format(host, "Step %zu may repeat for ever", end)
            : qs_format(host, "Steps %zu to %zu may repeat for ever, and that is fair", loop + 1, end);
    return qs_format(host, "its first predicate is true %s, and its second never is from there on. %s", where,
                     ending);
}

static void examine(void *context)
{
    examination *job = context;
    size_t p_at = SIZE_MAX;
    bool has_q_in_loop = false;
    for (size_t at = 0;; at++) {
        qs_host host = qs_host_for(job->world, &job->pool, QS_NONE);
        if (at == job->loop)
            begin_loop(job);
        if (job->loop_start)
            satisfy_disabled_conditions(job);
        if (job->world->is_unstarted || qs_evaluate_leads_to_predicate(&host, job->property, true)) {
            p_at = SIZE_MAX;
            has_q_in_loop |= job->loop_start != NULL;
        } else if (p_at == SIZE_MAX && qs_evaluate_leads_to_predicate(&host, job->property, false)) {
            p_at = at;
        }
        if (at == job->steps->count)
            break;
        if (!advance(job, &job->steps->items[at])) {
            job->verdict = "a step is not enabled";
            return;
        }
    }
    qs_host host = qs_host_for(job->world, &job->pool, QS_NONE);
    if (!job->loop_start || !are_same(job, job->loop_start, job->world))
        job->verdict = "the state is not the one after that step";
    else if (p_at == SIZE_MAX || has_q_in_loop)
        job->verdict = "the property is true of this run";
    for (size_t at = 0; at < job->condition_count && !job->verdict; at++)
        if (!job->conditions[at].is_satisfied)
            job->verdict = qs_format(&host, "the run is not fair to %s", job->conditions[at].name);
    job->breaks = !job->verdict;
    if (job->breaks)
        job->verdict = explain(job, &host, p_at);
}

bool qs_lasso_breaks(const qs_world *first, const qs_steps *steps, size_t loop, int property, bool *breaks,
                     qs_text *why, qs_error *error)
{
    examination job = {steps, loop, property, error, .world = qs_world_copy(first, first->model, error)};
    const bool succeeded = job.world && qs_guarded(&job.pool, examine, &job, error);
    *breaks = succeeded && job.breaks;
    if (succeeded && why)
        qs_text_put(why, job.verdict);
    qs_world_free(job.world);
    qs_world_free(job.next);
    qs_world_free(job.loop_start);
    qs_steps_free(&job.enabled);
    qs_text_free(&job.encodings[0]);
    qs_text_free(&job.encodings[1]);
    qs_pool_free(&job.pool);
    return succeeded;
}
