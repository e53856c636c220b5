#include "explorer/driver/real_run.h"
#include "model/delivery.h"
#include "model/guard.h"
#include "model/liveness.h"
#include "model/value.h"

#define XXH_INLINE_ALL
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

enum { MOST_STEPS = 1000, MOST_TRIES = 100000 };

static bool take(qs_world *world, const qs_step *step)
{
    qs_outcome outcome;
    return qs_world_apply(world, step, &outcome, &(qs_error){0}) && !outcome.refusal;
}

qs_world *qs_world_after(const qs_model *model, const qs_world *from, const qs_steps *path, size_t count,
                         bool may_overtake)
{
    qs_error error;
    qs_world *world = from ? qs_world_copy(from, model, &error) : qs_world_start(model, &error);
    for (size_t at = 0; world && at < count; at++) {
        const qs_step step = may_overtake ? qs_let_overtake(world, &path->items[at]) : path->items[at];
        if (!take(world, &step)) {
            qs_world_free(world);
            return NULL;
        }
    }
    return world;
}

static bool same_world(const qs_world *left, const qs_world *right)
{
    qs_text bytes[2] = {{0}};
    qs_world_encode(&bytes[0], left);
    qs_world_encode(&bytes[1], right);
    const bool is_same = !bytes[0].failed && !bytes[1].failed && bytes[0].length == bytes[1].length &&
                         memcmp(bytes[0].bytes, bytes[1].bytes, bytes[0].length) == 0;
    qs_text_free(&bytes[0]);
    qs_text_free(&bytes[1]);
    return is_same;
}

static bool shows(const qs_world *world, const qs_finding *finding)
{
    int failed = -1;
    return finding->kind == QS_CODE_FAILS ||
           (qs_world_judge(world, qs_property_bit(finding->property), &failed, NULL, NULL, &(qs_error){0}) &&
            failed >= 0);
}

static bool is_lasso(const qs_model *model, const qs_finding *finding)
{
    return finding->kind == QS_PROPERTY_FAILS && qs_is_about_runs(model, finding->property);
}

static bool breaks_leads_to(const qs_model *model, const qs_world *from, const qs_finding *finding)
{
    qs_world *first = finding->from ? NULL : qs_world_after(model, from, NULL, 0, false);
    bool breaks = false;
    if (first)
        qs_lasso_breaks(first, &finding->path, finding->loop, finding->property, &breaks, NULL,
                        &(qs_error){0});
    qs_world_free(first);
    return breaks;
}

bool qs_is_real(const qs_model *model, const qs_world *from, const qs_finding *finding)
{
    const qs_steps *path = &finding->path;
    if (is_lasso(model, finding) && finding->property != model->property_count)
        return breaks_leads_to(model, from, finding);
    qs_world *last = finding->from ? NULL : qs_world_after(model, from, path, path->count, false);
    qs_world *loop =
        last && is_lasso(model, finding) ? qs_world_after(model, from, path, finding->loop, false) : NULL;
    const bool is_real =
        last && (is_lasso(model, finding) ? loop && same_world(loop, last) : shows(last, finding));
    qs_world_free(last);
    qs_world_free(loop);
    return is_real;
}

/* A depth-first search over the orders in which each process keeps the order of its own steps. */
typedef struct ordering {
    const qs_model *model;
    const qs_finding *finding;
    qs_host host;                     /* only for its pool */
    const void *messages[MOST_STEPS]; /* that each step takes or loses, or NULL */
    bool is_taken[MOST_STEPS];
    qs_step order[MOST_STEPS];
    qs_world *worlds[MOST_STEPS + 1]; /* after each number of steps; they are kept here to be freed */
    qs_set tried;                     /* hashes. A collision only loses an order */
    qs_text bytes;
    bool is_found;
} ordering;

static bool is_new(ordering *all, const qs_world *world)
{
    all->bytes.length = 0;
    qs_text_append(&all->bytes, all->is_taken, all->finding->path.count);
    qs_world_encode(&all->bytes, world);
    return !all->bytes.failed && qs_size(&all->tried) < MOST_TRIES &&
           qs_add(&all->host, &all->tried, XXH3_64bits(all->bytes.bytes, all->bytes.length));
}

/* Whether the messages that wait for the process are those that its next steps take, in that order. */
static bool has_right_mail(const ordering *all, const qs_world *world, qs_ref process)
{
    const qs_steps *path = &all->finding->path;
    const qs_queue *inbox = &qs_process_of(world, process)->inbox;
    for (size_t at = 0, position = 0; at < path->count && position < inbox->count; at++) {
        if (all->is_taken[at] || path->items[at].process != process || !all->messages[at])
            continue;
        if (path->items[at].rule >= all->model->rule_count)
            return true;
        if (qs_message_compare(all->model->protocol, inbox->items[position++].message, all->messages[at]) !=
            0)
            return false;
    }
    return true;
}

static bool try_step(ordering *all, size_t depth, size_t index)
{
    const qs_world *before = all->worlds[depth];
    qs_step *step = &all->order[depth];
    *step = all->finding->path.items[index];
    if (!qs_world_has_process(before, step->process))
        return false;
    const qs_queue *inbox = &qs_process_of(before, step->process)->inbox;
    for (step->position = 0; all->messages[index] && step->position < inbox->count; step->position++)
        if (qs_message_compare(all->model->protocol, inbox->items[step->position].message,
                               all->messages[index]) == 0)
            break;
    qs_world_free(all->worlds[depth + 1]);
    qs_world *after = all->worlds[depth + 1] = qs_world_copy(before, all->model, &(qs_error){0});
    bool is_promising = after && take(after, step);
    for (size_t at = 0; is_promising && at < qs_process_count(after); at++)
        is_promising = has_right_mail(all, after, qs_process_at(after, at));
    return is_promising && is_new(all, after);
}

static bool order_from(ordering *all, size_t depth)
{
    const qs_steps *path = &all->finding->path;
    if (depth == path->count)
        return shows(all->worlds[depth], all->finding);
    unsigned seen = 0; /* the processes whose next step has been tried */
    for (size_t at = 0; at < path->count; at++) {
        const qs_ref process = path->items[at].process;
        const unsigned bit = process == QS_SERVICE ? 1 : 2U << qs_index(process);
        if (all->is_taken[at] || seen & bit)
            continue;
        seen |= bit;
        all->is_taken[at] = true;
        if (try_step(all, depth, at) && order_from(all, depth + 1))
            return true;
        all->is_taken[at] = false;
    }
    return false;
}

static void find_order(void *context)
{
    ordering *all = context;
    const qs_steps *path = &all->finding->path;
    qs_world *world = all->worlds[1];
    for (size_t at = 0; at < path->count; at++) {
        const qs_step step = qs_let_overtake(world, &path->items[at]);
        if (qs_step_has_message(all->model, &step))
            all->messages[at] = qs_message_clone(
                &all->host, qs_process_of(world, step.process)->inbox.items[step.position].message);
        if (!take(world, &step))
            return;
    }
    all->is_found = order_from(all, 0);
}

bool qs_make_real(const qs_model *model, const qs_world *from, qs_finding *finding)
{
    if (qs_is_real(model, from, finding))
        return true;
    qs_steps *path = &finding->path;
    const bool is_hopeless = finding->from || is_lasso(model, finding) || path->count > MOST_STEPS ||
                             qs_order_of(model->delivery) != QS_BY_ARRIVAL ||
                             qs_service_count(model->protocol) + qs_nodes_in(model) > 1;
    ordering *all = is_hopeless ? NULL : calloc(1, sizeof *all);
    if (!all)
        return false;
    qs_pool pool = {0};
    all->model = model;
    all->finding = finding;
    all->host = (qs_host){.pool = &pool, .model = model};
    all->worlds[0] = qs_world_after(model, from, path, 0, false);
    all->worlds[1] = qs_world_after(model, from, path, 0, false);
    const bool is_found = all->worlds[0] && all->worlds[1] &&
                          qs_guarded(&pool, find_order, all, &(qs_error){0}) && all->is_found;
    /* The steps keep their sets, which the path still owns. */
    if (is_found)
        memcpy(path->items, all->order, path->count * sizeof *path->items);
    for (size_t at = 0; at <= MOST_STEPS; at++)
        qs_world_free(all->worlds[at]);
    qs_text_free(&all->bytes);
    qs_pool_free(&pool);
    free(all);
    return is_found;
}
