#include "explorer/random/strategy.h"
#include "model/random.h"

#include "model/reducible.h"

enum { LEVELS = 8 };

static unsigned below(uint64_t *random, unsigned limit)
{
    return (unsigned)qs_random_below(random, limit);
}

static void redraw(uint8_t *numbers, size_t count, unsigned one_in, uint64_t *random)
{
    for (size_t at = 0; at < count; at++)
        if (below(random, one_in) == 0)
            numbers[at] = (uint8_t)below(random, LEVELS);
}

static void redraw_all(qs_strategy *strategy, size_t rules, unsigned one_in, uint64_t *random)
{
    uint8_t *const single[] = {&strategy->actors,  &strategy->density,     &strategy->builders,
                               &strategy->tries,   &strategy->race_budget, &strategy->promptness,
                               &strategy->stalling};
    for (size_t at = 0; at < sizeof single / sizeof *single; at++)
        redraw(single[at], 1, one_in, random);
    redraw(strategy->in_shape, rules, one_in, random);
    redraw(strategy->in_races, rules, one_in, random);
    redraw(strategy->holds, rules, one_in, random);
}

qs_strategy qs_draw_strategy(qs_style style, uint64_t *random)
{
    qs_strategy strategy = {style};
    redraw_all(&strategy, QS_MAX_RULES, 1, random);
    return strategy;
}

void qs_vary_strategy(qs_strategy *strategy, const qs_model *model, uint64_t *random)
{
    redraw_all(strategy, (size_t)model->rule_count, 6, random);
}

static void allow(qs_scheduler *scheduler, const qs_world *world, qs_int actors, qs_int of_others)
{
    const qs_model *model = scheduler->model;
    for (int bound = 0; bound < model->bound_count; bound++) {
        const qs_int part = world->commons.spent[bound] + (bound == QS_ACTORS_BOUND ? actors : of_others);
        scheduler->budgets[bound] = part < model->bounds[bound] ? part : model->bounds[bound];
    }
}

void qs_budget_for_small_races(qs_scheduler *scheduler, const qs_world *world)
{
    allow(scheduler, world, 1 + below(scheduler->random, 3), 8);
}

/* A third of each budget but that of actors is left for the races. */
void qs_budget_for_shape(qs_scheduler *scheduler, const qs_world *world, const qs_strategy *strategy)
{
    const qs_model *model = scheduler->model;
    const qs_int wanted = 3 + strategy->actors, most = model->bounds[QS_ACTORS_BOUND],
                 actors = wanted < most ? wanted : most;
    allow(scheduler, world, actors, actors * (6 + strategy->density) / 7);
    for (int bound = QS_ACTORS_BOUND + 1; bound < model->bound_count; bound++)
        if (scheduler->budgets[bound] > model->bounds[bound] * 2 / 3)
            scheduler->budgets[bound] = model->bounds[bound] * 2 / 3;
}

void qs_budget_for_races(qs_scheduler *scheduler, const qs_world *world, const qs_strategy *strategy)
{
    allow(scheduler, world, strategy->race_budget == LEVELS - 1, 1 + strategy->race_budget);
}

static bool is_housekeeping(const qs_model *model, int rule)
{
    return model->protocol->rules[rule].flags & QS_HOUSEKEEPING;
}

/* FLUSH comes promptly, and a fault seldom. */
static void weigh_common_rules(qs_scheduler *scheduler, unsigned of_flush, bool has_faults)
{
    const qs_model *model = scheduler->model;
    unsigned *weights = scheduler->prefers.weights;
    weights[qs_common_rule(model, QS_FLUSH)] = of_flush;
    weights[qs_common_rule(model, QS_LOSE)] = has_faults && model->lose != QS_LOSES_NOTHING;
    weights[qs_common_rule(model, QS_CRASH)] = has_faults && model->crash;
}

void qs_prefer_for_branch(qs_scheduler *scheduler)
{
    uint64_t *random = scheduler->random;
    scheduler->prefers = (qs_preferences){.delay_seed = qs_random(random)};
    scheduler->prefers.hold_odds = 8U << below(random, 3);
    scheduler->prefers.delayed_eighths = below(random, 3);
    scheduler->prefers.tries = below(random, 4) ? 8 : 1;
    scheduler->prefers.builds = below(random, 4) == 0;
    scheduler->prefers.service_lags = below(random, 2);
}

void qs_prefer_for_phase(qs_scheduler *scheduler, bool is_winding_down)
{
    const qs_model *model = scheduler->model;
    uint64_t *random = scheduler->random;
    const unsigned housekeeping_factor = 1U << below(random, 3), thrift = 1U << below(random, 3);
    for (int rule = 0; rule < model->rule_count; rule++) {
        const bool spends = qs_rule_spends(scheduler, rule);
        unsigned weight = 1U << below(random, 5);
        weight = spends ? (weight + thrift - 1) / thrift : weight;
        if (is_housekeeping(model, rule))
            weight *= housekeeping_factor;
        else if (!spends && !is_winding_down)
            weight = (weight + 3) / 4; /* Such steps mostly let go of something, which soon ends a run. */
        scheduler->prefers.weights[rule] = is_winding_down && spends ? 0 : weight;
    }
    weigh_common_rules(scheduler, 4 * housekeeping_factor << below(random, 5), true);
    scheduler->prefers.stall_seed = qs_random(random);
    scheduler->prefers.stalled_eighths = below(random, 5);
}

/* A rule of the application that spends nothing may let go of something, or may be what lets an actor take
 * its mail. So each is either left out, or taken promptly: by those that have mail, or by all but a0. */
void qs_prefer_for_shape(qs_scheduler *scheduler, const qs_strategy *strategy)
{
    const qs_model *model = scheduler->model;
    qs_preferences *prefers = &scheduler->prefers;
    *prefers = (qs_preferences){.tries = 1U + strategy->tries, .builds = true};
    for (int rule = 0; rule < model->rule_count; rule++) {
        const unsigned level = strategy->in_shape[rule];
        const bool is_own_work =
            is_housekeeping(model, rule) || model->protocol->rules[rule].flags & (QS_TAKES | QS_STARTS);
        if (qs_rule_spends(scheduler, rule) || is_own_work) {
            prefers->weights[rule] = (qs_rule_spends(scheduler, rule) ? 8U : 128U) << level / 2;
            continue;
        }
        prefers->weights[rule] = level < LEVELS / 2 ? 0 : 128U << level / 2;
        *(strategy->builders < 2 ? &prefers->need_mail : &prefers->not_for_first) |= QS_RULE_BIT(rule);
    }
    weigh_common_rules(scheduler, 1024, false);
}

void qs_prefer_for_race(qs_scheduler *scheduler, const qs_strategy *strategy)
{
    const qs_model *model = scheduler->model;
    qs_preferences *prefers = &scheduler->prefers;
    uint64_t *random = scheduler->random;
    qs_prefer_for_branch(scheduler);
    if (strategy->stalling < LEVELS / 2)
        *prefers = (qs_preferences){0};
    prefers->tries = 1 + below(random, 2);
    prefers->builds = true;
    for (int rule = 0; rule < model->rule_count; rule++) {
        const unsigned level = strategy->in_races[rule];
        const bool is_own_work = is_housekeeping(model, rule);
        prefers->weights[rule] =
            is_own_work ? 128U << strategy->promptness << level / 2 : 1U << level >> below(random, 2);
        prefers->weights[rule] += !prefers->weights[rule];
        prefers->hold_after |= !is_own_work && strategy->holds[rule] >= 5 ? QS_RULE_BIT(rule) : 0;
    }
    weigh_common_rules(scheduler, 2048U << strategy->promptness, true);
}
