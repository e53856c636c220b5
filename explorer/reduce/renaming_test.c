#include "explorer/reduce/renaming_test.h"

enum {
    STALE_NUMBERS = 32, /* numbers below the live tokens', for the mentions of stale ones */
    MOST_NEW_NAMES = 4, /* whose orders are tried */
    UNKNOWN_NUMBER = 1 << 30,
};

typedef struct comparison {
    qs_thread *thread;
    const qs_other_names *names;
    qs_situation_ids ids;
    qs_situation situation, renamed;
    qs_effects effects;
    bool *is_matched; /* by the place of an effect's first word */

    qs_mapping inverse; /* of the permutation, and of each token that was renamed */
    unsigned stale_mentions;
    qs_int serial, renamed_serial; /* -1 if the process has none */
    int differing_rule;
} comparison;

static bool is_token(qs_ref ref)
{
    return qs_sort_of(ref) == QS_SORT_TOKEN;
}

static size_t spread(const comparison *all, size_t number)
{
    if (all->names->starts_at_zero)
        return number - (number > 0);
    if (all->names->has_no_gaps)
        return all->names->first_number + number;
    return all->names->first_number + (all->names->splits_stale_tokens ? STALE_NUMBERS : 0U) + 2 * number;
}

static qs_ref forward(void *context, qs_ref ref)
{
    comparison *all = context;
    qs_ref renamed = qs_mapped((qs_mapping *)&all->names->permutation, ref);
    if (!is_token(ref) || !all->names->first_number)
        return renamed;
    const bool is_split = all->names->splits_stale_tokens && qs_index(ref) == 0;
    renamed = qs_token_ref(qs_token_creator(renamed),
                           is_split ? all->stale_mentions++ % STALE_NUMBERS : spread(all, qs_index(renamed)));
    qs_map_name(all->thread, &all->inverse, renamed, ref);
    return renamed;
}

static qs_ref back(void *context, qs_ref ref)
{
    comparison *all = context;
    const qs_ref creator = is_token(ref) ? qs_token_creator(ref) : QS_NONE;
    const bool is_of_child = qs_is_actor(creator) && qs_index(creator) >= all->situation.commons.actor_count;
    if (!creator || is_of_child || !all->names->first_number ||
        QS_GET(qs_name_pair, &all->inverse.pairs, ref))
        return qs_mapped(&all->inverse, ref);
    /* Any other token must have just been minted from the process's QS_SERIAL field. */
    const qs_int later = (qs_int)qs_index(ref) - all->renamed_serial;
    const bool is_minted = creator == all->renamed.self && all->serial >= 0 && later >= 0;
    return qs_token_ref(all->situation.self,
                        is_minted ? (size_t)(all->serial + later) : UNKNOWN_NUMBER + qs_index(ref));
}

static qs_int *serial_of(const comparison *all, const qs_process *process)
{
    return qs_serial_in(qs_record_of(all->thread->layout->model->protocol, all->situation.self),
                        process->state);
}

static bool match(comparison *all, const qs_firing *firing)
{
    const qs_effect *wanted = qs_effect_of(all->thread, all->ids, &all->situation, firing);
    qs_effects left = all->effects;
    bool is_found = false;
    for (const qs_effect *effect; (effect = qs_next_effect(&left));)
        if (qs_same_effect(effect, wanted))
            is_found = all->is_matched[(const uint32_t *)effect - all->effects.next] = true;
    return is_found;
}

/* A rule that makes one new name for each member of a set makes them in the order of the members' names. */
static bool match_in_another_order(comparison *all, qs_firing *firing, unsigned symmetry, qs_ref first,
                                   size_t count)
{
    if (!(all->thread->layout->form.symmetries & symmetry) || count > MOST_NEW_NAMES)
        return false;
    for (uint64_t order = 1; order < qs_permutation_count(count); order++) {
        qs_mapping swaps = {0};
        qs_map_permutation(all->thread, &swaps, first, count, &(uint64_t){order});
        qs_rename_firing(firing, qs_mapped, &swaps);
        if (match(all, firing))
            return true;
        swaps = qs_inverse_mapping(all->thread, &swaps);
        qs_rename_firing(firing, qs_mapped, &swaps);
    }
    return false;
}

static void compare_firing(void *context, qs_firing *firing)
{
    comparison *all = context;
    const qs_commons *before = &all->situation.commons, *after = &firing->after.commons;
    qs_rename_firing(firing, back, all);
    qs_int *serial = serial_of(all, &firing->after.process);
    /* A process that has retired has usually cleared its serial. */
    if (serial && (*serial >= all->renamed_serial || !firing->after.process.collected))
        *serial += all->serial - all->renamed_serial;
    const size_t minted = serial && *serial > all->serial ? (size_t)(*serial - all->serial) : 0;
    if (!match(all, firing) &&
        !match_in_another_order(all, firing, QS_IN_TOKENS,
                                qs_token_ref(all->situation.self, (size_t)all->serial), minted) &&
        !match_in_another_order(all, firing, QS_IN_ACTORS, qs_actor_ref(before->actor_count),
                                after->actor_count - before->actor_count) &&
        !match_in_another_order(all, firing, QS_IN_OBJECTS, qs_object_ref(qs_size(&before->objects)),
                                qs_size(&after->objects) - qs_size(&before->objects)))
        all->differing_rule = firing->rule;
}

static bool retires_alike(comparison *all)
{
    const qs_record *shape = &all->thread->layout->model->protocol->actor;
    const qs_process plain = qs_if_retired(all->thread, &all->situation),
                     renamed = qs_if_retired(all->thread, &all->renamed);
    qs_record_rename(shape, renamed.state, back, all);
    if (all->serial >= 0)
        *serial_of(all, &renamed) = *serial_of(all, &plain);
    return qs_record_compare(shape, plain.state, renamed.state) == 0;
}

const char *qs_rule_that_knows_names(qs_stepper *stepper, qs_situation_ids ids, const qs_other_names *names)
{
    qs_thread *thread = stepper->thread;
    comparison all = {thread,
                      names,
                      ids,
                      qs_unpack_situation(thread, ids),
                      qs_unpack_situation(thread, ids),
                      qs_effects_in(stepper, ids),
                      .inverse = qs_inverse_mapping(thread, &names->permutation),
                      .differing_rule = -1};
    all.is_matched = qs_pool_take(&thread->pool, (size_t)(all.effects.end - all.effects.next));
    qs_rename_situation(thread, &all.renamed, forward, &all);
    qs_int *serial = serial_of(&all, &all.renamed.process);
    all.serial = serial ? *serial : -1;
    /* An actor's serial of 0 could not be told from one that `retire` has cleared. */
    if (serial && names->first_number &&
        (!names->starts_at_zero || *serial > 1 || qs_is_service(all.situation.self)))
        *serial = (qs_int)spread(&all, (size_t)*serial);
    all.renamed_serial = serial ? *serial : -1;

    if ((qs_each_firing(thread, &all.renamed, false, compare_firing, &all) ^ qs_reads_of(all.effects)) &
        QS_READS_SHARED)
        return "a rule that uses the shared state";
    qs_effects left = all.effects;
    for (const qs_effect *effect; (effect = qs_next_effect(&left));)
        if (!all.is_matched[(const uint32_t *)effect - all.effects.next])
            all.differing_rule = (int)effect->rule;
    if (all.differing_rule >= 0)
        return qs_rule_name(thread->layout->model, all.differing_rule);
    const bool can_retire =
        thread->layout->model->protocol->retire && qs_is_actor(all.situation.self) && !ids.envelope;
    return can_retire && !retires_alike(&all) ? "`retire`" : NULL;
}
