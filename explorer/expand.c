#include "explorer/expand.h"
#include "explorer/judge.h"
#include "explorer/moves.h"
#include "explorer/parts.h"
#include "explorer/reduce.h"

#include <stdlib.h>
#include <string.h>

typedef enum wanted { EVERY_STEP, AMPLE_STEPS, HOUSEKEEPING_STEPS } wanted;

qs_key qs_key_of(qs_worker *worker, const qs_world *world)
{
    qs_vector vector;
    qs_pack_world(worker, world, &vector);
    qs_forget_all_dead_state(worker, &vector);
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

/* The reference semantics: slow, but it needs no locality, so it can keep history. True if the state is
 * quiet. */
static bool expand_by_world(qs_worker *worker, qs_key key, wanted steps)
{
    const qs_world *world = qs_unpack_world(worker, key);
    qs_must(worker, qs_world_enabled(world, &worker->steps, &worker->error));
    bool is_quiet = true;
    for (size_t at = 0; at < worker->steps.count; at++) {
        const qs_step *step = &worker->steps.items[at];
        const bool is_housekeeping = worker->space->is_housekeeping[step->rule];
        is_quiet = is_quiet && !is_housekeeping;
        if (steps == HOUSEKEEPING_STEPS && !is_housekeeping)
            continue;
        const uint32_t witnesses = qs_step_copy(worker, world, step).witnesses;
        add_successor(worker, qs_key_of(worker, worker->world), (uint32_t)step->rule, witnesses);
    }
    return is_quiet;
}

/* Leaves the enabled moves in `worker->moves`. True if the state is quiet. */
static bool list_enabled_moves(qs_worker *worker, const qs_vector *vector)
{
    const qs_space *space = worker->space;
    worker->moves.count = 0;
    for (unsigned process = 0; process < space->processes; process++)
        qs_list_moves(worker, vector, process);
    qs_vector_move *moves = worker->moves.items;
    size_t kept = 0;
    bool is_quiet = true;
    for (size_t at = 0; at < worker->moves.count; at++) {
        const qs_effect *effect = moves[at].effect;
        if (effect->unshared && effect->unshared & qs_claims_against(worker, vector, moves[at].process,
                                                                     (qs_span){0, space->slots}))
            continue;
        is_quiet = is_quiet && !space->is_housekeeping[effect->rule];
        moves[kept++] = moves[at];
    }
    worker->moves.count = kept;
    return is_quiet;
}

/* As qs_pack_key, but it interns only the parts that differ from those of `before`. */
static qs_key repack(qs_worker *worker, qs_parts parts, const qs_vector *before, const qs_vector *after)
{
    if (worker->space->long_queue)
        return qs_pack_key(worker, after);
    for (unsigned part = 0; part < QS_PARTS; part++) {
        qs_id difference = 0;
        for (unsigned slot = worker->space->spans[part].first; slot < worker->space->spans[part].end; slot++)
            difference |= before->at[slot] ^ after->at[slot];
        if (difference)
            parts.number[part] = qs_pack_part(worker, part, after);
    }
    return qs_key_from(worker, parts);
}

/* True if the state is quiet. */
static bool expand_by_vector(qs_worker *worker, qs_key key, wanted steps)
{
    const qs_space *space = worker->space;
    qs_vector vector = {{0}};
    qs_unpack_key(worker, key, &vector);
    const bool is_quiet = list_enabled_moves(worker, &vector);
    if (steps == AMPLE_STEPS)
        qs_keep_ample_moves(worker, &vector);
    for (size_t at = 0; at < worker->moves.count; at++) {
        const qs_vector_move *move = (const qs_vector_move *)worker->moves.items + at;
        if (steps == HOUSEKEEPING_STEPS && !space->is_housekeeping[move->effect->rule])
            continue;
        qs_vector next = vector;
        qs_take_message(worker, &next, move);
        qs_apply_edits(worker, &next, move->effect->edits, move->effect->edit_count);
        qs_canonicalise(worker, &next);
        add_successor(worker, repack(worker, qs_parts_of(worker, key), &vector, &next), move->effect->rule,
                      move->effect->witnesses);
    }
    return is_quiet;
}

static uint32_t expand(qs_worker *worker, qs_key key, wanted steps)
{
    const qs_space *space = worker->space;
    if (!space->has_history && !space->reductions && steps != HOUSEKEEPING_STEPS)
        return qs_expand_by_parts(worker, key);
    const bool is_quiet =
        space->has_history ? expand_by_world(worker, key, steps) : expand_by_vector(worker, key, steps);
    if (steps == HOUSEKEEPING_STEPS)
        return 0;
    const qs_parts parts = qs_parts_of(worker, key);
    qs_sights sights[QS_PARTS];
    for (unsigned part = 0; part < QS_PARTS; part++)
        sights[part] = qs_sights_of(worker, part, parts.number[part]);
    return qs_judge(worker, key, (const qs_sights *[]){&sights[0], &sights[1], &sights[2]}, is_quiet);
}

uint32_t qs_expand(qs_worker *worker, qs_key key)
{
    return expand(worker, key, AMPLE_STEPS);
}

void qs_expand_housekeeping(qs_worker *worker, qs_key key)
{
    expand(worker, key, HOUSEKEEPING_STEPS);
}

static int compare_keys(const void *left, const void *right)
{
    return (*(const qs_key *)left > *(const qs_key *)right) -
           (*(const qs_key *)left < *(const qs_key *)right);
}

static bool includes(const qs_key *all, size_t all_count, const qs_key *some, size_t some_count)
{
    for (size_t at = 0; at < some_count; at++)
        if (!bsearch(&some[at], all, all_count, sizeof *all, compare_keys))
            return false;
    return true;
}

void qs_cross_check(qs_worker *worker, qs_key key)
{
    const qs_space *space = worker->space;
    const qs_model *model = space->model;
    const qs_tally tally = worker->tally;
    const size_t start = worker->found.count;
    const uint32_t judged = expand(worker, key, EVERY_STEP);
    const size_t cached_count = worker->found.count - start;
    const bool is_quiet = expand_by_world(worker, key, EVERY_STEP);
    const size_t plain_count = worker->found.count - start - cached_count;
    worker->found.count = start;
    worker->tally = tally;

    qs_key *cached = qs_buffer_room(worker, &worker->found, sizeof *cached, 0);
    qsort(cached, cached_count, sizeof *cached, compare_keys);
    /* A weaker mailbox order adds steps that the reference semantics lacks. */
    if (!includes(cached, cached_count, cached + cached_count, plain_count) ||
        (cached_count != plain_count && !(space->reductions & QS_REDUCE_MAILBOX)))
        qs_must(worker,
                QS_FAIL(&worker->error, QS_BAD_INPUT,
                        "the rules of %s are not deterministic: they gave two answers in one state. A rule "
                        "may read only its process's state, its arguments, its message and the host",
                        model->protocol->name));
    const uint32_t applicable = is_quiet ? model->properties : model->properties & ~space->when_quiet;
    const uint32_t differing = judged ^ qs_judge_world(worker, qs_unpack_world(worker, key), applicable);
    if (differing)
        qs_must(worker,
                QS_FAIL(&worker->error, QS_BAD_INPUT,
                        "the property %s of %s is not deterministic, or depends on more than its views show",
                        qs_property_name(model, __builtin_ctz(differing)), model->protocol->name));
}
