/* Running one rule on a copy of one candidate, with each choice of arguments that the line leaves open. */
#include "model/odometer.h"
#include "model/offers.h"
#include "model/transaction.h"
#include "model/value.h"
#include "model/wellformed.h"
#include "traces/conform/partial/search.h"

#include <string.h>

enum { BYTES_IN_A_TRY = 256, OBJECTS_IN_A_TRY = 16, ENTRIES_TESTED = 32, GUESSES_FOR_EACH_PICK = 16 };

typedef struct trying {
    qs_pick_source source;
    qs_search *search;
    const qs_question *question;
    const qs_rule *rule;
    qs_host host;
    const void *message;
    size_t runs_left, objects_copied;
    bool trusts_names; /* a name in the arguments means its latest use */
    bool is_guessing, is_capped, has_enabled, has_read_queue;
    bool needs_queue; /* only a run that reads the queue is new */
    /* For interface 1. */
    qs_args given;
    bool has_x, has_y, has_set;
} trying;

/* False if this was the last run that may be tried. */
static bool count_run(trying *job)
{
    qs_search *search = job->search;
    search->tries += search->latest_run_cost =
        1 + job->question->encoded.length / BYTES_IN_A_TRY + job->objects_copied / OBJECTS_IN_A_TRY;
    job->objects_copied = 0;
    job->is_capped = --job->runs_left == 0 || qs_is_out_of_tries(search);
    search->is_cut |= job->is_capped;
    return !job->is_capped;
}

static void visit(trying *job, qs_trial trial)
{
    job->has_enabled = true;
    job->objects_copied = trial.host->changes_objects ? qs_size(&trial.host->commons->objects) : 0;

    if (job->needs_queue && !trial.host->reads_queue)
        return;
    /* "empty":false is also true of a rule that does not look at its queue. */
    const qs_item *empty = job->question->ahead ? job->question->ahead->line.empty : NULL;
    if (empty && empty->kind == QS_J_FALSE && trial.host->reads_queue && trial.host->queue_looks_empty) {
        qs_miss(job->search, QS_MISSED_GUARD, -1, "the queue is empty here");
        return;
    }
    for (size_t at = 0; at < trial.host->collected.count; at++)
        if (trial.host->collected.items[at] == trial.host->self)
            qs_retire(trial.host, trial.state);
    trial.rule = job->question->rule;
    trial.before = job->question->state;
    trial.taken = job->question->mail;
    job->question->visit(job->question->context, &trial);
}

static void note_refusal(trying *job, const char *refusal)
{
    const qs_ahead *ahead = job->question->ahead;
    /* Among the many rules that a fragment is tried with, only a bound is a likely reason. */
    const bool is_bound = refusal && strncmp(refusal, "--", 2) == 0;
    if (ahead && (ahead->line.rules || (is_bound && qs_item_count(ahead->line.created))))
        qs_miss(job->search, is_bound ? QS_MISSED_NAME : QS_MISSED_GUARD, job->question->rule,
                "the model cannot take this step: %s", refusal ? refusal : "its guard is false");
}

/* An object may be partial, so it is compared with what is picked, and not read. */
static bool read_given(const trying *job, qs_host *host, const qs_field *field, const qs_item *item,
                       void *value)
{
    if (!item || !job->trusts_names || !qs_is_whole(item))
        return false;
    qs_name_as_in(job->search, job->question->ahead);
    return qs_read_logged(&job->search->naming, host, field, item, value);
}

static bool picks_one_ref(const qs_field *field)
{
    return field->type == QS_NESTED && qs_is_bare(field->entry) && field->entry->fields->type == QS_REF;
}

static bool guess_pick(const trying *job, qs_host *host, const qs_field *field, void *value)
{
    const qs_guesses *guesses = qs_guess(job->search, job->question->ahead, host->self);
    if (field->type == QS_SET) {
        const qs_set *set = &guesses->sets[qs_next_pick(host, host->offers, guesses->set_count)];
        *(qs_set *)value = QS_COPY(host, qs_ref, set);
        return true;
    }
    if (!picks_one_ref(field))
        return false;
    *(qs_ref *)value =
        qs_key_at(&guesses->refs, sizeof(qs_ref), qs_next_pick(host, host->offers, guesses->refs.count));
    return true;
}

static bool next_pick(qs_pick_source *source, qs_host *host, const qs_field *field, void *value)
{
    trying *job = (trying *)source;
    size_t before = host->transaction->arguments.count - 1;
    QS_ITEMS(item, job->question->ahead ? job->question->ahead->line.args : NULL)
    if (before-- == 0 && read_given(job, host, field, item, value))
        return true;
    if (job->question->only_ref && picks_one_ref(field)) {
        *(qs_ref *)value = job->question->only_ref;
        return true;
    }
    if (host->offers->used > QS_MAX_PICKS / 2) {
        job->search->is_cut = true;
        qs_end_transaction(host, "too many of its arguments are left out");
    }
    return job->is_guessing && guess_pick(job, host, field, memset(value, 0, qs_field_size(field)));
}

static bool visit_transaction(void *context, qs_transaction *run, bool is_enabled)
{
    trying *job = context;
    job->has_read_queue |= run->host.reads_queue;
    if (is_enabled)
        visit(job,
              (qs_trial){
                  .host = &run->host, .picks = &run->arguments, .state = run->state, .shared = run->shared});
    else
        note_refusal(job, run->host.refusal);
    qs_pool_reset(&job->search->trial);
    return count_run(job);
}

static void try_transactions(trying *job)
{
    const qs_question *question = job->question;
    job->host.pool = &job->search->trial;
    const qs_premises premises = {&job->host, job->rule, question->state, job->message, question->shared};
    qs_each_transaction_from(&premises, &job->source, visit_transaction, job);
}

static void fire(trying *job, const qs_args *args)
{
    qs_search *search = job->search;
    const qs_question *question = job->question;
    qs_commons commons = search->commons;
    qs_host host = {.pool = &search->trial,
                    .model = search->model,
                    .self = job->host.self,
                    .commons = &commons,
                    .queue_looks_empty = job->host.queue_looks_empty,
                    .unshared = job->host.unshared,
                    .shared = job->host.shared,
                    .borrows_objects = true};
    void *state = qs_decoded_state(search, host.pool, host.self, question->encoded),
         *message = qs_decoded_message(search, host.pool, question->mail);
    qs_fire_enabled(&host, job->rule, state, args, message);
    qs_require_wellformed(&host, state, message, ENTRIES_TESTED);
    job->has_read_queue |= host.reads_queue;
    visit(job, (qs_trial){.host = &host, .args = args, .state = state});
    qs_pool_reset(&search->trial);
}

static bool try_arguments(void *context, const qs_args *args, bool is_void)
{
    trying *job = context;
    const qs_set *set = &job->given.set;
    if (!is_void && (!job->has_x || args->x == job->given.x) && (!job->has_y || args->y == job->given.y) &&
        (!job->has_set || (args->set.count == set->count && qs_subset(set, &args->set)))) {
        /* A guard changes nothing, so the casts are safe. */
        if (qs_fire(&job->host, job->rule, (void *)job->question->state, args, (void *)job->message))
            fire(job, args);
        else
            note_refusal(job, job->host.refusal);
    }
    job->has_read_queue |= job->host.reads_queue;
    return count_run(job);
}

static void try_guessed_arguments(trying *job, const qs_guesses *guesses)
{
    const size_t xs = job->has_x ? 1 : guesses->refs.count, ys = job->has_y ? 1 : guesses->refs.count,
                 sets = job->has_set ? 1 : guesses->set_count;
    for (size_t at = 0; at < xs * ys * sets; at++) {
        const qs_args args = {job->has_x ? job->given.x : qs_key_at(&guesses->refs, sizeof(qs_ref), at % xs),
                              job->has_y ? job->given.y
                                         : qs_key_at(&guesses->refs, sizeof(qs_ref), at / xs % ys),
                              job->has_set ? job->given.set : guesses->sets[at / xs / ys]};
        job->host.unshared = job->host.shared = (qs_set){0};
        if (!try_arguments(job, &args, false))
            return;
    }
}

static void try_offers(trying *job)
{
    static const qs_field x = QS_FIELD(qs_args, x, QS_REF), y = QS_FIELD(qs_args, y, QS_REF),
                          set = QS_FIELD(qs_args, set, QS_SET);
    const qs_question *question = job->question;
    const qs_partial_line *line = question->ahead ? &question->ahead->line : &(const qs_partial_line){0};
    const qs_rule *rule = job->rule;
    job->given = (qs_args){0};
    job->has_x = !rule->parameters.x || read_given(job, &job->host, &x, line->x, &job->given);
    job->has_y = !rule->parameters.y || read_given(job, &job->host, &y, line->y, &job->given);
    job->has_set = !rule->parameters.set || read_given(job, &job->host, &set, line->set, &job->given);
    if (!job->has_x && question->only_ref) {
        job->given.x = question->only_ref;
        job->has_x = true;
    }
    job->host.probing = true;
    if (job->has_x && job->has_y && job->has_set) {
        try_arguments(job, &job->given, false);
        return;
    }
    /* Asked for any step, a `choose` offers the few that it thinks good. */
    qs_each_offer(&job->host, rule, question->state, job->is_guessing ? QS_CHOOSE_ANY : QS_CHOOSE_ALL, NULL,
                  try_arguments, job);
    if (job->is_guessing && question->ahead) {
        job->runs_left = job->search->effort.picks * GUESSES_FOR_EACH_PICK;
        try_guessed_arguments(job, qs_guess(job->search, question->ahead, job->host.self));
    }
    if (!job->has_enabled)
        note_refusal(job, "it has no arguments that fit");
}

/* A large state has too many ways to pick anyway, and each of them costs more. */
static size_t open_runs(const trying *job)
{
    enum { FEWEST = 8, SMALL_STATE_BYTES = 1024 };
    const qs_effort *effort = &job->search->effort;
    return effort->is_lazy && job->question->encoded.length > SMALL_STATE_BYTES ? FEWEST : effort->picks;
}

static void try_all(trying *job, bool looks_empty)
{
    qs_search *search = job->search;
    const bool transacts = job->rule->flags & QS_TRANSACTS;
    job->is_guessing = false;
    for (int pass = 0; pass < 2; pass++) {
        job->host = (qs_host){.pool = &search->offers,
                              .model = search->model,
                              .self = job->question->track->process,
                              .commons = &search->commons,
                              .queue_looks_empty = looks_empty};
        job->runs_left =
            1 + (job->is_guessing ? search->effort.picks * (transacts ? GUESSES_FOR_EACH_PICK : 1)
                                  : open_runs(job));
        (transacts ? try_transactions : try_offers)(job);
        job->is_guessing = job->is_capped && (job->question->ahead || !transacts);
        if (!job->is_guessing)
            return;
    }
}

static void try_with_queue(trying *job)
{
    const qs_question *question = job->question;
    const qs_item *empty = question->ahead ? question->ahead->line.empty : NULL;
    job->needs_queue = false;
    if (question->knows_queue || question->mail || empty) {
        const bool looks_empty = question->knows_queue
                                     ? qs_inbox_looks_empty(job->search, question->track, question->mail)
                                     : !question->mail && empty->kind == QS_J_TRUE;
        if (empty && empty->kind == QS_J_TRUE && !looks_empty)
            qs_miss(job->search, QS_MISSED_GUARD, -1, "the queue is not empty here");
        else
            try_all(job, looks_empty);
        return;
    }
    try_all(job, false);
    job->needs_queue = job->has_read_queue;
    if (job->needs_queue)
        try_all(job, true);
}

void qs_try_rule(qs_search *search, const qs_question *question)
{
    trying job = {
        {next_pick}, search, question, &search->model->protocol->rules[question->rule], .trusts_names = true};
    if (!qs_budgets_allow(search->model, &search->commons, job.rule)) {
        note_refusal(&job, "its budget is used up");
        return;
    }
    qs_pool_reset(&search->offers);
    job.message = qs_decoded_message(search, &search->offers, question->mail);
    try_with_queue(&job);
    const qs_partial_line *line = question->ahead ? &question->ahead->line : NULL;
    if (!job.has_enabled && search->facts->reuses_names && line &&
        (line->x || line->y || line->set || line->args)) {
        job.trusts_names = false;
        try_with_queue(&job);
    }
}
