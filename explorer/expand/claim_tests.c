#include "explorer/expand/claim_tests.h"
#include "explorer/expand/orbit_test.h"
#include "explorer/steps/exact.h"
#include "model/random.h"

#include <stdlib.h>

enum { EARLY_STATES = 10000 }; /* get more tests than the later ones */

void qs_tester_init(qs_tester *tester, qs_state_graph *graph, qs_stepper *stepper, qs_decoded *decoded)
{
    /* A test costs about what expanding a reduced state does, and some fifty times what an exact one does. */
    const bool is_fast = graph->expands_by_parts;
    const qs_sampling properties[] = {
        [QS_THOROUGH] = {.first = is_fast ? 250000 : 50000, .period = is_fast ? 64 : 16, .real_states = 4},
        [QS_SAMPLED] = {.first = 64, .period = is_fast ? 2048 : 256, .real_states = 1},
        [QS_EXHAUSTIVE] = {.first = UINT64_MAX, .period = 1, .real_states = 4}};
    const qs_sampling steps[] = {[QS_THOROUGH] = {.first = 256, .period = 4096},
                                 [QS_SAMPLED] = {.first = 16, .period = 16384},
                                 [QS_EXHAUSTIVE] = {.first = UINT64_MAX, .period = 1}};
    *tester =
        (qs_tester){graph, stepper, decoded, properties[graph->steps.rigour], steps[graph->steps.rigour]};
}

void qs_tester_free(qs_tester *tester)
{
    qs_buffer_free(&tester->expected);
    qs_buffer_free(&tester->found);
}

static bool is_in_sample(qs_sampling sampling, uint64_t number)
{
    return number < sampling.first || number % sampling.period == 0;
}

typedef struct test {
    qs_tester *tester;
    qs_system *system; /* whose claim is being tested */
    qs_situation_ids situation;
    qs_vector state;
    uint32_t properties, failed; /* those that apply to the state, and those of them that it breaks */
    uint64_t seed;
    unsigned real_states;
    bool compares_steps, is_cut_off;
} test;

/* Whatever goes wrong in a case that the claim made up counts against the claim. */
static void run_for_each_reduction(test *job, void (*work)(void *context))
{
    qs_thread *thread = job->tester->stepper->thread;
    for (job->system = job->tester->graph->system; job->system->inner; job->system = job->system->inner)
        if (!qs_attempt(thread, work, job))
            qs_refute_claim(job->tester->graph, thread, job->system->claim);
}

static void test_situation(void *context)
{
    const test *job = context;
    if (job->system->test_situation)
        job->system->test_situation(job->system, job->tester->stepper, job->situation);
}

static void test_new_situations(test *job)
{
    qs_stepper *stepper = job->tester->stepper;
    while (stepper->new_situations.count) {
        job->situation = QS_ITEM(&stepper->new_situations, qs_situation_ids, --stepper->new_situations.count);
        run_for_each_reduction(job, test_situation);
        qs_pool_reset(&stepper->thread->pool);
    }
}

typedef struct collection {
    const qs_tester *tester;
    qs_buffer *keys;
} collection;

static void collect(void *context, qs_vector *next, unsigned rule, uint32_t witnesses)
{
    (void)rule, (void)witnesses;
    const collection *into = context;
    qs_thread *thread = into->tester->stepper->thread;
    qs_normalise(into->tester->graph->system, thread, next);
    QS_APPEND(&thread->pool, into->keys, qs_key, qs_pack_key(thread, next));
}

static int compare_keys(const void *left, const void *right)
{
    return (*(const qs_key *)left > *(const qs_key *)right) -
           (*(const qs_key *)left < *(const qs_key *)right);
}

/* Whether each step that the plain semantics gives the world leads to one of `tester->expected`, which is
 * sorted.
 * `*is_quiet` becomes what that semantics says. */
static bool has_only_expected_steps(qs_tester *tester, const qs_world *world, bool *is_quiet)
{
    qs_thread *thread = tester->stepper->thread;
    tester->found.count = 0;
    const qs_request request = {QS_EVERY_STEP, .on_step = collect,
                                .context = &(collection){tester, &tester->found}};
    *is_quiet = !qs_plain_successors(tester->stepper, world, &request);
    /* Two forms of one state cannot be told to be the same. */
    for (size_t at = 0; at < tester->found.count && !thread->missed_canonical_form; at++)
        if (!bsearch(&QS_ITEM(&tester->found, qs_key, at), tester->expected.items, tester->expected.count,
                     sizeof(qs_key), compare_keys))
            return false;
    return true;
}

/* A step that the reductions leave out leads back to the state itself, so that is expected too. */
static void compare_with_plain_steps(test *job, qs_key key, qs_judgement found, const qs_key *successors,
                                     size_t count)
{
    qs_tester *tester = job->tester;
    qs_thread *thread = tester->stepper->thread;
    const bool is_exact = !tester->graph->system->inner;
    tester->expected.count = 0;
    QS_APPEND(&thread->pool, &tester->expected, qs_key, key);
    for (size_t at = 0; at < count && is_exact; at++)
        QS_APPEND(&thread->pool, &tester->expected, qs_key, successors[at]);
    if (!is_exact)
        qs_successors(tester->graph->system, tester->stepper, &job->state,
                      &(qs_request){QS_EVERY_STEP, .on_step = collect,
                                    .context = &(collection){tester, &tester->expected}});
    qsort(tester->expected.items, tester->expected.count, sizeof(qs_key), compare_keys);
    bool is_quiet;
    if (has_only_expected_steps(tester, qs_world_in(thread, &job->state), &is_quiet) &&
        (!is_exact || (tester->found.count == count && is_quiet == found.is_quiet)))
        return;
    if (!is_exact) {
        qs_error_set(&thread->error, QS_BAD_INPUT, "a state has a step that its reduced form lacks");
        qs_refute_claim(tester->graph, thread, tester->graph->system->claim);
    }
    qs_thread_fail(
        thread, QS_BAD_INPUT,
        "the rules of %s are not deterministic: they gave two answers in one state. A rule may read only its "
        "process's state, its arguments, its message and the host",
        thread->layout->model->protocol->name);
}

static void test_real_states(void *context)
{
    const test *job = context;
    qs_thread *thread = job->tester->stepper->thread;
    qs_system *system = job->system;
    for (unsigned at = 0; system->real_state && at < job->real_states; at++) {
        const qs_world *world = system->real_state(system, thread, &job->state, qs_mix(job->seed + at));
        if (!world)
            continue;
        qs_judge *judge = &job->tester->graph->judge;
        if (!qs_judge_world(judge, thread, world, judge->constraints) == job->is_cut_off)
            qs_thread_fail(thread, QS_BAD_INPUT,
                           "the constraint is true in one state, and false in one that differs only in %s",
                           system->how_real_states_differ);
        const uint32_t differing = qs_judge_world(judge, thread, world, job->properties & ~job->failed);
        if (differing)
            qs_thread_fail(thread, QS_BAD_INPUT,
                           "the property %s holds in one state, and fails in one that differs only in %s",
                           qs_property_name(world->model, __builtin_ctz(differing)),
                           system->how_real_states_differ);
        if (job->compares_steps && at == 0 && !system->real_states_step_otherwise &&
            !has_only_expected_steps(job->tester, world, &(bool){false}))
            qs_thread_fail(thread, QS_BAD_INPUT,
                           "a state has a step that is lost in one that differs only in %s",
                           system->how_real_states_differ);
    }
}

static bool changes_world(const test *job, uint32_t properties)
{
    qs_thread *thread = job->tester->stepper->thread;
    const qs_world *world = qs_world_in(thread, &job->state);
    qs_vector after;
    qs_judge_world(&job->tester->graph->judge, thread, world, properties);
    qs_pack_world(thread, world, &after);
    return !qs_same_vector(thread->layout, &job->state, &after);
}

/* The properties share one world, so one that changed it could hide the failure of the next. */
static void require_pure_properties(const test *job)
{
    qs_thread *thread = job->tester->stepper->thread;
    const qs_judge *judge = &job->tester->graph->judge;
    const uint32_t evaluated = job->properties | judge->constraints | judge->witnesses;
    if (!changes_world(job, evaluated))
        return;
    for (uint32_t left = evaluated; left; left &= left - 1)
        if (changes_world(job, left & -left))
            qs_thread_fail(thread, QS_BAD_INPUT,
                           "the property %s changes the world that it is given; it may only read it",
                           qs_property_name(thread->layout->model, __builtin_ctz(left)));
}

static void test_views_and_screen(const test *job)
{
    qs_state_graph *graph = job->tester->graph;
    qs_thread *thread = job->tester->stepper->thread;
    const uint32_t inferred = job->properties & ~(graph->judge.always | graph->judge.when_quiet);
    if (!inferred)
        return;
    const uint32_t differing =
        (job->failed & inferred) ^
        qs_judge_world(&graph->judge, thread, qs_world_in(thread, &job->state), inferred);
    if (!differing)
        return;
    const bool is_screened = differing & -differing & graph->judge.screened;
    qs_blame_view_or_screen(&thread->error, thread->layout->model, __builtin_ctz(differing), is_screened);
    qs_refute_claim(graph, thread, is_screened ? QS_CLAIM_SCREEN : QS_CLAIM_VIEWS);
}

void qs_test_claims(qs_tester *tester, qs_key state, qs_judgement found, const qs_key *successors,
                    size_t count)
{
    qs_thread *thread = tester->stepper->thread;
    const uint64_t number = tester->states - 1;
    const uint32_t properties = tester->graph->judge.checked;
    /* A state that brings a new situation or a new part has something that no state had before. */
    const bool is_novel = (tester->stepper->new_situations.count || tester->has_new_part) &&
                          tester->graph->steps.rigour != QS_SAMPLED;
    const bool is_early = number < EARLY_STATES || tester->graph->steps.rigour == QS_EXHAUSTIVE;
    tester->has_new_part = false;
    const bool is_rare = found.is_quiet && is_in_sample(tester->properties, tester->quiet_states++);
    test job = {tester,
                .properties = found.is_quiet ? properties : properties & ~tester->graph->judge.when_quiet,
                .failed = found.failed,
                .compares_steps = is_in_sample(tester->steps, number) && !found.lacks_successors,
                .is_cut_off = found.is_cut_off,
                .real_states = is_early || is_rare ? tester->properties.real_states : 1};
    test_new_situations(&job);
    if (!is_in_sample(tester->properties, number) && !is_novel && !is_rare && !found.failed)
        return;
    tester->tested_states++;
    job.seed = qs_state_fingerprint(thread, state);
    qs_unpack_key(thread, state, &job.state);
    if (tester->graph->steps.rigour != QS_SAMPLED && (is_early || job.compares_steps))
        require_pure_properties(&job);
    test_views_and_screen(&job);
    if (found.failed)
        return;
    const bool had_missed = thread->missed_canonical_form;
    thread->missed_canonical_form = false;
    if (job.compares_steps)
        compare_with_plain_steps(&job, state, found, successors, count);
    run_for_each_reduction(&job, test_real_states);
    thread->missed_canonical_form |= had_missed;
}

static void judge_quiet_state(void *context)
{
    test *job = context;
    qs_thread *thread = job->tester->stepper->thread;
    job->failed =
        qs_judge_world(&job->tester->graph->judge, thread, qs_world_in(thread, &job->state), job->properties);
}

bool qs_may_fail_when_quiet(qs_tester *tester, const qs_vector *state)
{
    qs_thread *thread = tester->stepper->thread;
    test job = {tester, .state = *state, .properties = tester->graph->judge.when_quiet,
                .real_states = tester->properties.real_states};
    /* If the property itself fails to run, that shows again once the state is stored, with the steps to it.
     */
    if (!qs_attempt(thread, judge_quiet_state, &job) || job.failed)
        return true;
    if (!tester->is_off && tester->graph->tests_orbits)
        qs_test_orbit(tester->graph, thread, tester->decoded, state, true);
    if (!tester->is_off && is_in_sample(tester->properties, tester->quiet_states++)) {
        job.seed = qs_vector_fingerprint(thread, state);
        run_for_each_reduction(&job, test_real_states);
    }
    return false;
}
