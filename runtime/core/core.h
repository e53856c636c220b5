/* A run, its threads, and what they ask of a collector. */
#ifndef QS_RUNTIME_CORE_H
#define QS_RUNTIME_CORE_H

#include "model/random.h"
#include "model/text.h"
#include "runtime/core/mailbox.h"
#include "runtime/core/own.h"
#include "runtime/core/run_queue.h"
#include "runtime/trial.h"

#include <setjmp.h>

/* With AddressSanitizer's checks in every copy, forced inlining takes minutes to compile. */
#ifdef __SANITIZE_ADDRESS__
#define QS_RT_INLINE static inline
#define QS_RT_FLATTEN
#else
#define QS_RT_INLINE static inline __attribute__((always_inline))
#define QS_RT_FLATTEN __attribute__((flatten))
#endif
#define QS_RT_UNLIKELY(condition) __builtin_expect(!!(condition), 0)

typedef struct qs_rt_collector {
    const struct qs_protocol *protocol; /* NULL if it has no rules */
    bool is_checked, shares_objects;
    /* The first actor's first behaviour. */
    void (*start)(qs_rt_context *host, qs_rt_actor *first, const qs_rt_message *message);
    /* Runs an actor that the caller holds, and passes it on. `has_dozed`: it has been idle for a while. */
    void (*turn)(qs_rt_context *host, qs_rt_actor *actor, bool has_dozed);
    qs_rt_actor *(*spawn)(qs_rt_context *host, const qs_rt_actor_type *type);
    void (*send)(qs_rt_context *host, qs_rt_actor *to, const qs_rt_message *message);
    void (*send_value)(qs_rt_context *host, qs_rt_actor *to, int id, int64_t value);
    void *(*alloc)(qs_rt_context *host, const qs_rt_object_type *type, size_t bytes);
    void (*freeze)(qs_rt_context *host, void *object); /* may be NULL */
    /* Posts a message that a user's rule has sent. */
    void (*send_for_rule)(qs_rt_context *host, qs_ref to, const void *message);
    /* Frees the rules' state, and any mail, of an actor or the service. */
    void (*clear)(qs_rt_context *host, qs_rt_actor *actor);
    /* In a checked run: takes one step, with the actor's next message if the rule takes one. */
    bool (*drive)(qs_rt_context *host, qs_rt_actor *actor, int rule, qs_rt_args args);
    /* A collector that stops the world has this in place of a service. False if another thread was at it. */
    bool (*collect_all)(qs_rt_context *host);
} qs_rt_collector;

typedef struct qs_rt_tally {
    uint64_t spawned, collected, objects_allocated, objects_freed, attempts, successes, waits;
    uint64_t messages[QS_RT_MOST_KINDS];
    uint64_t idle_ticks, most_idle_ticks; /* from each collected actor's last behaviour to its end */
    double longest_pause;
} qs_rt_tally;

/* The step in progress, for the log. */
typedef struct qs_rt_event {
    qs_rt_stamp took;
    bool saw_empty_queue;
    qs_stack created, freed;
    qs_text sent, picks;
} qs_rt_event;

enum { QS_RT_DOZE_SLOTS = 2048, QS_RT_WEIGHT = 1 << 16 };

/* What other threads see of the pack that a thread is filling. runtime/scheduling/packs.c has the invariants.
 */
typedef struct qs_rt_open_pack {
    _Alignas(QS_RT_CACHE_LINE) _Atomic(qs_rt_node *) node;
    _Atomic uint32_t size, forwarded;
} qs_rt_open_pack;

/* When a thread next does what runtime/scheduling/chores.h lists. */
typedef struct qs_rt_rota {
    uint32_t pace;    /* messages that take it about half a millisecond */
    uint32_t done_at; /* its count of messages when it last did them */
    uint32_t surges;
    double last_done, next_rescue, next_tick, next_tidy;
    size_t watched; /* a thread, and its count of turns at the last rescue */
    uint32_t watched_turns;
    uint32_t tidied_at;   /* its count of messages at the last tidying */
    uint32_t admitted_at; /* and when it last took new actors from the shared queues */
    bool has_memory_to_trim, owes_overdue;
} qs_rt_rota;

typedef struct qs_rt_sizes {
    size_t objects; /* of other owners */
    size_t own_bytes, foreign_bytes;
    bool has_frozen; /* it stopped at a frozen root */
} qs_rt_sizes;

/* What the trace in progress has marked: runtime/heap/trace.h. */
typedef struct qs_rt_marked {
    qs_stack chunks, visited;
    qs_set others;
    qs_set entered; /* frozen objects whose frontiers have been pushed */
    qs_rt_sizes sizes;
} qs_rt_marked;

/* A thread's work since it last had to search for some. */
typedef struct qs_rt_spell {
    double began, delay;
    uint32_t messages; /* its count of them at the start */
} qs_rt_spell;

/* One thread of a run, or the service's fiber. It is the native host of the rules. */
struct qs_rt_context {
    qs_rt_run_queue own_queue;
    qs_rt_open_pack open_pack;

    _Alignas(QS_RT_CACHE_LINE) struct qs_rt_runtime *runtime;
    const qs_rt_collector *collector;
    qs_rt_run_queue *queue;    /* that of the thread on which it runs */
    struct qs_rt_fiber *fiber; /* NULL for a thread */
    uint64_t own_rules;        /* a bit for each that is a user's */
    bool keeps_messages; /* one of those sends or takes the program's messages, so nothing is left out of them
                          */
    uint32_t clock;      /* in ticks, as of its last chores */
    qs_rt_actor *self;
    qs_rt_actor *pressed_by; /* an overloaded receiver of this behaviour's messages */
    bool has_mail_in_hand;   /* a message is off the queue, and the rules have yet to take it */
    bool has_spawned;        /* in this behaviour */

    /* The last receiver of bare messages, how many it has had in a row, and their pack. */
    qs_rt_actor *burst_to;
    int burst_id;
    bool is_burst_varied;
    size_t streak, burst_load;
    qs_rt_node *burst;

    /* What the rule in progress is sending, spawning or allocating for the program, and has made. */
    const qs_rt_message *outgoing;
    qs_rt_actor *receiver;
    const qs_rt_actor_type *actor_type;
    const void *initial;
    const qs_rt_object_type *object_type;
    size_t object_bytes;
    void *made;
    qs_stack doomed, frozen;
    qs_rt_marked marked;
    qs_rt_sizes traced; /* by the last trace */
    uint64_t tokens;
    qs_stack children; /* under a whole protocol, those of this behaviour that may have had no mail */

    qs_rt_tally tally;
    qs_rt_pool pool;
    uint64_t random;
    size_t index;
    uint32_t messages; /* taken, and one for each turn */
    struct {
        uint32_t start, limit; /* counts of messages */
        uint64_t spawned;
        double extended_at;
    } turn;
    size_t lead;           /* children of old parents that it has spawned, less those that it has started */
    bool owes_ring_a_turn; /* it has put an urgent actor before its ring */
    uint32_t next_streak;  /* turns in a row that came from `queue->next` */
    uint64_t collect_at;   /* the work done at which it next asks for a stop-the-world collection */
    size_t allocated;      /* bytes that it has yet to add to the run's count */
    size_t unsent_bytes;   /* allocated since it last sent references, or since the turn began */
    uint64_t allocated_at_release; /* the run's count, when it last made an actor collect its heap for that */
    qs_rt_rota rota;
    qs_rt_spell spell;

    /* Its part in crowding the service: runtime/scheduling/pacing.h. */
    uint32_t reports, looks;
    uint64_t spawned_at_look;

    /* Idle actors, oldest first, whose GC and BLOCK are put off in case more mail comes. */
    qs_rt_actor *dozing[QS_RT_DOZE_SLOTS];
    uint32_t doze_head, doze_tail, doze_tail_at_tick;

    qs_rt_attempt attempt;
    const struct qs_call *call; /* of a user's rule, in a checked run */
    const char *refusal;

    /* For checked runs. */
    bool holds_back;
    qs_stack held; /* nodes that are not yet posted */
    qs_set gift;   /* objects that the send in progress gives away */
    qs_set given;  /* objects that this behaviour has given away */
    qs_rt_event event;
    qs_text log;
    uint64_t events;

    pthread_t thread;
    jmp_buf escape;
};

/* Sleeping and waking. runtime/scheduling/parking.c has the invariants. */
typedef struct qs_rt_parking {
    _Alignas(QS_RT_CACHE_LINE) _Atomic uint32_t sleepers;
    _Atomic uint32_t searchers, watchers;
    _Alignas(QS_RT_CACHE_LINE) pthread_mutex_t lock;
    pthread_cond_t wake, halt;
    uint32_t tickets, halted;
    uint32_t dozers, settlings; /* sleepers with dozing actors, and how often they were told to rouse them */
} qs_rt_parking;

/* Runnable actors that any thread may take. */
typedef struct qs_rt_shared_queue {
    _Alignas(QS_RT_CACHE_LINE) atomic_size_t count;
    pthread_mutex_t lock;
    qs_rt_actor *first, *last;
} qs_rt_shared_queue;

/* Idle actors whose heaps take long to trace: runtime/scheduling/naps.h. */
typedef struct qs_rt_naps {
    _Alignas(QS_RT_CACHE_LINE) atomic_size_t count;
    pthread_mutex_t lock;
    qs_rt_link *list;
} qs_rt_naps;

/* When the service looks for garbage: runtime/scheduling/pacing.h. */
typedef struct qs_rt_pacing {
    _Alignas(QS_RT_CACHE_LINE) _Atomic uint64_t reports;
    _Atomic uint64_t allowed_reports;
    _Atomic uint64_t
        allocated; /* bytes of objects and of actors' states, which threads add in large amounts */
    _Atomic uint64_t allowed_allocation;
    _Atomic uint32_t looks;
    atomic_bool has_news;
    _Atomic double next_look;

    /* These belong to the service's holder. */
    _Alignas(QS_RT_CACHE_LINE) size_t changes; /* news that it has had since it last looked */
    uint64_t reports_taken;                    /* `reports`, when it last took its mail */
    uint64_t allocated_at_look;
    bool is_quiescent, was_fruitless;
    qs_rt_actor *waiters, *last_waiter;
} qs_rt_pacing;

typedef enum qs_rt_phase { QS_RT_RUNNING, QS_RT_HALTING, QS_RT_ENDED } qs_rt_phase;

typedef struct qs_rt_runtime {
    qs_rt_options options;
    qs_rt_trial trial;
    const qs_rt_collector *collector;
    const qs_rt_rules *own;             /* may be NULL */
    const struct qs_protocol *protocol; /* the collector's, or the user's */
    qs_int bounds[QS_RT_MOST_BOUNDS], kind_count;
    bool is_driven; /* the caller takes the steps, and not the policy */
    const char *gc_name;
    int variant;
    bool log_appends;
    qs_rt_context *hosts; /* one for each thread, and then the fiber's */
    qs_rt_actor *service, *first;
    _Atomic qs_rt_phase phase;

    qs_rt_parking parking;
    /* Actors that no ring had room for. Those that have yet to run are taken newest first, so that a tree of
     * actors grows depth first and few are alive at a time. They move to `overdue` so that none waits for
     * ever. */
    qs_rt_shared_queue overflow, fresh, overdue;
    qs_rt_shared_queue urgent; /* actors that the program's other threads woke */
    qs_rt_naps naps;
    qs_rt_pacing pacing;
    _Alignas(QS_RT_CACHE_LINE) pthread_mutex_t backpressure_lock;
    qs_rt_actor *young_waiter; /* one of them, or NULL */
    _Alignas(QS_RT_CACHE_LINE) atomic_size_t young_waiters;

    _Alignas(QS_RT_CACHE_LINE) atomic_size_t handles;
    _Atomic uint64_t actor_names, object_names;
    struct qs_rt_gate *gate;
    qs_rt_depot depot;
    qs_error error; /* the first; under the parking lock */

    /* A checked run counts these for runtime/host/supervision.h. */
    _Atomic uint64_t acts, signals_since_act;
} qs_rt_runtime;

/* `error` is NULL for success. */
void qs_rt_end(qs_rt_runtime *runtime, const qs_error *error);
/* Ends the run with this error, and leaves for the thread's `escape`. */
_Noreturn void qs_rt_fail(qs_rt_context *host, qs_cause cause, const char *format, ...) QS_PRINTF(3, 4);
/* Comes before the host returns, jumps or switches out of a supervised rule. */
void qs_rt_leave_call(qs_rt_context *host);
_Noreturn void qs_rt_fail_memory(qs_rt_context *host);
/* "a3 (worker)", or only the type's name in an unchecked run. */
typedef struct qs_rt_label {
    char text[96];
} qs_rt_label;
qs_rt_label qs_rt_describe(const qs_rt_context *host, const qs_rt_actor *actor);

static inline void *qs_rt_take(qs_rt_context *host, size_t bytes)
{
    void *block = qs_rt_pool_take(&host->pool, bytes);
    if (QS_RT_UNLIKELY(!block))
        qs_rt_fail_memory(host);
    return block;
}

static inline void qs_rt_give(qs_rt_context *host, void *block, size_t bytes)
{
    qs_rt_pool_give(&host->pool, block, bytes);
}

/* True once in `odds` times in a perturbed run, and never otherwise. */
static inline bool qs_rt_chance(qs_rt_context *host, size_t odds)
{
    return QS_RT_UNLIKELY(host->runtime->trial.seed) && qs_random_below(&host->random, odds) == 0;
}

static inline bool qs_rt_strikes(qs_rt_context *host, qs_rt_fault fault)
{
    enum { FAULT_ODDS = 32 };
    return host->runtime->trial.fault == fault && qs_rt_chance(host, FAULT_ODDS);
}

/* What a stop-the-world collection is paced by. Messages count, since busy actors can be garbage too. */
static inline uint64_t qs_rt_work_done(const qs_rt_context *host)
{
    enum { MESSAGES_A_SPAWN = 256 };
    return host->tally.spawned + host->tally.messages[0] / MESSAGES_A_SPAWN;
}

/* A count of ticks wraps after some days. */
enum { QS_RT_TICKS_A_SECOND = 10000 };

static inline void qs_rt_set_clock(qs_rt_context *host, double now)
{
    host->clock = (uint32_t)(uint64_t)(now * QS_RT_TICKS_A_SECOND);
}

/* Its top four bits count surges, and the rest periods of 0.4 seconds. */
static inline uint8_t qs_rt_epoch(const qs_rt_context *host)
{
    enum { TICKS_A_PERIOD = 4096 };
    return (uint8_t)(qs_rt_surges(&host->runtime->depot) << 4 | host->clock / TICKS_A_PERIOD % 16);
}

static inline void qs_rt_count_allocation(qs_rt_context *host, size_t bytes)
{
    host->allocated += bytes;
    host->unsent_bytes += bytes;
}

static inline void qs_rt_note_pause(qs_rt_context *host, double seconds)
{
    if (seconds > host->tally.longest_pause)
        host->tally.longest_pause = seconds;
}

#endif
