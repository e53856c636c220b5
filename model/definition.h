/* Interface 2: a protocol as a list of declarations. docs/own-protocols.md is the reference, and
 * model/actions.h has what the declared code may call.
 *
 * Each macro here defines a constant of the name that it is given. Those that take a body in braces give it
 * the parameter `host`. After a summary, a macro takes any of the options of a qs_declaration. In the name of
 * a property, bound, variant or witness, an underscore becomes a hyphen. */
#ifndef QS_MODEL_DEFINITION_H
#define QS_MODEL_DEFINITION_H

#include "model/collections.h"
#include "model/reducible.h"

enum { QS_INTERFACE_2 = 2 };
enum { QS_MAX_SERVICES = 8, QS_MAX_NODES = 64, QS_MAX_FAIRNESS = 32 };

typedef struct qs_named_type {
    const char *name;
    const qs_record *shape;
} qs_named_type;

#define QS_TYPE(T)                                                                                           \
    {                                                                                                        \
#T, &T##_shape                                                                                       \
    }

/* The types of an actor and of a node that have no state of their own. */
typedef struct qs_plain_actor qs_plain_actor;
typedef struct qs_plain_node qs_plain_node;
extern const qs_record qs_plain_actor_shape, qs_plain_node_shape;

typedef enum qs_declared {
    QS_A_RULE,
    QS_A_MESSAGE,
    QS_A_SERVICE,
    QS_A_BUDGET,
    QS_A_CONSTANT,
    QS_A_VARIANT,
    QS_AN_INVARIANT,
    QS_A_LEADS_TO,
    QS_A_FAIRNESS,
    QS_A_CONSTRAINT,
    QS_A_WITNESS,
} qs_declared;

typedef bool qs_predicate(qs_host *host, const qs_world *world);

typedef struct qs_declaration {
    qs_declared kind;
    const char *name;
    int order; /* among those of its source file */
    const char *summary;

    /* The options of a rule. */
    const struct qs_declaration *spends; /* the budget of which it uses one */
    bool is_housekeeping;                /* see QS_HOUSEKEEPING */
    /* Those of an invariant, as in a qs_property. A leads-to has the first, and a witness has `views`. */
    bool only_if_named, only_when_quiet;
    unsigned views;
    bool is_required; /* of a witness: a check that does not see it does not say "holds" */
    bool is_faulty;   /* of a variant */

    /* The macros fill in the rest. */
    qs_named_type type;
    bool (*fire)(qs_host *host, void *self, const qs_args *args, void *message);
    const struct qs_declaration *takes;
    qs_predicate *predicate, *consequence;
    qs_int initial, least, most;
    const struct qs_declaration *const *rules;
    bool for_each_process;
} qs_declaration;

/* NOLINTBEGIN(bugprone-macro-parentheses): the parameters are types and new names. */

/* A rule that each process with a state of type T may take. The body gets that state as `T *self`. */
#define QS_RULE(NAME, T, self, ...)                                                                          \
    static void NAME##_body(qs_host *host, T *self);                                                         \
    static bool NAME##_fire(qs_host *host, void *state, const qs_args *args, void *message)                  \
    {                                                                                                        \
        (void)args, (void)message;                                                                           \
        NAME##_body(host, state);                                                                            \
        return true;                                                                                         \
    }                                                                                                        \
    QS_DECLARE(QS_A_RULE, NAME, .type = QS_TYPE(T), .fire = NAME##_fire, .summary = __VA_ARGS__);            \
    static void NAME##_body(QS_MAYBE_UNUSED qs_host *host, QS_MAYBE_UNUSED T *self)

/* Likewise, but it takes a message of that kind, which the body gets as `const KIND_message *taken`. */
#define QS_RECEIVE(NAME, T, self, KIND, taken, ...)                                                          \
    static void NAME##_body(qs_host *host, T *self, const KIND##_message *taken);                            \
    static bool NAME##_fire(qs_host *host, void *state, const qs_args *args, void *message)                  \
    {                                                                                                        \
        (void)args;                                                                                          \
        NAME##_body(host, state, message);                                                                   \
        return true;                                                                                         \
    }                                                                                                        \
    QS_DECLARE(QS_A_RULE, NAME, .type = QS_TYPE(T), .fire = NAME##_fire, .takes = KIND,                      \
               .summary = __VA_ARGS__);                                                                      \
    static void NAME##_body(QS_MAYBE_UNUSED qs_host *host, QS_MAYBE_UNUSED T *self,                          \
                            QS_MAYBE_UNUSED const KIND##_message *taken)

/* A kind of message, and the struct KIND_message. Any members are as in QS_STRUCT. */
#define QS_MESSAGE(KIND, ...)                                                                                \
    QS_STRUCT(KIND##_message, (qs_int, message_kind), ##__VA_ARGS__);                                        \
    QS_DECLARE(QS_A_MESSAGE, KIND, .type = {#KIND, &KIND##_message_qs_entry})

/* A process that exists from the start, and is no actor. */
#define QS_NAMED_SERVICE(name, T) QS_DECLARE(QS_A_SERVICE, name, .type = QS_TYPE(T))

/* Each of these two becomes the flag --NAME. A budget limits the steps of the rules that spend it. */
#define QS_BUDGET(name, usual, ...)                                                                          \
    QS_DECLARE(QS_A_BUDGET, name, .initial = usual, .most = QS_MOST_STEPS, .summary = __VA_ARGS__)
#define QS_CONSTANT(name, usual, low, high, ...)                                                             \
    QS_DECLARE(QS_A_CONSTANT, name, .initial = usual, .least = low, .most = high, .summary = __VA_ARGS__)
#define QS_VARIANT(name, ...) QS_DECLARE(QS_A_VARIANT, name, .summary = __VA_ARGS__)

/* These three take a body that gets `host` and `world`, and returns a bool. An invariant must be true in
 * every state. A search goes no further from a state in which the constraint is false. A witness is something
 * that is worth seeing in some state. */
#define QS_INVARIANT(name, ...) QS_DECLARE_PREDICATE(QS_AN_INVARIANT, name, __VA_ARGS__)
#define QS_CONSTRAINT(name, ...) QS_DECLARE_PREDICATE(QS_A_CONSTRAINT, name, __VA_ARGS__)
#define QS_WITNESS(name, ...) QS_DECLARE_PREDICATE(QS_A_WITNESS, name, __VA_ARGS__)
/* A witness that a rule notes with qs_observe. */
#define QS_STEP_WITNESS(name, ...) QS_DECLARE(QS_A_WITNESS, name, .summary = __VA_ARGS__)

/* In every fair run, a state in which the qs_predicate `p` is true is followed by one in which `q` is, or is
 * one itself. */
#define QS_LEADS_TO(name, p, q, ...)                                                                         \
    QS_DECLARE(QS_A_LEADS_TO, name, .predicate = p, .consequence = q, .summary = __VA_ARGS__)
/* Weak fairness. A run is unfair if, from some point on, a step of one of these rules could always change the
 * state, and none ever does. The second says that of each process apart. */
#define QS_FAIR(name, ...) QS_DECLARE(QS_A_FAIRNESS, name, .rules = QS_DECLARATIONS(__VA_ARGS__))
#define QS_FAIR_FOR_EACH(name, ...)                                                                          \
    QS_DECLARE(QS_A_FAIRNESS, name, .rules = QS_DECLARATIONS(__VA_ARGS__), .for_each_process = true)

#define QS_DECLARATIONS(...) ((const qs_declaration *const[]){__VA_ARGS__, NULL})

/* runtime/native.h sets these two otherwise. */
#ifndef QS_FIRST_ORDER
#define QS_FIRST_ORDER 0
#endif
#ifndef QS_DECLARATIONS_SECTION
#define QS_DECLARATIONS_SECTION "qs_declarations"
#endif

/* The linker gathers the pointers in the section, so that a plug-in need not list its declarations. */
#define QS_DECLARE(kind, name, ...)                                                                          \
    static const qs_declaration name[1] = {{kind, #name, QS_FIRST_ORDER + __COUNTER__, __VA_ARGS__}};        \
    __attribute__((                                                                                          \
        used, section(QS_DECLARATIONS_SECTION))) static const qs_declaration *const name##_qs_listed = name
#define QS_DECLARE_PREDICATE(kind, name, ...)                                                                \
    QS_REQUIRE_RETURNS                                                                                       \
    static qs_predicate name##_body;                                                                         \
    QS_DECLARE(kind, name, .predicate = name##_body, .summary = __VA_ARGS__);                                \
    static bool name##_body(QS_MAYBE_UNUSED qs_host *host, QS_MAYBE_UNUSED const qs_world *world)

/* NOLINTEND(bugprone-macro-parentheses) */

/* Each adds a rule, and a budget for it that is 1 by default. The first two need nodes. */
enum qs_faults { QS_NODES_HALT = 1, QS_NODES_ARE_CUT_OFF = 2, QS_MESSAGES_DROP = 4 };

/* Only the name is needed. */
typedef struct qs_definition {
    const char *name, *summary;
    /* Another protocol, which gives this one its declarations, and whichever members below are left zero. A
     * declaration replaces one of the base that has the same kind and name. */
    const struct qs_definition *base;
    const qs_declaration *const *declarations; /* QS_EXPORT_PROTOCOL adds all those of the plug-in */

    qs_named_type actor, shared, node; /* each from QS_TYPE */
    qs_int actors;                     /* the default of --actors; 2 if it is left out */
    bool all_actors_exist;             /* from the start; otherwise a0 does, and --actors is a budget */
    qs_int nodes;                      /* the default of --nodes; there are none if it is left out */
    unsigned faults;
    qs_delivery delivery;

    /* Makes the first state, in which all is zero beforehand. Each way to pick gives another first state. */
    void (*start)(qs_host *host);

    /* As in a qs_protocol and a qs_spec. */
    void (*retire)(qs_host *host, void *actor);
    const qs_view *views;
    /* A view's `blur_service` is for the named services. These two get the place of a view in `views`, and
     * erase what it does not show of a node and of the shared state. NULL erases nothing. */
    void (*blur_node)(qs_host *host, void *node, unsigned view);
    void (*blur_shared)(qs_host *host, void *shared, unsigned view);
    const qs_reducible *reducible; /* if it is NULL, `check` tries those of the base */
    void (*draw)(qs_host *host, const qs_world *world);
    const char *belief_name;
} qs_definition;

/* The spec of the definition, with more declarations from `more` up to `more_end`, or NULL. The definition
 * must outlive it. */
const qs_spec *qs_define(const qs_definition *definition, const qs_declaration *const *more,
                         const qs_declaration *const *more_end, qs_error *error);
/* Frees what qs_define returned. */
void qs_undefine(const qs_spec *spec);

#endif
