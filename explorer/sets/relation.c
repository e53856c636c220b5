#include "explorer/sets/relation.h"

/* About how long it takes to run the rules in a new situation, and to list one move, in edges. */
enum { SITUATION_WORK = 1000, MOVE_WORK = 40 };

/* What one level must reach of the objects, for a guard to be true. */
typedef struct reach_test {
    qs_id commons;
    uint32_t none_of, all_of;
} reach_test;

void qs_relation_init(qs_relation *relation, qs_forest *forest, qs_locals *locals, qs_stepper *stepper)
{
    *relation = (qs_relation){forest, locals, stepper};
    QS_ARRAY_ADD(forest->thread, &relation->links, qs_chain_link, ((qs_chain_link){0}));
}

void qs_relation_free(qs_relation *relation, qs_budget *budget)
{
    qs_buffer *const arrays[] = {&relation->links, &relation->transitions, &relation->rows,
                                 &relation->latest_rows, &relation->guards};
    qs_table *const tables[] = {&relation->link_numbers, &relation->row_numbers, &relation->edited,
                                &relation->applied};
    for (size_t at = 0; at < sizeof arrays / sizeof(qs_buffer *); at++)
        qs_array_free(budget, arrays[at]);
    for (size_t at = 0; at < sizeof tables / sizeof(qs_table *); at++)
        qs_table_free(budget, tables[at]);
}

static qs_chain chain_of(qs_relation *relation, unsigned level, bool is_test, uint32_t content, qs_chain next)
{
    qs_thread *thread = relation->forest->thread;
    const uint32_t tag = 2 * level + is_test;
    const qs_chain known = qs_table_find(&relation->link_numbers, qs_pair(content, next), tag);
    if (known != QS_UNKNOWN)
        return known;
    QS_ARRAY_ADD(thread, &relation->links, qs_chain_link,
                 ((qs_chain_link){(uint16_t)level, is_test, content, next}));
    return qs_table_add(thread, &relation->link_numbers, qs_pair(content, next), tag,
                        (qs_chain)relation->links.count - 1);
}

static uint32_t reached_by(const qs_relation *relation, qs_local local, qs_id commons, unsigned first_slot)
{
    const qs_local_state *state = qs_local_state_of(relation->locals, local);
    uint32_t reached = 0;
    for (unsigned at = first_slot; at < QS_LEVEL_SLOTS && relation->forest->thread->layout->has_roots; at++)
        reached |= qs_objects_reached(relation->forest->thread, state->ids[at], commons);
    return reached;
}

typedef struct learning {
    qs_relation *relation;
    qs_row row;
    unsigned level;
    qs_vector vector; /* has only the context and the one process */
    qs_transition transition;
    uint32_t unshared;
} learning;

static void add_transition(learning *job, qs_chain guard)
{
    qs_relation *relation = job->relation;
    qs_forest *forest = relation->forest;
    job->transition.guard = guard;
    QS_ARRAY_ADD(forest->thread, &relation->transitions, qs_transition, job->transition);
    const qs_mdd known = qs_guards_in(relation, job->row.context);
    if (guard && !qs_subdiagram(forest, known, guard)) {
        const qs_mdd more = qs_union(forest, known, qs_singleton(forest, &guard, 1));
        QS_ITEM(&relation->guards, qs_mdd, job->row.context) = more;
    }
}

/* Some level up to this one must reach each object of `wanted`. There is a transition for each way to say
 * which is the last that does, so no two of them are enabled together. */
static void add_guarded(learning *job, unsigned level, uint32_t wanted, qs_chain below)
{
    if (level == 0) {
        if (!wanted)
            add_transition(job, below);
        return;
    }
    if (level == job->level) {
        add_guarded(job, level - 1, wanted, below);
        return;
    }
    for (uint32_t here = wanted;; here = (here - 1) & wanted) {
        const uint32_t test[] = {job->vector.at[QS_COMMONS_SLOT], job->unshared | (wanted & ~here), here};
        const qs_id id = qs_intern(job->relation->forest->thread, QS_WORDS, test, sizeof test / sizeof *test);
        add_guarded(job, level - 1, wanted & ~here,
                    test[1] | test[2] ? chain_of(job->relation, level, true, id, below) : below);
        if (!here)
            return;
    }
}

/* Applies the edits to the context and to the process itself, and gives each other level's as one record. It
 * is true if one of those is sure to change something. */
static bool split_edits(const learning *job, const qs_effect *effect, qs_vector *next, qs_id *records)
{
    qs_thread *thread = job->relation->forest->thread;
    const uint8_t *level_of = job->relation->locals->level_of_slot;
    bool changes = false;
    for (const qs_edit *edit = effect->edits, *end = edit + effect->edit_count; edit < end;) {
        const qs_edit *first = edit;
        const unsigned level = level_of[first->slot];
        const bool is_at_hand = level == 0 || level == job->level;
        for (; edit < end && level_of[edit->slot] == level; edit++)
            changes |= !is_at_hand && edit->kind != QS_EDIT_RETIRE;
        if (is_at_hand)
            qs_apply_edits(thread, next, first, (size_t)(edit - first));
        else
            records[level] =
                qs_intern(thread, QS_WORDS, (const uint32_t *)first, (size_t)(edit - first) * QS_EDIT_WORDS);
    }
    return changes;
}

static void learn_move(learning *job, const qs_move_at *move)
{
    qs_relation *relation = job->relation;
    const qs_effect *effect = move->effect;
    const qs_id commons = job->vector.at[QS_COMMONS_SLOT];
    /* The process's own queues, and the shared state, count among the others. */
    const uint32_t reached = qs_is_conditional(effect)
                                 ? reached_by(relation, job->row.from, commons, 1) |
                                       reached_by(relation, job->row.context, commons, 1)
                                 : 0;
    if (reached & effect->unshared)
        return;
    qs_vector next = job->vector;
    qs_id records[QS_MOST_LEVELS] = {0};
    qs_take_message(relation->forest->thread, &next, move);
    const bool changes_others = split_edits(job, effect, &next, records);
    const qs_local context = qs_local_in(relation->locals, 0, &next);
    qs_transition *made = &job->transition;
    *made = (qs_transition){qs_local_in(relation->locals, job->level, &next), .witnesses = effect->witnesses,
                            .rule = (uint8_t)effect->rule};
    made->up = context == job->row.context ? 0 : chain_of(relation, 0, false, context, 0);
    for (unsigned level = 1; level < job->level; level++)
        made->up = records[level] ? chain_of(relation, level, false, records[level], made->up) : made->up;
    for (unsigned level = relation->locals->level_count - 1; level > job->level; level--)
        made->down =
            records[level] ? chain_of(relation, level, false, records[level], made->down) : made->down;
    if (relation->stepper->cache->is_housekeeping[effect->rule])
        made->work = changes_others || made->to != job->row.from || context != job->row.context ? QS_DOES_WORK
                     : made->up || made->down                                                   ? QS_MAY_WORK
                                                                                                : QS_NO_WORK;
    job->unshared = effect->unshared;
    if (qs_is_conditional(effect))
        add_guarded(job, relation->locals->level_count - 1, effect->shared & ~reached, 0);
    else
        add_transition(job, 0);
}

static qs_row run_rules(qs_relation *relation, qs_local context, const qs_edge *edge)
{
    qs_stepper *stepper = relation->stepper;
    learning job = {relation,
                    {context, edge->value, (uint32_t)relation->transitions.count},
                    qs_local_state_of(relation->locals, edge->value)->level};
    qs_put_local(relation->locals, context, &job.vector);
    qs_put_local(relation->locals, edge->value, &job.vector);
    relation->trail.at[0] = context;
    relation->trail.at[job.level] = edge->value;
    qs_first_member(relation->forest, edge->child, relation->trail.at + job.level + 1);
    relation->has_failed_at_trail = true;
    const uint64_t situations = stepper->situations;
    stepper->moves.count = 0;
    qs_list_moves(stepper, &job.vector, relation->locals->levels[job.level].position);
    relation->has_failed_at_trail = false;
    /* They are kept for the reductions to test, and this engine has none. */
    stepper->new_situations.count = 0;
    for (size_t at = 0; at < stepper->moves.count; at++)
        learn_move(&job, &QS_ITEM(&stepper->moves, qs_move_at, at));
    qs_pool_reset(&stepper->thread->pool);
    qs_spend(relation->forest,
             SITUATION_WORK * (stepper->situations - situations) + MOVE_WORK * (1 + stepper->moves.count));
    job.row.end = (uint32_t)relation->transitions.count;
    return job.row;
}

qs_row qs_learn_row(qs_relation *relation, qs_local context, const qs_edge *edge)
{
    qs_thread *thread = relation->forest->thread;
    uint32_t number = qs_table_find(&relation->row_numbers, qs_pair(context, edge->value), 0);
    if (number == QS_UNKNOWN) {
        QS_ARRAY_ADD(thread, &relation->rows, qs_row, run_rules(relation, context, edge));
        number = qs_table_add(thread, &relation->row_numbers, qs_pair(context, edge->value), 0,
                              (uint32_t)relation->rows.count - 1);
    }
    return QS_ITEM(&relation->latest_rows, qs_row, edge->value) = QS_ITEM(&relation->rows, qs_row, number);
}

bool qs_is_final_context(const qs_relation *relation, qs_local context)
{
    return qs_summary(relation->forest->thread, qs_local_state_of(relation->locals, context)->ids[0]) &
           (QS_HAS_REFUTED | QS_HAS_REACHED);
}

qs_mdd qs_guards_in(qs_relation *relation, qs_local context)
{
    return *QS_OF_LOCAL(relation->locals, &relation->guards, qs_mdd, context);
}

qs_local qs_follow_link(qs_relation *relation, qs_chain_link link, qs_local local)
{
    qs_thread *thread = relation->forest->thread;
    const qs_local known = qs_table_find(&relation->edited, qs_pair(link.content, local), link.is_test);
    if (known != QS_UNKNOWN)
        return known;
    const uint32_t *words = qs_words(thread->interner, link.content);
    qs_local after;
    if (link.is_test) {
        const reach_test *test = (const reach_test *)words;
        after =
            (reached_by(relation, local, test->commons, 0) & (test->none_of | test->all_of)) == test->all_of
                ? local
                : 0;
    } else {
        qs_vector vector;
        qs_put_local(relation->locals, local, &vector);
        qs_apply_edits(thread, &vector, (const qs_edit *)words,
                       qs_length(thread->interner, link.content) / QS_EDIT_WORDS);
        after = qs_local_in(relation->locals, link.level, &vector);
    }
    qs_pool_reset(&thread->pool);
    relation->forest->work += MOVE_WORK;
    return qs_table_add(thread, &relation->edited, qs_pair(link.content, local), link.is_test, after);
}

qs_mdd qs_follow_chain(qs_relation *relation, qs_chain chain, qs_mdd node)
{
    if (!chain)
        return node;
    qs_forest *forest = relation->forest;
    const qs_mdd known = qs_table_find(&relation->applied, qs_pair(chain, node), 0);
    if (known != QS_UNKNOWN)
        return known;
    const qs_chain_link link = qs_link_of(relation, chain);
    const bool is_here = qs_local_state_of(relation->locals, forest->edges[node].value)->level == link.level;
    const size_t first = forest->loose.count;
    QS_EACH_EDGE(edge, forest, node)
    {
        const qs_local after = is_here ? qs_follow_link(relation, link, edge->value) : edge->value;
        if (after)
            qs_add_loose_edge(forest, 0, after,
                              qs_follow_chain(relation, is_here ? link.next : chain, edge->child));
    }
    return qs_table_add(forest->thread, &relation->applied, qs_pair(chain, node), 0,
                        qs_finish_loose_node(forest, first));
}
