/* Actors and their mail, as they lie in memory. */
#ifndef QS_RUNTIME_ACTOR_H
#define QS_RUNTIME_ACTOR_H

#include "model/map.h"
#include "runtime/memory/pool.h"
#include "runtime/runtime.h"

#include <stdatomic.h>

typedef enum qs_rt_tag {
    /* Messages of the protocol. */
    QS_RT_BARE_APP, /* one whose protocol message is left out, since it says no more than the node */
    QS_RT_BURST,    /* bare ones with one id, and a value each */
    QS_RT_VARIED,   /* small bare ones of any kind, each after a qs_rt_packed */
    QS_RT_APP,
    QS_RT_SIGNAL, /* any other kind */
    /* The scheduler's own, of which the protocol knows nothing. */
    QS_RT_NUDGE,   /* to an actor: it is off the doze list. To the service: the run is quiescent */
    QS_RT_TICK,    /* to the service: time has passed */
    QS_RT_RESUME,  /* from a sender that waits until its receiver has caught up */
    QS_RT_FOREIGN, /* from another thread to a proxy */
    QS_RT_RELEASE, /* likewise */
} qs_rt_tag;

/* After a node come a stamp if the run is checked, the protocol's message, the references, and the data. */
typedef struct qs_rt_node {
    struct qs_rt_node *next;
    uint32_t bytes;
    uint8_t tag, actor_count, object_count;
    /* An unchecked signal has its message from here on, and so fits in one cache line. */
    union {
        int64_t value;
        size_t burst_taken;
        qs_rt_actor *waiter;
    };
    int id;
    uint32_t size; /* bytes of data, or words in a pack */
} qs_rt_node;

/* In a varied pack, this starts each message. Its references and its data follow. */
typedef struct qs_rt_packed {
    int id;
    uint8_t actor_count, object_count;
    uint16_t size;
    int64_t value;
} qs_rt_packed;

/* Names a message in a log: its sender, and how many that had sent before. */
typedef struct qs_rt_stamp {
    qs_ref sender;
    uint64_t number;
} qs_rt_stamp;

enum { QS_RT_RULE_STATE_BYTES = 64 };

enum qs_rt_standing {
    QS_RT_WAITING = 1, /* for a receiver; it changes under the lock of backpressure */
    QS_RT_YOUNG = 2,   /* it had never run out of mail when it began to wait */
    QS_RT_HELD = 4,    /* by a handle, now or earlier */
};

/* The thread that takes an actor's mailbox out of QS_RT_IDLE holds the actor, and may pass it on through a
 * run queue. Only the holder touches the members that are not atomic. The program's state follows. */
struct qs_rt_actor {
    _Alignas(QS_RT_GRAIN) _Atomic uintptr_t mailbox;
    qs_rt_node *taken; /* mail out of the mailbox, oldest first */
    const qs_rt_actor_type *type;
    union {
        qs_rt_actor *next_runnable;
        qs_rt_actor *waits_for; /* while it is QS_RT_WAITING */
    };
    struct qs_rt_heap *heap; /* NULL until it is needed */
    qs_rt_cell *cell;
    uint32_t heap_weight;     /* of the objects that it keeps alive, in any heap */
    uint32_t gc_at;           /* the weight, with that of its tables, at which it next collects its heap */
    uint8_t epoch;            /* that of its last GC: runtime/host/idle.h */
    _Atomic uint8_t standing; /* qs_rt_standing; any thread may change it */
    bool may_have_garbage : 1;
    bool is_doomed : 1; /* a user's rule has collected it, and it is freed once it is off the doze list */
    bool is_finalised : 1;
    bool saw_surge : 1;      /* its last GC was for one */
    bool is_new : 1;         /* it has yet to take its first IDLE step */
    bool has_old_parent : 1; /* which had spawned, or run out of mail, before */
    bool has_rested : 1;     /* it has run out of mail before */
    bool has_spawned : 1;    /* in an earlier behaviour */
    bool has_received : 1;   /* it has been sent objects since its last GC */
    bool is_listed : 1;      /* a doze list names it, so it may neither block nor be freed */
    bool is_stirred : 1;     /* it has had mail since it was listed */
    bool is_pinned : 1;      /* it is a proxy that has not been released */
    bool is_internal : 1;    /* the statistics leave it out */
    uint32_t last_ran;       /* the thread's `clock` at its last behaviour, or at its spawning */
    union {
        qs_int alignment;
        unsigned char bytes[QS_RT_RULE_STATE_BYTES];
    } rules;
};

_Static_assert(offsetof(qs_rt_actor, rules) == QS_RT_CACHE_LINE, "the runtime's part fills one line");

/* In a checked run these lie just before each actor and each object. */
typedef struct qs_rt_notes {
    _Alignas(QS_RT_GRAIN) uint64_t name;
    union {
        struct {
            uint64_t events, sends; /* an actor's */
        };
        qs_set holders; /* the objects that were linked to an object before it was frozen */
    };
    union {
        qs_set references; /* an object's, as the rules were last told */
        qs_set reached;    /* what an actor's roots lead to, if a guard has asked */
    };
    uint32_t mirrors_to_skip; /* behaviours after which an actor's heap need not be traced */
    bool is_stale;            /* the rules have not been told what its last behaviour stored */
} qs_rt_notes;

/* Relaxed is enough: a lock orders the first two, and the third is a hint. */
static inline bool qs_rt_stands(const qs_rt_actor *actor, unsigned standing)
{
    return atomic_load_explicit(&actor->standing, memory_order_relaxed) & standing;
}

static inline qs_rt_notes *qs_rt_notes_of(const void *actor_or_object)
{
    return (qs_rt_notes *)actor_or_object - 1;
}

static inline void *qs_rt_state_of(const qs_rt_actor *actor)
{
    return (qs_rt_actor *)actor + 1;
}

/* For an actor that will soon be run or freed, and that another thread may have had last. */
static inline void qs_rt_prefetch_actor(const qs_rt_actor *actor)
{
    for (size_t line = 0; line <= sizeof *actor; line += QS_RT_CACHE_LINE)
        __builtin_prefetch((const char *)actor + line, 1);
}

/* A native ref is an address under the sort that model/ref.h keeps in the top four bits. */

static inline qs_ref qs_rt_actor_ref(const qs_rt_actor *actor)
{
    return (qs_ref)QS_SORT_ACTOR << QS_SORT_SHIFT | (uintptr_t)actor;
}

static inline qs_ref qs_rt_object_ref(const void *object)
{
    return (qs_ref)QS_SORT_OBJECT << QS_SORT_SHIFT | (uintptr_t)object;
}

static inline void *qs_rt_address(qs_ref ref)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): that is what a ref is. */
    return (void *)(uintptr_t)(ref & (((qs_ref)1 << QS_SORT_SHIFT) - 1));
}

#endif
