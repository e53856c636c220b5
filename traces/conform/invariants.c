/* Evaluating properties during a replay, at a cost that stays linear in the log. */
#include "traces/conform/retrace.h"

#include <stdlib.h>

enum { SMALL_WORLD = 32, EVENTS_BETWEEN_SWEEPS = 8 }; /* the second is for each actor, object and message */

static qs_party *party_owning(qs_retrace *run, qs_ref address)
{
    return &run->parties[qs_name_of_process(
        run, qs_is_object(address) ? qs_object_of(run->world, address)->owner : address)];
}

static void sort_uniquely(qs_stack *refs)
{
    if (refs->count < 2)
        return;
    qsort(refs->items, refs->count, sizeof *refs->items, qs_compare_refs);
    size_t kept = 1;
    for (size_t at = 1; at < refs->count; at++)
        if (refs->items[at] != refs->items[kept - 1])
            refs->items[kept++] = refs->items[at];
    refs->count = kept;
}

static void add_holder(qs_retrace *run, qs_ref address, qs_ref holder)
{
    qs_stack *holders = &party_owning(run, address)->holders;
    if (!holders->count || holders->items[holders->count - 1] != holder)
        qs_push(&run->host, holders, holder);
}

/* An actor can come by an address only by creating it, or from a step whose set leads to it. */
void qs_note_holders(qs_retrace *run, const qs_step *step, const qs_outcome *outcome, size_t actors_before)
{
    if (step->process == QS_SERVICE || qs_transacts(run->world->model, step->rule))
        return;
    for (size_t child = actors_before; child < run->world->commons.actor_count; child++)
        add_holder(run, qs_actor_ref(child), step->process);
    if (!qs_is_actor(step->args.x) || !outcome->sent.count)
        return;
    qs_stack pending = {0};
    qs_set objects = {0};
    QS_MEMBERS(address, &step->args.set)
        qs_push(&run->host, &pending, address);
    for (qs_ref address; (address = qs_pop(&pending)) != QS_NONE;) {
        if (qs_is_actor(address) || qs_is_object(address))
            add_holder(run, address, step->args.x);
        if (qs_is_object(address) && qs_add(&run->host, &objects, address))
            QS_MEMBERS(inner, &qs_object_of(run->world, address)->references)
                qs_push(&run->host, &pending, inner);
    }
    qs_stack_clear(&run->host, &pending);
    qs_clear(&run->host, &objects);
}

/* A property speaks of the model's names. */
static void translate_names(qs_retrace *run, const char *why, qs_text *legend)
{
    qs_set named = {0};
    for (const char *at = why; *at; at++) {
        char *end;
        const size_t index = strtoul(at + 1, &end, 10);
        const bool starts_word = at == why || at[-1] == ' ' || at[-1] == '{' || at[-1] == '(';
        if (!starts_word || (*at != 'a' && *at != 'o') || at[1] < '0' || at[1] > '9')
            continue;
        const qs_ref ref = *at == 'a' ? qs_actor_ref(index) : qs_object_ref(index);
        const qs_item word = {at, (uint32_t)(end - at), .kind = QS_J_STRING};
        if (qs_ref_of_item(&run->naming, &word) == ref || !qs_add(&run->host, &named, ref))
            continue;
        qs_text_printf(legend, "%s%.*s is ", legend->length ? ", " : "", (int)(end - at), at);
        qs_put_logged_ref(&run->naming, legend, ref);
    }
}

static bool check(qs_retrace *run, const qs_logged *event, uint32_t properties)
{
    qs_conformance *result = run->result;
    qs_text *why = &result->modelled, *legend = &result->logged;
    qs_retrace_require(run, qs_world_check(run->world, properties, &result->property, why, &run->error));
    run->world->focus = NULL;
    if (result->property < 0)
        return true;
    translate_names(run, qs_text_string(why), legend);
    qs_diverge(run, event, "%s fails: %s%s%s%s", qs_property_name(run->world->model, result->property),
               qs_text_string(why), legend->length ? " (in the log, " : "", qs_text_string(legend),
               legend->length ? ")" : "");
    qs_text_reset(why);
    qs_text_reset(legend);
    return false;
}

uint32_t qs_checked_at_collections(const qs_model *model)
{
    const int sound = qs_model_property(model, "sound");
    uint32_t checked = sound < 0 ? 0 : QS_BIT(sound);
    /* The other defaults of a protocol such as MAC would make the replay of a large world quadratic. */
    if (sound >= 0 && !model->properties_named && !qs_defined_of(model->protocol))
        return checked;
    for (int property = 0; property < model->property_count; property++)
        if (!model->spec->properties[property].only_when_quiet)
            checked |= qs_invariants_checked(model) & QS_BIT(property);
    return checked;
}

/* Only those that were ever given what has gone can make `sound` false. */
static bool check_sound(qs_retrace *run, const qs_logged *event, const qs_stack *collected)
{
    qs_stack concerned = {0};
    for (size_t at = 0; at < collected->count; at++)
        qs_push(&run->host, &concerned, party_owning(run, collected->items[at])->ref);
    sort_uniquely(&concerned);
    for (size_t at = concerned.count; at-- > 0;) {
        qs_stack *holders = &party_owning(run, concerned.items[at])->holders;
        sort_uniquely(holders);
        for (size_t each = 0; each < holders->count; each++)
            qs_push(&run->host, &concerned, holders->items[each]);
    }
    sort_uniquely(&concerned);
    const qs_set focus = {(unsigned char *)concerned.items, (uint32_t)concerned.count, 0};
    run->world->focus =
        run->world->commons.actor_count > SMALL_WORLD && !qs_defined_of(run->world->model->protocol) ? &focus
                                                                                                     : NULL;
    const bool holds = check(run, event, QS_BIT(run->sound));
    qs_stack_clear(&run->host, &concerned);
    return holds;
}

bool qs_check_collection(qs_retrace *run, const qs_logged *event, const qs_stack *collected)
{
    const uint32_t checked = qs_checked_at_collections(run->world->model),
                   others = run->sound < 0 ? checked : checked & ~QS_BIT(run->sound);
    run->result->collections += checked != 0;
    return (run->sound < 0 || check_sound(run, event, collected)) && (!others || check(run, event, others));
}

bool qs_check_everything(qs_retrace *run, const qs_logged *event)
{
    const qs_commons *commons = &run->world->commons;
    run->result->sweeps++;
    size_t size = commons->actor_count + qs_size(&commons->objects);
    QS_IN_FLIGHT(envelope, run->world)
        size++;
    run->next_sweep = run->result->events + (size <= SMALL_WORLD ? 0 : EVENTS_BETWEEN_SWEEPS * size);
    return check(run, event, run->world->model->properties);
}
