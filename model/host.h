/* All that a rule may use. The same rule source compiles against two hosts: the reference host, which is the
 * default, and the runtime's native host, which defines QS_HOST_PROVIDED and the same names beforehand.
 * model/reference.h and model/marks.h document each name. This file adds what is written once on top of
 * either host.
 *
 * A rule is its guard, then QS_EFFECT, then its effect:
 *   1. The guard changes nothing.
 *   2. The rule reads only its process's state, its arguments or message, and the host.
 *   3. It clears every temporary set that it fills, and clears an entry's inner sets before erasing it.
 *   4. It never adds to or removes from a map while it iterates over that map. Iteration is by rising key in
 *      the reference host, and in any order in the native one. */
#ifndef QS_MODEL_HOST_H
#define QS_MODEL_HOST_H

#ifndef QS_HOST_PROVIDED
#include "model/marks.h"
#include "model/reference.h"
#endif

/* An entry of a map from addresses to counts, in which 0 is the same as no entry. */
typedef struct qs_count {
    qs_ref key;
    qs_int count;
} qs_count;

static inline qs_int qs_count_of(const qs_map *counts, qs_ref key)
{
    const qs_count *entry = QS_GET(qs_count, counts, key);
    return entry ? entry->count : 0;
}

/* Returns the new count. */
static inline __attribute__((always_inline)) qs_int qs_count_add(qs_host *host, qs_map *counts, qs_ref key,
                                                                 qs_int amount)
{
    qs_count *entry = QS_PUT(host, qs_count, counts, key);
    const qs_int sum = entry->count += amount;
    if (sum == 0)
        QS_ERASE(host, qs_count, counts, key);
    return sum;
}

static inline void qs_add_all(qs_host *host, qs_set *set, const qs_set *more)
{
    QS_MEMBERS(member, more)
        qs_add(host, set, member);
}

static inline bool qs_subset(const qs_set *part, const qs_set *whole)
{
    QS_MEMBERS(member, part)
        if (!qs_has(whole, member))
            return false;
    return true;
}

/* Moves a map out of a state or a message, and leaves it empty there. */
static inline qs_map qs_move(qs_map *map)
{
    const qs_map moved = *map;
    *map = (qs_map){0};
    return moved;
}

#endif
