/* What a protocol may declare so that the explorer visits fewer states. Each declaration is a claim about the
 * rules and the properties; docs/reductions.md says why it is enough, and how the explorer tests it. */
#ifndef QS_MODEL_REDUCIBLE_H
#define QS_MODEL_REDUCIBLE_H

#include "model/spec.h"

enum qs_reduction {
    QS_REDUCE_SYMMETRY = 1,
    QS_REDUCE_DEAD_STATE = 2,
    QS_REDUCE_PARTIAL_ORDER = 4,
    QS_REDUCE_MAILBOX = 8,
    QS_REDUCE_ALL = 15,
};

/* QS_IN_ROOTS says that of an actor's one QS_ROOTS field, only what it reaches matters to
 * the properties, to housekeeping, and to the rules that take messages. */
enum qs_symmetry { QS_IN_ACTORS = 1, QS_IN_OBJECTS = 2, QS_IN_TOKENS = 4, QS_IN_ROOTS = 8 };

#define QS_RULE_BIT(rule) ((uint64_t)1 << (rule))

typedef struct qs_reducible {
    /* The names that could be swapped without any rule or property noticing. An outbox shows the order in
     * which a rule sends, which often follows the names, so causal delivery has a claim of its own. */
    unsigned symmetric_in, symmetric_under_causal;

    /* Erases what cannot matter in an actor's state. The actor must lose no step by it, and may gain only
     * those that `dead_rules` would have enabled. May be NULL. */
    void (*forget)(qs_host *host, void *actor);
    /* QS_RULE_BIT of each rule that changes only what `forget` erases. None is QS_HOUSEKEEPING. */
    uint64_t dead_rules;
    /* Tokens that their creator's state no longer holds need not be told apart. */
    bool stale_tokens_are_alike;

    /* The actor that a message to the service is from. The service's mailbox is then kept as one queue for
     * each actor. No property may read its order, and the service must always be able to take a message. May
     * be NULL. */
    qs_ref (*service_channel)(const void *message);

    /* QS_RULE_BIT of rules by which the service takes a message, and which read no object and do not ask
     * whether its queue looks empty. Where no other process and no view can tell that one was taken, it is
     * put off. */
    uint64_t deferrable_rules;

    /* The reductions that the model's properties or variant would make unsound. May be NULL. */
    unsigned (*unsound_for)(const qs_model *model);
} qs_reducible;

#endif
