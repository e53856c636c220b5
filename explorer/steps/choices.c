/* The guard is asked about every actor and object, and about every other name or number that the situation
 * mentions or that `choose` offers. For a set it is asked about every subset of those if they are few, and
 * otherwise about the small subsets and about those that differ from an offered set in one member. */
#include "explorer/steps/choices.h"
#include "model/calls.h"
#include "model/offers.h"
#include "model/print.h"
#include "model/wellformed.h"

#include <string.h>

enum { X, Y, SET, PARAMETERS };
enum {
    ALL_SUBSETS_UP_TO = 7,
    MOST_MEMBERS = 64, /* a subset is a bit for each */
    NUMBERS_BEYOND = 3,
    MADE_UP = 1 << 20,
};

typedef struct parameter {
    qs_set offered, candidates;
    unsigned sorts; /* QS_BIT of each qs_sort that `choose` was seen to give it */
    qs_ref largest_number;
} parameter;

typedef struct choice_test {
    qs_thread *thread;
    qs_situation_ids ids;
    const qs_situation *situation;
    qs_effects effects;
    const qs_rule *rule;
    qs_set names; /* the candidates that every parameter has */

    qs_situation probed;
    qs_host probe;
    parameter parameters[PARAMETERS];
    qs_args *offers;
    size_t offer_count, offer_bytes;
    uint64_t *subsets;
    size_t subset_count, subset_bytes;

    struct {
        size_t x, y, subset;
    } next; /* places among the candidates */
    qs_ref members[MOST_MEMBERS];
    qs_args args;
    bool is_missed;
} choice_test;

static void note_value(choice_test *all, unsigned which, qs_ref value, bool is_void)
{
    parameter *own = &all->parameters[which];
    if (is_void && value == QS_NONE)
        return;
    own->sorts |= QS_BIT(qs_sort_of(value) & 7U);
    if (qs_is_number(value) && value > own->largest_number)
        own->largest_number = value;
    if (!is_void)
        qs_add(&all->probe, &own->offered, value);
}

static bool note_offer(void *context, const qs_args *args, bool is_void)
{
    choice_test *all = context;
    note_value(all, X, args->x, is_void);
    note_value(all, Y, args->y, is_void);
    QS_MEMBERS(member, &args->set)
        note_value(all, SET, member, is_void);
    if (is_void)
        return true;
    all->offers =
        qs_pool_grow(all->probe.pool, all->offers, &all->offer_bytes, (all->offer_count + 1) * sizeof *args);
    all->offers[all->offer_count++] = (qs_args){args->x, args->y, QS_COPY(&all->probe, qs_ref, &args->set)};
    return true;
}

static void list_candidates(choice_test *all, unsigned which, bool is_named, bool picks_numbers)
{
    parameter *own = &all->parameters[which];
    const bool is_number = !(own->sorts & ~QS_BIT(QS_SORT_NONE)) && (own->largest_number || picks_numbers);
    if (is_named)
        qs_add_all(&all->probe, &own->candidates, &own->offered);
    if (which != SET)
        qs_add(&all->probe, &own->candidates, QS_NONE);
    if (is_named && !is_number)
        qs_add_all(&all->probe, &own->candidates, &all->names);
    for (qs_ref number = 1;
         is_named && is_number && number <= own->largest_number + NUMBERS_BEYOND && number < MOST_MEMBERS;
         number++)
        qs_add(&all->probe, &own->candidates, number);
}

static void add_subset(choice_test *all, uint64_t subset)
{
    all->subsets = qs_pool_grow(all->probe.pool, all->subsets, &all->subset_bytes,
                                (all->subset_count + 1) * sizeof subset);
    all->subsets[all->subset_count++] = subset;
}

static void list_subsets(choice_test *all)
{
    const qs_set *members = &all->parameters[SET].candidates;
    const size_t count = qs_size(members) < MOST_MEMBERS ? qs_size(members) : MOST_MEMBERS;
    for (uint64_t subset = 0; subset < (count <= ALL_SUBSETS_UP_TO ? 1U << count : 1); subset++)
        add_subset(all, subset);
    if (count <= ALL_SUBSETS_UP_TO)
        return;
    for (size_t first = 0; first < count; first++)
        for (size_t second = 0; second <= first; second++)
            add_subset(all, (uint64_t)1 << first | (uint64_t)1 << second);
    for (const qs_args *offer = all->offers; offer < all->offers + all->offer_count; offer++) {
        uint64_t subset = 0;
        if (offer->x != all->offers->x || offer->y != all->offers->y || qs_size(&offer->set) < 2)
            continue;
        for (size_t at = 0; at < count; at++)
            subset |= (uint64_t)qs_has(&offer->set, qs_key_at(members, sizeof(qs_ref), at)) << at;
        add_subset(all, subset);
        for (size_t at = 0; at < count; at++)
            add_subset(all, subset ^ (uint64_t)1 << at);
    }
}

static bool is_offered(const choice_test *all, const qs_args *args)
{
    for (const qs_args *offer = all->offers; offer < all->offers + all->offer_count; offer++)
        if (offer->x == args->x && offer->y == args->y && offer->set.count == args->set.count &&
            (!args->set.count ||
             memcmp(offer->set.entries, args->set.entries, args->set.count * sizeof(qs_ref)) == 0))
            return true;
    return false;
}

/* A guard that asks about sharing is tried with no object shared, and then with all those that it asked
 * about. */
static bool guard_accepts(choice_test *all, const qs_args *args)
{
    qs_host *probe = &all->probe;
    probe->unshared = probe->shared = (qs_set){0};
    for (;;) {
        if (qs_fire(probe, all->rule, all->probed.process.state, args, all->probed.envelope.message))
            return !probe->refutation;
        if (!qs_size(&probe->unshared))
            return false;
        qs_add_all(probe, &probe->shared, &probe->unshared);
        probe->unshared = (qs_set){0};
    }
}

/* A guard need not say what sort of thing a parameter is. If it accepts a made-up value too, it leaves that
 * to `choose`, and its accepting a value of a sort that `choose` does not give shows nothing. */
static bool is_left_to_choose(choice_test *all, unsigned which, qs_ref value)
{
    const parameter *own = &all->parameters[which];
    if (qs_is_actor(value) || qs_has(&own->offered, value) ||
        (!qs_is_number(value) && own->sorts & QS_BIT(qs_sort_of(value))))
        return false;
    const qs_ref made_up = qs_is_number(value) ? MADE_UP : qs_token_ref(all->situation->self, MADE_UP);
    qs_args other = {which == X ? made_up : all->args.x, which == Y ? made_up : all->args.y,
                     QS_COPY(&all->probe, qs_ref, &all->args.set)};
    if (which == SET) {
        qs_remove(&all->probe, &other.set, value);
        qs_add(&all->probe, &other.set, made_up);
    }
    return guard_accepts(all, &other);
}

static bool is_new_step(choice_test *all)
{
    const qs_args *args = &all->args;
    if (!guard_accepts(all, args) || is_offered(all, args) ||
        (all->rule->parameters.x && is_left_to_choose(all, X, args->x)) ||
        (all->rule->parameters.y && is_left_to_choose(all, Y, args->y)))
        return false;
    QS_MEMBERS(member, &args->set)
        if (is_left_to_choose(all, SET, member))
            return false;
    /* The effect needs the answers about sharing that the guard got for these arguments. */
    guard_accepts(all, args);
    qs_firing firing;
    qs_fire_on_copy(all->thread, all->situation, &all->probe, args, &firing);
    const qs_effect *effect = qs_effect_of(all->thread, all->ids, all->situation, &firing);
    return !qs_has_effect(all->effects, effect) && (effect->edit_count || all->ids.envelope);
}

/* Goes on from `next`, so that it can be called again after a failure. */
static void try_candidates(void *context)
{
    choice_test *all = context;
    const qs_set *xs = &all->parameters[X].candidates, *ys = &all->parameters[Y].candidates;
    for (; all->next.subset < all->subset_count; all->next.subset++, all->next.x = 0) {
        all->args.set = (qs_set){(unsigned char *)all->members};
        for (uint64_t left = all->subsets[all->next.subset]; left; left &= left - 1)
            all->members[all->args.set.count++] =
                qs_key_at(&all->parameters[SET].candidates, sizeof(qs_ref), (size_t)__builtin_ctzll(left));
        for (; all->next.x < qs_size(xs); all->next.x++, all->next.y = 0) {
            while (all->next.y < qs_size(ys)) {
                all->args.x = qs_key_at(xs, sizeof(qs_ref), all->next.x);
                all->args.y = qs_key_at(ys, sizeof(qs_ref), all->next.y++);
                if ((all->is_missed = is_new_step(all)))
                    return;
            }
        }
    }
}

static _Noreturn void name_missed_step(choice_test *all)
{
    const qs_model *model = all->probe.model;
    qs_text *text = &all->thread->bytes;
    qs_print_step(text, model,
                  &(qs_step){(int)(all->rule - model->protocol->rules), all->situation->self, 0, all->args});
    const char *step = qs_format(&all->probe, "%s", qs_text_string(text));
    qs_text_reset(text);
    qs_blame(&all->probe,
             "has a guard that accepts %s, but its `choose` does not offer that, so the search would miss "
             "the step. "
             "Offer it in `choose`, or refuse it in the guard",
             step);
}

static void start_afresh(choice_test *all)
{
    qs_copy_situation(all->thread, all->situation, &all->probed);
    all->probe = qs_host_in(all->thread, &all->probed);
    all->probe.probing = true;
    all->probe.rule = all->rule;
}

/* A rule that is never enabled may be waiting for an argument that its row does not give it. */
static void try_unnamed_arguments(void *context)
{
    choice_test *all = context;
    const qs_rule *rule = all->rule;
    for (size_t x = 0; x < all->situation->commons.actor_count; x++) {
        for (size_t y = 0; y < all->situation->commons.actor_count && !all->is_missed; y++) {
            const qs_args args = {qs_actor_ref(x), qs_actor_ref(y)},
                          named = {rule->parameters.x ? args.x : QS_NONE};
            all->is_missed = guard_accepts(all, &args) && !guard_accepts(all, &named);
        }
    }
}

static void test_unnamed_arguments(choice_test *all)
{
    const qs_rule *rule = all->rule;
    qs_effects left = all->effects;
    for (const qs_effect *effect; (effect = qs_next_effect(&left));)
        if (&all->thread->layout->model->protocol->rules[effect->rule] == rule)
            return;
    start_afresh(all);
    if (qs_attempt(all->thread, try_unnamed_arguments, all) && all->is_missed)
        qs_blame(&all->probe,
                 "has a guard that needs %s, which is not among its `parameters`, so it would never fire",
                 rule->parameters.x ? "args->y" : "args->x or args->y");
}

static void test_rule(choice_test *all)
{
    const qs_rule *rule = all->rule;
    start_afresh(all);
    const bool picks_numbers =
        qs_each_offer(&all->probe, rule, all->probed.process.state, QS_CHOOSE_ALL, NULL, note_offer, all);
    const char *const names[] = {rule->parameters.x, rule->parameters.y, rule->parameters.set};
    for (unsigned which = 0; which < PARAMETERS; which++)
        list_candidates(all, which, names[which], picks_numbers);
    list_subsets(all);
    /* Arguments on which the rule fails are no step that a script could take. */
    while (!qs_attempt(all->thread, try_candidates, all))
        start_afresh(all);
    if (all->is_missed)
        name_missed_step(all);
}

static qs_set names_in(qs_thread *thread, const qs_situation *situation)
{
    qs_host host = {.pool = &thread->pool};
    const qs_protocol *protocol = thread->layout->model->protocol;
    const qs_set mentioned = qs_mentions_in(thread, situation);
    qs_set names = {0};
    for (size_t at = 0; at < situation->commons.actor_count; at++)
        qs_add(&host, &names, qs_actor_ref(at));
    for (size_t at = 0; at < qs_size(&situation->commons.objects); at++)
        qs_add(&host, &names, qs_object_ref(at));
    QS_MEMBERS(ref, &mentioned)
        if (ref != QS_NONE && !qs_is_actor(ref) && !qs_is_object(ref))
            qs_add(&host, &names, ref);
    if (protocol->service_name)
        qs_add(&host, &names, QS_SERVICE);
    return names;
}

void qs_test_choices(qs_thread *thread, qs_situation_ids ids, const qs_situation *situation,
                     qs_effects offered)
{
    const qs_model *model = thread->layout->model;
    qs_set names = {0};
    if (qs_defined_of(model->protocol))
        return;
    for (const qs_rule *rule = model->protocol->rules; rule->name && ids.occasion <= QS_BY_RULE_ON_EMPTY;
         rule++) {
        if (!qs_rule_fits(model, rule, situation))
            continue;
        if (!rule->parameters.y && !rule->parameters.set)
            test_unnamed_arguments(&(choice_test){thread, ids, situation, offered, rule});
        if (!rule->choose)
            continue;
        names = qs_size(&names) ? names : names_in(thread, situation);
        test_rule(&(choice_test){thread, ids, situation, offered, rule, names});
    }
}
