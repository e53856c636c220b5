/* Comparing what a trial did with the lines that would log it. */
#include "model/value.h"
#include "traces/conform/partial/search.h"
#include "traces/conform/rows.h"

/* How many of one kind of effect the lines have. */
typedef struct tally {
    size_t count;
    bool is_unrecorded;
} tally;

typedef struct fitting {
    qs_search *search;
    const qs_trial *trial;
    qs_fit *fit;
    qs_ahead *first, *last;
    qs_host host;
    tally created, sent, collected;
    qs_stack creations; /* actors and objects, and then tokens */
    size_t thing_count; /* of those that are no tokens */
    qs_set gone;        /* what it collected or freed */
    size_t must_name;   /* of those. The objects of a collected actor go without saying */
    bool may_be_cut;
} fitting;

/* NOLINTBEGIN(bugprone-macro-parentheses): `ahead` is a new name. */
#define EACH_LINE(ahead, job)                                                                                \
    for (qs_ahead *ahead = (job)->first; ahead && (qs_name_as_in((job)->search, ahead), true);               \
         ahead = ahead == (job)->last ? NULL : ahead->next)
/* NOLINTEND(bugprone-macro-parentheses) */

static void list_creations(fitting *job)
{
    const qs_host *did = job->trial->host;
    const qs_commons *before = &job->search->commons;
    for (size_t at = before->actor_count; at < did->commons->actor_count; at++)
        qs_push(&job->host, &job->creations, qs_actor_ref(at));
    for (size_t at = qs_size(&before->objects); at < qs_size(&did->commons->objects); at++)
        qs_push(&job->host, &job->creations, qs_object_ref(at));
    job->thing_count = job->creations.count;
    const qs_record *shape = qs_record_of(did->model->protocol, did->self);
    for (qs_int at = qs_tokens_minted(shape, job->trial->before);
         at < qs_tokens_minted(shape, job->trial->state); at++)
        qs_push(&job->host, &job->creations, qs_token_ref(did->self, (size_t)at));
    QS_EACH(const qs_child, child, &did->children)
        for (qs_int at = 0; at < qs_tokens_minted(&did->model->protocol->actor, child->state); at++)
            qs_push(&job->host, &job->creations, qs_token_ref(child->actor, (size_t)at));
}

static bool must_be_named(const fitting *job, qs_ref gone)
{
    const qs_ref owner = qs_owner(job->trial->host, gone);
    return owner == gone || !qs_has(&job->gone, owner);
}

static void list_gone(fitting *job)
{
    const qs_host *did = job->trial->host;
    for (size_t at = 0; at < did->collected.count; at++)
        qs_add(&job->host, &job->gone, did->collected.items[at]);
    for (size_t at = 0; at < did->freed.count; at++)
        qs_add(&job->host, &job->gone, did->freed.items[at]);
    QS_MEMBERS(gone, &job->gone)
        job->must_name += must_be_named(job, gone);
}

static void add_to(tally *sum, const qs_item *array)
{
    sum->count += qs_item_count(array);
    sum->is_unrecorded |= qs_is_null(array);
}

static bool lacks(tally sum, size_t needed)
{
    return !sum.is_unrecorded && sum.count < needed;
}

static bool names_only_gone(fitting *job, const qs_ahead *ahead)
{
    const qs_partial_line *line = &ahead->line;
    qs_name_as_in(job->search, ahead);
    QS_ITEMS(item, line->collected)
    if (!qs_has(&job->gone, qs_ref_of_item(&job->search->naming, item)))
        return false;
    return qs_item_count(line->collected) && !qs_item_count(line->sent) && !qs_item_count(line->created);
}

/* A line with a rule is a whole step. Fragments are taken until they have all that the step did. */
static void gather_lines(fitting *job, uint32_t most_token_lines)
{
    for (qs_ahead *ahead = job->first; ahead;) {
        const qs_partial_line *line = &ahead->line;
        job->last = ahead;
        job->fit->fact_count++;
        add_to(&job->created, line->created);
        add_to(&job->sent, line->sent);
        add_to(&job->collected, line->collected);
        const qs_facts *facts = job->search->facts;
        job->may_be_cut = !facts->log->end_line && !facts->items[ahead->fact].next && !line->state;
        const bool is_short = lacks(job->created, job->thing_count) ||
                              lacks(job->sent, job->trial->host->sent.count) ||
                              lacks(job->collected, job->must_name);
        const bool may_name_gone = lacks(job->collected, qs_size(&job->gone)),
                   may_name_tokens =
                       lacks(job->created, job->creations.count) && job->fit->token_lines < most_token_lines;
        const bool is_long = job->created.count > job->creations.count ||
                             job->sent.count > job->trial->host->sent.count ||
                             job->collected.count > qs_size(&job->gone);
        job->search->tries += ahead != job->first;
        if (line->rules || line->state || is_long || !(is_short || may_name_gone || may_name_tokens))
            return;
        ahead = qs_next_ahead(job->search, ahead);
        if (!ahead || qs_begins_step(&ahead->line))
            return;
        if (is_short || (may_name_gone && names_only_gone(job, ahead)))
            continue;
        if (!may_name_tokens || !qs_item_count(ahead->line.created))
            return;
        job->fit->token_lines++;
    }
}

static bool has_length(fitting *job, const char *key, tally sum, size_t least, size_t most)
{
    const bool is_short = lacks(sum, least);
    job->fit->is_truncated |= is_short;
    return (sum.count <= most && (!is_short || job->may_be_cut)) ||
           qs_miss(job->search, QS_MISSED_COUNT, job->trial->rule,
                   "the length of %s is %zu in the log, and %zu in the model", key, sum.count,
                   is_short ? least : most);
}

/* A rule of interface 1 that mints a token for each member of its set meets them in no fixed order. If the
 * line has the set, the tokens' names follow that. Otherwise they are bound where they are first used. */
static qs_ref creation_named(const fitting *job, size_t at)
{
    const qs_args *args = job->trial->args;
    const qs_item *set = job->first->line.set;
    const qs_record *shape = qs_record_of(job->host.model->protocol, job->trial->host->self);
    const size_t minted = (size_t)(qs_tokens_minted(shape, job->trial->state) -
                                   qs_tokens_minted(shape, job->trial->before)),
                 rank = at - job->thing_count;
    if (!args || at < job->thing_count || rank >= minted || minted < 2 || minted != args->set.count)
        return job->creations.items[at];
    const qs_ref member =
        qs_item_count(set) == minted ? qs_ref_of_item(&job->search->naming, set + 1 + rank) : QS_NONE;
    return qs_has(&args->set, member)
               ? job->creations.items[job->thing_count + qs_map_position(&args->set, sizeof(qs_ref), member)]
               : QS_NONE;
}

static bool fits_created(fitting *job)
{
    qs_search *search = job->search;
    size_t at = 0;
    EACH_LINE(ahead, job)
    QS_ITEMS(item, ahead->line.created)
    {
        const qs_ref ref = creation_named(job, at++);
        if (ref && !qs_bind_for_now(search, qs_identity_named(search->facts, item, search->naming_line), ref))
            return qs_miss(search, QS_MISSED_NAME, job->trial->rule,
                           "the new name %.*s is in use already, or a process has it and this is none",
                           QS_ITEM_TEXT(item));
    }
    return true;
}

static bool fits_picks(qs_search *search, int rule, const qs_arguments *picks, const qs_item *array)
{
    if (qs_item_count(array) > picks->count)
        return qs_miss(search, QS_MISSED_GUARD, rule, "the rule is given more arguments than it picks");
    const qs_argument *pick = picks->items;
    QS_ITEMS(item, array)
    {
        if (!qs_matches_field(&search->naming, &pick->field, pick->value, item))
            return qs_miss_in_value(search, QS_MISSED_GUARD, rule, "an argument");
        pick++;
    }
    return true;
}

bool qs_fits_picks(qs_search *search, const qs_arguments *picks, const qs_item *array)
{
    return fits_picks(search, -1, picks, array);
}

static bool fits_arguments(fitting *job)
{
    static const qs_field fields[] = {QS_FIELD(qs_args, x, QS_REF), QS_FIELD(qs_args, y, QS_REF),
                                      QS_FIELD(qs_args, set, QS_SET)};
    const qs_partial_line *line = &job->first->line;
    const qs_item *items[] = {line->x, line->y, line->set};
    qs_name_as_in(job->search, job->first);
    if (job->trial->picks)
        return fits_picks(job->search, job->trial->rule, job->trial->picks, line->args);
    for (size_t at = 0; at < sizeof fields / sizeof *fields; at++)
        if (!qs_matches_field(&job->search->naming, &fields[at], job->trial->args, items[at]))
            return qs_miss_in_value(job->search, QS_MISSED_GUARD, job->trial->rule, fields[at].name);
    return true;
}

static uint32_t taker_of(const qs_search *search, qs_ref from, size_t number)
{
    const uint32_t sender = qs_identity_at(search, from);
    return sender
               ? (uint32_t)qs_word_at(&search->facts->takers_by_number, qs_pair_key(sender, (uint32_t)number))
               : 0;
}

static qs_ref receiver_of(const qs_search *search, qs_ref from, size_t number)
{
    return search->progress[search->facts->items[taker_of(search, from, number)].subject].ref;
}

bool qs_claim(qs_search *search, qs_ref from, uint32_t number, const qs_envelope *envelope,
              struct qs_leaving *leaving)
{
    const qs_facts *facts = search->facts;
    const uint32_t taker = taker_of(search, from, number);
    leaving->is_claimed = taker || (leaving->fact && qs_word_at(&facts->takers_by_place,
                                                                qs_pair_key(leaving->fact, leaving->place)));
    /* If the line itself gives the message, it is the taker that is wrong, and that will be told there. */
    if (!taker || leaving->fact)
        return true;
    const qs_fact *fact = &facts->items[taker];
    const qs_ref receiver = search->progress[fact->subject].ref;
    return ((receiver ? receiver == envelope->to : !qs_identity_at(search, envelope->to)) &&
            (!fact->rules || qs_rules_taking(search, fact->rules, qs_message_kind_of(envelope->message)))) ||
           qs_miss(search, QS_MISSED_NAME, -1, "this step would send a message that line %u cannot take",
                   fact->line);
}

static bool let_leave(fitting *job, qs_rows *rows, struct qs_leaving leaving)
{
    qs_search *search = job->search;
    const qs_ref self = job->trial->host->self;
    const uint32_t number = search->tracks[qs_track_index(search, self)]->sent + (uint32_t)rows->count;
    struct qs_leaving *kept = &job->fit->sent[rows->count];
    *kept = leaving;
    qs_let_leave(rows, leaving.position);
    return qs_claim(search, self, number, &rows->sent->items[leaving.position], kept);
}

static bool fits_message(fitting *job, qs_rows *rows, const qs_item *item, struct qs_leaving leaving)
{
    qs_search *search = job->search;
    const qs_partial_message logged = qs_sent_message(item);
    const qs_envelope *sent = rows->sent->items;
    const qs_ref to = qs_ref_of_item(&search->naming, logged.process);
    size_t at = qs_next_to_leave(rows, to);
    const int kind = qs_message_kind_of(sent[at].message);
    while (at < rows->end &&
           (rows->has_left[at] || !qs_item_names(&search->naming, logged.process, sent[at].to)))
        at++;
    search->is_cut |= to == QS_UNKNOWN && rows->end - rows->count > 1;
    const char *place = search->is_explaining ? qs_format(&job->host, "sent[%zu]", rows->count) : "";
    if (at == rows->end || kind != qs_kind_named(search->model, logged.kind)) {
        qs_conformance *difference = &search->difference;
        if (!search->is_explaining)
            return false;
        qs_text_printf(&difference->logged, "%.*s to \"%.*s\"", QS_ITEM_TEXT(logged.kind),
                       QS_ITEM_TEXT(logged.process));
        qs_text_printf(&difference->modelled, "%s to ", search->model->protocol->messages[kind].name);
        search->naming.put(&search->naming, &difference->modelled,
                           sent[at < rows->end ? at : rows->first].to);
        return qs_miss_in_value(search, QS_MISSED_NAME, job->trial->rule, place);
    }
    const qs_record shape = qs_message_shape(search->model->protocol, sent[at].message);
    if (logged.body && !qs_matches_record(&search->naming, &shape, sent[at].message, logged.body, true))
        return qs_miss_in_value(search, QS_MISSED_BODY, job->trial->rule, place);
    leaving.position = at;
    return let_leave(job, rows, leaving);
}

/* With no line for a message, the lines that take them by number give the order within a row. */
static size_t next_unlogged(fitting *job, qs_rows *rows)
{
    enum { LONGEST_ROW_SORTED_OUT = 64 };
    qs_search *search = job->search;
    const qs_ref self = job->trial->host->self;
    const size_t first = search->tracks[qs_track_index(search, self)]->sent;
    const qs_ref to = receiver_of(search, self, first + rows->count);
    const size_t next = qs_next_to_leave(rows, to);
    for (size_t at = next; !to && at < rows->end && rows->end - rows->count <= LONGEST_ROW_SORTED_OUT; at++) {
        size_t later = rows->count + 1;
        while (later < rows->end && receiver_of(search, self, first + later) != rows->sent->items[at].to)
            later++;
        if (later == rows->end && !rows->has_left[at])
            return at;
    }
    return next;
}

static bool fits_sent(fitting *job)
{
    const qs_queue *sent = &job->trial->host->sent;
    qs_rows rows = {sent, qs_pool_take(job->host.pool, sent->count)};
    job->fit->sent = qs_pool_take(job->host.pool, sent->count * sizeof *job->fit->sent);
    EACH_LINE(ahead, job)
    {
        uint32_t place = 0;
        QS_ITEMS(item, ahead->line.sent)
        if (!fits_message(job, &rows, item, (struct qs_leaving){0, ahead->fact, place++}))
            return false;
    }
    while (rows.count < sent->count) {
        const size_t position = next_unlogged(job, &rows);
        /* Only one order of the row is tried. */
        job->search->is_cut |= rows.end - rows.count > 1;
        if (!let_leave(job, &rows, (struct qs_leaving){position}))
            return false;
    }
    return true;
}

static bool fits_collected(fitting *job)
{
    qs_naming *naming = &job->search->naming;
    qs_set named = {0};
    size_t count = 0;
    EACH_LINE(ahead, job)
    QS_ITEMS(item, ahead->line.collected)
    {
        qs_ref gone = qs_ref_of_item(naming, item);
        naming->has_guessed |= gone == QS_UNKNOWN && job->gone.count > 1;
        for (size_t at = 0; !qs_has(&job->gone, gone) && at < job->gone.count; at++)
            if (qs_item_names(naming, item, qs_key_at(&job->gone, sizeof(qs_ref), at)))
                gone = qs_key_at(&job->gone, sizeof(qs_ref), at);
        if (!qs_has(&job->gone, gone) || !qs_add(&job->host, &named, gone))
            return qs_miss(job->search, QS_MISSED_NAME, job->trial->rule,
                           "the model does not collect %.*s here", QS_ITEM_TEXT(item));
        count += must_be_named(job, gone);
    }
    return has_length(job, "collected", (tally){count, job->collected.is_unrecorded}, job->must_name,
                      job->must_name);
}

static bool fits_state(qs_search *search, int rule, const qs_ahead *ahead, qs_ref process, const void *state)
{
    qs_name_as_in(search, ahead);
    qs_forget_difference(&search->difference);
    return !ahead->line.state ||
           qs_matches_record(&search->naming, qs_record_of(search->model->protocol, process), state,
                             ahead->line.state, true) ||
           qs_miss_in_value(search, QS_MISSED_STATE, rule, "state");
}

bool qs_fits_state(qs_search *search, const qs_ahead *ahead, qs_ref process, const void *state)
{
    return fits_state(search, -1, ahead, process, state);
}

bool qs_fits(qs_search *search, const qs_trial *trial, qs_ahead *ahead, uint32_t most_token_lines,
             qs_fit *fit)
{
    qs_host *did = trial->host;
    fitting job = {search, trial, fit, ahead, .host = {.pool = &search->trial, .model = search->model}};
    *fit = (qs_fit){0};
    search->has_met_old_name = false;
    qs_forget_difference(&search->difference);
    list_creations(&job);
    list_gone(&job);
    gather_lines(&job, most_token_lines);
    if (ahead && !(has_length(&job, "new", job.created, job.thing_count, job.creations.count) &&
                   has_length(&job, "sent", job.sent, did->sent.count, did->sent.count) &&
                   has_length(&job, "collected", job.collected, job.must_name, qs_size(&job.gone)) &&
                   (!trial->taken || qs_is_meant(search, ahead, trial->taken)) && fits_created(&job) &&
                   fits_arguments(&job) && fits_collected(&job)))
        return false;
    if (!fits_sent(&job))
        return false;
    return !ahead || fits_state(search, trial->rule, job.last, did->self, trial->state);
}
