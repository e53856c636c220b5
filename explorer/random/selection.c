#include "explorer/random/selection.h"
#include "model/random.h"

#include <string.h>

enum { RARE_SHARE = 32 }; /* An outcome is rare if at most one run in so many has had it. */

void qs_begin_generation(qs_selection *selection, const qs_model *model, uint64_t seed, uint64_t first_run)
{
    static const qs_style styles[] = {QS_LONG_RUN,    QS_SMALL_RACES, QS_SMALL_RACES, QS_SHAPE_FIRST,
                                      QS_SMALL_RACES, QS_SMALL_RACES, QS_SMALL_RACES, QS_SHAPE_FIRST};
    /* What small races can find, they find soon, so later generations have more shapes. */
    enum { EARLY_RUNS = 4096, STYLES = sizeof styles / sizeof *styles };
    uint64_t random = qs_mix(seed ^ qs_mix(first_run));
    for (size_t at = 0; at < QS_GENERATION; at++) {
        const qs_style style =
            first_run >= EARLY_RUNS && at >= 2 * STYLES ? QS_SHAPE_FIRST : styles[at % STYLES];
        qs_entrant *entrant = &selection->entrants[at];
        *entrant = (qs_entrant){qs_draw_strategy(style, &random)};
        if (style != QS_SHAPE_FIRST || !selection->kept_count || qs_random_below(&random, 4) == 0)
            continue;
        entrant->strategy = selection->kept[qs_random_below(&random, selection->kept_count)];
        qs_vary_strategy(&entrant->strategy, model, &random);
    }
}

static bool has_outcome(const qs_entrant *entrant, size_t outcome)
{
    return entrant->outcomes[outcome / 64] >> outcome % 64 & 1;
}

/* An outcome is worth one for each time that the runs would have to be halved to leave only those that had
 * it. */
static unsigned worth_of(const qs_selection *selection, const qs_entrant *entrant, uint32_t most)
{
    unsigned worth = 0;
    for (size_t outcome = 0; outcome < QS_OUTCOMES; outcome++)
        if (has_outcome(entrant, outcome))
            worth += (unsigned)(__builtin_clz(selection->runs_with[outcome]) - __builtin_clz(most));
    return worth;
}

void qs_end_generation(qs_selection *selection)
{
    uint32_t most = 1;
    for (size_t outcome = 0; outcome < QS_OUTCOMES; outcome++) {
        uint32_t *runs = &selection->runs_with[outcome];
        for (size_t at = 0; at < QS_GENERATION; at++)
            *runs += *runs < UINT32_MAX && has_outcome(&selection->entrants[at], outcome);
        most = *runs > most ? *runs : most;
    }
    memset(selection->rare_outcomes, 0, sizeof selection->rare_outcomes);
    for (size_t outcome = 0; outcome < QS_OUTCOMES; outcome++)
        selection->rare_outcomes[outcome / 64] |=
            (uint64_t)(selection->runs_with[outcome] <= most / RARE_SHARE) << outcome % 64;
    unsigned worths[QS_GENERATION];
    for (size_t at = 0; at < QS_GENERATION; at++)
        worths[at] = selection->entrants[at].strategy.style == QS_SHAPE_FIRST
                         ? worth_of(selection, &selection->entrants[at], most)
                         : 0;
    for (selection->kept_count = 0; selection->kept_count < QS_KEPT_STRATEGIES; selection->kept_count++) {
        size_t best = 0;
        for (size_t at = 1; at < QS_GENERATION; at++)
            best = worths[at] > worths[best] ? at : best;
        if (!worths[best])
            return;
        selection->kept[selection->kept_count] = selection->entrants[best].strategy;
        worths[best] = 0;
    }
}
