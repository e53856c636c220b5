/* Each name gets a signature, which is a hash of how the state uses it, and which no renaming changes. Names
 * are sorted by signature. Where those tie, every order is tried, and the
 * result with the least fingerprint wins. */
#include "explorer/state/canonical.h"
#include "explorer/state/rename.h"
#include "model/random.h"

#include <string.h>

enum { MOST_ORDERS = 720 };

/* Names that share out the indexes from `first_index` up. */
typedef struct group {
    uint16_t start, count; /* in `order` */
    uint8_t first_index;
} group;

typedef struct name_list {
    uint64_t signatures[QS_NAMES];
    uint32_t objects;
    uint16_t tokens[QS_MAX_PROCESSES], held[QS_MAX_PROCESSES]; /* a bit for each number */

    uint8_t order[QS_NAMES];
    group kinds[2 + QS_MAX_PROCESSES], ties[QS_NAMES / 2];
    unsigned ordered_count, kind_count, tie_count;
    qs_renaming renaming;
} name_list;

static inline void count_mentions(name_list *names, const qs_profile *profile, uint64_t context)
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
static bool find_signatures(qs_thread *thread, const qs_vector *vector, name_list *names)
{
    const qs_layout *layout = thread->layout;
    memset(names->signatures + QS_FIRST_ACTOR_NAME, 0, QS_MAX_CHECKED_ACTORS * sizeof *names->signatures);
    memset(names->tokens, 0, sizeof names->tokens);
    memset(names->held, 0, sizeof names->held);
    const qs_profile *commons = qs_profile_of(thread, vector->at[QS_COMMONS_SLOT]);
    names->objects = 0;
    for (size_t at = 0; at < commons->count; at++)
        if (commons->mentions[at].name < QS_FIRST_ACTOR_NAME)
            names->signatures[QS_FIRST_OBJECT_NAME + names->objects++] = 0;
    count_mentions(names, commons, 0);
    bool has_nameless = commons->has_nameless;
    for (unsigned position = 0; position < layout->processes; position++) {
        const qs_id *slots = vector->at + qs_slot_of(layout, position);
        uint64_t context = 0;
        for (unsigned at = 0; at < layout->stride; at++) {
            context = (context + 1) * 0xd6e8feb86659fd93U;
            if (!slots[at])
                continue;
            const qs_profile *profile = qs_profile_of(thread, slots[at]);
            context += profile->outline;
            has_nameless |= profile->has_nameless;
            count_mentions(names, profile, context);
        }
    }
    return !has_nameless;
}

/* Indexes the names in `present` by their old order, and notes them if they are free to be swapped. */
static inline unsigned add_kind(name_list *names, unsigned first_name, uint32_t present, unsigned first_index,
                                bool is_symmetric)
{
    group kind = {(uint16_t)names->ordered_count, 0, (uint8_t)first_index};
    for (; present; present &= present - 1) {
        const unsigned name = first_name + (unsigned)__builtin_ctz(present);
        names->renaming.index[name] = (uint8_t)(first_index + kind.count++);
        names->order[names->ordered_count++] = (uint8_t)name;
    }
    if (is_symmetric && kind.count > 1)
        names->kinds[names->kind_count++] = kind;
    return first_index + kind.count;
}

static uint32_t first_bits(unsigned count)
{
    return (uint32_t)(((uint64_t)1 << count) - 1);
}

static bool list_names(qs_thread *thread, const qs_vector *vector, name_list *names)
{
    const qs_layout *layout = thread->layout;
    if (!find_signatures(thread, vector, names)) {
        thread->missed_canonical_form = true;
        return false;
    }
    /* A name of something that is not yet created stays as it is. */
    for (unsigned name = 0; name < QS_FIRST_TOKEN_NAME; name++)
        names->renaming.index[name] = (uint8_t)qs_index_of_name(name);
    names->ordered_count = names->kind_count = names->tie_count = 0;
    const unsigned actors = qs_position_in(qs_summary(thread, vector->at[QS_COMMONS_SLOT]));
    add_kind(names, QS_FIRST_ACTOR_NAME, first_bits(actors), 0, layout->form.symmetries & QS_IN_ACTORS);
    add_kind(names, QS_FIRST_OBJECT_NAME, first_bits(names->objects), 0,
             layout->form.symmetries & QS_IN_OBJECTS);
    const bool merges = layout->form.merges_stale_tokens, renames = qs_renames_tokens(layout);
    for (unsigned creator = 0; creator < layout->processes; creator++) {
        const unsigned first = qs_first_token_name(creator);
        const uint32_t distinct = merges ? names->held[creator] : renames ? names->tokens[creator] : 0;
        for (uint32_t rest = names->tokens[creator] & ~distinct; rest; rest &= rest - 1)
            names->renaming.index[first + (unsigned)__builtin_ctz(rest)] =
                merges ? 0 : (uint8_t)__builtin_ctz(rest);
        names->renaming.serial[creator] =
            (uint8_t)add_kind(names, first, distinct, merges, layout->form.symmetries & QS_IN_TOKENS);
    }
    return true;
}

static void index_group(name_list *names, group members)
{
    for (unsigned at = 0; at < members.count; at++)
        names->renaming.index[names->order[members.start + at]] = (uint8_t)(members.first_index + at);
}

static void sort_kind(name_list *names, group kind)
{
    uint8_t *order = names->order + kind.start;
    for (unsigned next = 1; next < kind.count; next++) {
        const uint8_t name = order[next];
        unsigned at = next;
        for (; at > 0 && names->signatures[name] < names->signatures[order[at - 1]]; at--)
            order[at] = order[at - 1];
        order[at] = name;
    }
    index_group(names, kind);
    for (unsigned start = 0, end; start < kind.count; start = end) {
        for (end = start + 1;
             end < kind.count && names->signatures[order[end]] == names->signatures[order[start]];)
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
static bool next_order(name_list *names, group tie)
{
    uint8_t *order = names->order + tie.start;
    unsigned falling = tie.count - 1U;
    while (falling > 0 && order[falling - 1] > order[falling])
        falling--;
    for (unsigned low = falling, high = tie.count - 1U; low < high; low++, high--)
        swap(&order[low], &order[high]);
    if (falling > 0) {
        unsigned greater = falling;
        while (order[greater] < order[falling - 1])
            greater++;
        swap(&order[falling - 1], &order[greater]);
    }
    index_group(names, tie);
    return falling > 0;
}

/* Whether all orders of the tie give `result`: they do if each swap of neighbours does. */
static bool are_interchangeable(qs_thread *thread, const qs_vector *vector, name_list *names, group tie,
                                const qs_vector *result)
{
    const uint8_t *order = names->order + tie.start;
    for (unsigned at = 1; at < tie.count; at++) {
        uint8_t *left = &names->renaming.index[order[at - 1]], *right = &names->renaming.index[order[at]];
        qs_vector swapped;
        swap(left, right);
        qs_rename(thread, vector, &names->renaming, &swapped);
        swap(left, right);
        if (memcmp(swapped.at, result->at, thread->layout->slots * sizeof(qs_id)) != 0)
            return false;
    }
    return true;
}

static void break_ties(qs_thread *thread, const qs_vector *vector, name_list *names, qs_vector *best)
{
    unsigned real_ties = 0;
    for (unsigned at = 0; at < names->tie_count; at++)
        if (!are_interchangeable(thread, vector, names, names->ties[at], best))
            names->ties[real_ties++] = names->ties[at];
    uint64_t least = real_ties ? qs_vector_fingerprint(thread, best) : 0;
    for (unsigned tried = 1;; tried++) {
        unsigned turned = 0;
        while (turned < real_ties && !next_order(names, names->ties[turned]))
            turned++;
        if (turned == real_ties)
            return;
        if (tried == MOST_ORDERS) {
            thread->missed_canonical_form = true;
            return;
        }
        qs_vector candidate = {{0}};
        qs_rename(thread, vector, &names->renaming, &candidate);
        const uint64_t fingerprint = qs_vector_fingerprint(thread, &candidate);
        if (fingerprint < least) {
            least = fingerprint;
            *best = candidate;
        }
    }
}

void qs_canonicalise(qs_thread *thread, qs_vector *vector)
{
    name_list names;
    if (!list_names(thread, vector, &names))
        return;
    for (unsigned at = 0; at < names.kind_count; at++)
        sort_kind(&names, names.kinds[at]);
    const qs_vector original = *vector;
    qs_rename(thread, &original, &names.renaming, vector);
    if (names.tie_count)
        break_ties(thread, &original, &names, vector);
}

void qs_shuffle_names(qs_thread *thread, qs_vector *vector, uint64_t seed)
{
    name_list names;
    if (!list_names(thread, vector, &names))
        return;
    for (const group *kind = names.kinds; kind < names.kinds + names.kind_count; kind++) {
        uint8_t *order = names.order + kind->start;
        for (unsigned at = 1; at < kind->count; at++)
            swap(&order[at], &order[qs_mix(seed++) % (at + 1)]);
        index_group(&names, *kind);
    }
    const qs_vector original = *vector;
    qs_rename(thread, &original, &names.renaming, vector);
}
