/* Uniform choice seldom meets a race, since no message then stays long in flight. So each run draws its own
 * weights for rules, and stalls some processes, channels or rules; and it ends by letting the protocol
 * finish, where leaks show. Three runs in four keep to a few actors, among which a race is likelier, and
 * branch. */
#include "explorer/random/walk.h"
#include "model/random.h"
#include "model/reducible.h"

enum {
    RULES = QS_MAX_RULES + QS_COMMON_RULES,
    PROCESSES_WEIGHED = 7,
    FULL_RUN_IN = 4,
    MOST_FORKS = 64,
    BRANCHES = 64,
    TRIES_OF_PICKS = 32,
};

typedef struct walker {
    qs_world *world;
    uint64_t random;
    unsigned weights[RULES];
    uint64_t stall;      /* a seed, which picks the stalled processes */
    uint64_t delay_seed; /* another, which picks rules that a process puts off for the whole run */
    unsigned stalled_eighths, delayed_eighths;
    qs_ref focus; /* the latest process to step, or to be sent to */
    qs_ref held;  /* stalled in the midst of its sends, or with mail waiting */
    unsigned held_steps, hold_odds;
    bool avoids_self, service_lags;
    bool is_cut_off; /* the world is outside the constraint */
    uint32_t sought; /* the predicates of the witnesses that it has yet to see */
    qs_int budgets[QS_MAX_BOUNDS];
    qs_steps candidates;
    bool (*give_up)(const void *context);
    const void *context;
    qs_error *error;
} walker;

static void draw_budgets(walker *self, bool is_small)
{
    const qs_model *model = self->world->model;
    const qs_int scale = 1 + (qs_int)qs_random_below(&self->random, 3);
    for (int bound = 0; bound < model->bound_count; bound++) {
        const qs_int part = self->world->commons.spent[bound] + (bound == QS_ACTORS_BOUND ? scale : 8);
        self->budgets[bound] = is_small && part < model->bounds[bound] ? part : model->bounds[bound];
    }
}

static bool is_allowed(const walker *self, int rule)
{
    const qs_model *model = self->world->model;
    for (unsigned left = rule < model->rule_count ? model->protocol->rules[rule].spends : 0; left;
         left &= left - 1)
        if (self->world->commons.spent[__builtin_ctz(left)] >= self->budgets[__builtin_ctz(left)])
            return false;
    return self->weights[rule] > 0;
}

static void draw_weights(walker *self, bool is_winding_down)
{
    const qs_model *model = self->world->model;
    const unsigned housekeeping_factor = 1U << qs_random_below(&self->random, 3);
    for (int rule = 0; rule < model->rule_count + QS_COMMON_RULES; rule++) {
        const bool spends = rule < model->rule_count && model->protocol->rules[rule].spends;
        unsigned weight = 1U << qs_random_below(&self->random, 5) << spends;
        if (rule < model->rule_count && model->protocol->rules[rule].flags & QS_HOUSEKEEPING)
            weight *= housekeeping_factor;
        else if (rule < model->rule_count && !spends && !is_winding_down)
            weight = (weight + 3) / 4; /* such steps mostly let go of something, which soon ends a run */
        else if (rule == qs_common_rule(model, QS_FLUSH))
            weight = model->delivery == QS_CAUSAL ? 4 * housekeeping_factor * weight : 0;
        else if (rule >= model->rule_count)
            weight = rule == qs_common_rule(model, QS_LOSE) ? model->lose != QS_LOSES_NOTHING : model->crash;
        self->weights[rule] = is_winding_down && spends ? 0 : weight;
    }
}

/* Under fifo, a stalled sender's channels stall too. */
static bool is_stalled(const walker *self, const qs_step *step)
{
    qs_ref subject = step->process;
    if (qs_mix(self->delay_seed + subject * RULES + (qs_ref)step->rule) % 8 < self->delayed_eighths)
        return true;
    if (qs_is_service(subject) && self->service_lags)
        return true;
    if (self->held_steps)
        return subject == self->held;
    if (qs_step_has_message(self->world->model, step))
        subject += qs_mix(qs_process_of(self->world, step->process)->inbox.items[step->position].from);
    return qs_mix(self->stall ^ subject) % 8 < self->stalled_eighths;
}

/* A step that an actor aims at itself spends the budget, and seldom races with anything. */
static bool is_aimed_at_self(const walker *self, const qs_step *step)
{
    return self->avoids_self && step->args.x == step->process;
}

static bool sample(walker *self, qs_ref process, int rule)
{
    const qs_model *model = self->world->model;
    const bool fits = rule >= model->rule_count || qs_rule_is_for(&model->protocol->rules[rule], process);
    return !fits || !is_allowed(self, rule) ||
           qs_world_sample(self->world, process, rule, &self->random, &self->candidates, self->error);
}

static const qs_step *pick_candidate(walker *self)
{
    const qs_step *picked = NULL;
    uint64_t total = 0;
    for (const qs_step *step = self->candidates.items;
         step && step < self->candidates.items + self->candidates.count; step++) {
        const uint64_t weight = (uint64_t)self->weights[step->rule] << (is_aimed_at_self(self, step) ? 0
                                                                        : is_stalled(self, step)     ? 6
                                                                                                     : 16);
        if (qs_random_below(&self->random, total += weight) < weight)
            picked = step;
    }
    return picked;
}

/* Weighs a step of each rule for a few processes: the one in focus, the services, the nodes, and a stretch of
 * actors.
 * `*step` is NULL if none is enabled. */
static bool draw_step(walker *self, const qs_step **step)
{
    const size_t actors = self->world->commons.actor_count, first = qs_random_below(&self->random, actors);
    const int rules = self->world->model->rule_count + QS_COMMON_RULES;
    qs_steps_reset(&self->candidates);
    for (size_t at = 0; at < actors + 2 && (at < PROCESSES_WEIGHED || !self->candidates.count); at++) {
        const qs_ref process = at == 0   ? self->focus
                               : at == 1 ? QS_SERVICE
                                         : qs_actor_ref((first + at) % actors);
        for (int rule = 0; rule < rules && (at == 0 || process != self->focus); rule++)
            if (!sample(self, process, rule))
                return false;
    }
    for (size_t at = actors + 1; at < qs_process_count(self->world); at++)
        for (int rule = 0; rule < rules && qs_process_at(self->world, at) != self->focus; rule++)
            if (!sample(self, qs_process_at(self->world, at), rule))
                return false;
    *step = pick_candidate(self);
    return true;
}

static size_t steps_for(const walker *self, const qs_model *model, const qs_simulate_options *options)
{
    size_t steps = 200;
    for (int bound = 0; bound < model->bound_count; bound++)
        steps += model->protocol->bounds[bound].is_budget ? 20 * (size_t)self->budgets[bound] : 0;
    return options->most_steps ? options->most_steps : steps;
}

static bool take_step(walker *self, const qs_step *step, qs_walk *walk)
{
    qs_outcome outcome;
    if (!qs_world_apply(self->world, step, &outcome, self->error))
        return false;
    if (outcome.refusal)
        return QS_FAIL(self->error, QS_BAD_INPUT,
                       "the rule %s is not deterministic: its guard was true, and then false",
                       qs_rule_name(self->world->model, step->rule));
    if (!qs_steps_add(&walk->path, step, self->error))
        return false;
    walk->witnesses |= outcome.witnesses;
    walk->fired[step->rule]++;
    walk->longest = walk->path.count > walk->longest ? walk->path.count : walk->longest;
    self->focus = outcome.sent.count ? outcome.sent.items[outcome.sent.count - 1].to : step->process;
    const qs_process *process = qs_process_of(self->world, step->process);
    if (self->held_steps) {
        self->held_steps = step->process == self->held ? 0 : self->held_steps - 1;
    } else if (qs_random_below(&self->random, self->hold_odds) <
               4U * (process->outbox.count > 0) + (process->inbox.count > 0)) {
        self->held = step->process;
        self->held_steps = 16U << qs_random_below(&self->random, 3);
    }
    return true;
}

static bool judge(walker *self, qs_walk *walk)
{
    const qs_model *model = self->world->model;
    const uint32_t constraints = qs_constraints_of(model);
    uint32_t failed = 0;
    const bool is_judged = qs_world_judge(self->world, qs_state_checks(model), &walk->failed,
                                          &walk->evaluated, NULL, self->error) &&
                           (walk->failed >= 0 ||
                            qs_world_evaluate(self->world, constraints | self->sought, &failed, self->error));
    self->is_cut_off = failed & constraints;
    self->sought &= ~failed;
    walk->witnesses |= qs_witnesses_among(model, failed);
    return is_judged;
}

/* A point that a run can go back to. */
typedef struct fork_point {
    qs_world *world;
    size_t steps;
    uint64_t fired; /* QS_RULE_BIT of each rule so far */
} fork_point;

typedef struct forks {
    fork_point items[MOST_FORKS];
    size_t count;
} forks;

static bool note_fork(walker *self, forks *all, const qs_walk *walk, uint64_t fired)
{
    if (all->count == MOST_FORKS)
        return true;
    all->items[all->count] =
        (fork_point){qs_world_copy(self->world, self->world->model, self->error), walk->path.count, fired};
    return all->items[all->count++].world != NULL;
}

/* Goes on until no step is enabled. A fork follows each step that spends, or is the first of its rule. */
static bool go_on(walker *self, forks *all, uint64_t fired, size_t limit, qs_walk *walk)
{
    const qs_model *model = self->world->model;
    const size_t first = walk->path.count,
                 wind_down_at = first + ((limit - first) * 3 / 4 >> qs_random_below(&self->random, 6));
    const unsigned phase_length = 4U << qs_random_below(&self->random, 5);
    self->hold_odds = 8U << qs_random_below(&self->random, 3);
    self->delay_seed = qs_random(&self->random);
    self->delayed_eighths = (unsigned)qs_random_below(&self->random, 3);
    self->avoids_self = qs_random_below(&self->random, 4) != 0;
    self->service_lags = qs_random_below(&self->random, 2);
    self->held_steps = 0;
    self->focus = qs_actor_ref(0);
    for (size_t at = first;
         walk->failed < 0 && !self->is_cut_off && at < limit && !self->give_up(self->context); at++) {
        if ((at - first) % phase_length == 0) {
            draw_weights(self, at >= wind_down_at);
            self->stall = qs_random(&self->random);
            self->stalled_eighths = (unsigned)qs_random_below(&self->random, 5);
        }
        const qs_step *step = NULL;
        /* A rule of interface 2 often picks first and guards afterwards, so finding no step shows little. */
        for (int tries = qs_defined_of(model->protocol) ? TRIES_OF_PICKS : 1; tries > 0 && !step; tries--)
            if (!draw_step(self, &step))
                return false;
        if (!step)
            break;
        const bool is_progress =
            step->rule < model->rule_count &&
            (model->protocol->rules[step->rule].spends || !(fired & QS_RULE_BIT(step->rule)));
        fired |= is_progress ? QS_RULE_BIT(step->rule) : 0;
        if (!take_step(self, step, walk) || !judge(self, walk) ||
            (is_progress && all && !self->is_cut_off && !note_fork(self, all, walk, fired)))
            return false;
    }
    return true;
}

/* Most runs die young, so a small one goes back a few forks and tries again, and climbs as it does. */
static bool branch_out(walker *self, size_t limit, qs_walk *walk)
{
    forks all = {.count = 0};
    bool ok = note_fork(self, &all, walk, 0);
    for (int left = BRANCHES; ok && left > 0 && walk->failed < 0 && !self->give_up(self->context); left--) {
        const size_t back = qs_random_below(&self->random, all.count) * qs_random_below(&self->random, 4) / 3;
        for (size_t dropped = 0; dropped < back; dropped++)
            qs_world_free(all.items[--all.count].world);
        const fork_point from = all.items[all.count - 1];
        qs_world_free(self->world);
        walk->path.count = from.steps;
        self->is_cut_off = false;
        ok = (self->world = qs_world_copy(from.world, from.world->model, self->error)) &&
             go_on(self, &all, from.fired, limit, walk);
    }
    while (all.count)
        qs_world_free(all.items[--all.count].world);
    return ok;
}

bool qs_take_walk(const qs_model *model, const qs_simulate_options *options, uint64_t number,
                  bool (*give_up)(const void *context), const void *context, qs_walk *walk, qs_error *error)
{
    walker self = {.random = qs_mix(options->seed) + qs_mix(number + 1),
                   .sought = qs_sought_witnesses(model),
                   .give_up = give_up,
                   .context = context,
                   .error = error};
    self.world = options->from ? qs_world_copy(options->from, model, error) : qs_world_start(model, error);
    qs_steps_reset(&walk->path);
    *walk = (qs_walk){walk->path, .failed = -1};
    bool ok = self.world && judge(&self, walk);
    if (ok && !self.is_cut_off) {
        const bool is_small = number % FULL_RUN_IN != 0;
        draw_budgets(&self, is_small);
        const size_t limit = steps_for(&self, model, options);
        ok = is_small ? branch_out(&self, limit, walk) : go_on(&self, NULL, 0, limit, walk);
    }
    qs_steps_free(&self.candidates);
    qs_world_free(self.world);
    return ok;
}
