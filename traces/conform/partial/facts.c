#include "traces/conform/partial/facts.h"
#include "model/defined.h"
#include "traces/conform/naming.h"

#include <stdlib.h>

typedef struct placed {
    uint32_t subject, n, fact;
    bool has_n;
} placed;

/* The latest message with an id that no line has taken, or the line that takes it before it is sent. */
typedef struct loose_end {
    uint32_t fact, place;
    bool is_taker;
} loose_end;

typedef struct reading {
    qs_facts *facts;
    qs_line parsed;
    qs_error *error;
} reading;

static qs_partial_line read_fact(reading *job, uint32_t fact)
{
    qs_partial_line line;
    if (!qs_line_parse(&job->parsed, job->facts->items[fact].text, job->error) ||
        !qs_read_partial_line(job->parsed.items, &job->facts->log->model, &line, job->error))
        qs_give_up(&job->facts->pool, job->error);
    return line;
}

uint32_t qs_identity_named(const qs_facts *facts, const qs_item *string, uint32_t line)
{
    const uint32_t name = qs_names_find(&facts->log->names, string);
    if (!name)
        return 0;
    uint32_t low = facts->first_identity[name], high = facts->first_identity[name + 1];
    while (high - low > 1) {
        const uint32_t middle = (low + high) / 2;
        if (facts->items[facts->identities[middle].creator].line <= line)
            low = middle;
        else
            high = middle;
    }
    return low;
}

/* Each creation is the name above the fact, which is 0 for the first state. They are in the log's order. */
static qs_stack list_creations(reading *job)
{
    qs_facts *facts = job->facts;
    const qs_log *log = facts->log;
    qs_stack creations = {0};
    const size_t services = qs_service_count(log->model.protocol) + qs_nodes_in(&log->model),
                 first_names = qs_item_count(qs_log_header_names(facts->header.items));
    creations.items =
        qs_pool_grow(&facts->pool, NULL, &creations.bytes, (1 + services + first_names) * sizeof(qs_ref));
    creations.items[creations.count++] = qs_pair_key(log->first, 0);
    for (uint32_t at = 0; at < services; at++)
        creations.items[creations.count++] = qs_pair_key(log->service + at, 0);
    QS_ITEMS(item, qs_log_header_names(facts->header.items))
    creations.items[creations.count++] = qs_pair_key(qs_names_find(&log->names, item), 0);
    for (uint32_t fact = 1; fact <= facts->count; fact++) {
        const qs_partial_line line = read_fact(job, fact);
        creations.items = qs_pool_grow(&facts->pool, creations.items, &creations.bytes,
                                       (creations.count + qs_item_count(line.created)) * sizeof(qs_ref));
        QS_ITEMS(item, line.created)
        creations.items[creations.count++] = qs_pair_key(qs_names_find(&log->names, item), fact);
    }
    return creations;
}

static void make_identities(reading *job)
{
    qs_facts *facts = job->facts;
    const qs_log *log = facts->log;
    const qs_stack creations = list_creations(job);
    uint32_t *uses = qs_pool_take(&facts->pool, (log->names.count + (size_t)1) * sizeof *uses),
             *first = facts->first_identity =
                 qs_pool_take(&facts->pool, (log->names.count + (size_t)2) * sizeof *first);
    for (size_t at = 0; at < creations.count; at++)
        facts->reuses_names |= uses[creations.items[at] >> 32]++ > 0;
    first[1] = 1;
    for (uint32_t name = 1; name <= log->names.count; name++)
        first[name + 1] = first[name] + (uses[name] ? uses[name] : 1);
    facts->outside = first[log->names.count + 1];
    facts->identities = qs_pool_take(&facts->pool, (facts->outside + (size_t)1) * sizeof *facts->identities);
    for (uint32_t name = 1; name <= log->names.count; name++)
        facts->identities[first[name]].name = name;
    for (size_t at = creations.count; at-- > 0;) {
        const uint32_t name = (uint32_t)(creations.items[at] >> 32), fact = (uint32_t)creations.items[at];
        facts->identities[first[name] + --uses[name]] = (qs_identity){name, 0, fact, true};
        const bool is_service =
            log->service && name >= log->service &&
            name < log->service + qs_service_count(log->model.protocol) + qs_nodes_in(&log->model);
        if (uses[name] && (!fact || is_service)) {
            qs_error_set(job->error, QS_BAD_INPUT, "%s:%u: the new name %.*s is in use already", log->name,
                         fact ? facts->items[fact].line : log->header_line,
                         QS_ITEM_TEXT(&log->names.names[name]));
            qs_give_up(&facts->pool, job->error);
        }
    }
}

static uint32_t process_named(const qs_facts *facts, const qs_item *item, uint32_t line)
{
    return qs_is_null(item) ? facts->outside : qs_identity_named(facts, item, line);
}

static void pair(qs_facts *facts, uint32_t taker, uint32_t source, uint32_t place)
{
    facts->items[taker].source = source;
    facts->items[taker].place = place;
    qs_put_word(&facts->pool, &facts->takers_by_place, qs_pair_key(source, place), taker);
}

/* An id may be an address, and so be used again. A line takes the latest message with that id that was sent
 * to its process before it, or else the next. */
static void meet(qs_facts *facts, qs_word_table *loose, const qs_item *id, const qs_item *receiver,
                 loose_end end)
{
    const qs_names *names = &facts->log->names;
    const uint64_t key = qs_pair_key(qs_names_find(names, id), qs_names_find(names, receiver));
    loose_end *other = (loose_end *)(uintptr_t)qs_word_at(loose, key);
    if (!other) {
        other = qs_pool_take(&facts->pool, sizeof *other);
        qs_put_word(&facts->pool, loose, key, (uintptr_t)other);
    }
    if (other->fact && other->is_taker != end.is_taker) {
        const loose_end *sending = end.is_taker ? other : &end;
        pair(facts, end.is_taker ? end.fact : other->fact, sending->fact, sending->place);
        end.fact = 0;
    }
    *other = end;
}

static void note_messages(qs_facts *facts, qs_word_table *loose, uint32_t index, const qs_partial_line *line)
{
    qs_fact *fact = &facts->items[index];
    const qs_item *took = line->took;
    if (took && took->kind == QS_J_STRING) {
        meet(facts, loose, took, line->process, (loose_end){index, 0, true});
    } else if (took) {
        const qs_item *from = took->kind == QS_J_ARRAY ? took + 1 : qs_taken_message(took).process;
        fact->sender = !qs_is_open(from) ? process_named(facts, from, fact->line) : 0;
        /* The message may be from an earlier use of the name. */
        const uint32_t name = facts->identities[fact->sender].name;
        if (took->kind == QS_J_ARRAY && (!name || facts->first_identity[name] == fact->sender))
            qs_put_word(&facts->pool, &facts->takers_by_number,
                        qs_pair_key(fact->sender, (uint32_t)took[2].number), index);
    }
    uint32_t place = 0;
    QS_ITEMS(item, line->sent)
    {
        const qs_partial_message message = qs_sent_message(item);
        if (message.id)
            meet(facts, loose, message.id, message.process, (loose_end){index, place, false});
        place++;
    }
}

static int by_process_and_n(const void *left, const void *right)
{
    const placed *a = left, *b = right;
    const uint32_t first[] = {a->subject, a->n, a->fact}, second[] = {b->subject, b->n, b->fact};
    size_t at = 0;
    while (at < 2 && first[at] == second[at])
        at++;
    return (first[at] > second[at]) - (first[at] < second[at]);
}

static void link_in_order(reading *job, placed *order)
{
    qs_facts *facts = job->facts;
    qsort(order, facts->count, sizeof *order, by_process_and_n);
    for (const placed *now = order; now < order + facts->count; now++) {
        if (now == order || now[-1].subject != now->subject) {
            facts->identities[now->subject].first = now->fact;
            facts->has_gaps |= now->n > 0;
            continue;
        }
        facts->items[now[-1].fact].next = now->fact;
        facts->has_gaps |= now->has_n && now->n != now[-1].n + 1;
        const char *fault = now->has_n != now[-1].has_n
                                ? "a process must have \"n\" on all of its lines or on none, unlike this and"
                            : now->has_n && now->n == now[-1].n ? "this process has the same \"n\" on"
                            : facts->log->is_ordered && now->fact < now[-1].fact
                                ? "the log is ordered, yet by its \"n\" this step comes after that of"
                                : NULL;
        if (!fault)
            continue;
        qs_error_set(job->error, QS_BAD_INPUT, "%s:%u: %s line %u", facts->log->name,
                     facts->items[now->fact].line, fault, facts->items[now[-1].fact].line);
        qs_give_up(&facts->pool, job->error);
    }
}

static void read_all(void *context)
{
    reading *job = context;
    qs_facts *facts = job->facts;
    const qs_log *log = facts->log;
    facts->items = qs_pool_take(&facts->pool, (log->count + 1) * sizeof *facts->items);
    for (uint32_t at = 0; at < facts->count; at++)
        facts->items[at + 1] = (qs_fact){log->events[at].text, log->events[at].line};
    make_identities(job);
    placed *order = qs_pool_take(&facts->pool, log->count * sizeof *order);
    qs_word_table loose = {0};
    uint64_t named = 0;
    for (uint32_t index = 1; index <= facts->count; index++) {
        const qs_partial_line line = read_fact(job, index);
        qs_fact *fact = &facts->items[index];
        fact->subject = process_named(facts, line.process, fact->line);
        named |= fact->rules = line.rules;
        facts->hides_effects |=
            qs_is_null(line.created) || qs_is_null(line.sent) || qs_is_null(line.collected);
        order[index - 1] =
            (placed){fact->subject, line.n ? (uint32_t)line.n->number : 0, index, line.n != NULL};
        note_messages(facts, &loose, index, &line);
        facts->hides_collections |= facts->hidden || qs_is_null(line.collected);
        QS_ITEMS(item, line.collected)
        facts->hides_collections |= qs_is_open(item);
    }
    link_in_order(job, order);
    for (int rule = 0; rule < log->model.rule_count; rule++)
        if (!(log->model.protocol->rules[rule].flags & QS_STARTS))
            facts->unnamed |= qs_rule_bit(rule) & (~named | facts->hidden);
    facts->hides_effects |= facts->hidden != 0;
}

bool qs_facts_read(qs_facts *facts, const qs_log *log, qs_error *error)
{
    *facts = (qs_facts){log, .count = (uint32_t)log->count};
    reading job = {facts, .error = error};
    const bool ok = qs_line_parse(&facts->header, log->header, error) &&
                    qs_read_rule_names(qs_log_member(facts->header.items, "hidden"), &log->model,
                                       &facts->hidden, error) &&
                    qs_guarded(&facts->pool, read_all, &job, error);
    qs_line_free(&job.parsed);
    return ok;
}

void qs_facts_free(qs_facts *facts)
{
    qs_line_free(&facts->header);
    qs_pool_free(&facts->pool);
}
