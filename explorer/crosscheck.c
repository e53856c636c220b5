#include "explorer/crosscheck.h"
#include "explorer/expand.h"
#include "explorer/judge.h"
#include "explorer/symmetry.h"

#include <stdlib.h>

static int compare_keys(const void *left, const void *right)
{
    return (*(const qs_key *)left > *(const qs_key *)right) -
           (*(const qs_key *)left < *(const qs_key *)right);
}

static bool includes(qs_key *all, size_t all_count, const qs_key *some, size_t some_count)
{
    qsort(all, all_count, sizeof *all, compare_keys);
    for (size_t at = 0; at < some_count; at++)
        if (!bsearch(&some[at], all, all_count, sizeof *all, compare_keys))
            return false;
    return true;
}

static const char *or_false_declaration(const qs_space *space)
{
    return space->reductions
               ? ". Or else what the protocol declares in `reducible` is false: try --reduce none"
               : "";
}

static bool has_housekeeping(qs_worker *worker, qs_key key)
{
    const size_t start = worker->found.count;
    qs_expand(worker, key, QS_HOUSEKEEPING_STEPS);
    const bool has_some = worker->found.count > start;
    worker->found.count = start;
    return has_some;
}

/* `key` stands for `world`. */
static void compare(qs_worker *worker, qs_key key, const qs_world *world)
{
    const qs_space *space = worker->space;
    const qs_model *model = space->model;
    const size_t start = worker->found.count;
    const uint32_t judged = qs_expand(worker, key, QS_EVERY_STEP);
    const size_t cached_count = worker->found.count - start;
    const bool is_quiet = qs_expand_world(worker, world, QS_EVERY_STEP);
    const size_t plain_count = worker->found.count - start - cached_count;
    worker->found.count = start;
    qs_key *cached = qs_buffer_room(worker, &worker->found, sizeof *cached, 0);
    /* A weaker mailbox, and an actor that has forgotten something, have steps that the world lacks. */
    const bool same_steps =
        (worker->gave_up_on_names || includes(cached, cached_count, cached + cached_count, plain_count)) &&
        (cached_count == plain_count || space->channel || space->forget);
    if (!same_steps || is_quiet == has_housekeeping(worker, key))
        qs_must(worker,
                QS_FAIL(&worker->error, QS_BAD_INPUT,
                        "the rules of %s are not deterministic: they gave two answers in one state. A rule "
                        "may read only its process's state, its arguments, its message and the host%s",
                        model->protocol->name, or_false_declaration(space)));
    const uint32_t applicable = is_quiet ? model->properties : model->properties & ~space->when_quiet;
    const uint32_t differing = judged ^ qs_judge_world(worker, world, applicable);
    if (differing)
        qs_must(worker, QS_FAIL(&worker->error, QS_BAD_INPUT,
                                "the property %s of %s is not deterministic, or depends on more than its "
                                "views, or the screen, show%s",
                                qs_property_name(model, __builtin_ctz(differing)), model->protocol->name,
                                or_false_declaration(space)));
}

typedef struct neighbour {
    qs_worker *worker;
    qs_world *world;
} neighbour;

static void compare_neighbour(void *context)
{
    const neighbour *next = context;
    compare(next->worker, qs_key_of(next->worker, next->world), next->world);
}

/* A stored state has no dead part and no stale token, but one that is a step further on may. */
static void compare_after(qs_worker *worker, const qs_world *world, const qs_step *step)
{
    const bool is_dead = qs_is_dead_rule(worker->space, step->rule);
    const qs_key before = qs_key_of(worker, world);
    qs_step_copy(worker, world, step);
    if (is_dead && (worker->space->is_housekeeping[step->rule] ||
                    (qs_key_of(worker, worker->world) != before && !worker->gave_up_on_names)))
        qs_must(
            worker,
            QS_FAIL(&worker->error, QS_BAD_INPUT,
                    "%s is among the `dead_rules`, but is housekeeping, or changes more than `forget` erases",
                    qs_rule_name(world->model, step->rule)));
    neighbour next = {worker, worker->world};
    worker->world = NULL;
    const bool agrees = qs_guarded(&worker->pool, compare_neighbour, &next, &worker->error);
    qs_world_free(next.world);
    qs_must(worker, agrees);
}

static void compare_after_steps(qs_worker *worker, const qs_world *world, uint64_t seed, bool is_thorough)
{
    for (size_t at = 0;; at++) {
        qs_must(worker, qs_world_enabled(world, &worker->steps, &worker->error));
        if (at >= worker->steps.count || (at > 0 && !is_thorough))
            return;
        compare_after(worker, world,
                      &worker->steps.items[(seed % worker->steps.count + at) % worker->steps.count]);
    }
}

void qs_cross_check(qs_worker *worker, qs_key key, bool is_thorough)
{
    const qs_tally tally = worker->tally;
    const bool had_given_up = worker->gave_up_on_names;
    const uint64_t seed = qs_state_fingerprint(worker, key);
    worker->gave_up_on_names = false;
    qs_vector vector = {{0}};
    qs_unpack_key(worker, key, &vector);
    if (worker->space->symmetries)
        qs_shuffle_names(worker, &vector, seed);
    const qs_world *world = qs_world_in(worker, &vector);
    compare(worker, key, world);
    if (worker->space->reductions & QS_REDUCE_DEAD_STATE)
        compare_after_steps(worker, world, seed, is_thorough);
    worker->gave_up_on_names |= had_given_up;
    worker->tally = tally;
}
