/* A renaming of plain values, for testing that rules and properties cannot tell names apart. Unlike
 * explorer/state/rename.h it is slow, has no limit on numbers, and can be undone. */
#ifndef QS_EXPLORER_STATE_MAPPING_H
#define QS_EXPLORER_STATE_MAPPING_H

#include "explorer/state/thread.h"
#include "model/value.h"

/* Starts as {0}, which changes nothing. A token that has no pair follows its creator. */
typedef struct qs_mapping {
    qs_map pairs; /* of qs_name_pair */
} qs_mapping;

typedef struct qs_name_pair {
    qs_ref old, new;
} qs_name_pair;

void qs_map_name(qs_thread *thread, qs_mapping *mapping, qs_ref old, qs_ref new);
qs_mapping qs_inverse_mapping(qs_thread *thread, const qs_mapping *mapping);

/* A qs_renamer, whose context is a qs_mapping. */
qs_ref qs_mapped(void *mapping, qs_ref ref);

/* Adds each ref that the record has, keys included. */
void qs_add_mentions(qs_host *host, const qs_record *shape, const void *record, qs_set *refs);

/* The first QS_SERIAL field of a process's state, or NULL. */
qs_int *qs_serial_in(const qs_record *shape, const void *state);

/* count!, or UINT32_MAX if that is larger. */
uint64_t qs_permutation_count(size_t count);
/* Puts the refs in one of their orders, which it draws from `*index`. What is left of that is for the next
 * call.
 */
void qs_permute(qs_ref *refs, size_t count, uint64_t *index);

/* Maps the first `count` actors, or objects, to one of their orders. `first` is a0 or o0. */
void qs_map_permutation(qs_thread *thread, qs_mapping *mapping, qs_ref first, size_t count, uint64_t *index);

#endif
