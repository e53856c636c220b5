/* A strategy is a few small numbers that say how a run goes. None of them is about any one protocol: a rule
 * is known only by whether it spends, takes a message or is housekeeping. */
#ifndef QS_EXPLORER_RANDOM_STRATEGY_H
#define QS_EXPLORER_RANDOM_STRATEGY_H

#include "explorer/random/scheduler.h"

typedef enum qs_style {
    QS_SMALL_RACES, /* keeps to a few actors, among which a race is likelier, and branches */
    QS_LONG_RUN,    /* uses the whole bounds, and does not branch */
    QS_SHAPE_FIRST, /* builds a shape with prompt delivery, and then forks races from it */
} qs_style;

/* Each number is from 0 to 7. Only the last style uses them. */
typedef struct qs_strategy {
    qs_style style;
    uint8_t actors,
        density;      /* how many actors the shape has, and how much of each other budget for each actor */
    uint8_t builders; /* whether a0 builds the shape while the others rest, or all do */
    uint8_t tries, race_budget, promptness, stalling;
    uint8_t in_shape[QS_MAX_RULES], in_races[QS_MAX_RULES], holds[QS_MAX_RULES]; /* by rule */
} qs_strategy;

qs_strategy qs_draw_strategy(qs_style style, uint64_t *random);
/* Draws a few of its numbers again. */
void qs_vary_strategy(qs_strategy *strategy, const qs_model *model, uint64_t *random);

/* Each sets the scheduler's budgets, from what the world has spent. */
void qs_budget_for_small_races(qs_scheduler *scheduler, const qs_world *world);
void qs_budget_for_shape(qs_scheduler *scheduler, const qs_world *world, const qs_strategy *strategy);
void qs_budget_for_races(qs_scheduler *scheduler, const qs_world *world, const qs_strategy *strategy);

/* Each sets its preferences. The first two are for the first two styles: one for each branch, and one for
 * each phase of that. While a run winds down it spends nothing, so that leaks show. */
void qs_prefer_for_branch(qs_scheduler *scheduler);
void qs_prefer_for_phase(qs_scheduler *scheduler, bool is_winding_down);
void qs_prefer_for_shape(qs_scheduler *scheduler, const qs_strategy *strategy);
void qs_prefer_for_race(qs_scheduler *scheduler, const qs_strategy *strategy);

#endif
