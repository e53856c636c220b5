#include "explorer/settle.h"
#include "explorer/expand.h"
#include "explorer/vector.h"

#include <stdlib.h>

enum { STATES_BETWEEN_LOOKS = 16384 };

/* A state is restless if housekeeping can go on for ever from it. */
typedef enum mark { UNSEEN, OPEN, SETTLING, RESTLESS } mark;

typedef struct frame {
    size_t place;
    size_t successors; /* where its own start in `worker->found` */
    bool is_restless;
} frame;

typedef struct survey {
    qs_search *search;
    qs_worker *worker;
    unsigned char *marks; /* by place in the table */
    qs_buffer frames;
    size_t opened;
} survey;

static size_t place_of(const survey *all, qs_key key)
{
    const size_t place = qs_visited_place(&all->search->visited, key);
    if (place == SIZE_MAX)
        qs_must(all->worker, QS_FAIL(&all->worker->error, QS_BAD_INPUT,
                                     "the rules of %s are not deterministic: a state has gained a successor",
                                     all->search->space.model->protocol->name));
    return place;
}

static void open_state(survey *all, qs_key key, size_t place)
{
    qs_worker *worker = all->worker;
    all->marks[place] = OPEN;
    QS_APPEND(worker, &all->frames, frame, ((frame){place, worker->found.count, false}));
    qs_expand(worker, key, QS_HOUSEKEEPING_STEPS);
    qs_pool_reset(&worker->pool);
    if (++all->opened % STATES_BETWEEN_LOOKS == 0)
        qs_search_look_up(all->search);
}

/* Depth first, on a stack of its own. */
static void mark_from(survey *all, qs_key root)
{
    qs_buffer *pending = &all->worker->found;
    const size_t root_place = place_of(all, root);
    if (all->marks[root_place] == UNSEEN)
        open_state(all, root, root_place);
    while (all->frames.count && !all->search->stopped_by) {
        frame *top = (frame *)all->frames.items + all->frames.count - 1;
        if (pending->count == top->successors) {
            all->marks[top->place] = top->is_restless ? RESTLESS : SETTLING;
            all->frames.count--;
            continue;
        }
        const qs_key next = ((const qs_key *)pending->items)[pending->count - 1];
        const size_t place = place_of(all, next);
        if (all->marks[place] == UNSEEN) {
            open_state(all, next, place);
            continue;
        }
        top->is_restless |= all->marks[place] != SETTLING;
        pending->count--;
    }
}

static qs_key first_restless(const survey *all, const qs_key *keys, size_t count)
{
    qs_choice best = {0};
    for (size_t at = 0; at < count; at++) {
        const mark found = all->marks[place_of(all, keys[at])];
        if (found == RESTLESS || found == OPEN)
            qs_consider(&best, (qs_choice){keys[at], 0, qs_state_fingerprint(all->worker, keys[at])});
    }
    return best.key;
}

static qs_key next_restless(const survey *all, qs_key key)
{
    qs_worker *worker = all->worker;
    worker->found.count = 0;
    qs_expand(worker, key, QS_HOUSEKEEPING_STEPS);
    qs_pool_reset(&worker->pool);
    return first_restless(all, worker->found.items, worker->found.count);
}

static void follow_to_cycle(survey *all, qs_key key)
{
    qs_search *search = all->search;
    for (; all->marks[place_of(all, key)] != OPEN; key = next_restless(all, key))
        all->marks[place_of(all, key)] = OPEN;
    const qs_key start = key;
    do {
        QS_APPEND(all->worker, &search->loop, qs_key, key);
        key = next_restless(all, key);
    } while (key != start);
    search->violation = (qs_choice){.key = start, .rank = (uint64_t)search->space.model->property_count};
}

static void survey_levels(void *context)
{
    survey *all = context;
    qs_search *search = all->search;
    for (size_t level = 0; level <= qs_last_level(search); level++) {
        const qs_key *keys = search->visited.log + qs_level_start(search, level);
        const size_t count = qs_level_end(search, level) - qs_level_start(search, level);
        for (size_t at = 0; at < count && !search->stopped_by; at++)
            mark_from(all, keys[at]);
        if (search->stopped_by)
            return;
        const qs_key restless = first_restless(all, keys, count);
        if (restless) {
            follow_to_cycle(all, restless);
            return;
        }
    }
}

bool qs_search_for_cycle(qs_search *search, qs_error *error)
{
    survey all = {.search = search, .worker = &search->hands->worker};
    all.marks = qs_budget_allocate(&search->space.budget, search->visited.size);
    if (!all.marks)
        return QS_FAIL_MEMORY(error);
    const qs_tally tally = all.worker->tally;
    const bool succeeded = qs_search_alone(search, survey_levels, &all, error);
    all.worker->tally = tally;
    all.worker->found.count = 0;
    free(all.frames.items);
    qs_budget_free(&search->space.budget, all.marks, search->visited.size);
    return succeeded;
}
