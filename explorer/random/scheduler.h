/* Choosing the next step of a random run. Uniform choice seldom meets a race, since no message then stays
 * long in flight. So rules have weights, and some processes, channels or rules are stalled. A process and a
 * rule are drawn first, and only that rule is run. */
#ifndef QS_EXPLORER_RANDOM_SCHEDULER_H
#define QS_EXPLORER_RANDOM_SCHEDULER_H

#include "model/step.h"

enum { QS_ALL_RULES = QS_MAX_RULES + QS_COMMON_RULES, QS_WATCHED_PROCESSES = 64 };

/* What a stretch of a run prefers. Each set of rules has the QS_RULE_BIT of each. */
typedef struct qs_preferences {
    unsigned weights[QS_ALL_RULES]; /* a rule whose weight is 0 is not taken */
    uint64_t need_mail;             /* these are put off by a process that has no message waiting */
    uint64_t not_for_first;         /* these are not taken by a0, so that it stays able to act */
    uint64_t hold_after;            /* the process that takes one of these is then stalled for long */
    uint64_t stall_seed,
        delay_seed; /* pick the stalled processes, and the rules that each process puts off */
    unsigned stalled_eighths, delayed_eighths;
    unsigned hold_odds; /* against stalling a process in the midst of its sends or with mail waiting; 0 for
                           never */
    unsigned tries; /* of so many picks of arguments, one that is not aimed at the process itself is taken */
    bool builds;    /* and of those, the one that names the most other processes */
    bool service_lags;
} qs_preferences;

/* Starts as {0}, but for the first three members. */
typedef struct qs_scheduler {
    const qs_model *model;
    uint64_t *random;
    qs_error *error;
    qs_preferences prefers;
    qs_int budgets[QS_MAX_BOUNDS]; /* at most the model's */
    uint64_t spawning_rules;       /* those that have been seen to; interface 2 does not declare it */
    uint64_t childless_rules;      /* those that have been seen not to */

    qs_ref focus; /* the latest process to step, or to be sent to */
    qs_ref held;
    bool was_put_off; /* the latest step was drawn although it was stalled, as little else could be */
    unsigned held_steps;
    bool has_failed_a_pick;
    /* The rules that a process was found unable to take, since it last changed. It is only a hint. */
    struct {
        qs_ref process;
        uint64_t rules;
    } disabled[QS_WATCHED_PROCESSES];
    qs_steps drawn;
    qs_pool scratch;
} qs_scheduler;

void qs_scheduler_free(qs_scheduler *scheduler);
/* Call it when the run goes on from another world. */
void qs_scheduler_restart(qs_scheduler *scheduler);

/* Whether the rule uses up a budget, as far as is known. */
bool qs_rule_spends(const qs_scheduler *scheduler, int rule);

/* `*step` is NULL if none was found. It lasts until the next call. */
bool qs_draw_step(qs_scheduler *scheduler, const qs_world *world, const qs_step **step);
/* Call it after each step, with the number of actors that there were before. */
void qs_note_step(qs_scheduler *scheduler, const qs_world *world, const qs_step *step,
                  const qs_outcome *outcome, size_t actors);

#endif
