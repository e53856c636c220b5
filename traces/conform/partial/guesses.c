/* Where a rule has too many ways to pick, the search tries what the step's lines mention. */
#include "traces/conform/partial/search.h"

enum { MOST_REFS = 16, MOST_SETS = 96, REFS_FOR_ALL_SUBSETS = 5 };
/* How many fragments are read. An actor guesses at nearly every one, so it cannot afford to read far. */
enum { FEW_LINES = 64, MANY_LINES = 1 << 14 };

typedef struct guessing {
    qs_search *search;
    qs_host host;
    qs_guesses *guesses;
} guessing;

static qs_ref ref_named(const guessing *job, const qs_item *item)
{
    return item->kind == QS_J_STRING ? job->search->naming.find(&job->search->naming, item) : QS_NONE;
}

static void add_set(guessing *job, const qs_set *set)
{
    qs_guesses *guesses = job->guesses;
    for (size_t at = 0; at < guesses->set_count; at++)
        if (guesses->sets[at].count == set->count && qs_subset(set, &guesses->sets[at]))
            return;
    if (guesses->set_count < MOST_SETS)
        guesses->sets[guesses->set_count++] = QS_COPY(&job->host, qs_ref, set);
}

/* An array's names, or an object's keys. */
static void add_members(guessing *job, const qs_item *container)
{
    qs_set members = {0};
    for (const qs_item *item = container + 1; item < container + container->span;
         item += container->kind == QS_J_ARRAY ? item->span : 1 + item[1].span)
        if (ref_named(job, item))
            qs_add(&job->host, &members, ref_named(job, item));
    add_set(job, &members);
}

static void add_mentions(guessing *job, const qs_item *value)
{
    for (const qs_item *item = value; value && item < value + value->span; item++) {
        if (ref_named(job, item) && qs_size(&job->guesses->refs) < MOST_REFS)
            qs_add(&job->host, &job->guesses->refs, ref_named(job, item));
        if (item->kind >= QS_J_ARRAY && job->guesses->set_count < MOST_SETS)
            add_members(job, item);
    }
}

static qs_ahead *next_fragment(qs_search *search, qs_ahead *ahead)
{
    search->tries++;
    qs_ahead *next = ahead->line.rules || ahead->line.state ? NULL : qs_next_ahead(search, ahead);
    return next && !qs_begins_step(&next->line) ? next : NULL;
}

/* A rule often sends one message to each member of its set. Fragments do not show where a step ends, so each
 * of the first few ends is tried. */
static void add_receivers(guessing *job, qs_ahead *ahead, size_t most_lines)
{
    qs_set receivers = {0};
    int kind = -1;
    for (size_t lines = 0; ahead && lines < most_lines; ahead = next_fragment(job->search, ahead), lines++) {
        qs_name_as_in(job->search, ahead);
        QS_ITEMS(item, ahead->line.sent)
        {
            const qs_partial_message message = qs_sent_message(item);
            if (qs_kind_named(job->search->model, message.kind) != kind) {
                add_set(job, &receivers);
                receivers = (qs_set){0};
                kind = qs_kind_named(job->search->model, message.kind);
            }
            if (ref_named(job, message.process))
                qs_add(&job->host, &receivers, ref_named(job, message.process));
        }
        if (lines < MOST_REFS)
            add_set(job, &receivers);
    }
    add_set(job, &receivers);
}

/* A name that no line creates may mean an actor that a hidden step has just created. */
static void add_unnamed(guessing *job)
{
    enum { LATEST = 4 };
    const size_t count = job->search->commons.actor_count;
    for (size_t at = count > LATEST ? count - LATEST : 0; at < count; at++)
        if (!qs_identity_at(job->search, qs_actor_ref(at)))
            qs_add(&job->host, &job->guesses->refs, qs_actor_ref(at));
}

static void add_subsets(guessing *job)
{
    const qs_set *refs = &job->guesses->refs;
    for (size_t chosen = 0; refs->count <= REFS_FOR_ALL_SUBSETS && chosen < (size_t)1 << refs->count;
         chosen++) {
        qs_set subset = {0};
        for (size_t at = 0; at < refs->count; at++)
            if (chosen >> at & 1)
                qs_add(&job->host, &subset, qs_key_at(refs, sizeof(qs_ref), at));
        add_set(job, &subset);
    }
}

qs_set qs_mentions(qs_search *search, qs_ahead *ahead)
{
    guessing job = {search, {.pool = &search->scratch, .model = search->model}, NULL};
    qs_set refs = {0};
    for (size_t lines = 0; ahead && lines < MANY_LINES; ahead = next_fragment(search, ahead), lines++) {
        const qs_item *parts[] = {ahead->line.sent, ahead->line.collected};
        qs_name_as_in(search, ahead);
        for (size_t at = 0; at < sizeof parts / sizeof(const qs_item *); at++)
            for (const qs_item *item = parts[at]; item && item < parts[at] + parts[at]->span; item++)
                if (ref_named(&job, item))
                    qs_add(&job.host, &refs, ref_named(&job, item));
    }
    return refs;
}

const qs_guesses *qs_guess(qs_search *search, qs_ahead *ahead, qs_ref process)
{
    if (ahead->guesses)
        return ahead->guesses;
    guessing job = {search, {.pool = &search->scratch, .model = search->model}, NULL};
    job.guesses = ahead->guesses = qs_pool_take(&search->scratch, sizeof *job.guesses);
    job.guesses->sets = qs_pool_take(&search->scratch, MOST_SETS * sizeof(qs_set));
    job.guesses->set_count = 1;
    qs_add(&job.host, &job.guesses->refs, process);
    add_receivers(&job, ahead, qs_is_service(process) ? MANY_LINES : FEW_LINES);
    const qs_item *state = NULL;
    size_t lines = 0;
    for (qs_ahead *next = ahead; next && lines < FEW_LINES; next = next_fragment(search, next), lines++) {
        const qs_partial_line *line = &next->line;
        const qs_item *parts[] = {line->x, line->y, line->args, line->sent, line->collected};
        qs_name_as_in(search, next);
        for (size_t at = 0; at < sizeof parts / sizeof(const qs_item *); at++)
            add_mentions(&job, parts[at]);
        state = line->state;
    }
    add_unnamed(&job);
    add_subsets(&job);
    add_mentions(&job, state);
    qs_name_as_in(search, ahead);
    return job.guesses;
}
