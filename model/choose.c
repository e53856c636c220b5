/* Choosing a rule's arguments. */
#include "model/actions.h"
#include "model/calls.h"
#include "model/odometer.h"
#include "model/offers.h"
#include "model/picks.h"
#include "model/transaction.h"
#include "model/wellformed.h"

static struct qs_chooser *chooser_of(const qs_host *host)
{
    if (!host->chooser)
        qs_blame(host, "picks outside a `choose`; only a rule's `choose` may pick");
    return host->chooser;
}

bool qs_any_will_do(const qs_host *host)
{
    return chooser_of(host)->choosing != QS_CHOOSE_ALL;
}

size_t qs_pick_below(qs_host *host, size_t limit)
{
    if (host->transaction)
        return (size_t)qs_pick_int(host, 0, (qs_int)limit - 1);
    chooser_of(host)->picks_numbers = true;
    return qs_next_pick(host, host->chooser, limit);
}

bool qs_pick_shared(qs_host *host)
{
    return host->offers && qs_next_pick(host, host->offers, 2);
}

qs_ref qs_pick(qs_host *host, const qs_set *from)
{
    if (host->transaction)
        return qs_pick_ref_argument(host, from);
    const size_t position = qs_next_pick(host, chooser_of(host), qs_size(from));
    return qs_size(from) ? qs_key_at(from, sizeof(qs_ref), position) : QS_NONE;
}

qs_set qs_pick_subset(qs_host *host, const qs_set *from, qs_int least, qs_int most)
{
    if (host->transaction)
        return qs_pick_set_argument(host, from, least, most);
    const qs_set subset = qs_next_subset(host, chooser_of(host), qs_size(from), least, most);
    QS_EACH(qs_ref, member, &subset)
        *member = qs_key_at(from, sizeof(qs_ref), *member);
    return subset;
}

bool qs_each_offer(qs_host *host, const qs_rule *rule, const void *self, qs_choosing choosing,
                   uint64_t *random, qs_offer_visitor *visit, void *context)
{
    struct qs_chooser chooser;
    qs_odometer_init(&chooser, choosing, random);
    host->rule = rule;
    host->offers = &chooser;
    host->probing = true;
    for (bool goes_on = true; goes_on;) {
        qs_args args = {0};
        qs_begin_picks(host, &chooser);
        host->unshared = host->shared = (qs_set){0};
        host->chooser = &chooser;
        if (rule->choose)
            QS_CALL(host, "the `choose` of", rule->name, rule->choose(host, self, &args));
        host->chooser = NULL;
        goes_on = visit(context, &args, chooser.is_void) && qs_advance_picks(&chooser);
    }
    host->offers = NULL;
    return chooser.picks_numbers;
}

typedef struct probing {
    qs_host *host;
    const qs_rule *rule;
    const void *self, *message;
    qs_choice_visitor *visit;
    void *context;
} probing;

static bool probe(void *context, const qs_args *args, bool is_void)
{
    const probing *job = context;
    /* A guard changes nothing, so the casts are safe. */
    if (is_void || !qs_fire(job->host, job->rule, (void *)job->self, args, (void *)job->message))
        return true;
    qs_require_nameable_arguments(job->host, job->rule, args);
    return job->visit(job->context, args);
}

static bool report_transaction(void *context, qs_transaction *transaction, bool is_enabled)
{
    const probing *job = context;
    if (!is_enabled)
        return true;
    const qs_args args = qs_pack_arguments(job->host, &transaction->arguments);
    return job->visit(job->context, &args);
}

void qs_each_enabled_choice(qs_host *host, const qs_rule *rule, const void *self, const void *message,
                            qs_choosing choosing, uint64_t *random, qs_choice_visitor *visit, void *context)
{
    probing job = {host, rule, self, message, visit, context};
    if (!qs_budgets_allow(host->model, host->commons, rule))
        return;
    if (!(rule->flags & QS_TRANSACTS)) {
        qs_each_offer(host, rule, self, choosing, random, probe, &job);
        return;
    }
    const qs_premises premises = qs_premises_in(host, rule, message);
    qs_each_transaction(&premises, choosing, random, report_transaction, &job);
}
