/* Symmetry reduction: states that differ only in the names of actors, objects or tokens are stored once, in
 * the form that explorer/state/canonical.h gives.
 *
 * The claim is that no rule and no property can tell such names apart. Rules are tested in each situation,
 * under every renaming of it. Properties are tested on renamed states. */
#include "explorer/reduce/numbering_test.h"
#include "explorer/reduce/reduction.h"
#include "explorer/reduce/renaming_test.h"
#include "explorer/state/canonical.h"
#include "explorer/state/worlds.h"
#include "model/random.h"

enum {
    MOST_RENAMINGS = 720, /* of one situation */
    FEW_RENAMINGS = 2,    /* are tried at random where all would be too many */
    ALL_UNTIL = 1000000,  /* renamings in a search; they take a few seconds */
    LARGEST_FIRST_NUMBER = 12,
};

typedef struct symmetry {
    qs_system system;
    atomic_size_t renamings_tried;
    bool is_assumed;
    qs_numbering_test numberings;
} symmetry;

static unsigned symmetries_of(const qs_model *model)
{
    return qs_declared_symmetries(model) & ~(unsigned)QS_IN_ROOTS;
}

static bool applies(const qs_model *model, bool uses_views)
{
    (void)uses_views;
    return symmetries_of(model) != 0;
}

static void choose_form(const qs_model *model, qs_form *form)
{
    form->symmetries = symmetries_of(model);
}

static void normalise(qs_system *system, qs_thread *thread, qs_vector *state)
{
    (void)system;
    qs_canonicalise(thread, state);
}

static uint64_t times(uint64_t count, size_t names)
{
    const uint64_t product = count * qs_permutation_count(names);
    return product < UINT32_MAX ? product : UINT32_MAX;
}

/* Makes the renaming that has this index, and returns how many there are. */
static uint64_t make_renaming(qs_thread *thread, const qs_situation *situation, const qs_set *mentioned,
                              uint64_t index, qs_mapping *mapping)
{
    const qs_form *form = &thread->layout->form;
    const size_t actors = form->symmetries & QS_IN_ACTORS ? situation->commons.actor_count : 0,
                 objects = form->symmetries & QS_IN_OBJECTS ? qs_size(&situation->commons.objects) : 0;
    qs_map_permutation(thread, mapping, qs_actor_ref(0), actors, &index);
    qs_map_permutation(thread, mapping, qs_object_ref(0), objects, &index);
    uint64_t count = times(times(1, actors), objects);
    qs_ref *tokens = qs_pool_take(&thread->pool, 2 * qs_size(mentioned) * sizeof *tokens),
           *order = tokens + qs_size(mentioned);
    size_t token_count = 0;
    QS_MEMBERS(ref, mentioned) {
        if (!(form->symmetries & QS_IN_TOKENS) || qs_sort_of(ref) != QS_SORT_TOKEN ||
            (form->merges_stale_tokens && qs_index(ref) == 0))
            continue;
        tokens[token_count] = order[token_count] = ref;
        token_count++;
    }
    /* One creator's tokens are next to each other. */
    for (size_t first = 0, end = 0; first < token_count; first = end) {
        const qs_ref creator = qs_token_creator(tokens[first]);
        while (end < token_count && qs_token_creator(tokens[end]) == creator)
            end++;
        qs_permute(order + first, end - first, &index);
        count = times(count, end - first);
        for (size_t at = first; at < end; at++)
            qs_map_name(thread, mapping, tokens[at],
                        qs_token_ref(qs_mapped(mapping, creator), qs_index(order[at])));
    }
    return count;
}

static void test_situation(qs_system *system, qs_stepper *stepper, qs_situation_ids ids)
{
    symmetry *own = (symmetry *)system;
    qs_thread *thread = stepper->thread;
    const qs_rigour rigour = stepper->cache->rigour;
    const qs_situation situation = qs_unpack_situation(thread, ids);
    const qs_set mentioned = qs_mentions_in(thread, &situation);
    const uint64_t count = make_renaming(thread, &situation, &mentioned, 0, &(qs_mapping){0});
    const bool has_time = rigour == QS_EXHAUSTIVE || (rigour == QS_THOROUGH && own->is_assumed) ||
                          (rigour == QS_THOROUGH && atomic_load(&own->renamings_tried) < ALL_UNTIL);
    const uint64_t most = has_time ? MOST_RENAMINGS : FEW_RENAMINGS, tries = count < most ? count : most;
    atomic_fetch_add(&own->renamings_tried, tries);
    if (tries < count)
        atomic_store(&system->is_tested_in_part, true);
    uint64_t random =
        qs_fingerprint(thread->interner, ids.state) + qs_fingerprint(thread->interner, ids.envelope);
    const bool renumbers = thread->layout->form.symmetries & QS_IN_TOKENS;
    for (uint64_t at = tries == count && !renumbers; at < tries; at++) {
        qs_other_names names = {
            .first_number = renumbers ? 1 + (unsigned)qs_random_below(&random, LARGEST_FIRST_NUMBER) : 0};
        make_renaming(thread, &situation, &mentioned, tries == count ? at : qs_random(&random),
                      &names.permutation);
        const char *rule = qs_rule_that_knows_names(stepper, ids, &names);
        if (rule && own->is_assumed)
            qs_thread_fail(thread, QS_BAD_INPUT, "%s does something else when names are swapped%s", rule,
                           renumbers ? ", or tokens get other numbers" : "");
        if (rule)
            qs_thread_fail(thread, QS_BAD_INPUT,
                           "%s does something else when names are swapped, though `%s` says that it cannot",
                           rule, thread->layout->outbox ? "symmetric_under_causal" : "symmetric_in");
    }
    /* Otherwise the reduction of stale tokens does this. */
    if (renumbers && !thread->layout->form.merges_stale_tokens)
        qs_test_numberings(&own->numberings, system, stepper, ids);
}

static qs_world *real_state(qs_system *system, qs_thread *thread, const qs_vector *state, uint64_t seed)
{
    (void)system;
    qs_vector shuffled = *state;
    qs_shuffle_names(thread, &shuffled, seed);
    return qs_same_vector(thread->layout, state, &shuffled) ? NULL : qs_world_in(thread, &shuffled);
}

static void wrap(qs_thread *thread, const qs_reduction_context *context, qs_system **system)
{
    qs_system *own = qs_wrap_system(thread, system, sizeof(symmetry));
    ((symmetry *)own)->is_assumed = context->is_assumed;
    ((symmetry *)own)->numberings.changed_rules = context->changed_rules;
    own->normalise = normalise;
    own->test_situation = test_situation;
    own->real_state = real_state;
    own->how_real_states_differ = "its names";
}

const qs_reducer qs_symmetry_reducer = {QS_REDUCE_SYMMETRY, applies, choose_form, wrap};
