#include "model/odometer.h"
#include "model/calls.h"
#include "model/limits.h"
#include "model/random.h"

enum { RUNS_BETWEEN_LOOKS = 256 };

/* The wheels are too many to zero. */
void qs_odometer_init(struct qs_chooser *chooser, qs_choosing choosing, uint64_t *random)
{
    chooser->choosing = choosing;
    chooser->random = random;
    chooser->runs = chooser->wheels = 0;
    chooser->picks_numbers = false;
}

void qs_begin_picks(const qs_host *host, struct qs_chooser *chooser)
{
    if (++chooser->runs > QS_MAX_CHOICES)
        qs_abandon(host, QS_PAST_LIMIT, "%s can be taken in more than %d ways in one state", host->rule->name,
                   QS_MAX_CHOICES);
    if (chooser->runs % RUNS_BETWEEN_LOOKS == 0 && !qs_may_go_on())
        qs_abandon(host, QS_NO_MEMORY, "stopped while listing the ways to take %s", host->rule->name);
    chooser->used = 0;
    chooser->is_void = false;
}

size_t qs_next_pick(const qs_host *host, struct qs_chooser *chooser, size_t limit)
{
    chooser->is_void = chooser->is_void || limit == 0;
    if (limit <= 1 || chooser->is_void)
        return 0;
    if (chooser->choosing == QS_CHOOSE_AT_RANDOM)
        return qs_random_below(chooser->random, limit);
    if (chooser->used == QS_MAX_PICKS)
        qs_abandon(host, QS_PAST_LIMIT, "a rule makes more than %d picks", QS_MAX_PICKS);
    if (chooser->used == chooser->wheels) {
        chooser->wheel[chooser->wheels].value = 0;
        chooser->wheel[chooser->wheels++].limit = limit;
    }
    if (chooser->wheel[chooser->used].limit != limit)
        qs_blame(host,
                 host->transaction ? "is not deterministic" : "has a `choose` that is not deterministic");
    return chooser->wheel[chooser->used++].value;
}

qs_set qs_next_subset(qs_host *host, struct qs_chooser *chooser, size_t count, qs_int least, qs_int most)
{
    const qs_int smallest = least < 0 ? 0 : least, largest = most < (qs_int)count ? most : (qs_int)count;
    const size_t size =
        (size_t)smallest +
        qs_next_pick(host, chooser, largest < smallest ? 0 : (size_t)(largest - smallest + 1));
    qs_set positions = {0};
    if (chooser->is_void)
        return positions;
    while (chooser->choosing == QS_CHOOSE_AT_RANDOM && qs_size(&positions) < size)
        qs_add(host, &positions, qs_next_pick(host, chooser, count));
    /* Each member comes after the one before, and leaves enough for the rest. */
    for (size_t next = 0; qs_size(&positions) < size; next++) {
        next += qs_next_pick(host, chooser, count - next - (size - qs_size(&positions)) + 1);
        qs_add(host, &positions, next);
    }
    return positions;
}

bool qs_advance_picks(struct qs_chooser *chooser)
{
    for (; chooser->wheels > 0; chooser->wheels--)
        if (++chooser->wheel[chooser->wheels - 1].value < chooser->wheel[chooser->wheels - 1].limit)
            return true;
    return false;
}
