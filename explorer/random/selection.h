/* Which strategy each run gets. Runs are taken in generations. After each, the strategies whose runs had the
 * rarest outcomes are kept, and some runs of the next get variations of those. Nothing here depends on
 * timing. */
#ifndef QS_EXPLORER_RANDOM_SELECTION_H
#define QS_EXPLORER_RANDOM_SELECTION_H

#include "explorer/random/walk.h"

enum { QS_GENERATION = 128, QS_KEPT_STRATEGIES = 16 };

/* One run of the generation. */
typedef struct qs_entrant {
    qs_strategy strategy;
    uint64_t outcomes[QS_OUTCOMES / 64]; /* the caller copies those of its run here */
} qs_entrant;

/* Starts as {0}. */
typedef struct qs_selection {
    qs_entrant entrants[QS_GENERATION];
    qs_strategy kept[QS_KEPT_STRATEGIES];
    size_t kept_count;
    uint32_t runs_with[QS_OUTCOMES];
    uint64_t rare_outcomes[QS_OUTCOMES / 64]; /* a bit for each that few runs have had */
} qs_selection;

/* Fills the entrants, for the runs from this number on. */
void qs_begin_generation(qs_selection *selection, const qs_model *model, uint64_t seed, uint64_t first_run);
void qs_end_generation(qs_selection *selection);

#endif
