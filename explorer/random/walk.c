#include "explorer/random/walk.h"
#include "model/random.h"
#include "model/reducible.h"

#include <string.h>

enum {
    MOST_FORKS = 64,
    BRANCHES = 64,
    FIRST_RACES = 2,
    RACES_FOR_A_RARITY = 3,
    MOST_RACES = 96,
    STEPS_BETWEEN_LOOKS = 16
};

/* A point that a run can go back to. */
typedef struct fork_point {
    qs_world *world;
    size_t steps;
    uint64_t fired; /* QS_RULE_BIT of each rule so far */
    uint64_t history;
} fork_point;

typedef struct walker {
    const qs_walk_order *order;
    qs_walk *walk;
    qs_error *error;
    uint64_t random;
    qs_scheduler scheduler;
    qs_text bytes;
    uint32_t sought; /* the predicates of the witnesses that it has yet to see */
    size_t limit;    /* on the steps of a branch */
    bool has_given_up, met_rarity;

    fork_point now;
    bool is_cut_off; /* the world is outside the constraint */
    fork_point forks[MOST_FORKS];
    size_t fork_count;
} walker;

static void set_limit(walker *self)
{
    const qs_model *model = self->order->model;
    size_t steps = 200;
    for (int bound = 0; bound < model->bound_count; bound++)
        steps += model->protocol->bounds[bound].is_budget ? 20 * (size_t)self->scheduler.budgets[bound] : 0;
    self->limit = self->order->options->most_steps ? self->order->options->most_steps : steps;
}

static bool judge(walker *self)
{
    const qs_model *model = self->order->model;
    const uint32_t constraints = qs_constraints_of(model);
    qs_walk *walk = self->walk;
    uint32_t failed = 0;
    const bool is_judged =
        qs_world_judge(self->now.world, qs_state_checks(model), &walk->failed, &walk->evaluated, NULL,
                       self->error) &&
        (walk->failed >= 0 ||
         qs_world_evaluate(self->now.world, constraints | self->sought, &failed, self->error));
    self->is_cut_off = failed & constraints;
    self->sought &= ~failed;
    walk->witnesses |= qs_witnesses_among(model, failed);
    return is_judged;
}

static bool take_step(walker *self, const qs_step *step)
{
    qs_walk *walk = self->walk;
    qs_world *world = self->now.world;
    const size_t actors = world->commons.actor_count;
    qs_outcome outcome;
    qs_note_situation(self->order->situations, &self->bytes, world, step);
    if (!qs_world_apply(world, step, &outcome, self->error))
        return false;
    if (outcome.refusal)
        return QS_FAIL(self->error, QS_BAD_INPUT,
                       "the rule %s is not deterministic: its guard was true, and then false",
                       qs_rule_name(world->model, step->rule));
    if (!qs_steps_add(&walk->path, step, self->error))
        return false;
    const unsigned number = qs_outcome_number(step, &outcome, &self->now.history);
    walk->outcomes[number / 64] |= (uint64_t)1 << number % 64;
    self->met_rarity |= self->order->rare_outcomes[number / 64] >> number % 64 & 1;
    walk->witnesses |= outcome.witnesses;
    walk->fired[step->rule]++;
    walk->longest = walk->path.count > walk->longest ? walk->path.count : walk->longest;
    self->now.fired |= step->rule < world->model->rule_count ? QS_RULE_BIT(step->rule) : 0;
    qs_note_step(&self->scheduler, world, step, &outcome, actors);
    return judge(self);
}

static bool is_over(walker *self)
{
    if (self->walk->path.count % STEPS_BETWEEN_LOOKS == 0)
        self->has_given_up = self->order->gives_up(self->order);
    return self->has_given_up || self->walk->failed >= 0;
}

static bool can_go_on(walker *self)
{
    return !is_over(self) && !self->is_cut_off && self->walk->path.count < self->limit;
}

static bool note_fork(walker *self)
{
    if (self->fork_count == MOST_FORKS || self->is_cut_off)
        return true;
    fork_point *fork = &self->forks[self->fork_count++];
    *fork = self->now;
    fork->steps = self->walk->path.count;
    return (fork->world = qs_world_copy(self->now.world, self->order->model, self->error)) != NULL;
}

/* It keeps the forks up to that one. */
static bool go_back(walker *self, size_t fork)
{
    while (self->fork_count > fork + 1)
        qs_world_free(self->forks[--self->fork_count].world);
    qs_world_free(self->now.world);
    self->now = self->forks[fork];
    self->walk->path.count = self->now.steps;
    self->is_cut_off = false;
    qs_scheduler_restart(&self->scheduler);
    return (self->now.world = qs_world_copy(self->now.world, self->order->model, self->error)) != NULL;
}

/* Goes on until no step is enabled. A fork may follow each step that spends, or is the first of its rule. */
static bool go_on_in_phases(walker *self, bool forks)
{
    const size_t first = self->walk->path.count,
                 wind_down_at = first + ((self->limit - first) * 3 / 4 >> qs_random_below(&self->random, 6));
    const unsigned phase_length = 4U << qs_random_below(&self->random, 5);
    qs_prefer_for_branch(&self->scheduler);
    for (size_t at = first; can_go_on(self); at++) {
        if ((at - first) % phase_length == 0)
            qs_prefer_for_phase(&self->scheduler, at >= wind_down_at);
        const qs_step *step;
        const uint64_t fired = self->now.fired;
        if (!qs_draw_step(&self->scheduler, self->now.world, &step))
            return false;
        if (!step)
            break;
        if (!take_step(self, step) ||
            (forks && (qs_rule_spends(&self->scheduler, step->rule) || self->now.fired != fired) &&
             self->walk->failed < 0 && !note_fork(self)))
            return false;
    }
    return true;
}

/* Most runs die young, so a small one goes back a few forks and tries again, and climbs as it does. */
static bool race_among_few(walker *self)
{
    qs_budget_for_small_races(&self->scheduler, self->now.world);
    set_limit(self);
    bool ok = note_fork(self);
    for (int left = BRANCHES; ok && left > 0 && !is_over(self); left--) {
        const size_t back =
            qs_random_below(&self->random, self->fork_count) * qs_random_below(&self->random, 4) / 3;
        ok = go_back(self, self->fork_count - 1 - back) && go_on_in_phases(self, true);
    }
    return ok;
}

static bool run_long(walker *self)
{
    memcpy(self->scheduler.budgets, self->order->model->bounds, sizeof self->scheduler.budgets);
    set_limit(self);
    return go_on_in_phases(self, false);
}

/* The shape is whole once some steps have gone by in which nothing was spent. */
static bool build_shape(walker *self)
{
    enum { IDLE_STEPS = 48 };
    qs_scheduler *scheduler = &self->scheduler;
    qs_budget_for_shape(scheduler, self->now.world, self->order->strategy);
    set_limit(self);
    qs_prefer_for_shape(scheduler, self->order->strategy);
    for (unsigned idle = 0; idle < IDLE_STEPS && can_go_on(self);) {
        const qs_step *step;
        if (!qs_draw_step(scheduler, self->now.world, &step))
            return false;
        if (!step || (scheduler->was_put_off && idle > 0))
            break;
        if (!take_step(self, step))
            return false;
        idle = qs_rule_spends(scheduler, step->rule) ? 0 : idle + 1;
    }
    return true;
}

/* A shape gets more races for as long as they have rare outcomes. */
static bool race_from_shape(walker *self)
{
    qs_scheduler *scheduler = &self->scheduler;
    if (!build_shape(self) || (self->walk->failed < 0 && !note_fork(self)))
        return false;
    for (int done = 0, due = self->fork_count ? FIRST_RACES : 0;
         done < due && done < MOST_RACES && !is_over(self); done++) {
        self->met_rarity = false;
        if (!go_back(self, 0))
            return false;
        qs_budget_for_races(scheduler, self->now.world, self->order->strategy);
        qs_prefer_for_race(scheduler, self->order->strategy);
        set_limit(self);
        for (const qs_step *step = NULL; can_go_on(self);) {
            if (!qs_draw_step(scheduler, self->now.world, &step) || (step && !take_step(self, step)))
                return false;
            if (!step)
                break;
        }
        due += self->met_rarity ? RACES_FOR_A_RARITY : 0;
    }
    return true;
}

bool qs_take_walk(const qs_walk_order *order, qs_walk *walk, qs_error *error)
{
    static bool (*const styles[])(walker *) = {
        [QS_SMALL_RACES] = race_among_few, [QS_LONG_RUN] = run_long, [QS_SHAPE_FIRST] = race_from_shape};
    const qs_model *model = order->model;
    const qs_world *from = order->options->from;
    walker self = {order,
                   walk,
                   error,
                   qs_mix(order->options->seed) + qs_mix(order->number + 1),
                   {model, &self.random, error},
                   .sought = qs_sought_witnesses(model)};
    self.now.world = from ? qs_world_copy(from, model, error) : qs_world_start(model, error);
    self.scheduler.spawning_rules = order->spawning_rules;
    qs_scheduler_restart(&self.scheduler);
    qs_steps_reset(&walk->path);
    *walk = (qs_walk){walk->path, .failed = -1};
    const bool ok = self.now.world && judge(&self) &&
                    (self.is_cut_off || walk->failed >= 0 || styles[order->strategy->style](&self));
    walk->spawning_rules = self.scheduler.spawning_rules;
    while (self.fork_count)
        qs_world_free(self.forks[--self.fork_count].world);
    qs_scheduler_free(&self.scheduler);
    qs_text_free(&self.bytes);
    qs_world_free(self.now.world);
    return ok;
}
