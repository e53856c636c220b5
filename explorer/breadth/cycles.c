/* A depth-first search marks each state as one from which housekeeping must end, or as one from which it need
 * not. */
#include "explorer/breadth/cycles.h"
#include "explorer/state/vector.h"
#include "model/random.h"

enum { STATES_BETWEEN_LOOKS = 16384 };

typedef enum mark { UNSEEN, OPEN, ENDS, ENDLESS } mark;

typedef struct frame {
    size_t place;
    size_t successors; /* where its own start among the expander's */
    bool is_endless;
} frame;

typedef struct survey {
    qs_search *search;
    qs_expander *expander;
    qs_key *keys; /* a hash table of the states that have been met */
    unsigned char *marks;
    size_t size, opened;
    qs_buffer frames;
    qs_lasso *lasso;
    qs_stop stopped_by;
} survey;

static size_t place_of(const survey *all, qs_key key)
{
    size_t at = qs_mix(key) % all->size;
    while (all->keys[at] && all->keys[at] != key)
        at = at + 1 == all->size ? 0 : at + 1;
    return at;
}

static void open_state(survey *all, qs_key key, size_t place)
{
    qs_thread *thread = &all->expander->thread;
    if (all->opened++ == all->search->levels.states)
        qs_thread_fail(thread, QS_BAD_INPUT,
                       "the rules of %s are not deterministic: a state has gained a successor",
                       thread->layout->model->protocol->name);
    all->keys[place] = key;
    all->marks[place] = OPEN;
    QS_APPEND(&thread->pool, &all->frames, frame,
              ((frame){place, all->expander->out.successors.count, false}));
    qs_expand_again(all->expander, key, QS_HOUSEKEEPING_STEPS);
    if (all->opened % STATES_BETWEEN_LOOKS != 0)
        return;
    all->stopped_by = qs_deadline_stop(&all->search->task->deadline);
    qs_state_graph_tidy(&all->search->graph);
}

static void mark_from(survey *all, qs_key root)
{
    qs_buffer *pending = &all->expander->out.successors;
    const size_t root_place = place_of(all, root);
    if (all->marks[root_place] == UNSEEN)
        open_state(all, root, root_place);
    while (all->frames.count && !all->stopped_by) {
        frame *top = &QS_ITEM(&all->frames, frame, all->frames.count - 1);
        if (pending->count == top->successors) {
            all->marks[top->place] = top->is_endless ? ENDLESS : ENDS;
            all->frames.count--;
            continue;
        }
        const qs_key next = QS_ITEM(pending, qs_key, pending->count - 1);
        const size_t place = place_of(all, next);
        if (all->marks[place] == UNSEEN) {
            open_state(all, next, place);
            continue;
        }
        top->is_endless |= all->marks[place] != ENDS;
        pending->count--;
    }
}

static void consider_endless(const survey *all, const qs_key *keys, size_t count, qs_chosen_state *best)
{
    for (size_t at = 0; at < count; at++) {
        const mark found = all->marks[place_of(all, keys[at])];
        if (found == ENDLESS || found == OPEN)
            qs_consider(
                best, (qs_chosen_state){keys[at], 0, qs_state_fingerprint(&all->expander->thread, keys[at])});
    }
}

static void follow_to_cycle(survey *all, qs_key key)
{
    qs_buffer *next = &all->expander->out.successors;
    qs_lasso *lasso = all->lasso;
    for (;;) {
        QS_APPEND(&all->expander->thread.pool, &lasso->keys, qs_key, key);
        if (all->marks[place_of(all, key)] == OPEN)
            break;
        all->marks[place_of(all, key)] = OPEN;
        qs_chosen_state best = {0};
        next->count = 0;
        qs_expand_again(all->expander, key, QS_HOUSEKEEPING_STEPS);
        consider_endless(all, next->items, next->count, &best);
        key = best.key;
    }
    while (QS_ITEM(&lasso->keys, qs_key, lasso->loop) != key)
        lasso->loop++;
}

static void survey_levels(qs_search *search, qs_worker *worker, void *context)
{
    survey *all = context;
    qs_key keys[QS_MOST_TAKEN];
    for (size_t level = 0; level < search->levels.ends.count; level++) {
        qs_chosen_state best = {0};
        qs_level_open(&search->level, &worker->expander.thread.pool, &search->levels, level);
        for (size_t count; (count = qs_level_take(&search->level, worker->merger.tools, 1, keys));) {
            for (size_t at = 0; at < count && !all->stopped_by; at++)
                mark_from(all, keys[at]);
            if (all->stopped_by)
                return;
            consider_endless(all, keys, count, &best);
        }
        if (best.key) {
            all->lasso->level = level;
            follow_to_cycle(all, best.key);
            return;
        }
    }
}

bool qs_find_cycle(qs_search *search, qs_lasso *lasso, qs_stop *stopped_by, qs_error *error)
{
    qs_budget *budget = &search->graph.space.budget;
    survey all = {search, &search->workers->expander, .size = search->levels.states / 3 * 4 + 8,
                  .lasso = lasso};
    const size_t bytes = all.size * (sizeof *all.keys + sizeof *all.marks);
    all.keys = qs_budget_allocate(budget, bytes);
    if (!all.keys)
        return QS_FAIL_MEMORY(error);
    all.marks = (unsigned char *)(all.keys + all.size);
    const bool succeeded = qs_run_on_first(search, survey_levels, &all, error);
    *stopped_by = all.stopped_by;
    all.expander->out.successors.count = 0;
    qs_buffer_free(&all.frames);
    qs_budget_free(budget, all.keys, bytes);
    return succeeded;
}
