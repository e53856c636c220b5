/* Names are sorted by signatures, which no renaming changes. Where those tie, every order is tried, and the
 * result with the least fingerprint wins. */
#include "explorer/symmetry.h"
#include "explorer/rename.h"
#include "model/random.h"

#include <string.h>

enum { MOST_ORDERS = 720 };

/* Names that share out the indexes from `first_index` up. */
typedef struct group {
    uint16_t start, count; /* in `lineup` */
    uint8_t first_index;
} group;

typedef struct census {
    uint64_t signatures[QS_NAMES];
    uint32_t objects;
    uint16_t tokens[QS_MAX_PROCESSES], held[QS_MAX_PROCESSES]; /* a bit for each number */

    uint8_t lineup[QS_NAMES];
    group kinds[2 + QS_MAX_PROCESSES], ties[QS_NAMES / 2];
    unsigned lined_up, kind_count, tie_count;
    qs_renaming renaming;
} census;

static inline void count_mentions(census *names, const qs_profile *profile, uint64_t context)
{
    for (const qs_mention *mention = profile->mentions; mention < profile->mentions + profile->count;
         mention++) {
        const unsigned name = mention->name;
        const uint64_t share = (context ^ mention->role) * 0x9e3779b97f4a7c15U;
        if (name >= QS_FIRST_TOKEN_NAME) {
            const unsigned creator = (name - QS_FIRST_TOKEN_NAME) / QS_NAMES_OF_A_KIND,
                           number = qs_index_of_name(name);
            if (!(names->tokens[creator] & QS_BIT(number)))
                names->signatures[name] = 0;
            names->tokens[creator] |= (uint16_t)QS_BIT(number);
            names->held[creator] |= (uint16_t)(mention->is_held << number);
        }
        names->signatures[name] += share ^ share >> 32;
    }
}

/* False if a token is nameless. */
static bool sign(qs_worker *worker, const qs_vector *vector, census *names)
{
    const qs_space *space = worker->space;
    memset(names->signatures + QS_FIRST_ACTOR_NAME, 0, QS_MAX_CHECKED_ACTORS * sizeof *names->signatures);
    memset(names->tokens, 0, sizeof names->tokens);
    memset(names->held, 0, sizeof names->held);
    const qs_profile *commons = qs_profile_of(worker, vector->at[QS_COMMONS_SLOT]);
    names->objects = 0;
    for (size_t at = 0; at < commons->count; at++)
        if (commons->mentions[at].name < QS_FIRST_ACTOR_NAME)
            names->signatures[QS_FIRST_OBJECT_NAME + names->objects++] = 0;
    count_mentions(names, commons, 0);
    bool has_nameless = commons->has_nameless;
    for (unsigned position = 0; position < space->processes; position++) {
        const qs_id *slots = vector->at + qs_slot_of(space, position);
        uint64_t context = 0;
        for (unsigned at = 0; at < space->stride; at++) {
            context = (context + 1) * 0xd6e8feb86659fd93U;
            if (!slots[at])
                continue;
            const qs_profile *profile = qs_profile_of(worker, slots[at]);
            context += profile->outline;
            has_nameless |= profile->has_nameless;
            count_mentions(names, profile, context);
        }
    }
    return !has_nameless;
}

/* Indexes the names in `present` by their old order, and notes them if they are free to be swapped. */
static inline unsigned add_kind(census *names, unsigned first_name, uint32_t present, unsigned first_index,
                                bool is_symmetric)
{
    group kind = {(uint16_t)names->lined_up, 0, (uint8_t)first_index};
    for (; present; present &= present - 1) {
        const unsigned name = first_name + (unsigned)__builtin_ctz(present);
        names->renaming.index[name] = (uint8_t)(first_index + kind.count++);
        names->lineup[names->lined_up++] = (uint8_t)name;
    }
    if (is_symmetric && kind.count > 1)
        names->kinds[names->kind_count++] = kind;
    return first_index + kind.count;
}

static uint32_t first_bits(unsigned count)
{
    return (uint32_t)(((uint64_t)1 << count) - 1);
}

static bool take_census(qs_worker *worker, const qs_vector *vector, census *names)
{
    const qs_space *space = worker->space;
    if (!sign(worker, vector, names)) {
        worker->gave_up_on_names = true;
        return false;
    }
    names->lined_up = names->kind_count = names->tie_count = 0;
    const unsigned actors = qs_position_in(qs_summary(worker, vector->at[QS_COMMONS_SLOT]));
    add_kind(names, QS_FIRST_ACTOR_NAME, first_bits(actors), 0, space->symmetries & QS_IN_ACTORS);
    add_kind(names, QS_FIRST_OBJECT_NAME, first_bits(names->objects), 0, space->symmetries & QS_IN_OBJECTS);
    const bool merges = space->merges_stale_tokens, renames = qs_renames_tokens(space);
    for (unsigned creator = 0; creator < space->processes; creator++) {
        const unsigned first = qs_first_token_name(creator);
        const uint32_t distinct = merges ? names->held[creator] : renames ? names->tokens[creator] : 0;
        for (uint32_t rest = names->tokens[creator] & ~distinct; rest; rest &= rest - 1)
            names->renaming.index[first + (unsigned)__builtin_ctz(rest)] =
                merges ? 0 : (uint8_t)__builtin_ctz(rest);
        names->renaming.serial[creator] =
            (uint8_t)add_kind(names, first, distinct, merges, space->symmetries & QS_IN_TOKENS);
    }
    return true;
}

static void index_group(census *names, group members)
{
    for (unsigned at = 0; at < members.count; at++)
        names->renaming.index[names->lineup[members.start + at]] = (uint8_t)(members.first_index + at);
}

static void sort_kind(census *names, group kind)
{
    uint8_t *lineup = names->lineup + kind.start;
    for (unsigned next = 1; next < kind.count; next++) {
        const uint8_t name = lineup[next];
        unsigned at = next;
        for (; at > 0 && names->signatures[name] < names->signatures[lineup[at - 1]]; at--)
            lineup[at] = lineup[at - 1];
        lineup[at] = name;
    }
    index_group(names, kind);
    for (unsigned start = 0, end; start < kind.count; start = end) {
        for (end = start + 1;
             end < kind.count && names->signatures[lineup[end]] == names->signatures[lineup[start]];)
            end++;
        if (end - start > 1)
            names->ties[names->tie_count++] = (group){(uint16_t)(kind.start + start), (uint16_t)(end - start),
                                                      (uint8_t)(kind.first_index + start)};
    }
}

static void swap(uint8_t *left, uint8_t *right)
{
    const uint8_t kept = *left;
    *left = *right;
    *right = kept;
}

/* Moves a tie to its next order. After the last it returns to the first, which is rising, and is false. */
static bool next_order(census *names, group tie)
{
    uint8_t *lineup = names->lineup + tie.start;
    unsigned falling = tie.count - 1U;
    while (falling > 0 && lineup[falling - 1] > lineup[falling])
        falling--;
    for (unsigned low = falling, high = tie.count - 1U; low < high; low++, high--)
        swap(&lineup[low], &lineup[high]);
    if (falling > 0) {
        unsigned greater = falling;
        while (lineup[greater] < lineup[falling - 1])
            greater++;
        swap(&lineup[falling - 1], &lineup[greater]);
    }
    index_group(names, tie);
    return falling > 0;
}

/* Whether all orders of the tie give `result`: they do if each swap of neighbours does. */
static bool are_twins(qs_worker *worker, const qs_vector *vector, census *names, group tie,
                      const qs_vector *result)
{
    const uint8_t *lineup = names->lineup + tie.start;
    for (unsigned at = 1; at < tie.count; at++) {
        uint8_t *left = &names->renaming.index[lineup[at - 1]], *right = &names->renaming.index[lineup[at]];
        qs_vector swapped;
        swap(left, right);
        qs_rename(worker, vector, &names->renaming, &swapped);
        swap(left, right);
        if (memcmp(swapped.at, result->at, worker->space->slots * sizeof(qs_id)) != 0)
            return false;
    }
    return true;
}

static void break_ties(qs_worker *worker, const qs_vector *vector, census *names, qs_vector *best)
{
    unsigned real_ties = 0;
    for (unsigned at = 0; at < names->tie_count; at++)
        if (!are_twins(worker, vector, names, names->ties[at], best))
            names->ties[real_ties++] = names->ties[at];
    uint64_t least = real_ties ? qs_vector_fingerprint(worker, best) : 0;
    for (unsigned tried = 1;; tried++) {
        unsigned turned = 0;
        while (turned < real_ties && !next_order(names, names->ties[turned]))
            turned++;
        if (turned == real_ties)
            return;
        if (tried == MOST_ORDERS) {
            worker->gave_up_on_names = true;
            return;
        }
        qs_vector candidate = {{0}};
        qs_rename(worker, vector, &names->renaming, &candidate);
        const uint64_t fingerprint = qs_vector_fingerprint(worker, &candidate);
        if (fingerprint < least) {
            least = fingerprint;
            *best = candidate;
        }
    }
}

void qs_canonicalise(qs_worker *worker, qs_vector *vector)
{
    census names;
    if (!qs_renames(worker->space) || !take_census(worker, vector, &names))
        return;
    for (unsigned at = 0; at < names.kind_count; at++)
        sort_kind(&names, names.kinds[at]);
    const qs_vector original = *vector;
    qs_rename(worker, &original, &names.renaming, vector);
    if (names.tie_count)
        break_ties(worker, &original, &names, vector);
}

void qs_shuffle_names(qs_worker *worker, qs_vector *vector, uint64_t seed)
{
    census names;
    if (!take_census(worker, vector, &names))
        return;
    for (const group *kind = names.kinds; kind < names.kinds + names.kind_count; kind++) {
        uint8_t *lineup = names.lineup + kind->start;
        for (unsigned at = 1; at < kind->count; at++)
            swap(&lineup[at], &lineup[qs_mix(seed++) % (at + 1)]);
        index_group(&names, *kind);
    }
    const qs_vector original = *vector;
    qs_rename(worker, &original, &names.renaming, vector);
}
