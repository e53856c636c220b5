/* The states and messages of a whole protocol, by their shapes. In interface 1 a value's maps each have their
 * own memory. In interface 2 a value is one block, which is replaced whole. */
#ifndef QS_RUNTIME_HOST_VALUES_H
#define QS_RUNTIME_HOST_VALUES_H

#include "runtime/core/core.h"

struct qs_record;

typedef struct qs_rt_value {
    void *record; /* NULL while it is all zeros and has not been needed */
    size_t bytes;
} qs_rt_value;

/* A zeroed value. */
qs_rt_value qs_rt_new_value(qs_rt_context *host, const struct qs_record *shape);
void qs_rt_free_value(qs_rt_context *host, const struct qs_record *shape, qs_rt_value *value);

/* For interface 2: the bytes of a deep copy, and such a copy in a block of that size. */
size_t qs_rt_deep_size(const struct qs_record *shape, const void *record);
void *qs_rt_deep_copy(const struct qs_record *shape, const void *record, void *block);

/* Where a whole protocol's process keeps its state. */
typedef struct qs_rt_process {
    qs_rt_value state;
    qs_set held; /* the other actors that it has spawned or been sent, and has not dropped */
    bool is_settled;
} qs_rt_process;

static inline qs_rt_process *qs_rt_process_of(const qs_rt_actor *actor)
{
    return (qs_rt_process *)&actor->rules;
}

static inline bool qs_rt_is_whole(const qs_rt_runtime *runtime)
{
    return runtime->own && runtime->own->base == QS_RT_GCS;
}

const struct qs_record *qs_rt_shape_of(const qs_rt_context *host, const qs_rt_actor *process);
/* The rules' state of an actor or the service, under any collector. */
void *qs_rt_rule_state(qs_rt_context *host, qs_rt_actor *process) __attribute__((returns_nonnull));

#endif
