/* A depth-first search finds the strongly connected components of the states in which Q is false, by the
 * path-based method. A *condition* is one of weak fairness, for one process or for all together. A component
 * has a fair run if each condition is disabled in one of its states, or is satisfied by one of its steps. */
#include "explorer/breadth/liveness.h"
#include "explorer/state/vector.h"
#include "model/random.h"

enum { STATES_BETWEEN_LOOKS = 16384, MOST_CONDITIONS = 64 };

typedef enum mark {
    UNSEEN,
    OPEN,          /* its component is not yet whole */
    REACHES_Q,     /* Q is true there, or is sure to become so */
    LEADS_TO_FAIR, /* it leads to a fair component */
    FAIR,
} mark;

typedef struct entry {
    qs_key key;
    uint32_t number; /* while it is open, in the order of opening; afterwards, that of its component's root */
    uint32_t mark : 8, visit : 24; /* the second is the latest search for a path that has reached it */
} entry;

typedef struct frame {
    entry *state;
    size_t successors; /* where its own start among the expander's */
} frame;

/* The first state of a component that is not yet whole. */
typedef struct root {
    uint32_t number;
    bool leads_on;
    uint64_t satisfied, satisfied_on_entry;
} root;

typedef struct waypoint {
    entry *state;
    size_t parent;
    qs_label label;
} waypoint;

typedef struct component_search {
    qs_search *search;
    qs_expander *expander;
    int property;
    uint64_t conditions, satisfied_by[QS_MAX_RULES + QS_COMMON_RULES][QS_MAX_PROCESSES];

    entry *table;
    size_t size, filled;
    uint32_t opened, visit;
    qs_buffer labels; /* of qs_label, one for each of the expander's successors */
    qs_buffer frames, roots, open, waypoints;
    size_t paid_bytes;
    qs_lasso *lasso;
    qs_stop stopped_by;
} component_search;

static qs_pool *pool_of(const component_search *all)
{
    return &all->expander->thread.pool;
}

static uint64_t new_condition(component_search *all)
{
    if (all->conditions == UINT64_MAX)
        qs_thread_fail(
            &all->expander->thread, QS_PAST_LIMIT,
            "a check takes up to %d conditions of fairness, counting each process of a QS_FAIR_FOR_EACH",
            MOST_CONDITIONS);
    const uint64_t condition = all->conditions + 1;
    all->conditions |= condition;
    return condition;
}

static void list_conditions(component_search *all)
{
    const qs_layout *layout = all->expander->thread.layout;
    const qs_protocol *protocol = layout->model->protocol;
    for (unsigned process = 0; layout->outbox && process < layout->processes; process++)
        all->satisfied_by[qs_common_rule(layout->model, QS_FLUSH)][process] = new_condition(all);
    for (const qs_fairness *fairness = qs_fairness_of(protocol); fairness->name; fairness++) {
        uint64_t condition = 0;
        for (unsigned process = 0; process < layout->processes; process++) {
            condition = fairness->for_each_process ? 0 : condition;
            for (uint64_t left = fairness->rules; left; left &= left - 1)
                if (qs_rule_is_for(&protocol->rules[__builtin_ctzll(left)], qs_ref_at(layout, process)))
                    all->satisfied_by[__builtin_ctzll(left)][process] |= condition =
                        condition ? condition : new_condition(all);
        }
    }
}

static uint64_t satisfied_by_step(const component_search *all, qs_label label)
{
    return all->satisfied_by[label.rule][label.process];
}

static entry *entry_of(component_search *all, qs_key key)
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

/* Adds the state's steps to the expander's successors, and returns the conditions that are disabled in it. */
static uint64_t expand(component_search *all, qs_key key)
{
    const size_t first = all->labels.count = all->expander->out.successors.count;
    uint64_t disabled = all->conditions;
    qs_expand_with_labels(all->expander, key, &all->labels);
    for (size_t at = first; at < all->labels.count; at++)
        disabled &= ~satisfied_by_step(all, QS_ITEM(&all->labels, qs_label, at));
    return disabled;
}

static void look_at_limits(component_search *all)
{
    const size_t bytes = all->frames.bytes + all->roots.bytes + all->open.bytes + all->labels.bytes +
                         all->waypoints.bytes + all->expander->out.successors.bytes;
    if (!qs_budget_take(&all->search->graph.space.budget, bytes - all->paid_bytes))
        qs_out_of_memory(pool_of(all));
    all->paid_bytes = bytes;
    all->stopped_by = qs_deadline_stop(&all->search->task->deadline);
    qs_state_graph_tidy(&all->search->graph);
}

static void open_state(component_search *all, entry *state, uint64_t by_step)
{
    state->mark = REACHES_Q;
    if (qs_is_dead_end(all->expander, state->key) ||
        qs_leads_to_predicate_holds(all->expander, state->key, all->property, true))
        return;
    state->mark = OPEN;
    state->number = all->opened++;
    QS_APPEND(pool_of(all), &all->frames, frame, ((frame){state, all->expander->out.successors.count}));
    QS_APPEND(pool_of(all), &all->open, entry *, state);
    QS_APPEND(pool_of(all), &all->roots, root,
              ((root){state->number, false, expand(all, state->key), by_step}));
    if (all->opened % STATES_BETWEEN_LOOKS == 0)
        look_at_limits(all);
}

static root *top_root(const component_search *all)
{
    return &QS_ITEM(&all->roots, root, all->roots.count - 1);
}

/* A step back to an open state closes a cycle, so all the components since that one's are one. */
static void close_cycle(component_search *all, const entry *target, uint64_t by_step)
{
    bool leads_on = false;
    for (; top_root(all)->number > target->number; all->roots.count--) {
        by_step |= top_root(all)->satisfied | top_root(all)->satisfied_on_entry;
        leads_on |= top_root(all)->leads_on;
    }
    top_root(all)->satisfied |= by_step;
    top_root(all)->leads_on |= leads_on;
}

static void finish_component(component_search *all, const entry *first)
{
    const root whole = *top_root(all);
    const mark found = whole.satisfied == all->conditions ? FAIR : whole.leads_on ? LEADS_TO_FAIR : REACHES_Q;
    for (entry *member = NULL; member != first;) {
        member = QS_ITEM(&all->open, entry *, --all->open.count);
        member->mark = found & 0xffU;
        member->number = whole.number;
    }
    if (--all->roots.count)
        top_root(all)->leads_on |= found != REACHES_Q;
}

static void mark_from(component_search *all, entry *first)
{
    qs_buffer *pending = &all->expander->out.successors;
    if (first->mark == UNSEEN)
        open_state(all, first, 0);
    while (all->frames.count && !all->stopped_by) {
        const frame top = QS_ITEM(&all->frames, frame, all->frames.count - 1);
        if (pending->count == top.successors) {
            all->frames.count--;
            if (top_root(all)->number == top.state->number)
                finish_component(all, top.state);
            continue;
        }
        entry *next = entry_of(all, QS_ITEM(pending, qs_key, --pending->count));
        const uint64_t by_step = satisfied_by_step(all, QS_ITEM(&all->labels, qs_label, pending->count));
        if (next->mark == UNSEEN)
            open_state(all, next, by_step);
        else if (next->mark == OPEN)
            close_cycle(all, next, by_step);
        else
            top_root(all)->leads_on |= next->mark != REACHES_Q;
    }
}

/* Where a path is to lead: to a fair component, or within one to a state or to any of some conditions. */
typedef struct destination {
    const entry *component, *state;
    uint64_t conditions;
} destination;

static void add_path(component_search *all, size_t end, uint64_t *unsatisfied)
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
        *unsatisfied &= ~satisfied_by_step(all, labels[length]);
    }
}

/* Adds a shortest path to the lasso, and returns its end. `*unsatisfied` loses the conditions that it
 * satisfies. */
static entry *go_to(component_search *all, entry *from, destination to, uint64_t *unsatisfied)
{
    const qs_buffer *successors = &all->expander->out.successors;
    all->waypoints.count = 0;
    from->visit = ++all->visit & 0xffffffU;
    QS_APPEND(pool_of(all), &all->waypoints, waypoint, ((waypoint){from}));
    for (size_t at = 0; at < all->waypoints.count; at++) {
        entry *here = QS_ITEM(&all->waypoints, waypoint, at).state;
        all->expander->out.successors.count = 0;
        const uint64_t disabled = expand(all, here->key);
        if (to.component ? here == to.state || disabled & to.conditions : here->mark == FAIR) {
            add_path(all, at, unsatisfied);
            *unsatisfied &= ~disabled;
            return here;
        }
        for (size_t step = 0; step < successors->count; step++) {
            entry *next = entry_of(all, QS_ITEM(successors, qs_key, step));
            const qs_label label = QS_ITEM(&all->labels, qs_label, step);
            const bool satisfies = satisfied_by_step(all, label) & to.conditions;
            if ((to.component ? next->mark != FAIR || next->number != to.component->number
                              : next->mark < LEADS_TO_FAIR) ||
                (next->visit == all->visit && !satisfies))
                continue;
            next->visit = all->visit & 0xffffffU;
            QS_APPEND(pool_of(all), &all->waypoints, waypoint, ((waypoint){next, at, label}));
            if (satisfies) {
                add_path(all, all->waypoints.count - 1, unsatisfied);
                return next;
            }
        }
    }
    qs_thread_fail(&all->expander->thread, QS_BAD_INPUT,
                   "the rules of %s are not deterministic: a state has lost a successor",
                   all->expander->thread.layout->model->protocol->name);
}

static void make_lasso(component_search *all, entry *first)
{
    QS_APPEND(pool_of(all), &all->lasso->keys, qs_key, first->key);
    entry *start = go_to(all, first, (destination){0}, &(uint64_t){0}), *here = start;
    all->lasso->loop = all->lasso->keys.count - 1;
    all->lasso->has_labels = true;
    uint64_t unsatisfied = all->conditions;
    while (unsatisfied)
        here = go_to(all, here, (destination){start, NULL, unsatisfied}, &unsatisfied);
    go_to(all, here, (destination){start, start}, &unsatisfied);
}

static void search_from_levels(qs_search *search, qs_worker *worker, void *context)
{
    component_search *all = context;
    qs_key keys[QS_MOST_TAKEN];
    list_conditions(all);
    for (size_t level = 0; level < search->levels.ends.count; level++) {
        qs_chosen_state best = {0};
        qs_level_open(&search->level, pool_of(all), &search->levels, level);
        for (size_t count; (count = qs_level_take(&search->level, worker->merger.tools, 1, keys));) {
            for (size_t at = 0; at < count && !all->stopped_by; at++) {
                if (!qs_leads_to_predicate_holds(all->expander, keys[at], all->property, false))
                    continue;
                entry *state = entry_of(all, keys[at]);
                mark_from(all, state);
                if (state->mark >= LEADS_TO_FAIR)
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
    component_search all = {search, &search->workers->expander, property,
                            .size = search->levels.states / 3 * 4 + 8, .lasso = lasso};
    all.table =
        search->levels.states < UINT32_MAX ? qs_budget_allocate(budget, all.size * sizeof(entry)) : NULL;
    if (!all.table)
        return QS_FAIL_MEMORY(error);
    const bool succeeded = qs_run_on_first(search, search_from_levels, &all, error);
    *stopped_by = all.stopped_by;
    all.expander->out.successors.count = 0;
    qs_buffer *const buffers[] = {&all.labels, &all.frames, &all.roots, &all.open, &all.waypoints};
    for (size_t at = 0; at < sizeof buffers / sizeof(qs_buffer *); at++)
        qs_buffer_free(buffers[at]);
    qs_budget_give(budget, all.paid_bytes);
    qs_budget_free(budget, all.table, all.size * sizeof(entry));
    return succeeded;
}
