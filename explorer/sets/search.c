/* Saturation finds all the states fast, but says nothing of their depth, and never ends if they are endless.
 * Adding a layer at a time is slower, but gives shortest runs. So the two take turns, and the layers get a
 * small share of the work. If the saturated set has a violation, the layers go on until they meet one. */
#include "explorer/sets/search.h"
#include "explorer/expand/realise.h"
#include "explorer/sets/engine.h"

#include <stdlib.h>
#include <string.h>

/* A core does some tens of millions of units of work a second. */
enum {
    FIRST_ALLOWANCE = 1 << 22,
    LAYERS_SHARE = 16,
    WORK_FOR_DEPTH = 1 << 26,        /* is spent only to learn the depth, if this engine was asked for */
    WORK_FOR_SHORTEST_RUN = 1 << 28, /* or, if it is more, what the search took */
    MORE_IF_PROMISING = 16,
};

typedef struct progress {
    qs_set_engine engine;
    qs_result *result;
    qs_mdd reached; /* all the states, once they are known */
    size_t judged_layers;
    bool is_promising, has_sampled_all;
    uint64_t layers_work, cut_off_before_layer;
    bool has_all_layers, is_at_depth_limit;
    bool judges_layers; /* otherwise they serve only to find the depth, or a run */
    bool has_suspect;   /* the finding has a state, at which the way back begins */
} progress;

static qs_mdd last_layer(const progress *run)
{
    return QS_ITEM(&run->engine.layers, qs_mdd, run->engine.layers.count - 1);
}

static void add_layer(qs_set_engine *engine, qs_mdd layer)
{
    const qs_mdd visited = qs_union(&engine->forest, engine->visited, layer);
    qs_mdd_size(&engine->forest, visited);
    QS_ARRAY_ADD(engine->forest.thread, &engine->layers, qs_mdd, layer);
    engine->visited = visited;
}

static void add_first_layer(void *context)
{
    qs_set_engine *engine = &((progress *)context)->engine;
    qs_add_first_states(engine->stepping.expander, engine->task->options->from);
    add_layer(engine, qs_take_successors(&engine->stepping));
}

static void note_violation(progress *run, int property, const qs_sequence *state, bool may_be_longer)
{
    qs_begin_way_back(&run->engine.way, state);
    run->result->finding = (qs_finding){QS_PROPERTY_FAILS, property, .may_be_longer = may_be_longer};
    run->has_suspect = true;
}

static void note_hidden_violation(progress *run, int property)
{
    const qs_model *model = run->engine.task->graph.model;
    const bool is_screened = !model->goal && run->engine.graph.judge.screened & QS_BIT(property);
    run->result->false_claim = is_screened ? QS_CLAIM_SCREEN : QS_CLAIM_VIEWS;
    qs_blame_view_or_screen(&run->result->why_false, model, property, is_screened);
    run->judges_layers = false;
    note_violation(run, property, &run->engine.visitors.last, true);
}

/* True if no state breaks a property. */
static bool judge(progress *run, qs_mdd set, bool is_whole)
{
    qs_set_engine *engine = &run->engine;
    engine->may_pause = false;
    const qs_mdd judgeable = qs_judgeable_states(&engine->judge, set);
    int answer = qs_judge_by_claims(&engine->judge, set);
    const int hidden = answer == QS_GO_ON ? qs_test_sample(&engine->sampler, judgeable, is_whole) : QS_GO_ON;
    if (hidden != QS_GO_ON)
        note_hidden_violation(run, hidden);
    else if (answer != QS_GO_ON ||
             (answer = qs_judge_state_by_state(
                  &engine->judge, judgeable,
                  qs_mdd_size(&engine->forest, is_whole ? set : engine->visited))) != QS_GO_ON)
        note_violation(run, answer, &engine->visitors.last, is_whole);
    engine->may_pause = true;
    return answer == QS_GO_ON && hidden == QS_GO_ON;
}

/* Judges the last layer and finds its successors. It is false if the layers have done their job. */
static bool expand_each_state(progress *run, qs_mdd *successors)
{
    qs_set_engine *engine = &run->engine;
    const qs_expansion *out = &engine->stepping.expander->out;
    run->cut_off_before_layer = out->tally.cut_off;
    const qs_tally before = out->tally;
    *successors = qs_expand_each_state(&engine->stepping, last_layer(run));
    run->judged_layers = engine->layers.count;
    run->result->tally = out->tally;
    if (engine->layers.count == engine->task->most_levels &&
        qs_difference(&engine->forest, *successors, engine->visited))
        memcpy(run->result->tally.fired, before.fired, sizeof before.fired);
    if (!out->violations.count)
        return true;
    const qs_violation found = QS_ITEM(&out->violations, qs_violation, 0);
    const qs_sequence state = qs_sequence_of_key(&engine->stepping, found.state);
    note_violation(run, found.property, &state, false);
    return false;
}

/* Likewise, but for the whole layer at once. */
static bool expand_as_a_set(progress *run, qs_mdd *successors)
{
    qs_set_engine *engine = &run->engine;
    if (run->judges_layers && run->judged_layers < engine->layers.count) {
        if (!judge(run, last_layer(run), false))
            return false;
        run->judged_layers = engine->layers.count;
    }
    if (run->has_suspect && (run->result->finding.kind == QS_PROPERTY_FAILS || !run->judges_layers) &&
        qs_mdd_has(&engine->forest, last_layer(run), qs_earliest_state(&engine->way).at))
        return false;
    *successors = qs_image(&engine->images, last_layer(run), QS_ALL_STEPS);
    return true;
}

static void add_layers(void *context)
{
    progress *run = context;
    qs_set_engine *engine = &run->engine;
    qs_mdd successors;
    while (!run->has_all_layers &&
           (engine->stepping.goes_state_by_state ? expand_each_state : expand_as_a_set)(run, &successors)) {
        const qs_mdd next = qs_difference(&engine->forest, successors, engine->visited);
        run->is_at_depth_limit = next && engine->layers.count == engine->task->most_levels;
        if (run->is_at_depth_limit)
            return;
        qs_tally tally = run->result->tally;
        if (run->judges_layers && !run->reached && !engine->stepping.goes_state_by_state)
            qs_count_steps(&engine->counter, last_layer(run), &tally);
        if (next)
            add_layer(engine, next);
        run->result->tally = tally;
        run->has_all_layers = !next;
    }
}

static void saturate(void *context)
{
    progress *run = context;
    qs_set_engine *engine = &run->engine;
    const qs_mdd reached = qs_saturate(&engine->saturation, QS_ITEM(&engine->layers, qs_mdd, 0));
    qs_mdd_size(&engine->forest, reached);
    run->reached = reached;
}

static void judge_all_states(void *context)
{
    progress *run = context;
    qs_tally tally = {0};
    run->has_sampled_all = true;
    if (!judge(run, run->reached, true))
        return;
    qs_count_steps(&run->engine.counter, run->reached, &tally);
    run->result->tally = tally;
    run->judges_layers = false;
}

static void begin_at_fault(void *context)
{
    progress *run = context;
    qs_begin_way_back(&run->engine.way, &run->engine.visitors.last);
    run->has_suspect = true;
}

/* A violation is worth more than a fault, unless the fault has been met in an earlier layer. */
static void note_fault(progress *run)
{
    qs_set_engine *engine = &run->engine;
    run->result->finding = (qs_finding){QS_CODE_FAILS, .fault = engine->error, .may_be_longer = true};
    run->has_suspect = false;
    if (qs_state_at_fault(engine, &engine->visitors.last))
        qs_run_within(engine, QS_UNLIMITED_WORK, begin_at_fault, run);
}

/* Where only the set that the code fails in is known, its states are tried one by one. */
static qs_ending run_layers(progress *run, uint64_t allowance)
{
    qs_set_engine *engine = &run->engine;
    const uint64_t before = engine->forest.work;
    qs_ending ending = qs_run_within(engine, allowance, add_layers, run);
    run->layers_work += engine->forest.work - before;
    if (ending != QS_ENDS_IN_FAULT)
        return ending;
    note_fault(run);
    run->result->finding.may_be_longer = false;
    if (run->has_suspect || engine->stepping.goes_state_by_state)
        return ending;
    engine->stepping.goes_state_by_state = true;
    return run_layers(run, QS_UNLIMITED_WORK);
}

/* States are found in bursts, so a search that has once come near the gain that is asked gets more patience.
 */
static bool gains_too_little(progress *run)
{
    const qs_task *task = run->engine.task;
    const uint64_t work = run->engine.forest.work - run->layers_work;
    const double gain = (double)qs_states_found(&run->engine.saturation) / (double)work;
    run->is_promising |= gain >= task->least_gain / 2;
    return task->most_work && gain < task->least_gain &&
           work > task->most_work * (run->is_promising ? MORE_IF_PROMISING : 1);
}

/* Ends in a pause if the layers have yet to find the run to something, or the depth. */
static qs_ending take_turns(progress *run)
{
    qs_set_engine *engine = &run->engine;
    qs_ending ending = QS_ENDS_IN_PAUSE;
    for (uint64_t allowance = FIRST_ALLOWANCE; ending == QS_ENDS_IN_PAUSE; allowance += allowance / 2) {
        const uint64_t due = (engine->forest.work + allowance) / LAYERS_SHARE;
        if (due > run->layers_work && (ending = run_layers(run, due - run->layers_work)) != QS_ENDS_IN_PAUSE)
            return ending;
        ending = qs_run_within(engine, allowance, saturate, run);
        if (ending == QS_ENDS_IN_PAUSE && gains_too_little(run)) {
            engine->stopped_by = QS_BY_SIZE;
            return QS_ENDS_IN_STOP;
        }
    }
    if (ending == QS_ENDS_WELL)
        ending = qs_run_within(engine, QS_UNLIMITED_WORK, judge_all_states, run);
    if (ending == QS_ENDS_IN_FAULT)
        note_fault(run);
    return ending == QS_ENDS_WELL || ending == QS_ENDS_IN_FAULT ? QS_ENDS_IN_PAUSE : ending;
}

static uint64_t allowance_for_a_run(const progress *run)
{
    const uint64_t work = run->engine.forest.work;
    const size_t asked = run->engine.task->options->shortest_within;
    return !run->has_suspect              ? QS_UNLIMITED_WORK
           : asked                        ? asked
           : work > WORK_FOR_SHORTEST_RUN ? work
                                          : WORK_FOR_SHORTEST_RUN;
}

static qs_ending explore(progress *run)
{
    qs_set_engine *engine = &run->engine;
    if (engine->stepping.goes_state_by_state || engine->task->most_levels)
        return run_layers(run, QS_UNLIMITED_WORK);
    const qs_ending ending = take_turns(run);
    if (ending != QS_ENDS_IN_PAUSE)
        return ending;
    return run->result->finding.kind ? run_layers(run, allowance_for_a_run(run)) : QS_ENDS_WELL;
}

static void finish_checking(void *context)
{
    progress *run = context;
    qs_set_engine *engine = &run->engine;
    const qs_model *model = engine->task->graph.model;
    if (!run->has_sampled_all && !engine->stepping.goes_state_by_state &&
        engine->sampler.tested_states < qs_mdd_size(&engine->forest, engine->visited)) {
        const int hidden =
            qs_test_sample(&engine->sampler, qs_judgeable_states(&engine->judge, engine->visited), true);
        if (hidden != QS_GO_ON) {
            note_hidden_violation(run, hidden);
            return;
        }
    }
    for (qs_expander *expander = engine->visitors.expanders;
         expander < engine->visitors.expanders + engine->visitors.count; expander++)
        qs_forget_decoded(&expander->decoded, engine->forest.thread);
    if (run->is_at_depth_limit)
        return;
    run->reached = run->reached ? run->reached : engine->visited;
    if (!engine->stepping.goes_state_by_state)
        qs_test_closure(&engine->judge, run->reached);
    if (model->settles && qs_begin_with_cycle(&engine->way, run->reached)) {
        run->result->finding = (qs_finding){QS_PROPERTY_FAILS, model->property_count};
        run->has_suspect = true;
        run->judges_layers = false;
    }
}

static void find_run(void *context)
{
    progress *run = context;
    qs_set_engine *engine = &run->engine;
    run->has_suspect = !qs_go_back(&engine->way, &engine->layers, run->reached);
    if (!run->has_suspect)
        qs_realise_way(&engine->way, engine->task->options->from, &run->result->finding);
}

static void keep_last_state(void *context)
{
    progress *run = context;
    qs_thread *thread = run->engine.forest.thread;
    qs_finding *finding = &run->result->finding;
    const qs_vector vector = qs_vector_of(&run->engine.locals, run->engine.way.states.items);
    qs_steps_reset(&finding->path);
    finding->loop = 0;
    finding->from = qs_world_copy(qs_world_in(thread, &vector), thread->layout->model, &thread->error);
    qs_must(thread, finding->from != NULL);
}

/* If the run cannot be found within the limits, the finding has the state itself. */
static qs_ending describe_finding(progress *run)
{
    qs_set_engine *engine = &run->engine;
    if (!run->has_suspect) {
        engine->error = run->result->finding.fault;
        run->result->finding.kind = QS_NOTHING_FOUND;
        return engine->stopped_by ? QS_ENDS_IN_STOP : QS_ENDS_IN_FAILURE;
    }
    engine->is_finishing = true;
    const qs_ending ending = qs_run_within(engine, QS_UNLIMITED_WORK, find_run, run);
    if (ending != QS_ENDS_IN_STOP && (ending != QS_ENDS_WELL || !run->has_suspect))
        return ending;
    run->result->stopped_by = engine->stopped_by;
    return qs_run_within(engine, QS_UNLIMITED_WORK, keep_last_state, run);
}

static qs_ending search(progress *run)
{
    qs_set_engine *engine = &run->engine;
    qs_ending ending = qs_run_within(engine, QS_UNLIMITED_WORK, add_first_layer, run);
    if (ending == QS_ENDS_WELL)
        ending = explore(run);
    if (ending == QS_ENDS_WELL && !run->result->finding.kind) {
        ending = qs_run_within(engine, QS_UNLIMITED_WORK, finish_checking, run);
        if (run->has_suspect && engine->way.loop_steps)
            qs_run_within(engine, allowance_for_a_run(run), add_layers, run);
        else if (ending == QS_ENDS_WELL && run->has_sampled_all && !run->has_suspect &&
                 !engine->task->most_work)
            qs_run_within(engine, WORK_FOR_DEPTH, add_layers, run);
    }
    /* A real violation stands, whatever has ended the search for a shorter one. */
    const bool has_finding = run->result->finding.kind == QS_PROPERTY_FAILS ||
                             (run->result->finding.kind && ending != QS_ENDS_IN_FAILURE);
    return has_finding ? describe_finding(run) : ending;
}

static void summarise(progress *run, qs_result *result)
{
    qs_set_engine *engine = &run->engine;
    const qs_judge *judge = &engine->graph.judge;
    const bool is_whole = run->reached && !result->stopped_by && !result->finding.kind;
    const size_t layers = is_whole || result->finding.kind ? engine->layers.count : run->judged_layers;
    const bool ends_outside =
        run->has_all_layers && result->tally.cut_off &&
        result->tally.cut_off - run->cut_off_before_layer == qs_mdd_size(&engine->forest, last_layer(run));
    result->depth = layers > 1U + ends_outside ? layers - 1 - ends_outside : 0;
    result->is_deeper = is_whole && engine->visited != run->reached;
    result->exact_states =
        qs_known_size(&engine->forest, is_whole ? run->reached : engine->visited) - result->tally.cut_off;
    result->states = qs_capped(result->exact_states);
    result->peak_bytes = atomic_load(&engine->graph.space.budget.peak);
    result->tally.witnesses |= qs_witnesses_among(engine->task->graph.model, qs_seen_witnesses(judge));
    result->tally.met_quiet_state |= atomic_load(&engine->judge.met_quiet_state);
    result->sampled_witnesses =
        qs_witnesses_among(engine->task->graph.model, engine->judge.sampled_witnesses);
    for (unsigned at = 0; at < engine->visitors.count; at++) {
        const qs_coverage coverage = qs_coverage_of(&engine->visitors.expanders[at]);
        qs_coverage_add(&result->coverage, &coverage);
    }
    if (engine->stepping.goes_state_by_state)
        return;
    result->coverage.states = result->states;
    result->coverage.tested_states =
        engine->sampler.tested_states < result->states ? engine->sampler.tested_states : result->states;
}

bool qs_search_sets(const qs_task *task, qs_result *result, qs_error *error)
{
    *result = (qs_result){task->graph.claims, .engine = QS_SETS_ENGINE};
    progress *run = aligned_alloc(_Alignof(progress), sizeof *run);
    if (!run)
        return QS_FAIL_MEMORY(error);
    memset(run, 0, sizeof *run);
    run->result = result;
    run->judges_layers = true;
    qs_set_engine *engine = &run->engine;
    const bool is_open = qs_set_engine_open(engine, task);
    const qs_ending ending = is_open ? search(run) : QS_ENDS_IN_FAILURE;
    const bool is_stopped = ending == QS_ENDS_IN_STOP || (!is_open && engine->error.cause == QS_NO_MEMORY);
    if (is_stopped)
        result->stopped_by = is_open ? engine->stopped_by : QS_BY_MEMORY;
    else if (run->is_at_depth_limit && !result->finding.kind)
        result->stopped_by = QS_BY_DEPTH;
    if (!result->false_claim && (result->false_claim = atomic_load(&engine->graph.false_claim))) {
        result->why_false = engine->graph.why_false;
        result->finding.may_be_longer = true;
    }
    if (ending != QS_ENDS_WELL)
        qs_finding_free(&result->finding);
    if (is_open)
        summarise(run, result);
    *error = engine->error;
    qs_set_engine_close(engine);
    free(run);
    return ending == QS_ENDS_WELL || is_stopped || result->false_claim;
}
