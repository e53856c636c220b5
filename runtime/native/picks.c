/* Picks for a user's rules. In a rule that stands for an act, the picks of refs are answered by what the
 * program did: the first by its receiver or what it drops, and the rest by the actors in its message. */
#include "runtime/native.h"

#include "model/actions.h"
#include "model/value.h"
#include "runtime/host/attempt.h"
#include "runtime/host/record.h"

#include <string.h>

static const char not_offered[] = "an argument is not one that the rule can pick here";

static void note_pick(qs_host *host, qs_type type, const qs_record *shape, const void *value)
{
    if (host->attempt.end && host->runtime->options.record)
        qs_rt_record_pick(host, &(qs_field){"", 0, type, QS_IS_DECLARED, shape}, value);
}

static void require_picking(const qs_host *host)
{
    if (!host->attempt.copies_on_write)
        qs_rt_blame(host, "picks outside a `choose`, and is written for interface 1");
}

static qs_int pick_in_range(qs_host *host, const qs_record *shape, qs_int least, qs_int most)
{
    require_picking(host);
    if (host->attempt.script)
        return *(const qs_int *)*host->attempt.script++;
    const uint64_t span = (uint64_t)most - (uint64_t)least;
    const qs_int value =
        (qs_int)((uint64_t)least + qs_rt_next_pick(host, most < least ? 0 : span + (span < UINT64_MAX)));
    note_pick(host, QS_NESTED, shape, &value);
    return value;
}

qs_int qs_pick_int(qs_host *host, qs_int least, qs_int most)
{
    return pick_in_range(host, &qs_int_shape, least, most);
}

size_t qs_pick_below(qs_host *host, size_t limit)
{
    return (size_t)qs_pick_int(host, 0, (qs_int)limit - 1);
}

bool qs_pick_bool(qs_host *host)
{
    return pick_in_range(host, &qs_bool_shape, 0, 1);
}

qs_int qs_pick_enum(qs_host *host, const qs_record *shape)
{
    return pick_in_range(host, shape, 0, qs_enum_count(shape->fields) - 1);
}

static bool is_given(const qs_host *host, const qs_record *shape)
{
    const qs_rt_attempt *attempt = &host->attempt;
    return shape == &qs_ref_shape && attempt->given.x && (!attempt->refs_given || attempt->given.set);
}

static qs_ref next_given(qs_host *host)
{
    qs_rt_attempt *attempt = &host->attempt;
    const size_t at = attempt->refs_given++;
    if (!at && attempt->is_set_given)
        attempt->refs_given += attempt->given.set->count;
    if (at && at > attempt->given.set->count)
        qs_rt_disable(host, "it picks more actors than the program's message has");
    return at ? qs_key_at(attempt->given.set, sizeof(qs_ref), at - 1) : attempt->given.x;
}

/* A sequence of refs has no order to search by. */
static bool offers(const qs_map *from, qs_ref ref, bool is_set)
{
    return is_set ? qs_has(from, ref) : qs_copies_of(from, &qs_ref_shape, &ref) > 0;
}

static const void *pick_one(qs_host *host, const qs_record *shape, const qs_map *from, bool is_set)
{
    require_picking(host);
    if (host->attempt.script)
        return *host->attempt.script++;
    const void *element;
    if (is_given(host, shape)) {
        qs_ref *given = qs_rt_scratch(host, sizeof *given);
        if (!offers(from, *given = next_given(host), is_set))
            qs_rt_disable(host, not_offered);
        element = given;
    } else {
        const size_t at = qs_rt_next_pick(host, qs_size(from));
        element = host->attempt.is_void ? memset(qs_rt_scratch(host, shape->size), 0, shape->size)
                                        : qs_entry_at(from, shape, at);
    }
    note_pick(host, QS_NESTED, shape, element);
    return element;
}

const void *qs_pick_element(qs_host *host, const qs_record *shape, const qs_map *from,
                            const void *for_its_type)
{
    (void)for_its_type;
    return pick_one(host, shape, from, false);
}

qs_ref qs_pick(qs_host *host, const qs_set *from)
{
    return *(const qs_ref *)pick_one(host, &qs_ref_shape, from, true);
}

/* Each element is first taken, and then left out, so the largest subsets come first. */
static qs_map any_subset(qs_host *host, const qs_record *shape, const qs_map *from, qs_int least, qs_int most)
{
    qs_map subset = {qs_rt_scratch(host, qs_size(from) * shape->size), 0, from->bytes == QS_NATIVE_SORTED};
    for (size_t at = 0; at < from->count && subset.count < most; at++)
        if (subset.count + (qs_int)(from->count - at) <= least || qs_rt_next_pick(host, 2) == 0)
            memcpy(qs_entry_at(&subset, shape, subset.count++), qs_entry_at(from, shape, at), shape->size);
    if (subset.count < least)
        qs_rt_next_pick(host, 0);
    return subset.count ? subset : (qs_map){0};
}

static qs_map pick_some(qs_host *host, qs_type type, const qs_record *shape, const qs_map *from, qs_int least,
                        qs_int most)
{
    require_picking(host);
    qs_rt_attempt *attempt = &host->attempt;
    if (attempt->script)
        return *(const qs_map *)*attempt->script++;
    qs_map subset;
    if (is_given(host, shape) && attempt->given.set && attempt->refs_given <= 1 && !attempt->is_set_given) {
        subset = qs_map_copy(host, attempt->given.set, sizeof(qs_ref));
        attempt->is_set_given = true;
        /* If the receiver is picked later, these are counted then. */
        attempt->refs_given += attempt->refs_given ? subset.count : 0;
        if (subset.count < least || subset.count > most)
            qs_rt_disable(host, "the program's message has more actors, or fewer, than the rule picks");
        if (!qs_subset(&subset, from))
            qs_rt_disable(host, not_offered);
    } else {
        subset = any_subset(host, shape, from, least, most);
    }
    note_pick(host, type, shape, &subset);
    return subset;
}

qs_set qs_pick_subset(qs_host *host, const qs_set *from, qs_int least, qs_int most)
{
    return pick_some(host, QS_SET, &qs_ref_shape, from, least, most);
}

qs_map qs_pick_elements(qs_host *host, const qs_record *shape, const qs_map *from, qs_type kind, qs_int least,
                        qs_int most, const void *for_its_type)
{
    (void)for_its_type;
    return pick_some(host, kind, shape, from, least, most);
}

bool qs_any_will_do(const qs_host *host)
{
    (void)host;
    return true;
}

/* An act's own argument may be picked so, and then be guarded. */
qs_ref qs_pick_actor(qs_host *host)
{
    if (host->attempt.script)
        return *(const qs_ref *)*host->attempt.script++;
    if (!is_given(host, &qs_ref_shape))
        qs_rt_blame(host, "picks among all actors, which a real actor cannot see");
    const qs_ref given = next_given(host);
    note_pick(host, QS_NESTED, &qs_ref_shape, &given);
    return given;
}

qs_ref qs_pick_node(qs_host *host)
{
    return qs_rt_next_pick(host, 0);
}
