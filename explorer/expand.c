#include "explorer/expand.h"
#include "explorer/dead.h"
#include "explorer/defer.h"
#include "explorer/judge.h"
#include "explorer/parts.h"
#include "explorer/symmetry.h"

qs_key qs_key_of(qs_worker *worker, const qs_world *world)
{
    qs_vector vector;
    qs_pack_world(worker, world, &vector);
    qs_forget_dead_state(worker, &vector);
    qs_canonicalise(worker, &vector);
    return qs_pack_key(worker, &vector);
}

qs_outcome qs_step_copy(qs_worker *worker, const qs_world *world, const qs_step *step)
{
    qs_world_free(worker->world);
    worker->world = qs_world_copy(world, world->model, &worker->error);
    qs_outcome outcome = {0};
    qs_must(worker, worker->world && qs_world_apply(worker->world, step, &outcome, &worker->error));
    if (outcome.refusal)
        qs_must(worker, QS_FAIL(&worker->error, QS_BAD_INPUT,
                                "%s is not deterministic: its guard was true, and then false",
                                qs_rule_name(world->model, step->rule)));
    return outcome;
}

static void add_successor(qs_worker *worker, qs_key key, uint32_t rule, uint32_t witnesses)
{
    QS_APPEND(worker, &worker->found, qs_key, key);
    worker->tally.fired[rule]++;
    worker->tally.witnesses |= witnesses;
}

bool qs_expand_world(qs_worker *worker, const qs_world *world, qs_wanted steps)
{
    qs_must(worker, qs_world_enabled(world, &worker->steps, &worker->error));
    bool is_quiet = true;
    for (size_t at = 0; at < worker->steps.count; at++) {
        const qs_step *step = &worker->steps.items[at];
        const bool is_housekeeping = worker->space->is_housekeeping[step->rule];
        is_quiet = is_quiet && !is_housekeeping;
        if ((steps == QS_HOUSEKEEPING_STEPS && !is_housekeeping) ||
            qs_is_dead_rule(worker->space, step->rule))
            continue;
        const uint32_t witnesses = qs_step_copy(worker, world, step).witnesses;
        add_successor(worker, qs_key_of(worker, worker->world), (uint32_t)step->rule, witnesses);
    }
    return is_quiet;
}

typedef struct expansion {
    qs_worker *worker;
    qs_parts parts;
    qs_vector vector;
    bool actors_rest, service_rests; /* they have no housekeeping to do */
} expansion;

/* Leaves the enabled moves in `worker->moves`. */
static void list_enabled_moves(expansion *state)
{
    qs_worker *worker = state->worker;
    const qs_space *space = worker->space;
    worker->moves.count = 0;
    for (unsigned process = 0; process < space->processes; process++)
        qs_list_moves(worker, &state->vector, process);
    qs_vector_move *moves = worker->moves.items;
    size_t kept = 0;
    for (size_t at = 0; at < worker->moves.count; at++) {
        if (qs_is_barred(worker, &state->vector, &moves[at]))
            continue;
        if (space->is_housekeeping[moves[at].effect->rule])
            *(moves[at].process == space->actors ? &state->service_rests : &state->actors_rest) = false;
        moves[kept++] = moves[at];
    }
    worker->moves.count = kept;
}

/* Canonicalises and packs the vector. It interns only the parts that differ from those of the state expanded.
 */
static qs_key repack(const expansion *state, qs_vector *next)
{
    qs_worker *worker = state->worker;
    qs_canonicalise(worker, next);
    if (worker->space->long_queue)
        return qs_pack_key(worker, next);
    qs_parts parts = state->parts;
    for (unsigned part = 0; part < QS_PARTS; part++) {
        qs_id difference = 0;
        for (unsigned slot = worker->space->spans[part].first; slot < worker->space->spans[part].end; slot++)
            difference |= state->vector.at[slot] ^ next->at[slot];
        if (difference)
            parts.number[part] = qs_pack_part(worker, part, next);
    }
    return qs_key_from(worker, parts);
}

static void make_move(void *context, const qs_vector *before, const qs_vector_move *move)
{
    const expansion *state = context;
    qs_vector next = *before;
    qs_take_message(state->worker, &next, move);
    qs_apply_edits(state->worker, &next, move->effect->edits, move->effect->edit_count);
    add_successor(state->worker, repack(state, &next), move->effect->rule, move->effect->witnesses);
}

/* A quiet state that silent steps lead to is stored only if it breaks a property. */
static void judge_quiet_state(void *context, const qs_vector *quiet)
{
    const expansion *state = context;
    qs_worker *worker = state->worker;
    if (!qs_judge_world(worker, qs_world_in(worker, quiet), worker->space->when_quiet))
        return;
    qs_vector next = *quiet;
    QS_APPEND(worker, &worker->found, qs_key, repack(state, &next));
}

/* True if the state is quiet. */
static bool expand_by_vector(qs_worker *worker, qs_key key, qs_wanted steps)
{
    const qs_space *space = worker->space;
    expansion state = {worker, qs_parts_of(worker, key), .actors_rest = true, .service_rests = true};
    qs_unpack_key(worker, key, &state.vector);
    list_enabled_moves(&state);
    const qs_deferred visitor = {make_move, state.actors_rest && space->when_quiet ? judge_quiet_state : NULL,
                                 &state};
    const bool deferred = steps == QS_ENOUGH_STEPS && space->silent_rules &&
                          qs_each_deferred_move(worker, &state.vector, &visitor);
    const qs_vector_move *moves = worker->moves.items;
    for (size_t at = 0; at < worker->moves.count; at++) {
        const int rule = (int)moves[at].effect->rule;
        const bool is_covered =
            deferred && moves[at].process == space->actors && rule < space->model->rule_count;
        if (!is_covered && (steps != QS_HOUSEKEEPING_STEPS || space->is_housekeeping[rule]))
            make_move(&state, &state.vector, &moves[at]);
    }
    return state.actors_rest && state.service_rests;
}

uint32_t qs_expand(qs_worker *worker, qs_key key, qs_wanted steps)
{
    const qs_space *space = worker->space;
    if (qs_suits_parts(space) && steps != QS_HOUSEKEEPING_STEPS)
        return qs_expand_by_parts(worker, key);
    const bool is_quiet = space->has_history ? qs_expand_world(worker, qs_unpack_world(worker, key), steps)
                                             : expand_by_vector(worker, key, steps);
    if (steps == QS_HOUSEKEEPING_STEPS)
        return 0;
    const qs_parts parts = qs_parts_of(worker, key);
    qs_sights sights[QS_PARTS];
    const qs_id commons =
        qs_words(worker->interner, worker->interner->parts[0][parts.number[0]])[QS_COMMONS_SLOT];
    for (unsigned part = 0; part < QS_PARTS; part++)
        sights[part] = qs_sights_of(worker, part, parts.number[part], commons);
    return qs_judge(worker, key, (const qs_sights *[]){&sights[0], &sights[1], &sights[2]}, is_quiet);
}
