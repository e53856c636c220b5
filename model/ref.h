/* The reference host's names. Their numeric order is "rising id": actors, the service, objects, tokens. */
#ifndef QS_MODEL_REF_H
#define QS_MODEL_REF_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef int64_t qs_int;
typedef uint64_t qs_ref;

/* A service is a process that is no actor, such as MAC's detector. QS_SERVICE is the first, and the only one
 * in interface 1. Nodes are of this sort too. */
typedef enum qs_sort { QS_SORT_NONE, QS_SORT_ACTOR, QS_SORT_SERVICE, QS_SORT_OBJECT, QS_SORT_TOKEN } qs_sort;

enum { QS_SORT_SHIFT = 60, QS_MAX_INDEX = (1 << 28) - 1 };

#define QS_NONE ((qs_ref)0)
#define QS_SERVICE ((qs_ref)QS_SORT_SERVICE << QS_SORT_SHIFT | QS_MAX_INDEX)

static inline qs_sort qs_sort_of(qs_ref ref)
{
    return (qs_sort)(ref >> QS_SORT_SHIFT);
}

/* The 2 of a2, o2, t2 and a0.2. */
static inline size_t qs_index(qs_ref ref)
{
    return (uint32_t)ref;
}

static inline qs_ref qs_actor_ref(size_t index)
{
    return (qs_ref)QS_SORT_ACTOR << QS_SORT_SHIFT | index;
}

static inline qs_ref qs_object_ref(size_t index)
{
    return (qs_ref)QS_SORT_OBJECT << QS_SORT_SHIFT | index;
}

/* The further services and the nodes have indexes that no actor reaches. */
enum { QS_FIRST_SERVICE_INDEX = QS_MAX_INDEX - 1024, QS_FIRST_NODE_INDEX = QS_MAX_INDEX - 512 };

static inline qs_ref qs_service_ref(size_t number)
{
    return number ? (qs_ref)QS_SORT_SERVICE << QS_SORT_SHIFT | (QS_FIRST_SERVICE_INDEX + number) : QS_SERVICE;
}

static inline size_t qs_service_number(qs_ref service)
{
    return service == QS_SERVICE ? 0 : qs_index(service) - QS_FIRST_SERVICE_INDEX;
}

static inline qs_ref qs_node_ref(size_t index)
{
    return (qs_ref)QS_SORT_SERVICE << QS_SORT_SHIFT | (QS_FIRST_NODE_INDEX + index);
}

/* The 2 of n2. */
static inline size_t qs_node_index(qs_ref node)
{
    return qs_index(node) - QS_FIRST_NODE_INDEX;
}

static inline bool qs_is_node(qs_ref ref)
{
    return ref >= qs_node_ref(0) && ref < QS_SERVICE;
}

/* It is true of a node too. */
static inline bool qs_is_service(qs_ref ref)
{
    return qs_sort_of(ref) == QS_SORT_SERVICE;
}

static inline qs_ref qs_token_ref(qs_ref creator, size_t number)
{
    return (qs_ref)QS_SORT_TOKEN << QS_SORT_SHIFT | (qs_ref)qs_index(creator) << 32 | number;
}

static inline qs_ref qs_token_creator(qs_ref token)
{
    const size_t index = token >> 32 & QS_MAX_INDEX;
    return index >= QS_FIRST_SERVICE_INDEX ? (qs_ref)QS_SORT_SERVICE << QS_SORT_SHIFT | index
                                           : qs_actor_ref(index);
}

static inline bool qs_is_actor(qs_ref ref)
{
    return qs_sort_of(ref) == QS_SORT_ACTOR;
}

static inline bool qs_is_object(qs_ref ref)
{
    return qs_sort_of(ref) == QS_SORT_OBJECT;
}

#endif
