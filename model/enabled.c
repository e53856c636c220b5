/* Listing the steps that a world can take. */
#include "model/delivery.h"
#include "model/guard.h"
#include "model/quiet.h"
#include "model/random.h"
#include "model/value.h"

typedef struct adding {
    qs_steps *steps;
    const qs_step *step;
} adding;

static void add(void *context)
{
    qs_steps *steps = ((adding *)context)->steps;
    qs_step step = *((adding *)context)->step;
    step.args.set = QS_COPY(&(qs_host){.pool = &steps->pool}, qs_ref, &step.args.set);
    steps->items = qs_pool_grow(&steps->pool, steps->items, &steps->bytes, (steps->count + 1) * sizeof step);
    steps->items[steps->count++] = step;
}

bool qs_steps_add(qs_steps *steps, const qs_step *step, qs_error *error)
{
    return qs_guarded(&steps->pool, add, &(adding){steps, step}, error);
}

void qs_steps_reset(qs_steps *steps)
{
    qs_pool_reset(&steps->pool);
    steps->items = NULL;
    steps->count = steps->bytes = 0;
}

void qs_steps_free(qs_steps *steps)
{
    qs_pool_free(&steps->pool);
    *steps = (qs_steps){0};
}

typedef struct listing {
    const qs_world *world;
    qs_choosing choosing;
    uint64_t *random;
    qs_steps *steps; /* NULL to stop at the first that changes something */
    qs_error *error;
    qs_pool scratch;
    qs_step step;
    bool found, met_idle_step;
} listing;

static bool note_choice(void *context, const qs_args *args)
{
    listing *list = context;
    qs_step step = list->step;
    step.args = *args;
    if (!list->steps && step.rule < list->world->model->rule_count &&
        qs_step_changes_nothing(list->world, &step, &list->scratch)) {
        list->met_idle_step = true;
        return true;
    }
    list->found = true;
    if (list->steps && !qs_steps_add(list->steps, &step, list->error))
        qs_give_up(&list->scratch, list->error);
    return list->steps != NULL;
}

static void list_choices(listing *list, size_t position)
{
    const qs_world *world = list->world;
    list->step.position = position;
    if (qs_common_refusal(world, &list->step))
        return;
    if (list->step.rule >= world->model->rule_count) {
        note_choice(list, &(qs_args){0});
        return;
    }
    const qs_rule *rule = &world->model->protocol->rules[list->step.rule];
    const qs_process *process = qs_process_of(world, list->step.process);
    const void *message = rule->flags & QS_TAKES ? process->inbox.items[position].message : NULL;
    qs_host host = qs_host_for(world, &list->scratch, list->step.process);
    qs_each_enabled_choice(&host, rule, process->state, message, list->choosing, list->random, note_choice,
                           list);
}

/* Taking either of two equal messages of a multiset is one step. */
static bool repeats_previous(const qs_model *model, const qs_queue *inbox, size_t position)
{
    return position > 0 && qs_order_of(model->delivery) == QS_BY_CONTENT &&
           qs_message_compare(model->protocol, inbox->items[position - 1].message,
                              inbox->items[position].message) == 0;
}

/* How many of the inbox's positions the step could name. */
static size_t positions_of(const listing *list)
{
    const qs_model *model = list->world->model;
    if (!qs_step_has_message(model, &list->step))
        return 1;
    const size_t waiting = qs_process_of(list->world, list->step.process)->inbox.count;
    const bool head_only =
        list->step.rule < model->rule_count && qs_order_of(model->delivery) == QS_BY_ARRIVAL;
    return head_only && waiting ? 1 : waiting;
}

static void list_rule(listing *list, qs_ref process, int rule)
{
    list->step = (qs_step){.rule = rule, .process = process};
    const qs_queue *inbox = &qs_process_of(list->world, process)->inbox;
    const size_t positions = positions_of(list);
    for (size_t position = 0; position < positions && (list->steps || !list->found); position++)
        if (!repeats_previous(list->world->model, inbox, position))
            list_choices(list, position);
}

static void list_all(void *context)
{
    listing *list = context;
    for (size_t at = 0; at < qs_process_count(list->world); at++)
        for (int rule = 0; rule < list->world->model->rule_count + QS_COMMON_RULES; rule++)
            list_rule(list, qs_process_at(list->world, at), rule);
}

static void find_housekeeping(void *context)
{
    listing *list = context;
    const qs_model *model = list->world->model;
    for (size_t at = 0; at < qs_process_count(list->world) && !list->found; at++) {
        const qs_ref process = qs_process_at(list->world, at);
        list_rule(list, process, qs_common_rule(model, QS_FLUSH));
        for (int rule = 0; rule < model->rule_count && !list->found; rule++)
            if (model->protocol->rules[rule].flags & QS_HOUSEKEEPING)
                list_rule(list, process, rule);
        qs_pool_reset(&list->scratch);
    }
}

static void sample(void *context)
{
    listing *list = context;
    const size_t positions = positions_of(list);
    const size_t first = positions ? qs_random_below(list->random, positions) : 0;
    for (size_t tried = 0; tried < positions && !list->found; tried++)
        list_choices(list, (first + tried) % positions);
}

static bool run_listing(listing *list, void (*work)(void *))
{
    const bool done = qs_guarded(&list->scratch, work, list, list->error);
    qs_pool_free(&list->scratch);
    return done;
}

bool qs_world_enabled(const qs_world *world, qs_steps *steps, qs_error *error)
{
    qs_steps_reset(steps);
    return run_listing(&(listing){.world = world, .choosing = QS_CHOOSE_ALL, .steps = steps, .error = error},
                       list_all);
}

bool qs_world_is_quiet(const qs_world *world, bool *quiet, qs_error *error)
{
    /* A small world can afford every choice, and need not rely on the few that `choose` thinks good. */
    enum { SMALL_WORLD = 5 };
    const bool is_small =
        world->commons.actor_count <= SMALL_WORLD && qs_size(&world->commons.objects) <= SMALL_WORLD;
    listing list = {.world = world, .choosing = is_small ? QS_CHOOSE_ALL : QS_CHOOSE_ANY, .error = error};
    bool done = run_listing(&list, find_housekeeping);
    /* The few candidates that `choose` gave may be just those that change nothing. */
    list.choosing = QS_CHOOSE_ALL;
    if (done && !list.found && list.met_idle_step && !is_small)
        done = run_listing(&list, find_housekeeping);
    *quiet = !list.found;
    return done;
}

bool qs_world_sample(const qs_world *world, qs_ref process, int rule, uint64_t *random, qs_steps *steps,
                     qs_error *error)
{
    listing list = {.world = world, .choosing = QS_CHOOSE_AT_RANDOM, .steps = steps, .error = error};
    list.random = random;
    list.step = (qs_step){.rule = rule, .process = process};
    return run_listing(&list, sample);
}
