/* Settings for testing the runtime itself. */
#ifndef QS_RUNTIME_TRIAL_H
#define QS_RUNTIME_TRIAL_H

#include "runtime/runtime.h"

/* Bugs that can be planted in the native host of a checked run, to show that the tests would find them. */
typedef enum qs_rt_fault {
    QS_RT_NO_FAULT,
    QS_RT_REORDER,         /* a mailbox swaps two messages */
    QS_RT_DROP_MESSAGE,    /* a message is never posted */
    QS_RT_REPEAT_MESSAGE,  /* a message is taken twice */
    QS_RT_LOSE_ENTRY,      /* a map loses an entry as it gains another */
    QS_RT_BLOCK_WITH_MAIL, /* a mailbox looks empty when it is not */
    QS_RT_EARLY_FREE,      /* an actor is freed though no rule collected it */
    QS_RT_FORGET_IDLE,     /* the scheduler forgets an idle actor, which so never blocks */
    QS_RT_FAULTS
} qs_rt_fault;

const char *qs_rt_fault_name(qs_rt_fault fault);

typedef struct qs_rt_trial {
    uint64_t seed;  /* if not 0, threads yield, and the collector acts, at random */
    int64_t weight; /* of a new reference, in a checked run; small ones make INCs common */
    qs_rt_fault fault;
    bool optimised; /* even in a debug build */
    /* Runs, with the options' `user`, after a successful run and before what is left is finalised. */
    void (*at_quiescence)(void *user);
} qs_rt_trial;

#endif
