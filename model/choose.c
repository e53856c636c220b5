/* Choosing a rule's arguments. To list every choice, `choose` is run again and again, and its picks turn
 * like the wheels of an odometer. */
#include "model/calls.h"
#include "model/offers.h"
#include "model/random.h"
#include "model/wellformed.h"

enum { MAX_PICKS = 256, MAX_CHOICES = 1 << 20 };

struct qs_chooser {
    qs_choosing choosing;
    uint64_t *random;
    size_t used, wheels; /* picks made in this run; picks whose value is fixed */
    bool is_void;
    bool picks_numbers;
    struct {
        size_t value, limit;
    } wheel[MAX_PICKS];
};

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

static size_t turn_of(const qs_host *host, struct qs_chooser *chooser, size_t limit)
{
    chooser->is_void = chooser->is_void || limit == 0;
    if (limit <= 1 || chooser->is_void)
        return 0;
    if (chooser->choosing == QS_CHOOSE_AT_RANDOM)
        return qs_random_below(chooser->random, limit);
    if (chooser->used == MAX_PICKS)
        qs_abandon(host, QS_PAST_LIMIT, "a rule makes more than %d picks", MAX_PICKS);
    if (chooser->used == chooser->wheels) {
        chooser->wheel[chooser->wheels].value = 0;
        chooser->wheel[chooser->wheels++].limit = limit;
    }
    if (chooser->wheel[chooser->used].limit != limit)
        qs_blame(host, "has a `choose` that is not deterministic");
    return chooser->wheel[chooser->used++].value;
}

static size_t pick_below(const qs_host *host, size_t limit)
{
    return turn_of(host, chooser_of(host), limit);
}

size_t qs_pick_below(qs_host *host, size_t limit)
{
    chooser_of(host)->picks_numbers = true;
    return pick_below(host, limit);
}

bool qs_pick_shared(qs_host *host)
{
    return host->offers && turn_of(host, host->offers, 2);
}

qs_ref qs_pick(qs_host *host, const qs_set *from)
{
    const size_t position = pick_below(host, qs_size(from));
    return qs_size(from) ? qs_key_at(from, sizeof(qs_ref), position) : QS_NONE;
}

qs_set qs_pick_subset(qs_host *host, const qs_set *from, qs_int least, qs_int most)
{
    const qs_int available = (qs_int)qs_size(from);
    const qs_int largest = most < available ? most : available;
    qs_set subset = {0};
    const size_t size = (size_t)least + pick_below(host, largest < least ? 0 : (size_t)(largest - least + 1));
    if (host->chooser->is_void)
        return subset;
    if (host->chooser->choosing == QS_CHOOSE_AT_RANDOM) {
        while (qs_size(&subset) < size)
            qs_add(host, &subset, qs_pick(host, from));
        return subset;
    }
    /* Each member comes after the one before, and leaves enough for the rest. */
    for (size_t next = 0, wanted = size; wanted > 0; wanted--) {
        next += pick_below(host, qs_size(from) - next - wanted + 1);
        qs_add(host, &subset, qs_key_at(from, sizeof(qs_ref), next++));
    }
    return subset;
}

static bool turn_wheels(struct qs_chooser *chooser)
{
    for (; chooser->wheels > 0; chooser->wheels--)
        if (++chooser->wheel[chooser->wheels - 1].value < chooser->wheel[chooser->wheels - 1].limit)
            return true;
    return false;
}

bool qs_each_offer(qs_host *host, const qs_rule *rule, const void *self, qs_choosing choosing,
                   uint64_t *random, qs_offer_visitor *visit, void *context)
{
    struct qs_chooser chooser;
    chooser.choosing = choosing;
    chooser.random = random;
    chooser.wheels = 0;
    chooser.picks_numbers = false;
    host->rule = rule;
    host->offers = &chooser;
    host->probing = true;
    size_t choices = 0;
    for (bool goes_on = true; goes_on;) {
        if (++choices > MAX_CHOICES)
            qs_abandon(host, QS_PAST_LIMIT, "%s can be taken in more than %d ways in one state", rule->name,
                       MAX_CHOICES);
        qs_args args = {0};
        chooser.used = 0;
        chooser.is_void = false;
        host->unshared = host->shared = (qs_set){0};
        host->chooser = &chooser;
        if (rule->choose)
            QS_CALL(host, "the `choose` of", rule->name, rule->choose(host, self, &args));
        host->chooser = NULL;
        goes_on = visit(context, &args, chooser.is_void) && turn_wheels(&chooser);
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

void qs_each_enabled_choice(qs_host *host, const qs_rule *rule, const void *self, const void *message,
                            qs_choosing choosing, uint64_t *random, qs_choice_visitor *visit, void *context)
{
    if (qs_budgets_allow(host->model, host->commons, rule))
        qs_each_offer(host, rule, self, choosing, random, probe,
                      &(probing){host, rule, self, message, visit, context});
}
