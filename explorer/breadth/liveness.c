/* A depth-first search finds the strongly connected components of the states in which Q is false, by the
 * path-based method. A *duty* is one condition of fairness, for one process or for all together. A component
 * has a fair run if each duty is disabled in one of its states, or is served by one of its steps. */
#include "explorer/breadth/liveness.h"
#include "explorer/state/vector.h"
#include "model/random.h"

enum { STATES_BETWEEN_LOOKS = 16384, MOST_DUTIES = 64 };

typedef enum mark {
    UNSEEN,
    OPEN,     /* its component is not yet whole */
    HARMLESS, /* Q is true there, or is sure to become so */
    LEADING,  /* it leads to a fair component */
    FAIR,
} mark;

typedef struct entry {
    qs_key key;
    uint32_t number; /* while it is open, in the order of opening; afterwards, that of its component's root */
    uint32_t mark : 8, visit : 24; /* the second is the latest search for a way that has met it */
} entry;

typedef struct frame {
    entry *state;
    size_t successors; /* where its own start among the expander's */
} frame;

/* The first state of a component that is not yet whole. */
typedef struct root {
    uint32_t number;
    bool leads_on;
    uint64_t met, served_on_entry;
} root;

typedef struct waypoint {
    entry *state;
    size_t parent;
    qs_label label;
} waypoint;

typedef struct survey {
    qs_search *search;
    qs_expander *expander;
    int property;
    uint64_t duties, served_by[QS_MAX_RULES + QS_COMMON_RULES][QS_MAX_PROCESSES];

    entry *table;
    size_t size, filled;
    uint32_t opened, visit;
    qs_buffer labels; /* of qs_label, one for each of the expander's successors */
    qs_buffer frames, roots, open, waypoints;
    size_t paid_bytes;
    qs_lasso *lasso;
    qs_stop stopped_by;
} survey;

static qs_pool *pool_of(const survey *all)
{
    return &all->expander->thread.pool;
}

static uint64_t new_duty(survey *all)
{
    if (all->duties == UINT64_MAX)
        qs_thread_fail(
            &all->expander->thread, QS_PAST_LIMIT,
            "a check takes up to %d conditions of fairness, counting each process of a QS_FAIR_FOR_EACH",
            MOST_DUTIES);
    const uint64_t duty = all->duties + 1;
    all->duties |= duty;
    return duty;
}

static void list_duties(survey *all)
{
    const qs_layout *layout = all->expander->thread.layout;
    const qs_protocol *protocol = layout->model->protocol;
    for (unsigned process = 0; layout->outbox && process < layout->processes; process++)
        all->served_by[qs_common_rule(layout->model, QS_FLUSH)][process] = new_duty(all);
    for (const qs_fairness *fairness = qs_defined_of(protocol)->fairness; fairness->name; fairness++) {
        uint64_t duty = 0;
        for (unsigned process = 0; process < layout->processes; process++) {
            duty = fairness->for_each_process ? 0 : duty;
            for (uint64_t left = fairness->rules; left; left &= left - 1)
                if (qs_rule_is_for(&protocol->rules[__builtin_ctzll(left)], qs_ref_at(layout, process)))
                    all->served_by[__builtin_ctzll(left)][process] |= duty = duty ? duty : new_duty(all);
        }
    }
}

static uint64_t duties_served(const survey *all, qs_label label)
{
    return all->served_by[label.rule][label.process];
}

static entry *entry_of(survey *all, qs_key key)
{
    size_t at = qs_mix(key) % all->size;
    while (all->table[at].key && all->table[at].key != key)
        at = at + 1 == all->size ? 0 : at + 1;
    if (!all->table[at].key && all->filled++ == all->search->levels.states)
        qs_thread_fail(&all->expander->thread, QS_BAD_INPUT,
                       "the rules of %s are not deterministic: a state has gained a successor",
                       all->expander->thread.layout->model->protocol->name);
    all->table[at].key = key;
    return &all->table[at];
}

/* Adds the state's steps to the expander's successors, and returns the duties that are disabled in it. */
static uint64_t expand(survey *all, qs_key key)
{
    const size_t first = all->labels.count = all->expander->out.successors.count;
    uint64_t disabled = all->duties;
    qs_expand_with_labels(all->expander, key, &all->labels);
    for (size_t at = first; at < all->labels.count; at++)
        disabled &= ~duties_served(all, QS_ITEM(&all->labels, qs_label, at));
    return disabled;
}

static void look_at_limits(survey *all)
{
    const size_t bytes = all->frames.bytes + all->roots.bytes + all->open.bytes + all->labels.bytes +
                         all->waypoints.bytes + all->expander->out.successors.bytes;
    if (!qs_budget_take(&all->search->graph.space.budget, bytes - all->paid_bytes))
        qs_out_of_memory(pool_of(all));
    all->paid_bytes = bytes;
    all->stopped_by = qs_deadline_stop(&all->search->task->deadline);
    qs_state_graph_tidy(&all->search->graph);
}

static void meet(survey *all, entry *state, uint64_t served)
{
    state->mark = HARMLESS;
    if (qs_is_dead_end(all->expander, state->key) ||
        qs_side_is_true(all->expander, state->key, all->property, true))
        return;
    state->mark = OPEN;
    state->number = all->opened++;
    QS_APPEND(pool_of(all), &all->frames, frame, ((frame){state, all->expander->out.successors.count}));
    QS_APPEND(pool_of(all), &all->open, entry *, state);
    QS_APPEND(pool_of(all), &all->roots, root,
              ((root){state->number, false, expand(all, state->key), served}));
    if (all->opened % STATES_BETWEEN_LOOKS == 0)
        look_at_limits(all);
}

static root *top_root(const survey *all)
{
    return &QS_ITEM(&all->roots, root, all->roots.count - 1);
}

/* A step back to an open state closes a cycle, so all the components since that one's are one. */
static void close_cycle(survey *all, const entry *target, uint64_t served)
{
    bool leads_on = false;
    for (; top_root(all)->number > target->number; all->roots.count--) {
        served |= top_root(all)->met | top_root(all)->served_on_entry;
        leads_on |= top_root(all)->leads_on;
    }
    top_root(all)->met |= served;
    top_root(all)->leads_on |= leads_on;
}

static void finish_component(survey *all, const entry *first)
{
    const root whole = *top_root(all);
    const mark found = whole.met == all->duties ? FAIR : whole.leads_on ? LEADING : HARMLESS;
    for (entry *member = NULL; member != first;) {
        member = QS_ITEM(&all->open, entry *, --all->open.count);
        member->mark = found & 0xffU;
        member->number = whole.number;
    }
    if (--all->roots.count)
        top_root(all)->leads_on |= found != HARMLESS;
}

static void mark_from(survey *all, entry *first)
{
    qs_buffer *pending = &all->expander->out.successors;
    if (first->mark == UNSEEN)
        meet(all, first, 0);
    while (all->frames.count && !all->stopped_by) {
        const frame top = QS_ITEM(&all->frames, frame, all->frames.count - 1);
        if (pending->count == top.successors) {
            all->frames.count--;
            if (top_root(all)->number == top.state->number)
                finish_component(all, top.state);
            continue;
        }
        entry *next = entry_of(all, QS_ITEM(pending, qs_key, --pending->count));
        const uint64_t served = duties_served(all, QS_ITEM(&all->labels, qs_label, pending->count));
        if (next->mark == UNSEEN)
            meet(all, next, served);
        else if (next->mark == OPEN)
            close_cycle(all, next, served);
        else
            top_root(all)->leads_on |= next->mark != HARMLESS;
    }
}

/* Where a way is to lead: to a fair component, or within one to a state or to any of some duties. */
typedef struct aim {
    const entry *component, *state;
    uint64_t duties;
} aim;

static void add_way(survey *all, size_t end, uint64_t *owed)
{
    qs_lasso *lasso = all->lasso;
    size_t length = 0;
    for (size_t at = end; at; at = QS_ITEM(&all->waypoints, waypoint, at).parent)
        length++;
    qs_key *keys = qs_buffer_room(pool_of(all), &lasso->keys, sizeof *keys, length);
    qs_label *labels = qs_buffer_room(pool_of(all), &lasso->labels, sizeof *labels, length);
    lasso->keys.count += length;
    lasso->labels.count += length;
    for (size_t at = end; at; at = QS_ITEM(&all->waypoints, waypoint, at).parent) {
        keys[--length] = QS_ITEM(&all->waypoints, waypoint, at).state->key;
        labels[length] = QS_ITEM(&all->waypoints, waypoint, at).label;
        *owed &= ~duties_served(all, labels[length]);
    }
}

/* Adds a shortest way to the lasso, and returns its end. `*owed` loses the duties that it meets. */
static entry *go_to(survey *all, entry *from, aim to, uint64_t *owed)
{
    const qs_buffer *successors = &all->expander->out.successors;
    all->waypoints.count = 0;
    from->visit = ++all->visit & 0xffffffU;
    QS_APPEND(pool_of(all), &all->waypoints, waypoint, ((waypoint){from}));
    for (size_t at = 0; at < all->waypoints.count; at++) {
        entry *here = QS_ITEM(&all->waypoints, waypoint, at).state;
        all->expander->out.successors.count = 0;
        const uint64_t disabled = expand(all, here->key);
        if (to.component ? here == to.state || disabled & to.duties : here->mark == FAIR) {
            add_way(all, at, owed);
            *owed &= ~disabled;
            return here;
        }
        for (size_t step = 0; step < successors->count; step++) {
            entry *next = entry_of(all, QS_ITEM(successors, qs_key, step));
            const qs_label label = QS_ITEM(&all->labels, qs_label, step);
            const bool serves = duties_served(all, label) & to.duties;
            if ((to.component ? next->mark != FAIR || next->number != to.component->number
                              : next->mark < LEADING) ||
                (next->visit == all->visit && !serves))
                continue;
            next->visit = all->visit & 0xffffffU;
            QS_APPEND(pool_of(all), &all->waypoints, waypoint, ((waypoint){next, at, label}));
            if (serves) {
                add_way(all, all->waypoints.count - 1, owed);
                return next;
            }
        }
    }
    qs_thread_fail(&all->expander->thread, QS_BAD_INPUT,
                   "the rules of %s are not deterministic: a state has lost a successor",
                   all->expander->thread.layout->model->protocol->name);
}

static void make_lasso(survey *all, entry *first)
{
    QS_APPEND(pool_of(all), &all->lasso->keys, qs_key, first->key);
    entry *start = go_to(all, first, (aim){0}, &(uint64_t){0}), *here = start;
    all->lasso->loop = all->lasso->keys.count - 1;
    all->lasso->has_labels = true;
    uint64_t owed = all->duties;
    while (owed)
        here = go_to(all, here, (aim){start, NULL, owed}, &owed);
    go_to(all, here, (aim){start, start}, &owed);
}

static void survey_levels(qs_search *search, qs_worker *worker, void *context)
{
    survey *all = context;
    qs_key keys[QS_MOST_TAKEN];
    list_duties(all);
    for (size_t level = 0; level < search->levels.ends.count; level++) {
        qs_chosen_state best = {0};
        qs_level_open(&search->level, pool_of(all), &search->levels, level);
        for (size_t count; (count = qs_level_take(&search->level, worker->merger.tools, 1, keys));) {
            for (size_t at = 0; at < count && !all->stopped_by; at++) {
                if (!qs_side_is_true(all->expander, keys[at], all->property, false))
                    continue;
                entry *state = entry_of(all, keys[at]);
                mark_from(all, state);
                if (state->mark >= LEADING)
                    qs_consider(&best,
                                (qs_chosen_state){keys[at], 0,
                                                  qs_state_fingerprint(&worker->expander.thread, keys[at])});
            }
            all->stopped_by = all->stopped_by ? all->stopped_by : qs_deadline_stop(&search->task->deadline);
            if (all->stopped_by)
                return;
        }
        if (best.key) {
            all->lasso->level = level;
            make_lasso(all, entry_of(all, best.key));
            return;
        }
    }
    qs_finish_expanding(all->expander);
}

bool qs_find_fair_cycle(qs_search *search, int property, qs_lasso *lasso, qs_stop *stopped_by,
                        qs_error *error)
{
    qs_budget *budget = &search->graph.space.budget;
    survey all = {search, &search->workers->expander, property, .size = search->levels.states / 3 * 4 + 8,
                  .lasso = lasso};
    all.table =
        search->levels.states < UINT32_MAX ? qs_budget_allocate(budget, all.size * sizeof(entry)) : NULL;
    if (!all.table)
        return QS_FAIL_MEMORY(error);
    const bool succeeded = qs_run_on_first(search, survey_levels, &all, error);
    *stopped_by = all.stopped_by;
    all.expander->out.successors.count = 0;
    qs_buffer *const buffers[] = {&all.labels, &all.frames, &all.roots, &all.open, &all.waypoints};
    for (size_t at = 0; at < sizeof buffers / sizeof(qs_buffer *); at++)
        qs_buffer_free(buffers[at]);
    qs_budget_give(budget, all.paid_bytes);
    qs_budget_free(budget, all.table, all.size * sizeof(entry));
    return succeeded;
}
