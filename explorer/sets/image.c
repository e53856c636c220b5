#include "explorer/sets/image.h"

#include <string.h>

void qs_images_free(qs_images *images, qs_budget *budget)
{
    for (int kind = 0; kind < QS_STEP_KINDS; kind++)
        qs_table_free(budget, &images->results[kind]);
}

static inline bool is_of_kind(const qs_transition *transition, qs_step_kind kind)
{
    return kind == QS_ALL_STEPS || (kind == QS_WORK_STEPS ? transition->work : transition->up);
}

static void add_steps_of_edge(qs_images *images, const qs_scope *scope, unsigned level, const qs_edge *edge)
{
    qs_relation *relation = images->relation;
    qs_forest *forest = relation->forest;
    const qs_row row = qs_row_of(relation, scope->context, edge);
    qs_spend(forest, 1 + row.end - row.first);
    for (uint32_t at = row.first; at < row.end; at++) {
        const qs_transition step = qs_transition_at(relation, at);
        if (step.guard == scope->guard && is_of_kind(&step, scope->kind))
            qs_add_loose_edge(forest, step.up, step.to, qs_follow_chain(relation, step.down, edge->child));
    }
    relation->trail.at[level] = edge->value;
    const qs_mdd below = qs_steps_below(images, scope, level + 1, edge->child);
    QS_EACH_EDGE(step, forest, below)
    {
        const qs_chain_link link = qs_link_of(relation, step->value);
        if (link.level != level)
            qs_add_loose_edge(forest, step->value, edge->value, step->child);
        else if (link.next || scope->kind != QS_UPWARD_STEPS)
            qs_add_loose_edge(forest, link.next, qs_follow_link(relation, link, edge->value), step->child);
    }
}

qs_mdd qs_steps_below(qs_images *images, const qs_scope *scope, unsigned level, qs_mdd node)
{
    if (node <= QS_END)
        return QS_EMPTY_SET;
    qs_forest *forest = images->relation->forest;
    qs_table *results = &images->results[scope->kind];
    const qs_mdd known = qs_table_find(results, qs_pair(scope->context, node), scope->guard);
    if (known != QS_UNKNOWN)
        return known;
    const size_t first = forest->loose.count;
    QS_EACH_EDGE(edge, forest, node)
    add_steps_of_edge(images, scope, level, edge);
    return qs_table_add(forest->thread, results, qs_pair(scope->context, node), scope->guard,
                        qs_finish_groups(forest, first));
}

static void add_scope(qs_images *images, qs_scope scope, qs_mdd node)
{
    qs_relation *relation = images->relation;
    const qs_mdd steps = qs_steps_below(images, &scope, 1, qs_follow_chain(relation, scope.guard, node));
    QS_EACH_EDGE(step, relation->forest, steps)
    qs_add_loose_edge(relation->forest, 0,
                      step->value ? qs_link_of(relation, step->value).content : scope.context, step->child);
}

void qs_add_image_in(qs_images *images, qs_local context, qs_mdd node, qs_step_kind unguarded,
                     qs_step_kind guarded)
{
    /* This comes first, since it learns the rows and so their guards. */
    add_scope(images, (qs_scope){context, 0, unguarded}, node);
    const qs_mdd guards = qs_guards_in(images->relation, context);
    QS_EACH_EDGE(guard, images->relation->forest, guards)
    add_scope(images, (qs_scope){context, guard->value, guarded}, node);
}

qs_mdd qs_image(qs_images *images, qs_mdd set, qs_step_kind kind)
{
    qs_forest *forest = images->relation->forest;
    const size_t first = forest->loose.count;
    QS_EACH_EDGE(edge, forest, set)
    if (!qs_is_final_context(images->relation, edge->value))
        qs_add_image_in(images, edge->value, edge->child, kind, kind);
    return qs_finish_loose_node(forest, first);
}

/* One transition, tried backwards. */
typedef struct reversal {
    qs_relation *relation;
    const qs_sequence *target;
    qs_sequence source;
    unsigned own_level;
    qs_chain_link edits[QS_MOST_LEVELS],
        tests[QS_MOST_LEVELS]; /* by level; the content of a missing one is 0 */
} reversal;

static bool find_source(reversal *job, unsigned level, qs_mdd node);

static bool try_edge(reversal *job, unsigned level, const qs_edge *edge)
{
    job->source.at[level] = edge->value;
    return (!job->tests[level].content || qs_follow_link(job->relation, job->tests[level], edge->value)) &&
           find_source(job, level + 1, edge->child);
}

static bool find_source(reversal *job, unsigned level, qs_mdd node)
{
    qs_forest *forest = job->relation->forest;
    if (node <= QS_END)
        return node && memcmp(job->source.at, job->target->at, level * sizeof(qs_local)) != 0;
    if (!job->edits[level].content) {
        const qs_edge *edge =
            qs_edge_for(forest, node, (level == job->own_level ? &job->source : job->target)->at[level]);
        return edge && try_edge(job, level, edge);
    }
    qs_spend(forest, qs_width(forest, node));
    /* An edit is known for each local state that it was ever applied to, and must not run on any other. */
    QS_EACH_EDGE(edge, forest, node)
    if (qs_table_find(&job->relation->edited, qs_pair(job->edits[level].content, edge->value), false) ==
            job->target->at[level] &&
        try_edge(job, level, edge))
        return true;
    return false;
}

static void spread(const qs_relation *relation, qs_chain chain, qs_chain_link *by_level)
{
    for (; chain; chain = qs_link_of(relation, chain).next)
        by_level[qs_link_of(relation, chain).level] = qs_link_of(relation, chain);
}

bool qs_find_predecessor(qs_relation *relation, qs_mdd within, const qs_sequence *state, qs_step_kind kind,
                         qs_sequence *found)
{
    qs_spend(relation->forest, relation->transitions.count);
    for (size_t number = 0; number < relation->rows.count; number++) {
        const qs_row row = QS_ITEM(&relation->rows, qs_row, number);
        const unsigned level = qs_local_state_of(relation->locals, row.from)->level;
        for (uint32_t at = row.first; at < row.end; at++) {
            const qs_transition step = qs_transition_at(relation, at);
            if (step.to != state->at[level] || !is_of_kind(&step, kind))
                continue;
            reversal job = {relation, state, {{row.context}}, level};
            job.source.at[level] = row.from;
            spread(relation, step.up, job.edits);
            spread(relation, step.down, job.edits);
            spread(relation, step.guard, job.tests);
            if ((job.edits[0].content ? job.edits[0].content : row.context) == state->at[0] &&
                find_source(&job, 1, qs_subdiagram(relation->forest, within, row.context))) {
                *found = job.source;
                return true;
            }
        }
    }
    return false;
}
