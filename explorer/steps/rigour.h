/* How much work goes into testing what a protocol declares. docs/testing-declarations.md lists the tests. */
#ifndef QS_EXPLORER_STEPS_RIGOUR_H
#define QS_EXPLORER_STEPS_RIGOUR_H

typedef enum qs_rigour {
    QS_THOROUGH,   /* every situation, and a large sample of states */
    QS_SAMPLED,    /* a sample of both. It is for the built-in protocols, which the project's tests cover */
    QS_EXHAUSTIVE, /* every situation and every state, as --verify asks */
} qs_rigour;

#endif
