#include "runtime/programs/ledger.h"

static void mark(const qs_ledger *ledger, size_t number, bool *is_live)
{
    if (!number || is_live[number])
        return;
    is_live[number] = true;
    const qs_thing *thing = &ledger->things[number];
    mark(ledger, thing->owner, is_live);
    for (size_t slot = 0; slot < QS_ACTOR_SLOTS; slot++)
        mark(ledger, thing->actors[slot].thing, is_live);
    for (size_t slot = 0; slot < QS_OBJECT_SLOTS; slot++)
        mark(ledger, thing->objects[slot].thing, is_live);
}

static void complain(qs_ledger *ledger, size_t number, const char *what)
{
    if (ledger->complaint->length)
        return;
    if (number == QS_FIRST_THING)
        qs_text_printf(ledger->complaint, "the first actor %s", what);
    else
        qs_text_printf(ledger->complaint, "an %s that behaviour %d made %s",
                       ledger->things[number].owner ? "object" : "actor",
                       ledger->program->operations[number - QS_FIRST_THING - 1].behaviour, what);
}

/* Counting alone frees an actor only once no other holds it, so it leaves cycles and all that they lead to.
 */
static void mark_held_by_others(const qs_ledger *ledger, bool *may_stay)
{
    for (size_t number = 0; number < QS_THINGS; number++) {
        const qs_thing *thing = &ledger->things[number];
        if (!thing->exists || thing->finalisations)
            continue;
        may_stay[number] |= thing->owner && !ledger->things[thing->owner].finalisations;
        for (size_t slot = 0; slot < QS_ACTOR_SLOTS; slot++)
            may_stay[thing->actors[slot].thing] |=
                thing->actors[slot].thing != (thing->owner ? thing->owner : number);
    }
}

void qs_oracle_judge(void *context)
{
    qs_ledger *ledger = context;
    bool is_live[QS_THINGS] = {0};
    for (size_t number = 0; number < QS_THINGS; number++)
        if (ledger->things[number].is_kept)
            mark(ledger, number, is_live);
    bool may_stay[QS_THINGS] = {0};
    if (ledger->leaves_cycles)
        mark_held_by_others(ledger, may_stay);
    for (size_t number = 0; number < QS_THINGS; number++)
        if (ledger->things[number].exists && (is_live[number] || !may_stay[number]) &&
            is_live[number] == (ledger->things[number].finalisations > 0))
            complain(ledger, number,
                     is_live[number] ? "is live, and was freed" : "is garbage, and was never freed");
}

void qs_oracle_close(qs_ledger *ledger)
{
    for (size_t number = 0; number < QS_THINGS; number++)
        if (ledger->things[number].finalisations != ledger->things[number].exists)
            complain(ledger, number, "was not finalised exactly once");
}
