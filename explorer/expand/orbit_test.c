#include "explorer/expand/orbit_test.h"
#include "explorer/state/mapping.h"
#include "explorer/state/rename.h"
#include "model/calls.h"
#include "model/guard.h"

typedef struct orbit_test {
    qs_judge *judge;
    qs_thread *thread;
    qs_decoded *decoded;
    qs_cache *tested;
    const qs_vector *state;
    uint32_t properties;
    bool must_evaluate, is_cut_off;
    qs_set digests[QS_MAX_VIEWS];
} orbit_test;

static qs_set digest_in(qs_thread *thread, const qs_world *world, unsigned view)
{
    qs_host host = qs_host_for(world, &thread->pool, QS_NONE);
    const qs_view *declared = &world->model->spec->views[view];
    qs_set digest;
    QS_CALL(&host, "the digest of the view", declared->name, digest = declared->digest(&host, world));
    return QS_COPY(&host, qs_ref, &digest);
}

static bool are_digests_renamed(const orbit_test *job, const qs_world *world, qs_mapping *mapping)
{
    for (unsigned left = job->judge->digested_views; left; left &= left - 1) {
        const qs_set *before = &job->digests[__builtin_ctz(left)];
        const qs_set after = digest_in(job->thread, world, (unsigned)__builtin_ctz(left));
        if (qs_size(before) != qs_size(&after))
            return false;
        QS_MEMBERS(member, before)
            if (!qs_has(&after, qs_mapped(mapping, member)))
                return false;
    }
    return true;
}

static qs_mapping choose_order(qs_thread *thread, size_t actors, uint64_t order, qs_renaming *renaming)
{
    qs_mapping mapping = {0};
    qs_map_permutation(thread, &mapping, qs_actor_ref(0), actors, &order);
    for (size_t at = 0; at < actors; at++)
        renaming->index[QS_FIRST_ACTOR_NAME + at] = (uint8_t)qs_index(qs_mapped(&mapping, qs_actor_ref(at)));
    return mapping;
}

static qs_renaming same_names(void)
{
    qs_renaming renaming;
    for (unsigned name = 0; name < QS_NAMES; name++)
        renaming.index[name] = (uint8_t)qs_index_of_name(name);
    return renaming;
}

static void test_views_of_leaf(const orbit_test *job, qs_id leaf, size_t actors)
{
    qs_thread *thread = job->thread;
    const qs_views *views = &job->judge->views;
    qs_renaming renaming = same_names();
    for (uint64_t order = 1; order < qs_permutation_count(actors); order++) {
        choose_order(thread, actors, order, &renaming);
        const qs_id renamed = qs_rename_component(thread, leaf, &renaming);
        for (unsigned left = views->used; left; left &= left - 1) {
            const unsigned view = (unsigned)__builtin_ctz(left);
            const bool is_hidden = qs_is_hidden(views, thread, leaf, view);
            if (is_hidden
                    ? !qs_is_hidden(views, thread, renamed, view)
                    : qs_as_shown(views, thread, renamed, view) !=
                          qs_rename_component(thread, qs_as_shown(views, thread, leaf, view), &renaming))
                qs_thread_fail(thread, QS_BAD_INPUT, "the view '%s' tells the actors apart",
                               thread->layout->model->spec->views[view].name);
        }
    }
}

static void test_component(const orbit_test *job, qs_id component, size_t actors)
{
    qs_thread *thread = job->thread;
    if (!component || qs_recall(job->tested, component, (uint32_t)actors) != QS_UNKNOWN)
        return;
    if (qs_profile_of(thread, component)->has_nameless)
        qs_thread_fail(thread, QS_BAD_INPUT, "a state has too many tokens for its actors to be renamed");
    const bool is_queue = qs_kind_of(thread->interner, component) == QS_QUEUE;
    for (size_t at = 0; is_queue && at < qs_length(thread->interner, component); at++)
        test_component(job, qs_words(thread->interner, component)[at], actors);
    if (!is_queue && job->judge->views.used)
        test_views_of_leaf(job, component, actors);
    qs_remember(job->tested, component, (uint32_t)actors, true);
}

static void test_order(const orbit_test *job, qs_renaming *renaming, size_t actors, uint64_t order)
{
    qs_thread *thread = job->thread;
    qs_judge *judge = job->judge;
    qs_mapping mapping = choose_order(thread, actors, order, renaming);
    qs_vector renamed = {{0}};
    qs_rename(thread, job->state, renaming, &renamed);
    const qs_world *world = qs_vector_to_read(thread, job->decoded, &renamed);
    const uint32_t failed = qs_judge_world(judge, thread, world, job->properties | judge->constraints);
    if (!(failed & judge->constraints) == job->is_cut_off)
        qs_thread_fail(thread, QS_BAD_INPUT, "the constraint tells the actors apart");
    if (failed & ~judge->constraints)
        qs_thread_fail(thread, QS_BAD_INPUT, "%s tells the actors apart",
                       world->model->spec->properties[__builtin_ctz(failed & ~judge->constraints)].name);
    if (!job->is_cut_off && !are_digests_renamed(job, world, &mapping))
        qs_thread_fail(thread, QS_BAD_INPUT, "the digest of a view tells the actors apart");
}

static void test_all_orders(void *context)
{
    orbit_test *job = context;
    qs_thread *thread = job->thread;
    const size_t actors = qs_position_in(qs_summary(thread, job->state->at[QS_COMMONS_SLOT]));
    for (unsigned slot = 0; slot < thread->layout->slots; slot++)
        test_component(job, job->state->at[slot], actors);
    if (!job->must_evaluate)
        return;
    const qs_world *world = qs_vector_to_read(thread, job->decoded, job->state);
    job->is_cut_off = qs_judge_world(job->judge, thread, world, job->judge->constraints);
    job->properties |=
        job->judge->witnesses & ~qs_judge_world(job->judge, thread, world, job->judge->witnesses);
    for (unsigned left = job->is_cut_off ? 0 : job->judge->digested_views; left; left &= left - 1)
        job->digests[__builtin_ctz(left)] = digest_in(thread, world, (unsigned)__builtin_ctz(left));
    qs_renaming renaming = same_names();
    for (uint64_t order = 1; order < qs_permutation_count(actors); order++)
        test_order(job, &renaming, actors, order);
}

void qs_test_orbit(qs_state_graph *graph, qs_thread *thread, qs_decoded *decoded, const qs_vector *state,
                   bool is_quiet)
{
    qs_judge *judge = &graph->judge;
    const uint32_t properties = is_quiet ? judge->checked : judge->checked & ~judge->when_quiet;
    /* A screen may vouch for one order of the actors, and not for another. */
    const bool must_evaluate = thread->met_new_view || judge->constraints ||
                               graph->steps.rigour == QS_EXHAUSTIVE ||
                               properties & (judge->always | judge->when_quiet | judge->screened);
    thread->met_new_view = false;
    if (!qs_attempt(thread, test_all_orders,
                    &(orbit_test){judge, thread, decoded, graph->tested_components, state, properties,
                                  must_evaluate}))
        qs_refute_claim(graph, thread, QS_REDUCE_SYMMETRY);
}
