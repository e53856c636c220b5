/* What a protocol of your own says so that the runtime can run it. docs/own-collectors.md is the reference.
 */
#ifndef QS_MODEL_ACTS_H
#define QS_MODEL_ACTS_H

#include <stdbool.h>

/* When the runtime fires a rule that stands for no act and takes no message, if it is enabled. */
typedef enum qs_when {
    /* An actor: after its GC, which comes once it has been idle for a while, or has come to hold much more.
     * The service: when it looks for garbage. */
    QS_WHEN_SETTLED,
    QS_WHEN_IDLE, /* whenever the process has run out of mail */
    QS_NEVER,
} qs_when;

typedef struct qs_timing {
    const char *rule;
    qs_when when;
    /* May be NULL. Otherwise the rule is tried only while this is true of the process's state. */
    bool (*is_due)(const void *state);
} qs_timing;

#define QS_POLICY(...) ((const qs_timing[]){__VA_ARGS__, {0}})

/* The first five are names of rules of the actors. */
typedef struct qs_acts {
    const char *spawn;       /* it spawns one actor */
    const char *send;        /* its arguments are the receiver, and the set of actors in the message */
    const char *receive;     /* it takes the one message that `send` sends to the receiver */
    const char *drop;        /* its argument is an actor that the program no longer holds */
    const char *idle;        /* it ends a behaviour; may be NULL */
    bool drops_while_idle;   /* so the runtime need not trace an actor's heap after each behaviour */
    bool leaves_cycles;      /* so a garbage cycle that stays is no leak */
    const qs_timing *policy; /* may be NULL; it replaces the default for the rules that it names */
} qs_acts;

/* The arguments initialise a qs_acts. The checker has no use for it, and runtime/native.h exports it. */
#ifndef QS_RUNS
#define QS_RUNS(...) __attribute__((unused)) static const qs_acts qs_declared_acts = {__VA_ARGS__}
#endif

#endif
