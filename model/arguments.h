/* The arguments of a step of interface 2, which are the values that its rule picked. */
#ifndef QS_MODEL_ARGUMENTS_H
#define QS_MODEL_ARGUMENTS_H

#include "model/firing.h"

typedef struct qs_argument {
    qs_field field; /* at offset 0 of the value */
    void *value;
} qs_argument;

/* Starts as {0}. All that it holds comes from a host's pool. */
typedef struct qs_arguments {
    qs_argument *items;
    size_t count, bytes;
} qs_arguments;

void qs_arguments_add(qs_host *host, qs_arguments *arguments, qs_argument argument);

/* A qs_step has no member for them, so they are packed into the words of its `args.set`, which is no set of
 * names then. Like any step's, those words are copied with the step. They mean nothing to another program. */
qs_args qs_pack_arguments(qs_host *host, const qs_arguments *arguments);
qs_arguments qs_unpack_arguments(qs_host *host, const qs_args *args);

/* Where a rule gets its picks from when they are given, and not gone through. */
typedef struct qs_pick_source qs_pick_source;
struct qs_pick_source {
    /* Fills in the zeroed value, and is false if there is no further argument of this shape. */
    bool (*next)(qs_pick_source *source, qs_host *host, const qs_field *field, void *value);
    bool (*is_used_up)(qs_pick_source *source);
};

typedef struct qs_argument_source {
    qs_pick_source source;
    qs_arguments arguments;
    size_t used;
} qs_argument_source;

qs_argument_source qs_source_of(qs_host *host, const qs_args *args);

#endif
