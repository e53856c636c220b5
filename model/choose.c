/* Choosing a rule's arguments. To list every choice, `choose` is run again and again, and its picks turn
 * like the wheels of an odometer. */
#include "model/firing.h"
#include "model/random.h"

enum { MAX_PICKS = 256, MAX_CHOICES = 1 << 20 };

struct qs_chooser {
    qs_choosing choosing;
    uint64_t *random;
    size_t used, wheels; /* picks made in this run; picks whose value is fixed */
    bool is_void;
    struct {
        size_t value, limit;
    } wheel[MAX_PICKS];
};

static struct qs_chooser *chooser_of(const qs_host *host)
{
    if (!host->chooser)
        qs_abandon(host, QS_BAD_INPUT, "only a rule's `choose` may pick");
    return host->chooser;
}

bool qs_any_will_do(const qs_host *host)
{
    return chooser_of(host)->choosing != QS_CHOOSE_ALL;
}

size_t qs_pick_below(qs_host *host, size_t limit)
{
    struct qs_chooser *chooser = chooser_of(host);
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
    return chooser->wheel[chooser->used++].value;
}

qs_ref qs_pick(qs_host *host, const qs_set *from)
{
    const size_t position = qs_pick_below(host, qs_size(from));
    return qs_size(from) ? qs_key_at(from, sizeof(qs_ref), position) : QS_NONE;
}

qs_set qs_pick_subset(qs_host *host, const qs_set *from, qs_int least, qs_int most)
{
    const qs_int available = (qs_int)qs_size(from);
    const qs_int largest = most < available ? most : available;
    qs_set subset = {0};
    const size_t size =
        (size_t)least + qs_pick_below(host, largest < least ? 0 : (size_t)(largest - least + 1));
    if (host->chooser->is_void)
        return subset;
    if (host->chooser->choosing == QS_CHOOSE_AT_RANDOM) {
        while (qs_size(&subset) < size)
            qs_add(host, &subset, qs_pick(host, from));
        return subset;
    }
    /* Each member comes after the one before, and leaves enough for the rest. */
    for (size_t next = 0, wanted = size; wanted > 0; wanted--) {
        next += qs_pick_below(host, qs_size(from) - next - wanted + 1);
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

void qs_each_enabled_choice(qs_host *host, const qs_rule *rule, const void *self, const void *message,
                            qs_choosing choosing, uint64_t *random, qs_choice_visitor *visit, void *context)
{
    if (!qs_budgets_allow(host->model, host->commons, rule))
        return;
    struct qs_chooser chooser;
    chooser.choosing = choosing;
    chooser.random = random;
    chooser.wheels = 0;
    host->probing = true;
    size_t choices = 0;
    do {
        if (++choices > MAX_CHOICES)
            qs_abandon(host, QS_PAST_LIMIT, "%s can be taken in more than %d ways in one state", rule->name,
                       MAX_CHOICES);
        qs_args args = {0};
        chooser.used = 0;
        chooser.is_void = false;
        host->chooser = &chooser;
        if (rule->choose)
            rule->choose(host, self, &args);
        host->chooser = NULL;
        /* A guard changes nothing. */
        if (!chooser.is_void && qs_fire(host, rule, (void *)self, &args, (void *)message) &&
            !visit(context, &args))
            return;
    } while (turn_wheels(&chooser));
}
