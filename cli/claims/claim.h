/* A row of `quiesce audit`: what a paper says, and the check that decides it. */
#ifndef QS_CLI_CLAIMS_CLAIM_H
#define QS_CLI_CLAIMS_CLAIM_H

#include <stdbool.h>

typedef struct cli_claim {
    const char *source;    /* "MAC, Theorem 1" */
    const char *statement; /* in our own words */
    const char *protocol;
    const char *options; /* as for `quiesce check`: "--actors 2 --property sound" */
    /* What the docs say of it. The row is always computed; a result that differs is flagged. */
    bool documented_to_hold;
} cli_claim;

/* Ends with {NULL}. */
extern const cli_claim cli_claims[];

#endif
