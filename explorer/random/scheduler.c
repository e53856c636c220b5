#include "explorer/random/scheduler.h"
#include "model/arguments.h"
#include "model/defined.h"
#include "model/delivery.h"
#include "model/random.h"
#include "model/start.h"
#include "model/value.h"
#include "model/wellformed.h"

#include <string.h>

enum {
    ACTORS_WEIGHED = 10,
    MOST_OFFERS = 512,
    TRIES_OF_PICKS = 32,
    BEST_SCORE = 3,
    /* A stalled step is taken when little else can be, since it has this many bits less weight. */
    STALL_BITS = 10,
};

/* A rule that a process may be able to take. */
typedef struct offer {
    qs_ref process;
    int rule;
    uint64_t weight;
} offer;

typedef struct offers {
    offer items[MOST_OFFERS];
    size_t count;
    uint64_t total;
    uint64_t affordable; /* the rules that the budgets and the weights allow */
} offers;

void qs_scheduler_free(qs_scheduler *scheduler)
{
    qs_steps_free(&scheduler->drawn);
    qs_pool_free(&scheduler->scratch);
}

void qs_scheduler_restart(qs_scheduler *scheduler)
{
    memset(scheduler->disabled, 0, sizeof scheduler->disabled);
    scheduler->held_steps = 0;
    scheduler->focus = qs_actor_ref(0);
}

static unsigned budgets_of(const qs_scheduler *scheduler, int rule)
{
    return scheduler->model->protocol->rules[rule].spends |
           (scheduler->spawning_rules & ~scheduler->childless_rules & QS_RULE_BIT(rule)
                ? QS_BIT(QS_ACTORS_BOUND)
                : 0);
}

bool qs_rule_spends(const qs_scheduler *scheduler, int rule)
{
    return rule < scheduler->model->rule_count && budgets_of(scheduler, rule);
}

static uint64_t affordable_rules(const qs_scheduler *scheduler, const qs_world *world)
{
    unsigned used_up = 0;
    for (int bound = 0; bound < scheduler->model->bound_count; bound++)
        used_up |= world->commons.spent[bound] >= scheduler->budgets[bound] ? QS_BIT(bound) : 0;
    /* A rule that has been seen to spawn may not always do so, and at the model's own bound qs_spawn refuses.
     */
    const bool is_thrifty = scheduler->budgets[QS_ACTORS_BOUND] < scheduler->model->bounds[QS_ACTORS_BOUND];
    uint64_t rules = 0;
    for (int rule = 0; rule < scheduler->model->rule_count; rule++)
        rules |= scheduler->prefers.weights[rule] &&
                         !((is_thrifty ? budgets_of(scheduler, rule)
                                       : scheduler->model->protocol->rules[rule].spends) &
                           used_up) &&
                         qs_is_start(scheduler->model, rule) == world->is_unstarted
                     ? QS_RULE_BIT(rule)
                     : 0;
    return rules;
}

static uint64_t *disabled_for(qs_scheduler *scheduler, qs_ref process)
{
    const size_t at = qs_is_actor(process) ? qs_index(process) % QS_WATCHED_PROCESSES
                                           : QS_WATCHED_PROCESSES - 1 - qs_mix(process) % 16;
    if (scheduler->disabled[at].process != process) {
        scheduler->disabled[at].process = process;
        scheduler->disabled[at].rules = 0;
    }
    return &scheduler->disabled[at].rules;
}

/* A process may be slow to take its mail and quick at its other steps, or the reverse. */
static bool is_stalled(const qs_scheduler *scheduler, qs_ref process, bool takes)
{
    const qs_preferences *prefers = &scheduler->prefers;
    if (qs_is_service(process) && prefers->service_lags)
        return true;
    return scheduler->held_steps
               ? process == scheduler->held
               : prefers->stalled_eighths &&
                     qs_mix((prefers->stall_seed + takes) ^ qs_mix(process)) % 8 < prefers->stalled_eighths;
}

static void add_offer(const qs_scheduler *scheduler, offers *all, qs_ref process, int rule, bool is_put_off)
{
    const qs_preferences *prefers = &scheduler->prefers;
    if (all->count == MOST_OFFERS || !prefers->weights[rule])
        return;
    is_put_off = is_put_off || (prefers->delayed_eighths &&
                                qs_mix(prefers->delay_seed + process * QS_ALL_RULES + (qs_ref)rule) % 8 <
                                    prefers->delayed_eighths);
    const uint64_t weight = (uint64_t)prefers->weights[rule] << (is_put_off ? 0 : STALL_BITS);
    all->items[all->count++] = (offer){process, rule, weight};
    all->total += weight;
}

static bool has_message_for(const qs_model *model, const qs_queue *inbox, const qs_rule *rule)
{
    const size_t reachable = qs_order_of(model->delivery) == QS_BY_ARRIVAL && inbox->count ? 1 : inbox->count;
    for (size_t at = 0; at < reachable; at++)
        if (qs_rule_takes(rule, qs_message_kind_of(inbox->items[at].message)))
            return true;
    return false;
}

static void add_offers(qs_scheduler *scheduler, const qs_world *world, qs_ref ref, offers *all)
{
    const qs_model *model = scheduler->model;
    if (!qs_world_has_process(world, ref))
        return;
    const qs_process *process = qs_process_of(world, ref);
    const bool is_put_off = is_stalled(scheduler, ref, false), lags = is_stalled(scheduler, ref, true);
    if (process->inbox.count && !world->commons.lost)
        add_offer(scheduler, all, ref, qs_common_rule(model, QS_LOSE), is_put_off);
    if (process->crashed)
        return;
    if (process->outbox.count)
        add_offer(scheduler, all, ref, qs_common_rule(model, QS_FLUSH), is_put_off);
    if (qs_is_actor(ref) && !process->collected && !world->commons.crashed)
        add_offer(scheduler, all, ref, qs_common_rule(model, QS_CRASH), is_put_off);
    if (process->collected || process->outbox.count)
        return;
    uint64_t *disabled = disabled_for(scheduler, ref);
    const uint64_t barred = *disabled | (ref == qs_actor_ref(0) ? scheduler->prefers.not_for_first : 0);
    for (uint64_t left = all->affordable & ~barred; left; left &= left - 1) {
        const int number = __builtin_ctzll(left);
        const qs_rule *rule = &model->protocol->rules[number];
        if (qs_rule_is_for(rule, ref) &&
            (!(rule->flags & QS_TAKES) || has_message_for(model, &process->inbox, rule)))
            add_offer(scheduler, all, ref, number,
                      (rule->flags & QS_TAKES ? lags : is_put_off) ||
                          (scheduler->prefers.need_mail & left & -left && !process->inbox.count));
        else
            *disabled |= left & -left;
    }
}

typedef struct naming {
    const qs_scheduler *scheduler;
    const qs_step *step;
    qs_host host;
    qs_set others;
    size_t own;
    bool is_aimed_at_self; /* the first name among its arguments is its own */
} naming;

static qs_ref note_name(void *context, qs_ref ref)
{
    naming *job = context;
    job->is_aimed_at_self |= ref == job->step->process && !qs_size(&job->others);
    if (ref == job->step->process)
        job->own++;
    else if (ref && !qs_is_number(ref))
        qs_add(&job->host, &job->others, ref);
    return ref;
}

static void find_names(void *context)
{
    naming *job = context;
    const qs_args *args = &job->step->args;
    if (qs_transacts(job->scheduler->model, job->step->rule)) {
        const qs_arguments picks = qs_unpack_arguments(&job->host, args);
        for (size_t at = 0; at < picks.count; at++)
            qs_field_rename(&picks.items[at].field, picks.items[at].value, note_name, job);
        return;
    }
    note_name(job, args->x);
    note_name(job, args->y);
    QS_MEMBERS(member, &args->set)
        note_name(job, member);
}

/* A step that an actor aims at itself spends the budget, and seldom races with anything. One that names third
 * parties builds a shape. */
static bool score_step(qs_scheduler *scheduler, const qs_step *step, size_t *score)
{
    naming job = {scheduler, step, {.pool = &scheduler->scratch, .model = scheduler->model}};
    const bool succeeded = qs_guarded(&scheduler->scratch, find_names, &job, scheduler->error);
    const size_t others = qs_size(&job.others) < 2 ? qs_size(&job.others) : 2;
    const size_t best = scheduler->prefers.builds ? BEST_SCORE : 1, names = 1 + others + job.own;
    *score = job.is_aimed_at_self ? 0 : names < best ? names : best;
    qs_pool_reset(&scheduler->scratch);
    return succeeded;
}

static bool is_channel_stalled(const qs_scheduler *scheduler, const qs_world *world, const qs_step *step)
{
    const qs_preferences *prefers = &scheduler->prefers;
    if (qs_order_of(scheduler->model->delivery) == QS_BY_ARRIVAL ||
        !qs_step_has_message(scheduler->model, step))
        return false;
    const qs_envelope *taken = &qs_process_of(world, step->process)->inbox.items[step->position];
    const qs_ref channel = taken->from ? taken->from : (qs_ref)qs_message_kind_of(taken->message);
    return qs_mix(prefers->stall_seed ^ (step->process + qs_mix(channel))) % 8 < prefers->stalled_eighths;
}

/* `*step` stays NULL if the rule is not enabled for the arguments that were picked. A step is futile if
 * each try was aimed at the process itself. */
static bool try_offer(qs_scheduler *scheduler, const qs_world *world, offer tried, const qs_step **step,
                      bool *is_futile)
{
    qs_steps *drawn = &scheduler->drawn;
    const unsigned tries = qs_rule_spends(scheduler, tried.rule) ? scheduler->prefers.tries : 1;
    const size_t enough = scheduler->prefers.builds ? BEST_SCORE : 1;
    qs_steps_reset(drawn);
    size_t best = 0, best_score = 0, score = 0;
    for (unsigned done = 0; done < tries && best_score < enough && (done == 0 || drawn->count); done++) {
        const size_t before = drawn->count;
        if (!qs_world_sample(world, tried.process, tried.rule, scheduler->random, drawn, scheduler->error) ||
            (tries > 1 && drawn->count > before && !score_step(scheduler, &drawn->items[before], &score)))
            return false;
        if (drawn->count > before && score > best_score)
            best = before, best_score = score;
    }
    *step = drawn->count ? &drawn->items[best] : NULL;
    *is_futile = tries > 1 && best_score == 0 && !scheduler->prefers.builds;
    return true;
}

static bool draw_among(qs_scheduler *scheduler, const qs_world *world, offers *all, const qs_step **step)
{
    while (all->count && !*step) {
        offer *picked = all->items;
        for (uint64_t place = qs_random_below(scheduler->random, all->total); place >= picked->weight;
             picked++)
            place -= picked->weight;
        /* Sampling draws one number for a message's place. Any more were for the rule's own picks. */
        uint64_t without_picks = *scheduler->random;
        qs_random(&without_picks);
        bool is_futile;
        if (!try_offer(scheduler, world, *picked, step, &is_futile))
            return false;
        const bool may_be_unlucky = !*step && *scheduler->random != without_picks;
        scheduler->has_failed_a_pick |= may_be_unlucky;
        all->total -= picked->weight;
        const bool is_prompt = picked->weight > scheduler->prefers.weights[picked->rule];
        if (*step &&
            (is_futile ? picked->weight > 1 : is_prompt && is_channel_stalled(scheduler, world, *step))) {
            all->total += picked->weight = is_futile ? 1 : picked->weight >> STALL_BITS;
            *step = NULL;
            continue;
        }
        scheduler->was_put_off = !is_prompt;
        if (!*step && !may_be_unlucky && picked->rule < scheduler->model->rule_count)
            *disabled_for(scheduler, picked->process) |= QS_RULE_BIT(picked->rule);
        *picked = all->items[--all->count];
    }
    return true;
}

/* It weighs the process in focus, the services, the nodes and a stretch of actors; and further stretches only
 * if those have no step. */
static bool draw_once(qs_scheduler *scheduler, const qs_world *world, const qs_step **step)
{
    const size_t actors = world->commons.actor_count, first = qs_random_below(scheduler->random, actors);
    offers all; /* It is too large to zero. */
    all.count = all.total = 0;
    all.affordable = affordable_rules(scheduler, world);
    add_offers(scheduler, world, scheduler->focus, &all);
    for (size_t at = actors; at < qs_process_count(world); at++)
        if (qs_process_at(world, at) != scheduler->focus)
            add_offers(scheduler, world, qs_process_at(world, at), &all);
    for (size_t at = 0; at < actors && !*step;) {
        for (const size_t end = at + ACTORS_WEIGHED; at < end && at < actors; at++)
            if (qs_actor_ref((first + at) % actors) != scheduler->focus)
                add_offers(scheduler, world, qs_actor_ref((first + at) % actors), &all);
        if (!draw_among(scheduler, world, &all, step))
            return false;
    }
    return true;
}

bool qs_draw_step(qs_scheduler *scheduler, const qs_world *world, const qs_step **step)
{
    /* A rule may be disabled only for some picks, or until the objects or the shared state change. */
    scheduler->disabled[qs_random_below(scheduler->random, QS_WATCHED_PROCESSES)].rules = 0;
    *step = NULL;
    /* A rule of interface 2 often picks first and guards afterwards, so finding no step shows little. */
    const int most = qs_defined_of(scheduler->model->protocol) ? TRIES_OF_PICKS : 2;
    for (int tries = 0; tries < 2 || (scheduler->has_failed_a_pick && tries < most); tries++) {
        scheduler->has_failed_a_pick = false;
        if (!draw_once(scheduler, world, step))
            return false;
        if (*step)
            return true;
        memset(scheduler->disabled, 0, sizeof scheduler->disabled);
    }
    return true;
}

void qs_note_step(qs_scheduler *scheduler, const qs_world *world, const qs_step *step,
                  const qs_outcome *outcome, size_t actors)
{
    const qs_preferences *prefers = &scheduler->prefers;
    const qs_process *process = qs_process_of(world, step->process);
    const uint64_t rule = step->rule < scheduler->model->rule_count ? QS_RULE_BIT(step->rule) : 0;
    if (world->commons.actor_count > actors && !qs_is_start(scheduler->model, step->rule))
        scheduler->spawning_rules |= rule;
    else
        scheduler->childless_rules |= rule;
    *disabled_for(scheduler, step->process) = 0;
    for (size_t at = 0; at < outcome->sent.count; at++)
        *disabled_for(scheduler, outcome->sent.items[at].to) = 0;
    scheduler->focus = outcome->sent.count ? outcome->sent.items[outcome->sent.count - 1].to : step->process;
    if (scheduler->held_steps) {
        scheduler->held_steps = step->process == scheduler->held ? 0 : scheduler->held_steps - 1;
    } else if (prefers->hold_after & rule) {
        scheduler->held = step->process;
        scheduler->held_steps = 64U << qs_random_below(scheduler->random, 3);
    } else if (prefers->hold_odds && qs_random_below(scheduler->random, prefers->hold_odds) <
                                         4U * (process->outbox.count > 0) + (process->inbox.count > 0)) {
        scheduler->held = step->process;
        scheduler->held_steps = 16U << qs_random_below(scheduler->random, 3);
    }
}
