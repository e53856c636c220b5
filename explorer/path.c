#include "explorer/path.h"
#include "explorer/expand.h"
#include "explorer/vector.h"

#include <stdlib.h>

/* A reduction may leave out steps that change only dead state. A detour is a world reached by such steps. */
typedef struct detour {
    qs_world *world;
    qs_key exact;
    size_t parent;
    size_t step; /* in the walk's `taken` */
} detour;

typedef struct walk {
    qs_worker *worker;
    const qs_key *keys;
    size_t key_count, loop; /* from the key at `loop` on, only housekeeping leads */
    qs_world *world;
    qs_buffer detours;
    qs_steps taken;
    qs_steps *path;
} walk;

static detour *detour_at(const walk *way, size_t at)
{
    return (detour *)way->detours.items + at;
}

static void clear_detours(walk *way)
{
    while (way->detours.count)
        qs_world_free(detour_at(way, --way->detours.count)->world);
    qs_steps_reset(&way->taken);
}

/* Takes `*world`, unless the walk has been there. */
static void add_detour(walk *way, qs_world **world, size_t parent, const qs_step *step)
{
    qs_worker *worker = way->worker;
    qs_vector vector;
    qs_pack_world(worker, *world, &vector);
    const qs_key exact = qs_pack_key(worker, &vector);
    for (size_t at = 0; at < way->detours.count; at++)
        if (detour_at(way, at)->exact == exact)
            return;
    const size_t position = way->taken.count;
    qs_must(worker, !step || qs_steps_add(&way->taken, step, &worker->error));
    QS_APPEND(worker, &way->detours, detour, ((detour){*world, exact, parent, position}));
    *world = NULL;
}

static void add_steps_to(walk *way, size_t at)
{
    if (at == 0)
        return;
    add_steps_to(way, detour_at(way, at)->parent);
    qs_must(way->worker,
            qs_steps_add(way->path, &way->taken.items[detour_at(way, at)->step], &way->worker->error));
}

static void walk_on(walk *way, qs_key from, qs_key to, bool by_housekeeping)
{
    qs_worker *worker = way->worker;
    clear_detours(way);
    add_detour(way, &way->world, 0, NULL);
    for (size_t at = 0; at < way->detours.count; at++) {
        const qs_world *world = detour_at(way, at)->world;
        qs_must(worker, qs_world_enabled(world, &worker->steps, &worker->error));
        for (size_t next = 0; next < worker->steps.count; next++) {
            const qs_step *step = &worker->steps.items[next];
            if (by_housekeeping && !worker->space->is_housekeeping[step->rule])
                continue;
            qs_step_copy(worker, world, step);
            const qs_key reached = qs_key_of(worker, worker->world);
            if (reached == to) {
                add_steps_to(way, at);
                qs_must(worker, qs_steps_add(way->path, step, &worker->error));
                way->world = worker->world;
                worker->world = NULL;
                return;
            }
            if (reached == from)
                add_detour(way, &worker->world, at, step);
            qs_pool_reset(&worker->pool);
        }
    }
    qs_must(worker,
            QS_FAIL(&worker->error, QS_INTERNAL,
                    "the search found a violation that the exact model of %s does not reach: a rule is not "
                    "deterministic, or breaks what the protocol declares",
                    worker->space->model->protocol->name));
}

static void walk_all(void *context)
{
    walk *way = context;
    for (size_t at = 0; at + 1 < way->key_count; at++)
        walk_on(way, way->keys[at], way->keys[at + 1], at >= way->loop);
}

static bool confirm(const qs_world *world, int property, qs_error *error)
{
    int failed;
    return qs_world_check(world, QS_BIT(property), &failed, NULL, error) &&
           (failed == property ||
            QS_FAIL(
                error, QS_INTERNAL,
                "%s failed in the search, but holds on the exact model of %s: it is not deterministic, or "
                "breaks what the protocol declares",
                qs_property_name(world->model, property), world->model->protocol->name));
}

static bool find_keys(qs_search *search, qs_key *keys, size_t level, qs_error *error)
{
    for (; level > 0; level--) {
        if (!qs_search_parent(search, level - 1, keys[level], &keys[level - 1], error))
            return false;
        if (!keys[level - 1])
            return QS_FAIL(error, QS_INTERNAL,
                           "a state has lost its parent: the rules of %s are not deterministic",
                           search->space.model->protocol->name);
    }
    return true;
}

static size_t level_of(const qs_search *search, qs_key key)
{
    size_t level = 0;
    for (size_t at = 0; search->visited.log[at] != key; at++)
        level += at + 1 == qs_level_end(search, level);
    return level;
}

bool qs_trace_violation(qs_search *search, qs_report *report, qs_error *error)
{
    const qs_model *model = search->space.model;
    const size_t lap = search->loop.count,
                 level = lap ? level_of(search, search->violation.key) : qs_last_level(search);
    qs_key *keys = calloc(level + lap + 1, sizeof *keys);
    if (!keys)
        return QS_FAIL_MEMORY(error);
    for (size_t at = 0; at < lap; at++)
        keys[level + at] = ((const qs_key *)search->loop.items)[at];
    keys[level + lap] = search->violation.key;
    report->loop = lap ? level : 0;
    walk way = {.worker = &search->hands->worker,
                .keys = keys,
                .key_count = level + lap + 1,
                .loop = level,
                .path = &report->path};
    const qs_world *from = search->options->from;
    way.world = from ? qs_world_copy(from, model, error) : qs_world_start(model, error);
    const bool succeeded = way.world && find_keys(search, keys, level, error) &&
                           qs_search_alone(search, walk_all, &way, error) &&
                           (lap || confirm(way.world, report->property, error));
    clear_detours(&way);
    free(way.detours.items);
    qs_steps_free(&way.taken);
    qs_world_free(way.world);
    free(keys);
    return succeeded;
}

bool qs_path_violates(const qs_model *model, const qs_world *from, const qs_steps *path, int property)
{
    qs_error error;
    qs_world *world = from ? qs_world_copy(from, model, &error) : qs_world_start(model, &error);
    bool is_possible = world != NULL;
    for (size_t at = 0; is_possible && at < path->count; at++) {
        qs_outcome outcome;
        is_possible = qs_world_apply(world, &path->items[at], &outcome, &error) && !outcome.refusal;
    }
    const bool violates = is_possible && confirm(world, property, &error);
    qs_world_free(world);
    return violates;
}
