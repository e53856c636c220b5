/* One run of a rule of interface 2. It runs on copies of all that it can change, so a guard that fails half
 * way has nothing to undo. Everything here runs under qs_guarded on the host's pool, and frees nothing, so
 * that pool should soon be reset. */
#ifndef QS_MODEL_TRANSACTION_H
#define QS_MODEL_TRANSACTION_H

#include "model/arguments.h"

#include <setjmp.h>

/* What a rule is run on. None of it is changed. */
typedef struct qs_premises {
    const qs_host *host; /* for its pool, process and commons, and whether its queue looks empty */
    const qs_rule *rule;
    const void *state, *message;
    const void *shared; /* NULL if the shared state is not at hand */
} qs_premises;

typedef struct qs_transaction {
    qs_host host; /* has what the rule sent and made, or why it is not enabled */
    qs_commons commons;
    void *state;
    void *shared;      /* NULL unless the rule has asked for it */
    bool lacks_shared; /* the rule asked for it when it was not at hand, and was ended there */
    qs_arguments arguments;

    const qs_premises *premises;
    qs_pick_source *source; /* NULL if the picks are gone through, or are random */
    bool is_given;          /* the latest pick came from the source */
    jmp_buf *end;
} qs_transaction;

/* Runs the rule with these picks, and tells whether the step is enabled. */
bool qs_transact(const qs_premises *premises, qs_pick_source *source, qs_transaction *transaction);

/* Runs it for each way to pick, and visits each run, enabled or not, until the visitor returns false. */
typedef bool qs_transaction_visitor(void *context, qs_transaction *transaction, bool is_enabled);
void qs_each_transaction(const qs_premises *premises, qs_choosing choosing, uint64_t *random,
                         qs_transaction_visitor *visit, void *context);

/* The same, but each pick is first asked of the source, and only one that it has no value for is gone
 * through. The source may turn the odometer itself, which is the host's `offers`. */
void qs_each_transaction_from(const qs_premises *premises, qs_pick_source *source,
                              qs_transaction_visitor *visit, void *context);

/* For a host whose world has the process. */
qs_premises qs_premises_in(const qs_host *host, const qs_rule *rule, const void *message);

/* Ends the rule that the host is running as a transaction, as a step that is not enabled. */
static inline _Noreturn void qs_end_transaction(qs_host *host, const char *reason)
{
    host->refusal = reason;
    _longjmp(*host->transaction->end, 1);
}

#endif
