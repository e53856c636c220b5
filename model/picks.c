/* The picks of a rule of interface 2. Each either turns the odometer, or takes the next given argument and
 * tests that it is among those that could be picked. */
#include "model/picks.h"
#include "model/actions.h"
#include "model/calls.h"
#include "model/odometer.h"
#include "model/transaction.h"
#include "model/value.h"
#include "model/wellformed.h"

#include <string.h>

static const char not_offered[] = "an argument is not one that the rule can pick here";

/* Adds an argument, and returns its value. That is zero unless it is given. */
static void *begin_pick(qs_host *host, qs_type type, const qs_record *shape)
{
    qs_transaction *run = host->transaction;
    if (!run || !run->end)
        qs_blame(host, "picks outside a rule or `start` of interface 2");
    const qs_field field = {"", 0, type, QS_IS_DECLARED, shape};
    void *value = qs_pool_take(host->pool, qs_field_size(&field));
    qs_arguments_add(host, &run->arguments, (qs_argument){field, value});
    run->is_given = run->source && run->source->next(run->source, host, &field, value);
    if (run->source && !run->is_given) {
        if (!host->offers)
            qs_end_transaction(host, "it is given too few arguments, or one of another type");
        memset(value, 0, qs_field_size(&field));
    }
    return value;
}

static bool is_given(const qs_host *host)
{
    return host->transaction->is_given;
}

static size_t turn(qs_host *host, size_t limit)
{
    if (limit == 0)
        qs_end_transaction(host, "there is nothing to pick");
    return qs_next_pick(host, host->offers, limit);
}

/* It also picks an actor or a node, since the refs of each kind are consecutive numbers. */
static qs_int pick_in_range(qs_host *host, const qs_record *shape, qs_int least, qs_int most)
{
    qs_int *value = begin_pick(host, QS_NESTED, shape);
    const uint64_t span = (uint64_t)most - (uint64_t)least;
    if (!is_given(host))
        *value = (qs_int)((uint64_t)least + turn(host, most < least ? 0 : span + (span < UINT64_MAX)));
    else if (*value < least || *value > most)
        qs_end_transaction(host, not_offered);
    return *value;
}

qs_int qs_pick_int(qs_host *host, qs_int least, qs_int most)
{
    return pick_in_range(host, &qs_int_shape, least, most);
}

bool qs_pick_bool(qs_host *host)
{
    return pick_in_range(host, &qs_bool_shape, 0, 1);
}

qs_int qs_pick_enum(qs_host *host, const qs_record *shape)
{
    if (!qs_is_bare(shape) || shape->fields->type != QS_ENUM)
        qs_blame(host, "gives QS_PICK_ENUM a type that is no QS_ENUMERATION");
    return pick_in_range(host, shape, 0, qs_enum_count(shape->fields) - 1);
}

qs_ref qs_pick_actor(qs_host *host)
{
    const qs_int first = (qs_int)qs_actor_ref(0);
    return (qs_ref)pick_in_range(host, &qs_ref_shape, first, first + (qs_int)qs_actor_count(host) - 1);
}

qs_ref qs_pick_node(qs_host *host)
{
    const qs_int first = (qs_int)qs_node_ref(0);
    return (qs_ref)pick_in_range(host, &qs_ref_shape, first, first + (qs_int)qs_node_count(host) - 1);
}

static void require_elements_of(const qs_host *host, const qs_record *shape, const qs_map *from)
{
    if (qs_stride_of(from) && qs_stride_of(from) != shape->size)
        qs_blame(host, "picks from a map as if it were a set; pick from its QS_KEYS");
}

const void *qs_pick_element(qs_host *host, const qs_record *shape, const qs_map *from,
                            const void *for_its_type)
{
    (void)for_its_type;
    void *value = begin_pick(host, QS_NESTED, shape);
    require_elements_of(host, shape, from);
    if (is_given(host)) {
        if (!qs_copies_of(from, shape, value))
            qs_end_transaction(host, not_offered);
        return qs_record_clone(host, shape, value);
    }
    const size_t position = turn(host, from->count);
    const void *element = qs_entry_at(from, shape, position);
    const qs_map earlier = {from->entries,
                            host->offers->choosing == QS_CHOOSE_AT_RANDOM ? 0 : (uint32_t)position};
    if (qs_copies_of(&earlier, shape, element))
        qs_end_transaction(host, "an equal element has been picked before");
    /* The rule may go on to change the element in place. */
    memcpy(value, qs_record_clone(host, shape, element), shape->size);
    return element;
}

static qs_map pick_some(qs_host *host, qs_type type, const qs_record *shape, const qs_map *from, qs_int least,
                        qs_int most)
{
    qs_map *subset = begin_pick(host, type, shape);
    require_elements_of(host, shape, from);
    if (is_given(host)) {
        bool is_offered = subset->count >= least && subset->count <= most;
        for (size_t at = 0; at < subset->count; at++)
            is_offered = is_offered && qs_copies_of(from, shape, qs_entry_at(subset, shape, at));
        if (!is_offered)
            qs_end_transaction(host, not_offered);
        return *subset;
    }
    const qs_set positions = qs_next_subset(host, host->offers, from->count, least, most);
    if (host->offers->is_void)
        qs_end_transaction(host, "there is nothing to pick");
    if (positions.count)
        *subset = qs_map_with_room(host, shape->size, positions.count);
    QS_MEMBERS(position, &positions)
        memcpy(qs_entry_at(subset, shape, subset->count++), qs_entry_at(from, shape, position), shape->size);
    return *subset;
}

qs_map qs_pick_elements(qs_host *host, const qs_record *shape, const qs_map *from, qs_type kind, qs_int least,
                        qs_int most, const void *for_its_type)
{
    (void)for_its_type;
    if (kind != QS_SET_OF_VALUES)
        qs_blame(host, "gives QS_PICK_SUBSET a sequence or a bag, and it needs a set");
    return pick_some(host, kind, shape, from, least, most);
}

qs_ref qs_pick_ref_argument(qs_host *host, const qs_set *from)
{
    return *(const qs_ref *)qs_pick_element(host, &qs_ref_shape, from, NULL);
}

qs_set qs_pick_set_argument(qs_host *host, const qs_set *from, qs_int least, qs_int most)
{
    return pick_some(host, QS_SET, &qs_ref_shape, from, least, most);
}
