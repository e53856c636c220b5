#include "model/transaction.h"
#include "model/calls.h"
#include "model/nodes.h"
#include "model/odometer.h"
#include "model/replaced.h"
#include "model/value.h"
#include "model/wellformed.h"

static void begin(const qs_premises *premises, qs_transaction *run)
{
    const qs_host *given = premises->host;
    *run = (qs_transaction){{.pool = given->pool,
                             .model = given->model,
                             .self = given->self,
                             .commons = &run->commons,
                             .world = given->world,
                             .queue_looks_empty = given->queue_looks_empty,
                             .rule = premises->rule,
                             .transaction = run,
                             .copies_on_write = true},
                            *given->commons,
                            .premises = premises};
    const qs_record *shape = qs_record_of(given->model->protocol, given->self);
    run->commons.objects = qs_entries_clone(&run->host, &qs_object_record, &run->commons.objects);
    run->state = qs_record_clone(&run->host, &(qs_record){shape->size + QS_STATE_MARGIN, shape->fields},
                                 premises->state);
}

/* It is apart from its caller so that no variable of that one lives across the jump. */
static __attribute__((noinline)) void call_rule(qs_transaction *run, void *message)
{
    jmp_buf end;
    run->end = &end;
    if (!_setjmp(end)) {
        qs_require_running_node(&run->host);
        run->host.rule->fire(&run->host, run->state, NULL, message);
        qs_apply_placement(&run->host);
    }
    run->end = NULL;
}

/* A rule may leave two names for one set, a set out of order, or a bool that is neither 0 nor 1. */
static void *finished(qs_host *host, const qs_record *shape, const void *state)
{
    qs_require_clean_margin(host, shape, state);
    void *copy = qs_record_clone(host, &(qs_record){shape->size + QS_STATE_MARGIN, shape->fields}, state);
    qs_record_normalise(shape, copy);
    return copy;
}

static void finish(qs_transaction *run)
{
    qs_host *host = &run->host;
    const qs_protocol *protocol = host->model->protocol;
    qs_require_wellformed(host, run->state, NULL, SIZE_MAX);
    run->state = finished(host, qs_record_of(protocol, host->self), run->state);
    if (run->shared) {
        const qs_record *shape = qs_record_of(protocol, qs_shared_ref(protocol));
        qs_require_wellformed_record(host, shape, run->shared);
        run->shared = finished(host, shape, run->shared);
    }
    QS_EACH(qs_child, child, &host->children)
        child->state = finished(host, qs_record_of(protocol, child->actor), child->state);
}

static bool run_rule(qs_transaction *run)
{
    qs_host *host = &run->host;
    const qs_rule *rule = host->rule;
    void *message = run->premises->message ? qs_message_clone(host, run->premises->message) : NULL;
    QS_CALL(host, "the rule", rule->name, call_rule(run, message));
    qs_require_no_lost_write(host);
    /* A rule that has refuted is a step, however it goes on. */
    if (run->lacks_shared || (host->refusal && !host->refutation))
        return false;
    QS_CALL(host, "reading the state after the rule", rule->name, finish(run));
    qs_count_step(host);
    return true;
}

bool qs_transact(const qs_premises *premises, qs_pick_source *source, qs_transaction *transaction)
{
    begin(premises, transaction);
    transaction->source = source;
    if (!qs_budgets_allow(premises->host->model, premises->host->commons, premises->rule))
        return qs_refuse(&transaction->host, "its budget is used up");
    return run_rule(transaction) &&
           (source->is_used_up(source) ||
            qs_refuse(&transaction->host, "it is given more arguments than it picks"));
}

static void go_through(const qs_premises *premises, qs_pick_source *source, qs_choosing choosing,
                       uint64_t *random, qs_transaction_visitor *visit, void *context)
{
    struct qs_chooser chooser;
    qs_odometer_init(&chooser, choosing, random);
    for (bool goes_on = true; goes_on;) {
        qs_transaction run;
        begin(premises, &run);
        run.source = source;
        run.host.offers = &chooser;
        qs_begin_picks(&run.host, &chooser);
        const bool is_enabled = run_rule(&run);
        run.host.offers = NULL;
        goes_on = visit(context, &run, is_enabled) && qs_advance_picks(&chooser);
    }
}

void qs_each_transaction(const qs_premises *premises, qs_choosing choosing, uint64_t *random,
                         qs_transaction_visitor *visit, void *context)
{
    go_through(premises, NULL, choosing, random, visit, context);
}

void qs_each_transaction_from(const qs_premises *premises, qs_pick_source *source,
                              qs_transaction_visitor *visit, void *context)
{
    go_through(premises, source, QS_CHOOSE_ALL, NULL, visit, context);
}

qs_premises qs_premises_in(const qs_host *host, const qs_rule *rule, const void *message)
{
    const qs_ref shared = qs_shared_ref(host->model->protocol);
    return (qs_premises){host, rule, qs_state_of(host->world, host->self), message,
                         shared ? qs_state_of(host->world, shared) : NULL};
}
