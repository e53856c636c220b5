/* Uniform choice seldom meets a race, since no message then stays long in flight. So each run draws its own
 * weights for rules, and now and then stalls some processes or channels; and it ends by letting the protocol
 * finish, where leaks show. */
#include "explorer/walk.h"
#include "model/random.h"

enum { RULES = QS_MAX_RULES + QS_COMMON_RULES, PATIENCE = 40 };

typedef struct walker {
    qs_world *world;
    uint64_t random;
    unsigned weights[RULES], total_weight;
    uint64_t stall; /* a seed, which picks the stalled processes */
    unsigned stalled_eighths, mood_length;
    qs_ref focus; /* the latest process to step, or to be sent to */
    qs_steps candidates;
    qs_error *error;
} walker;

static void draw_weights(walker *self, bool is_winding_down)
{
    const qs_model *model = self->world->model;
    self->total_weight = 0;
    for (int rule = 0; rule < model->rule_count + QS_COMMON_RULES; rule++) {
        const bool spends = rule < model->rule_count && model->protocol->rules[rule].spends;
        unsigned weight = 1U << qs_random_below(&self->random, 5);
        if (rule == qs_common_rule(model, QS_FLUSH))
            weight = model->delivery == QS_CAUSAL ? 4 * weight : 0;
        else if (rule >= model->rule_count)
            weight = rule == qs_common_rule(model, QS_LOSE) ? model->lose != QS_LOSES_NOTHING : model->crash;
        self->total_weight += self->weights[rule] = is_winding_down && spends ? 0 : weight;
    }
}

static int draw_rule(walker *self)
{
    int rule = 0;
    for (uint64_t left = qs_random_below(&self->random, self->total_weight); left >= self->weights[rule];
         rule++)
        left -= self->weights[rule];
    return rule;
}

static qs_ref draw_process(walker *self, int rule)
{
    const qs_model *model = self->world->model;
    if (rule < model->rule_count && model->protocol->rules[rule].flags & QS_BY_SERVICE)
        return QS_SERVICE;
    if (qs_random_below(&self->random, 3) == 0)
        return self->focus;
    return qs_process_at(self->world, qs_random_below(&self->random, self->world->commons.actor_count +
                                                                         (rule >= model->rule_count)));
}

/* Under fifo, a stalled sender's channels stall too. */
static bool is_stalled(const walker *self, const qs_step *step)
{
    qs_ref subject = step->process;
    if (qs_step_has_message(self->world->model, step))
        subject += qs_mix(qs_process_of(self->world, step->process)->inbox.items[step->position].from);
    return qs_mix(self->stall ^ subject) % 8 < self->stalled_eighths;
}

/* `*step` is NULL if none is enabled. */
static bool draw_step(walker *self, const qs_step **step)
{
    for (int tries = 0; tries < PATIENCE * 10 && self->total_weight; tries++) {
        const int rule = draw_rule(self);
        qs_steps_reset(&self->candidates);
        if (!qs_world_sample(self->world, draw_process(self, rule), rule, &self->random, &self->candidates,
                             self->error))
            return false;
        *step = self->candidates.items;
        if (self->candidates.count && (tries > PATIENCE || !is_stalled(self, *step)))
            return true;
    }
    qs_steps_reset(&self->candidates);
    const size_t processes = self->world->commons.actor_count + 1,
                 first = qs_random_below(&self->random, processes);
    for (size_t at = 0; at < processes && !self->candidates.count; at++)
        for (int rule = 0; rule < self->world->model->rule_count + QS_COMMON_RULES; rule++)
            if (self->weights[rule] &&
                !qs_world_sample(self->world, qs_process_at(self->world, (first + at) % processes), rule,
                                 &self->random, &self->candidates, self->error))
                return false;
    *step = self->candidates.count
                ? &self->candidates.items[qs_random_below(&self->random, self->candidates.count)]
                : NULL;
    return true;
}

static size_t steps_for(const qs_model *model, const qs_simulate_options *options)
{
    size_t steps = 200;
    for (int bound = 0; bound < model->bound_count; bound++)
        steps += model->protocol->bounds[bound].is_budget ? 20 * (size_t)model->bounds[bound] : 0;
    return options->most_steps ? options->most_steps : steps;
}

static bool take_step(walker *self, const qs_step *step, qs_walk *walk)
{
    qs_outcome outcome;
    if (!qs_steps_add(&walk->path, step, self->error) ||
        !qs_world_apply(self->world, step, &outcome, self->error))
        return false;
    if (outcome.refusal)
        return QS_FAIL(self->error, QS_BAD_INPUT,
                       "%s is not deterministic: its guard was true, and then false",
                       qs_rule_name(self->world->model, step->rule));
    walk->witnesses |= outcome.witnesses;
    self->focus = outcome.sent.count ? outcome.sent.items[outcome.sent.count - 1].to : step->process;
    return true;
}

bool qs_take_walk(const qs_model *model, const qs_simulate_options *options, uint64_t number,
                  bool (*give_up)(const void *context), const void *context, qs_walk *walk, qs_error *error)
{
    walker self = {
        .random = qs_mix(options->seed) + qs_mix(number + 1), .focus = qs_actor_ref(0), .error = error};
    self.world = options->from ? qs_world_copy(options->from, model, error) : qs_world_start(model, error);
    qs_steps_reset(&walk->path);
    walk->failed = -1;
    walk->witnesses = 0;
    bool ok = self.world && qs_world_check(self.world, model->properties, &walk->failed, NULL, error);
    const size_t limit = steps_for(model, options),
                 wind_down_at = limit * 3 / 4 >> qs_random_below(&self.random, 6);
    self.mood_length = 4U << qs_random_below(&self.random, 5);
    for (size_t at = 0; ok && walk->failed < 0 && at < limit && !give_up(context); at++) {
        if (at % self.mood_length == 0) {
            draw_weights(&self, at >= wind_down_at);
            self.stall = qs_random(&self.random);
            self.stalled_eighths = (unsigned)qs_random_below(&self.random, 5);
        }
        const qs_step *step = NULL;
        ok = draw_step(&self, &step);
        if (!ok || !step)
            break;
        ok = take_step(&self, step, walk) &&
             qs_world_check(self.world, model->properties, &walk->failed, NULL, error);
    }
    qs_steps_free(&self.candidates);
    qs_world_free(self.world);
    return ok;
}
