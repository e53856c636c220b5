/* How a protocol describes itself: the shape of its states and messages, and its rules.
 * Every list here ends with a zeroed element. */
#ifndef QS_MODEL_PROTOCOL_H
#define QS_MODEL_PROTOCOL_H

#include "model/host.h"

enum { QS_MAX_RULES = 62, QS_MAX_BOUNDS = 12, QS_MAX_WITNESSES = 32, QS_MAX_MESSAGE_KINDS = 32 };

/* Shapes. From these the host copies, compares, prints, parses and renames values. */

typedef enum qs_type {
    QS_INT,    /* qs_int */
    QS_BOOL,   /* qs_int, 0 or 1 */
    QS_ENUM,   /* qs_int, an index into `names` */
    QS_SERIAL, /* qs_int, the counter that qs_mint uses */
    QS_REF,    /* qs_ref */
    QS_SET,    /* qs_set */
    QS_COUNTS, /* qs_map of qs_count */
    QS_MAP,    /* qs_map of `entry` */
    /* The macros of model/types.h make the rest. In each, `entry` is the shape of what it holds. */
    QS_NESTED,
    QS_OPTIONAL_VALUE,
    QS_ARRAY_OF_VALUES,
    QS_SEQUENCE_OF_VALUES,
    QS_SET_OF_VALUES,
    QS_BAG_OF_VALUES,
} qs_type;

enum qs_field_flags {
    QS_ROOTS = 1, /* a set through which its holder can reach objects; see qs_unshared */
    QS_RARE = 2,  /* left out of print while it is zero or empty */
    /* What a ref, a set's members or a map's keys may name, for readers of files. With none, anything. */
    QS_OF_ACTORS = 4,
    QS_OF_OBJECTS = 8,
    QS_OF_TOKENS = 16,
    QS_OR_SERVICE = 32,
    QS_OR_NULL = 64,
    QS_OF_ADDRESSES = QS_OF_ACTORS | QS_OF_OBJECTS,
    QS_IS_DECLARED = 128, /* by the macros of model/types.h */
};

/* An array's length lies above its field's other flags. */
enum { QS_LENGTH_SHIFT = 8 };

typedef struct qs_record qs_record;

typedef struct qs_field {
    const char *name;
    size_t offset;
    qs_type type;
    unsigned flags;
    const qs_record *entry; /* QS_MAP: the entry's fields after its key */
    const char *const *names;
} qs_field;

struct qs_record {
    size_t size;
    const qs_field *fields;
};

/* QS_FIELD(mac_actor, count, QS_INT), with any other members of qs_field after the type. */
#define QS_FIELD(record, member, ...)                                                                        \
    {                                                                                                        \
        .name = #member, .offset = offsetof(record, member), .type = __VA_ARGS__                             \
    }
#define QS_FIELDS(...) ((const qs_field[]){__VA_ARGS__, {0}})
#define QS_RECORD(record, ...)                                                                               \
    {                                                                                                        \
        sizeof(record), QS_FIELDS(__VA_ARGS__)                                                               \
    }

/* A protocol has one message struct. Its first member is `qs_int kind`, an index into the list of these. */
typedef struct qs_message_kind {
    const char *name;
    const qs_field *fields; /* the members that this kind uses; NULL for none */
} qs_message_kind;

/* Rules. */

typedef struct qs_args {
    qs_ref x, y;
    qs_set set;
} qs_args;

enum qs_rule_flags {
    QS_BY_SERVICE = 1,   /* the service takes it; otherwise an actor does */
    QS_TAKES = 2,        /* it takes a message of kind `message` */
    QS_HOUSEKEEPING = 4, /* a step of the protocol's own; see qs_world_is_quiet */
    /* qs_define sets the rest, for a rule of interface 2. */
    QS_TRANSACTS = 8,
    QS_STARTS = 16,
    QS_FOR_ACTORS = 32,
    QS_FOR_NODES = 64,
    QS_FOR_FIRST_SERVICE = 128, /* each further service has the next bit */
};

enum { QS_ANY_KIND = -1 }; /* as the `message` of such a rule */

typedef struct qs_rule {
    const char *name;
    const char *summary;
    /* The guard and the effect. `message` is NULL without QS_TAKES; the effect may qs_move its maps. */
    bool (*fire)(qs_host *host, void *self, const qs_args *args, void *message);
    /* Fills in the arguments by qs_pick and qs_pick_subset. It may offer some that the guard refuses, and
     * must offer all that the guard accepts. */
    void (*choose)(qs_host *host, const void *self, qs_args *args);
    struct {
        const char *x, *y, *set;
    } parameters; /* the names of those in use */
    unsigned flags;
    int message;
    unsigned spends; /* QS_BIT of each budget of which it uses one */
} qs_rule;

#define QS_BIT(index) (1U << (index))

/* Defines NAME_step, a `fire` that calls the rule NAME. Arguments may use `self`, `args` and `message`. */
#define QS_ADAPT(rule, ...)                                                                                  \
    static bool rule##_step(qs_host *host, void *self, const qs_args *args, void *message)                   \
    {                                                                                                        \
        (void)self, (void)args, (void)message;                                                               \
        return rule(host, __VA_ARGS__);                                                                      \
    }                                                                                                        \
    _Static_assert(1, "takes a semicolon")

/* For `choose`, and the first three for a rule of interface 2 too. The host runs it once for each way to
 * pick, or once at random, and frees what it allocates. With nothing to pick from there is no step: qs_pick
 * then gives QS_NONE. */
qs_ref qs_pick(qs_host *host, const qs_set *from);
qs_set qs_pick_subset(qs_host *host, const qs_set *from, qs_int least, qs_int most);
size_t qs_pick_below(qs_host *host, size_t limit);
/* The keys of a map, as a set. */
qs_set qs_map_keys(qs_host *host, const qs_map *map, size_t stride);
#define QS_KEYS(host, type, map) qs_map_keys(host, map, sizeof(type))
/* True when the host needs only some enabled step, if there is one, in a world that may be large. A
 * `choose` over subsets should then offer a few good candidates. */
bool qs_any_will_do(const qs_host *host);

/* A protocol. */

/* Becomes the flag --NAME. The first bound is always "actors", a budget of which the first actor uses one. */
typedef struct qs_bound_info {
    const char *name;
    const char *summary; /* follows the number: "actors ever created" */
    qs_int initial, least, most;
    bool is_budget;
} qs_bound_info;

enum { QS_ACTORS_BOUND = 0 };
/* Limits that suit any bound. They leave room for real runs; the exhaustive search has lower ones. */
enum { QS_MOST_ACTORS = 100000000, QS_MOST_STEPS = 2000000000 };

/* The first of the list is variant 1; variant 0 is "none". */
typedef struct qs_variant_info {
    const char *name;
    const char *summary;
    bool is_faulty;
} qs_variant_info;

typedef enum qs_delivery { QS_ATOMIC, QS_CAUSAL, QS_FIFO, QS_UNORDERED, QS_DELIVERIES } qs_delivery;

typedef struct qs_protocol {
    const char *name;
    const char *summary;
    qs_record actor;
    qs_record service;
    const char *service_name; /* NULL if it has none */
    size_t message_size;
    const qs_message_kind *messages;
    const qs_rule *rules;
    const qs_bound_info *bounds;
    const qs_variant_info *variants; /* may be NULL */
    const char *const *witnesses;    /* may be NULL */
    qs_delivery delivery;            /* the default */
    /* Fills in a0's zeroed state. May be NULL. It may spawn, and may not send. */
    void (*start)(qs_host *host, void *first_actor);
    /* Reduces a collected actor's state to what it keeps. If NULL, it keeps nothing. */
    void (*retire)(qs_host *host, void *actor);
} qs_protocol;

#endif
