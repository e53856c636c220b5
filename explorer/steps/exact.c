#include "explorer/steps/exact.h"
#include "explorer/state/worlds.h"
#include "explorer/steps/plain.h"

typedef struct answer {
    qs_stepper *stepper;
    const qs_vector *state;
    const qs_request *request;
    unsigned work;
} answer;

/* A step that takes a message and sends it again may turn a real mailbox round, and yet change nothing in a
 * reduced form of it. Such a cycle must not be missed. */
static bool may_hide_a_change(const qs_stepper *stepper, unsigned rule)
{
    const qs_layout *layout = stepper->thread->layout;
    return (layout->channel || layout->form.merges_stale_tokens) && stepper->cache->is_housekeeping[rule] &&
           (int)rule < layout->model->rule_count && layout->model->protocol->rules[rule].flags & QS_TAKES;
}

/* A step that changes nothing is no work. */
static inline void add_step(answer *all, qs_vector *next, unsigned rule, uint32_t witnesses,
                            bool is_by_service)
{
    const qs_request *request = all->request;
    const bool is_work = all->stepper->cache->is_housekeeping[rule] &&
                         !qs_same_vector(all->stepper->thread->layout, all->state, next);
    all->work |= !is_work ? 0U : is_by_service ? QS_SERVICE_HAS_WORK : QS_ACTORS_HAVE_WORK;
    if (!qs_is_among(request->skipped_rules, rule) &&
        (is_work || request->wanted != QS_HOUSEKEEPING_STEPS || may_hide_a_change(all->stepper, rule)))
        request->on_step(request->context, next, rule, witnesses);
}

static void list_moves(qs_stepper *stepper, const qs_vector *state)
{
    stepper->moves.count = 0;
    for (unsigned process = 0; process < stepper->thread->layout->processes; process++)
        qs_list_moves(stepper, state, process);
}

static unsigned cached_successors(qs_system *system, qs_stepper *stepper, const qs_vector *state,
                                  const qs_request *request)
{
    (void)system;
    qs_thread *thread = stepper->thread;
    answer all = {stepper, state, request};
    list_moves(stepper, state);
    for (size_t at = 0; at < stepper->moves.count; at++) {
        const qs_move_at *move = &QS_ITEM(&stepper->moves, qs_move_at, at);
        const unsigned rule = move->effect->rule;
        const bool is_by_service = move->process >= thread->layout->actors;
        /* A skipped step must still be made if it could show that there is work. */
        const bool tells_nothing = !stepper->cache->is_housekeeping[rule] ||
                                   all.work & (is_by_service ? QS_SERVICE_HAS_WORK : QS_ACTORS_HAVE_WORK);
        if ((tells_nothing && qs_is_among(request->skipped_rules, rule)) || qs_is_barred(thread, state, move))
            continue;
        qs_vector next = *state;
        qs_make_move(thread, &next, move);
        add_step(&all, &next, rule, move->effect->witnesses, is_by_service);
    }
    return all.work;
}

static bool add_plain_step(void *context, qs_plain_step *taken)
{
    answer *all = context;
    qs_vector next;
    qs_pack_world(all->stepper->thread, taken->after, &next);
    add_step(all, &next, (unsigned)taken->step->rule, taken->witnesses, qs_is_service(taken->step->process));
    return true;
}

unsigned qs_plain_successors(qs_stepper *stepper, const qs_world *world, const qs_request *request)
{
    qs_vector state;
    qs_pack_world(stepper->thread, world, &state);
    answer all = {stepper, &state, request};
    qs_each_plain_step(stepper->thread, world, false, add_plain_step, &all);
    return all.work;
}

/* History is recorded on whole worlds. The moves are listed all the same, so that each situation is tested.
 */
static unsigned successors_with_history(qs_system *system, qs_stepper *stepper, const qs_vector *state,
                                        const qs_request *request)
{
    (void)system;
    list_moves(stepper, state);
    return qs_plain_successors(stepper, qs_world_in(stepper->thread, state), request);
}

void qs_open_exact_system(qs_thread *thread, qs_system **system)
{
    qs_system *exact = qs_wrap_system(thread, system, sizeof *exact);
    exact->successors =
        qs_model_has_history(thread->layout->model) ? successors_with_history : cached_successors;
}
