/* Going through every way in which some code can pick. The code is run again and again, and its picks turn
 * like the wheels of an odometer. */
#ifndef QS_MODEL_ODOMETER_H
#define QS_MODEL_ODOMETER_H

#include "model/firing.h"

enum { QS_MAX_PICKS = 256, QS_MAX_CHOICES = 1 << 20 };

struct qs_chooser {
    qs_choosing choosing;
    uint64_t *random;
    size_t runs;
    size_t used, wheels; /* picks made in this run; picks whose value is fixed */
    bool is_void;        /* a pick of this run had nothing to pick from */
    bool picks_numbers;
    struct {
        size_t value, limit;
    } wheel[QS_MAX_PICKS];
};

void qs_odometer_init(struct qs_chooser *chooser, qs_choosing choosing, uint64_t *random);
/* Call it before each run. It gives up if the host's rule has had too many. */
void qs_begin_picks(const qs_host *host, struct qs_chooser *chooser);
/* The next pick of this run, from 0 to below `limit`. */
size_t qs_next_pick(const qs_host *host, struct qs_chooser *chooser, size_t limit);
/* The positions of a subset of `count` things, in rising order. */
qs_set qs_next_subset(qs_host *host, struct qs_chooser *chooser, size_t count, qs_int least, qs_int most);
/* Moves on to the next run, and is false if there is none. */
bool qs_advance_picks(struct qs_chooser *chooser);

#endif
