/* Listing a frame's options: from each candidate, some silent steps, and then one that is not. */
#include "model/defined.h"
#include "traces/conform/partial/search.h"

enum { MOST_STATES = 64, MOST_MESSAGES = 64 };

/* A state that silent steps lead to. */
typedef struct reached {
    qs_path path;
    struct reached *next;
    qs_bytes encoded;
    uint64_t hash;
    const void *state;
} reached;

typedef struct expansion {
    qs_search *search;
    qs_frame *frame;
    qs_track *track;
    qs_tier tier;
    qs_ahead *ahead; /* the track's next fact, or NULL */
    const void *shared;
    qs_mail *mail[MOST_MESSAGES]; /* that the last step may take */
    size_t mail_count;
    reached *first, **end;
    size_t state_count, states_before_rule;
    const reached *from;
    qs_ref only_ref; /* see qs_question */
    bool is_full;    /* a state has been left out for want of room */
    bool is_lazy;
    bool has_found, needed_silent_steps;
} expansion;

static void reach(expansion *job, qs_bytes state, qs_path path)
{
    qs_search *search = job->search;
    const uint64_t hash = qs_hash_bytes(state, 0);
    for (const reached *known = job->first; known; known = known->next)
        if (known->hash == hash && known->path.empty_queues <= path.empty_queues)
            return;
    /* One rule with many picks must not crowd out the others. */
    const bool is_first_of_rule = job->states_before_rule == job->state_count;
    if (path.before && job->state_count >= (is_first_of_rule ? 2 : 1) * (size_t)MOST_STATES) {
        search->is_cut = job->is_full = true;
        return;
    }
    reached *added = *job->end = qs_pool_take(&search->scratch, sizeof *added);
    *added = (reached){path, NULL, qs_copy_bytes(&search->scratch, state), hash};
    added->state = qs_decoded_state(search, &search->scratch, job->track->process, added->encoded);
    job->end = &added->next;
    job->state_count++;
}

static qs_path path_with(const expansion *job, const qs_trial *trial, qs_pool *pool, bool is_logged)
{
    qs_search *search = job->search;
    qs_host host = {.pool = pool, .model = search->model};
    const qs_item *empty = is_logged ? job->ahead->line.empty : NULL;
    const bool sees_empty_queue =
        !trial->taken &&
        ((trial->host->reads_queue && trial->host->queue_looks_empty) || (empty && empty->kind == QS_J_TRUE));
    const qs_args args =
        trial->picks ? qs_pack_arguments(&host, trial->picks)
                     : (qs_args){trial->args->x, trial->args->y, QS_COPY(&host, qs_ref, &trial->args->set)};
    return (qs_path){&job->from->path,
                     job->from->path.origin,
                     {.args = args,
                      .depth = job->frame->depth,
                      .fact = job->ahead           ? job->ahead->fact
                              : job->frame->waiter ? job->frame->waiter
                                                   : search->cursor,
                      .rule = trial->rule,
                      .is_logged = is_logged,
                      .sees_empty_queue = sees_empty_queue},
                     job->from->path.empty_queues + sees_empty_queue};
}

/* Whether a line could show it. */
static bool leaves_a_trace(const qs_search *search, const qs_trial *trial)
{
    const qs_host *did = trial->host;
    return trial->taken || did->sent.count || did->collected.count || did->freed.count ||
           did->children.count || qs_size(&did->commons->objects) > qs_size(&search->commons.objects);
}

static bool is_silent(const qs_search *search, const qs_trial *trial)
{
    const qs_host *did = trial->host;
    return !leaves_a_trace(search, trial) && !did->changes_objects && !trial->shared &&
           !(search->needs_order && did->reads_queue) && !(did->rule->spends & search->model->bounds_named);
}

static void visit_silent(void *context, const qs_trial *trial)
{
    expansion *job = context;
    qs_search *search = job->search;
    if (trial->host->refutation || !is_silent(search, trial))
        return;
    const qs_path path = path_with(job, trial, &search->scratch, false);
    reach(job, qs_encoded_state(search, job->track->process, trial->state), path);
}

static void visit_last(void *context, const qs_trial *trial)
{
    expansion *job = context;
    qs_search *search = job->search;
    const bool is_logged = job->tier == QS_LOGGED_STEP;
    if (!is_logged &&
        (trial->host->refutation || is_silent(search, trial) ||
         (leaves_a_trace(search, trial) && !(search->facts->hidden & qs_rule_bit(trial->rule)))))
        return;
    qs_fit fit = {.token_lines = UINT32_MAX};
    do {
        if (qs_fits(search, trial, is_logged ? job->ahead : NULL, fit.token_lines - 1, &fit)) {
            qs_option *option = qs_option_for(search, job->frame, job->track, trial, &fit);
            const qs_path path = path_with(job, trial, &search->trial, is_logged);
            option->first_fact = is_logged ? job->ahead->fact : 0;
            qs_add_candidate(search, job->frame, option,
                             qs_encoded_state(search, job->track->process, trial->state), &path);
            job->has_found |= !fit.is_truncated && (job->tier != QS_UNLOGGED_STEP || !option->is_unprompted);
            job->needed_silent_steps |= path.before->before != NULL;
            for (const qs_path *step = path.before; step->before; step = step->before)
                search->silent_rules |= qs_rule_bit(step->step.rule);
        }
        search->naming.retract(&search->naming, 0);
    } while (fit.token_lines);
}

static void try_rules(expansion *job, uint64_t rules, qs_mail *mail, void (*visit)(void *, const qs_trial *))
{
    qs_search *search = job->search;
    const bool is_logged = visit == visit_last && job->tier == QS_LOGGED_STEP;
    qs_question question = {job->track,
                            job->from->encoded,
                            job->from->state,
                            job->shared,
                            0,
                            mail,
                            is_logged ? job->ahead : NULL,
                            job->only_ref,
                            search->needs_order || (search->keeps_order && is_logged),
                            visit,
                            job};
    rules = mail ? qs_rules_taking(search, rules, mail->kind)
                 : rules & ~qs_rules_taking(search, rules, QS_ANY_KIND);
    for (; rules && !qs_is_out_of_tries(search); rules &= rules - 1) {
        question.rule = __builtin_ctzll(rules);
        job->states_before_rule = job->state_count;
        qs_try_rule(search, &question);
    }
}

static void observe(expansion *job)
{
    qs_search *search = job->search;
    if (qs_fits_state(search, job->ahead, job->track->process, job->from->state)) {
        qs_option *option = qs_option_for_observation(search, job->frame, job->track);
        option->first_fact = job->ahead->fact;
        qs_add_candidate(search, job->frame, option, job->from->encoded, &job->from->path);
        job->has_found = true;
    }
    search->naming.retract(&search->naming, 0);
    qs_pool_reset(&search->trial);
}

static void try_last_steps(expansion *job)
{
    qs_search *search = job->search;
    const qs_partial_line *line = job->tier == QS_LOGGED_STEP ? &job->ahead->line : NULL;
    if (line && qs_is_observation(line)) {
        observe(job);
        return;
    }
    if (job->track->has_ended)
        return;
    const uint64_t rules =
        !line ? qs_unlogged_rules(search, job->track->process)
              : qs_rules_of(search, job->track->process) & (line->rules ? line->rules : ~(uint64_t)0);
    if (line ? !line->took : job->tier == QS_UNLOGGED_STEP)
        try_rules(job, rules, NULL, visit_last);
    for (size_t at = 0; at < job->mail_count; at++)
        try_rules(job, rules, job->mail[at], visit_last);
}

static void start_from_candidates(expansion *job)
{
    job->first = NULL;
    job->end = &job->first;
    job->state_count = 0;
    for (const qs_candidate *candidate = job->track->candidates; candidate; candidate = candidate->next)
        reach(job, candidate->state, (qs_path){.origin = candidate, .empty_queues = candidate->empty_queues});
    job->state_count = 0;
}

/* It goes out from the states reached so far, one silent step at a time. */
static void try_after_silent_steps(expansion *job, uint64_t silent_rules)
{
    for (reached **level = &job->first; *level;) {
        reached **next_level = job->end;
        for (job->from = *level; job->from; job->from = job->from->next)
            try_last_steps(job);
        if (job->has_found && job->is_lazy)
            return;
        for (job->from = *level; job->from && job->from != *next_level && !job->is_full;
             job->from = job->from->next)
            try_rules(job, silent_rules, NULL, visit_silent);
        level = next_level;
    }
}

/* A step often needs one silent step for each thing that it mentions, as when a collection releases all that
 * was dropped. Going out step by step meets too many subsets of those, so this takes them all at once. */
static void try_after_one_for_each(expansion *job, uint64_t rule, uint64_t silent_rules, qs_ahead *ahead)
{
    const qs_set mentioned = qs_mentions(job->search, ahead);
    start_from_candidates(job);
    reached *latest = job->first;
    if (!latest)
        return;
    QS_MEMBERS(ref, &mentioned) {
        latest->next = NULL;
        job->from = job->first = latest;
        job->end = &latest->next;
        job->state_count = 0;
        job->only_ref = ref;
        try_rules(job, rule, NULL, visit_silent);
        latest = latest->next ? latest->next : latest;
    }
    job->only_ref = QS_NONE;
    if (!latest->path.before)
        return;
    latest->next = NULL;
    job->first = latest;
    job->end = &latest->next;
    job->is_full = job->has_found = false;
    try_after_silent_steps(job, silent_rules & ~rule);
}

static bool has_few_states(expansion *job, uint64_t silent)
{
    start_from_candidates(job);
    for (job->from = job->first; job->from && !job->is_full; job->from = job->from->next)
        try_rules(job, silent, NULL, visit_silent);
    return !job->is_full;
}

/* A silent step may be possible only now, and show only in a later line. */
static void prepare_for_later_lines(expansion *job, uint64_t silent)
{
    enum { LINES_READ = 512, LINES_PREPARED_FOR = 2 };
    qs_ahead *later = job->ahead;
    for (size_t read = 0, left = LINES_PREPARED_FOR;
         left && read < LINES_READ && (later = qs_next_ahead(job->search, later)); read++) {
        if (!qs_item_count(later->line.sent))
            continue;
        left--;
        for (uint64_t rules = silent; rules; rules &= rules - 1)
            try_after_one_for_each(job, rules & -rules, silent, later);
    }
}

static void try_in_turn(expansion *job, uint64_t silent)
{
    const qs_search *search = job->search;
    job->is_lazy = search->effort.is_lazy && !(search->effort.looks_ahead && has_few_states(job, silent));
    /* Most rules are never silent, so those that have been are tried first. */
    const uint64_t known = job->is_lazy ? silent & search->silent_rules : 0;
    for (int pass = known && known != silent ? 0 : 1; pass < 2 && !job->has_found; pass++) {
        job->is_full = false;
        start_from_candidates(job);
        try_after_silent_steps(job, pass ? silent : known);
    }
    if (job->tier != QS_LOGGED_STEP)
        return;
    for (uint64_t rules = job->is_full ? silent : 0; rules && !job->has_found; rules &= rules - 1)
        try_after_one_for_each(job, rules & -rules, silent, job->ahead);
    if (job->is_lazy && search->effort.looks_ahead && job->needed_silent_steps)
        prepare_for_later_lines(job, silent);
}

static void add_mail(expansion *job, qs_mail *mail)
{
    qs_search *search = job->search;
    qs_add_cause(search, &job->frame->causes, qs_identity_at(search, mail->from), mail->depth);
    if (!qs_is_first_in_line(search, mail))
        return;
    if (job->mail_count < MOST_MESSAGES)
        job->mail[job->mail_count++] = mail;
    else
        search->is_cut = true;
}

static void list_mail(expansion *job)
{
    qs_search *search = job->search;
    if (job->tier == QS_EARLIER_TAKE) {
        add_mail(job, qs_earlier_mail(search, job->track, job->ahead));
    } else if (job->tier == QS_LOGGED_STEP) {
        for (qs_mail *mail = NULL; (mail = qs_next_meant(search, job->track, job->ahead, mail));)
            add_mail(job, mail);
    } else {
        const uint64_t rules =
            qs_rules_taking(search, qs_unlogged_rules(search, job->track->process), QS_ANY_KIND);
        for (qs_mail *mail = job->track->oldest; rules && mail; mail = mail->newer)
            if (!mail->is_claimed && qs_rules_taking(search, rules, mail->kind))
                add_mail(job, mail);
    }
}

/* No silent step can help a line that sends to more new names than there are actors without one. */
static bool lacks_receivers(qs_search *search, const qs_ahead *ahead)
{
    qs_host host = {.pool = &search->scratch, .model = search->model};
    qs_set wanted = {0};
    QS_ITEMS(item, qs_is_null(ahead->line.created) ? NULL : ahead->line.sent)
    {
        const uint32_t receiver =
            qs_identity_named(search->facts, qs_sent_message(item).process, search->naming_line);
        if (!search->progress[receiver].ref && !search->facts->identities[receiver].is_created)
            qs_add(&host, &wanted, receiver);
    }
    size_t missing = wanted.count;
    for (size_t at = search->commons.actor_count; missing && at-- > 0; search->tries += at % 64 == 0)
        missing -= !qs_identity_at(search, qs_actor_ref(at));
    return missing > 0 && !search->is_explaining;
}

static void expand(qs_search *search, qs_frame *frame, qs_track *track, uint32_t fact, qs_tier tier)
{
    qs_pool_reset(&search->scratch);
    expansion job = {search, frame, track, tier, qs_read_ahead(search, fact)};
    if (track == &search->outside) {
        qs_list_outside(search, frame, job.ahead);
        return;
    }
    const qs_ref shared = qs_shared_ref(search->model->protocol);
    if (shared)
        job.shared = qs_decoded_state(search, &search->scratch, shared,
                                      search->tracks[qs_track_index(search, shared)]->candidates->state);
    list_mail(&job);
    if (tier == QS_LOGGED_STEP &&
        ((job.ahead->line.took && !job.mail_count) || lacks_receivers(search, job.ahead)))
        return;
    const uint64_t unnamed =
                       track->has_ended ? 0 : search->facts->unnamed & qs_rules_of(search, track->process),
                   silent = unnamed & ~qs_rules_taking(search, unnamed, QS_ANY_KIND);
    try_in_turn(&job, silent);
    search->is_cut |= job.is_lazy && frame->options && silent;
}

/* A process that no line creates is one of the actors that have no name yet. */
static void list_bindings(qs_search *search, qs_frame *frame, uint32_t identity)
{
    for (size_t at = 0; !search->facts->identities[identity].is_created && at < search->commons.actor_count;
         at++) {
        if (qs_bind_for_now(search, identity, qs_actor_ref(at)))
            qs_keep_bindings(search, qs_new_option(search, frame, NULL, 0));
        search->naming.retract(&search->naming, 0);
    }
}

static void list_logged(qs_search *search, qs_frame *frame, uint32_t identity, uint32_t fact)
{
    qs_track *track = qs_track_of(search, identity);
    if (!track)
        list_bindings(search, frame, identity);
    else if (fact)
        expand(search, frame, track, fact, QS_LOGGED_STEP);
}

static void list_unlogged(qs_search *search, qs_frame *frame, qs_track *track, qs_tier tier)
{
    if (!track->has_ended && qs_unlogged_rules(search, track->process))
        expand(search, frame, track, search->progress[qs_identity_at(search, track->process)].next, tier);
}

void qs_list_options(qs_search *search, qs_frame *frame, qs_tier tier)
{
    const qs_facts *facts = search->facts;
    qs_track *track = frame->subject ? qs_track_of(search, frame->subject) : NULL;
    if (tier == QS_DEFERRAL) {
        qs_new_option(search, frame, NULL, 0);
    } else if (tier == QS_LOGGED_STEP && (frame->subject || facts->log->is_ordered)) {
        list_logged(search, frame, frame->subject ? frame->subject : facts->items[frame->fact].subject,
                    frame->fact);
    } else if (tier == QS_LOGGED_STEP) {
        for (uint32_t fact = search->cursor; fact <= facts->count && !qs_is_out_of_tries(search); fact++)
            if (search->progress[facts->items[fact].subject].next == fact)
                list_logged(search, frame, facts->items[fact].subject, fact);
        search->tries += (facts->count - search->cursor) / 64;
    } else if (track) {
        list_unlogged(search, frame, track, tier);
    } else {
        for (size_t at = 0; at < qs_track_count(search) && !qs_is_out_of_tries(search); at++, search->tries++)
            list_unlogged(search, frame, search->tracks[at], tier);
    }
}
