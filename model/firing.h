/* The inside of the reference host: firing one rule on one process. Protocols do not include this.
 * Everything here runs under qs_guarded on the host's pool. */
#ifndef QS_MODEL_FIRING_H
#define QS_MODEL_FIRING_H

#include "model/world.h"

typedef struct qs_child {
    qs_ref actor;
    void *state;
} qs_child;

struct qs_host {
    qs_pool *pool;
    const qs_model *model;

    /* What a rule may see. */
    qs_ref self;
    qs_commons *commons;
    const qs_world *world; /* for qs_unshared; if NULL, that notes its answers in `unshared` and `shared` */
    bool queue_looks_empty;
    bool probing;

    /* What it did. */
    const char *refusal;
    qs_queue sent; /* `from` is always set */
    qs_map children;
    qs_stack collected, freed;
    qs_set unshared;
    uint32_t witnesses;

    struct qs_chooser *chooser;
    qs_text *why;
    struct qs_picture *picture;

    const qs_rule *rule;       /* the one being chosen for or fired, or NULL */
    struct qs_chooser *offers; /* as `chooser`, but also while the guard runs */
    qs_set shared;             /* the objects of which qs_unshared has said no, without a world */
    const char *refutation;    /* what the rule passed to qs_refute */
    const void *sent_maps[4];  /* the memory of the latest maps that moved into messages */
    unsigned sent_map_count;
    bool is_past_guard; /* the rule has reached QS_EFFECT */
    bool has_refuted;   /* a property has called qs_refute */
    bool reads_objects, reads_queue;
    bool copies_on_write; /* a map gets new memory at each change, so that assigning one has copied it */
    bool borrows_objects; /* the commons' objects are another's, and are copied before the first change */
    bool changes_objects;
    struct qs_transaction *transaction; /* if the rule is of interface 2 */
    const struct qs_replaced *replaced; /* see model/replaced.h */
};

/* Checks the rule's budgets and guard and, unless the host is probing, runs its effect. */
bool qs_fire(qs_host *host, const qs_rule *rule, void *self, const qs_args *args, void *message);

/* Runs the effect of a step whose guard has just been true, and gives up if it is false now. */
void qs_fire_enabled(qs_host *host, const qs_rule *rule, void *self, const qs_args *args, void *message);

/* Spends the budgets of the host's rule, which has fired, and notes whether it has refuted. */
void qs_count_step(qs_host *host);
/* Notes in the commons whether the host has seen the model's goal. Call it when the step is whole. */
void qs_note_goal(qs_host *host);

/* Whether it is a process that exists, and can be sent to. */
bool qs_is_receiver(const qs_host *host, qs_ref process);

/* Gives the world the actors that the host spawned. */
void qs_adopt_children(qs_world *world, qs_host *host);

/* Gives a world that has only its model zeroed places for its further services and its nodes. */
void qs_make_room_for_services(qs_world *world, qs_pool *pool);

/* Runs the protocol's `retire`. */
void qs_retire(qs_host *host, void *actor);

/* Adds the objects that the record's QS_ROOTS fields reach. */
void qs_add_claims(qs_host *host, const qs_record *shape, const void *record, qs_set *objects);

_Noreturn void qs_abandon(const qs_host *host, qs_cause cause, const char *format, ...) QS_PRINTF(3, 4);

typedef enum qs_choosing { QS_CHOOSE_ALL, QS_CHOOSE_ANY, QS_CHOOSE_AT_RANDOM } qs_choosing;

/* Calls `visit` with each choice of arguments that the rule's guard accepts, until that returns false.
 * `random` is for QS_CHOOSE_AT_RANDOM, which tries one choice. */
typedef bool qs_choice_visitor(void *context, const qs_args *args);
void qs_each_enabled_choice(qs_host *host, const qs_rule *rule, const void *self, const void *message,
                            qs_choosing choosing, uint64_t *random, qs_choice_visitor *visit, void *context);

static inline bool qs_budgets_allow(const qs_model *model, const qs_commons *commons, const qs_rule *rule)
{
    for (unsigned left = rule->spends; left; left &= left - 1) {
        const int bound = __builtin_ctz(left);
        if (commons->spent[bound] >= model->bounds[bound])
            return false;
    }
    return true;
}

static inline bool qs_rule_is_for(const qs_rule *rule, qs_ref process)
{
    if (!(rule->flags & QS_TRANSACTS))
        return ((rule->flags & QS_BY_SERVICE) != 0) == (process == QS_SERVICE);
    return rule->flags &
           (!qs_is_service(process) ? QS_FOR_ACTORS
            : qs_is_node(process)   ? QS_FOR_NODES
                                    : (unsigned)QS_FOR_FIRST_SERVICE << qs_service_number(process));
}

/* The one process that takes a QS_BY_SERVICE rule. */
static inline qs_ref qs_service_for(const qs_rule *rule)
{
    return rule->flags & QS_TRANSACTS
               ? qs_service_ref((size_t)__builtin_ctz(rule->flags / QS_FOR_FIRST_SERVICE))
               : QS_SERVICE;
}

static inline bool qs_rule_takes(const qs_rule *rule, int kind)
{
    return rule->flags & QS_TAKES && (rule->message == kind || rule->message == QS_ANY_KIND);
}

static inline bool qs_transacts(const qs_model *model, int rule)
{
    return rule >= 0 && rule < model->rule_count && model->protocol->rules[rule].flags & QS_TRANSACTS;
}

void qs_queue_insert(qs_pool *pool, qs_queue *queue, size_t position, qs_envelope envelope);
qs_envelope qs_queue_remove(qs_queue *queue, size_t position);
void qs_queue_clear(qs_pool *pool, qs_queue *queue);

#endif
