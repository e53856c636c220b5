/* The attempts to explain a log, from the cheapest to the most thorough, and the verdict. */
#include "traces/conform/explanation.h"
#include "traces/conform/partial/search.h"
#include "traces/conform/partial/start.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const qs_effort efforts[] = {
    {64, 8, .streak = 1, .is_lazy = true},
    {64, 8, .streak = 4, .is_lazy = true},
    {64, 64, .streak = 2, .is_lazy = true, .looks_ahead = true},
    {4096, 256, .streak = 2},
    {4096, 256, .streak = 2, .is_wide = true},
    {4096, 256, .streak = 4, .is_wide = true},
    {4096, 256, .streak = 12, .is_wide = true},
};

/* A place that a search got to. The search is deterministic, so it can get there again. */
typedef struct place {
    size_t effort, first_state;
    qs_impasse impasse;
    bool is_whole_run; /* it explained every line, but with a run that has no legal order */
} place;

struct qs_explanation {
    qs_facts facts;
    qs_search search;
    qs_found_run run;
    qs_explanation_summary summary;
    uint64_t limit;
    qs_conformance *result;
    qs_error *error;

    place now, best;
    bool is_returning; /* to the best place */
    bool is_settled, has_failed, has_started;
    /* Of the current effort, over all first states. */
    bool is_cut, has_met_streak;
    uint64_t unearned_tries;
    const qs_world *first;
    const qs_step *start;
};

static void replay(qs_explanation *job)
{
    qs_search *search = &job->search;
    qs_assemble_run(search, &job->run);
    if (job->start) {
        qs_host host = {.pool = &search->scratch};
        job->run.start.set = QS_COPY(&host, qs_ref, &job->start->args.set);
    }
    qs_conformance_free(job->result);
    qs_search_require(search, qs_replay_log(&job->run.log, &job->run, job->result, &search->error));
}

static void tell(qs_explanation *job, uint32_t fact, const char *why)
{
    enum { LINES_SHOWN = 4 };
    const qs_facts *facts = &job->facts;
    qs_conformance *result = job->result;
    qs_forget_difference(result);
    qs_text_reset(&result->why);
    qs_text_reset(&result->history);
    qs_text_put(&result->why, why);
    result->verdict = QS_DIVERGES;
    result->line = fact ? facts->items[fact].line : facts->log->end_line;
    if (!fact)
        return;
    uint32_t shown = facts->identities[facts->items[fact].subject].first, before = 0;
    for (uint32_t next = shown; next != fact; next = facts->items[next].next)
        shown = ++before >= LINES_SHOWN ? facts->items[shown].next : shown;
    for (; shown != facts->items[fact].next; shown = facts->items[shown].next)
        qs_show_line(&result->history, facts->items[shown].line, facts->items[shown].text);
}

static bool is_token(const qs_search *search, uint32_t identity)
{
    return qs_sort_of(search->progress[identity].ref) == QS_SORT_TOKEN;
}

/* A collected actor's objects need no mention, and a line that leaves its rule open may have created one. */
static bool may_be_freed_with_creator(qs_search *search, uint32_t identity)
{
    const qs_identity *holder = &search->facts->identities[identity];
    const qs_fact *creation = &search->facts->items[holder->creator];
    return holder->creator && !holder->first && __builtin_popcountll(creation->rules) != 1 &&
           qs_track_of(search, creation->subject)->is_collected;
}

/* What is wrong with a log whose every line is explained. */
static void check_whole(qs_explanation *job)
{
    const qs_facts *facts = &job->facts;
    qs_search *search = &job->search;
    if (facts->log->end_line && facts->log->claimed_count != (int64_t)facts->count) {
        tell(job, 0,
             qs_format(&search->host, "the log has %u events, and says that it has %" PRId64, facts->count,
                       facts->log->claimed_count));
        return;
    }
    /* A log that was cut may have lost the collection. */
    for (uint32_t identity = 2; facts->log->end_line && identity < facts->outside; identity++) {
        if (!search->progress[identity].shares_name ||
            (is_token(search, identity) && is_token(search, identity - 1)))
            continue;
        const bool is_never_freed = qs_awaits_freeing(search, identity - 1);
        tell(job, facts->identities[identity].creator,
             qs_format(&search->host, "the new name %.*s is in use already, by something that is %s",
                       QS_IDENTITY_TEXT(facts, identity),
                       is_never_freed ? "never freed" : "freed only later"));
        /* Another run may free it sooner, or where the log is silent. */
        if (!is_never_freed || facts->hides_collections || may_be_freed_with_creator(search, identity - 1))
            job->result->verdict = QS_UNEXPLAINED;
        return;
    }
}

/* Whether the replay may have failed for a choice that the search will not come back to. */
static bool rests_on_a_choice(const qs_explanation *job)
{
    for (size_t at = 0; at < job->run.log.count; at++) {
        const qs_found_step *step = job->run.steps[at];
        if (step->sees_empty_queue &&
            (!step->is_logged || __builtin_popcountll(job->facts.items[step->fact].rules) != 1))
            return true;
    }
    return (job->facts.reuses_names && job->facts.hides_collections) || job->result->field.length ||
           job->search.has_met_a_repeat || qs_size(&job->search.commons.objects);
}

static void return_to_best(qs_explanation *job)
{
    qs_search *search = &job->search;
    search->furthest = job->best.impasse;
    search->stop_at = job->best.is_whole_run ? 0 : job->best.impasse.frame_number;
    if (!qs_find_run(search))
        qs_abandon(&search->host, QS_INTERNAL, "the search for a run did not repeat itself");
    replay(job);
    if (job->result->property < 0 && !job->best.is_whole_run)
        tell(job, job->best.impasse.fact, qs_text_string(&search->why));
    job->is_settled = true;
}

static void search_from_first_state(void *context)
{
    qs_explanation *job = context;
    qs_search *search = &job->search;
    search->scratch.escape = search->offers.escape = search->trial.escape = search->pool.escape;
    if (!qs_begin_search(search, job->first, job->start))
        return;
    job->has_started = true;
    if (job->is_returning) {
        return_to_best(job);
        return;
    }
    bool has_rejected = false;
    for (bool goes_on = true; goes_on && qs_find_run(search); goes_on = qs_reject_run(search)) {
        replay(job);
        job->is_settled = job->result->verdict != QS_DIVERGES || job->result->property >= 0;
        if (job->result->verdict != QS_DIVERGES)
            check_whole(job);
        if (job->is_settled)
            return;
        search->is_cut |= rests_on_a_choice(job);
        has_rejected = job->now.is_whole_run = true;
        if (!job->best.is_whole_run)
            job->best = job->now;
    }
    search->is_cut |= has_rejected && search->has_met_a_repeat;
    job->now.impasse = search->furthest;
    const qs_impasse *now = &job->now.impasse, *best = &job->best.impasse;
    if (!job->best.is_whole_run &&
        (now->cursor > best->cursor ||
         (now->cursor == best->cursor && now->done > best->done && !search->effort.is_wide)))
        job->best = job->now;
}

static bool try_first_state(void *context, qs_world **first, const qs_step *start)
{
    qs_explanation *job = context;
    qs_search *search = &job->search;
    job->now.first_state++;
    if (job->is_returning && job->now.first_state != job->best.first_state)
        return true;
    qs_search_free(search);
    *search = (qs_search){.facts = &job->facts,
                          .model = &job->facts.log->model,
                          .effort = efforts[job->now.effort],
                          .limit = job->limit};
    job->first = *first;
    job->start = start;
    job->now.is_whole_run = false;
    job->has_failed = !qs_guarded(&search->pool, search_from_first_state, job, job->error);
    /* A rule's own fault names no line, though a message from outside may be what led to it. */
    const char *name = job->facts.log->name;
    if (job->has_failed && search->naming_line && strncmp(job->error->message, name, strlen(name)) != 0)
        qs_error_locate(job->error, "%s:%u", name, search->naming_line);
    job->summary.tries += search->tries;
    job->unearned_tries += search->tries - search->tries_earned;
    if (job->is_returning)
        return false;
    const bool is_out = !job->is_settled && job->unearned_tries > job->limit;
    job->summary.is_out_of_tries |= is_out;
    job->is_cut |= search->is_cut || search->naming.has_guessed || is_out;
    job->has_met_streak |= search->has_met_streak;
    return !job->has_failed && !job->is_settled && !is_out;
}

static bool attempt(qs_explanation *job, size_t effort)
{
    job->now = (place){effort};
    job->unearned_tries = 0;
    if (!job->is_returning)
        job->is_cut = job->has_met_streak = false;
    return qs_each_fitting_start(&job->facts, try_first_state, job, job->error) && !job->has_failed;
}

static bool differs_only_in_streak(const qs_effort *one, const qs_effort *other)
{
    return one->picks == other->picks && one->looks_ahead == other->looks_ahead &&
           one->is_lazy == other->is_lazy && one->is_wide == other->is_wide;
}

static bool explain(qs_explanation *job)
{
    const qs_log *log = job->facts.log;
    qs_conformance *result = job->result;
    for (size_t effort = 0;
         effort < sizeof efforts / sizeof *efforts && !job->is_settled && (!effort || job->is_cut); effort++)
        if ((!effort || job->has_met_streak ||
             !differs_only_in_streak(&efforts[effort - 1], &efforts[effort])) &&
            !attempt(job, effort))
            return false;
    if (job->is_settled)
        return true;
    if (!job->has_started)
        return QS_FAIL(job->error, QS_BAD_INPUT,
                       "%s:%u: no first state fits the header's \"start\" and \"new\"", log->name,
                       log->header_line);
    if (!job->best.is_whole_run && !job->best.impasse.fact)
        return QS_FAIL(job->error, QS_PAST_LIMIT, "%s: the limit of %" PRIu64 " tries is too low to start",
                       log->name, job->limit);
    job->is_returning = true;
    if (!attempt(job, job->best.effort))
        return false;
    /* In a log that was cut, the lines that would explain this one may be among those that were lost. */
    const bool may_lack_lines =
        !log->end_line && (job->facts.has_gaps || job->search.closeness <= QS_MISSED_MESSAGE);
    if (result->property < 0 && (job->is_cut || may_lack_lines))
        result->verdict = job->is_cut ? QS_UNEXPLAINED : QS_CUT_SHORT;
    return true;
}

static void summarise(qs_explanation *job)
{
    qs_explanation_summary *summary = &job->summary;
    summary->delivery = job->run.log.model.delivery;
    summary->steps = job->run.log.count;
    for (size_t at = 0; at < summary->steps; at++)
        summary->inferred[job->run.steps[at]->rule] += !job->run.steps[at]->is_logged;
    job->result->events = job->search.done;
}

qs_explanation *qs_explain_log(qs_log *log, uint64_t limit, qs_conformance *result, qs_error *error)
{
    *result = (qs_conformance){.property = -1};
    qs_explanation *job = calloc(1, sizeof *job);
    if (!job) {
        qs_error_set(error, QS_NO_MEMORY, "out of memory");
        return NULL;
    }
    qs_leave_out_history(&log->model);
    job->limit = limit;
    job->result = result;
    job->error = error;
    if ((log->is_partial ||
         QS_FAIL(error, QS_BAD_INPUT, "%s: a log of version 1 needs no search", log->name)) &&
        qs_facts_read(&job->facts, log, error) && explain(job) && qs_text_ok(&result->why, error)) {
        summarise(job);
        return job;
    }
    qs_explanation_free(job);
    return NULL;
}

void qs_explanation_free(qs_explanation *explanation)
{
    if (!explanation)
        return;
    qs_search_free(&explanation->search);
    qs_facts_free(&explanation->facts);
    free(explanation);
}

const qs_explanation_summary *qs_summary_of(const qs_explanation *explanation)
{
    return &explanation->summary;
}

json_t *qs_explanation_trace(const qs_explanation *explanation, const qs_conformance *result, const char *why,
                             qs_error *error)
{
    return qs_trace_of_replay(&explanation->run.log, &explanation->run, result, why, error);
}
