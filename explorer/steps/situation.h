/* A situation is all that a rule can see: its process's state, the commons, whether its queue looks empty,
 * and at most one message. A search of millions of states meets only thousands of situations.
 *
 * The shared state is left out, so that rules which do not ask for it are not run again when it changes. If
 * one does ask, there is a second situation that has it too. The steps of that one are only those that asked.
 */
#ifndef QS_EXPLORER_STEPS_SITUATION_H
#define QS_EXPLORER_STEPS_SITUATION_H

#include "explorer/state/leaves.h"
#include "model/value.h"

typedef enum qs_occasion {
    QS_BY_RULE,
    QS_BY_RULE_ON_EMPTY, /* the queue looks empty */
    QS_BY_FLUSH,
    QS_BY_LOSE,
    QS_BY_CRASH,
    QS_OCCASIONS /* Two envelopes' ids differ by more than this, so adding an occasion to an id loses nothing.
                  */
} qs_occasion;

typedef struct qs_situation_ids {
    uint32_t occasion;
    qs_id state, commons;
    qs_id envelope; /* of the message taken, moved or lost; or 0 */
    qs_id shared;   /* or 0 */
} qs_situation_ids;

/* The same as plain values, which last until the thread's pool is reset. */
typedef struct qs_situation {
    qs_occasion occasion;
    qs_ref self;
    qs_process process;
    qs_commons commons;
    qs_envelope envelope; /* its message is NULL if there is none */
    void *shared;         /* may be NULL */
    uint32_t idle_rules;  /* qs_sharing_bit of rules that are known not to ask for it, and need not be run */
} qs_situation;

qs_situation qs_unpack_situation(qs_thread *thread, qs_situation_ids ids);
void qs_copy_situation(qs_thread *thread, const qs_situation *situation, qs_situation *copy);
void qs_rename_situation(qs_thread *thread, qs_situation *situation, qs_renamer *rename, void *context);

/* All that the situation's state and message mention. */
qs_set qs_mentions_in(qs_thread *thread, const qs_situation *situation);

/* A host in which rules run on the situation. */
qs_host qs_host_in(qs_thread *thread, qs_situation *situation);

/* Whether the rule is for this process and this message, and its budgets allow it. */
bool qs_rule_fits(const qs_model *model, const qs_rule *rule, const qs_situation *situation);

/* One step that has been taken on a copy of a situation. The host has what the step sent and made. */
typedef struct qs_firing {
    int rule;
    qs_situation after;
    qs_host host;
} qs_firing;

/* `probe` is the host in which the guard has just been true. */
void qs_fire_on_copy(qs_thread *thread, const qs_situation *situation, const qs_host *probe,
                     const qs_args *args, qs_firing *firing);
/* Renames what the step left and sent, but not the message that it took. */
void qs_rename_firing(qs_firing *firing, qs_renamer *rename, void *context);

/* The actor of the situation as `retire` would leave it. */
qs_process qs_if_retired(qs_thread *thread, const qs_situation *situation);

typedef void qs_firing_visitor(void *context, qs_firing *firing);

/* What rules were seen to read, beside their state and their message. */
enum { QS_READS_OBJECTS = 1, QS_READS_QUEUE = 2, QS_READS_SHARED = 0x7ffffffc };

/* The bit of QS_READS_SHARED that says that this rule has asked. Rules that are far apart have the same. */
static inline uint32_t qs_sharing_bit(int rule)
{
    return 4U << rule % 29;
}

/* Takes every step that is enabled in the situation, and returns what the rules read. It gives up if a guard
 * or a `choose` changes anything. If `is_careful` it looks after every call, and otherwise only at the end.
 */
unsigned qs_each_firing(qs_thread *thread, const qs_situation *situation, bool is_careful,
                        qs_firing_visitor *visit, void *context);

#endif
