/* Testing the values that a rule leaves against the shapes that the protocol declares. States are stored by
 * their shapes, so anything that a shape leaves out would be lost without a word. */
#ifndef QS_MODEL_WELLFORMED_H
#define QS_MODEL_WELLFORMED_H

#include "model/firing.h"

/* A map's `bytes` has the size of its entries above the logarithm of its room. 0 says nothing of either. */
enum { QS_ROOM_BITS = 6 };

static inline size_t qs_stride_of(const qs_map *map)
{
    return map->bytes >> QS_ROOM_BITS;
}

/* An empty map with room for `count` entries. */
qs_map qs_map_with_room(qs_host *host, size_t stride, size_t count);

/* Whether a ref is no name, but a plain number that a protocol keeps in one. QS_NONE is the number 0. */
static inline bool qs_is_number(qs_ref ref)
{
    return qs_sort_of(ref) == QS_SORT_NONE;
}

/* Gives up unless the message uses only the members that its kind lists. */
void qs_require_listed_members(qs_host *host, const void *message);

/* Gives up unless the arguments exist, and are among the rule's `parameters`. */
void qs_require_nameable_arguments(qs_host *host, const qs_rule *rule, const qs_args *args);

/* Gives up unless `self`, and the messages and actors that the host's rule has made, fit their shapes. It
 * looks at no more than `effort` entries of maps. Returns whether two of the maps that it saw, or one and a
 * map of `taken`, which may be NULL, have the same memory. */
bool qs_require_wellformed(qs_host *host, const void *self, const void *taken, size_t effort);

/* The same test, of one whole value. */
void qs_require_wellformed_record(qs_host *host, const qs_record *shape, const void *record);

/* Gives each actor and message that the host's rule has made its own copy of its maps. A rule that assigns
 * one map to another means a copy, since the explorer stores values. */
void qs_separate_new_maps(qs_host *host);

/* Zeroed bytes after a state, in which a write past its end shows. */
enum { QS_STATE_MARGIN = 64 };
/* Gives up unless the margin after the state is still zero. */
void qs_require_clean_margin(const qs_host *host, const qs_record *shape, const void *state);

#endif
