#include "explorer/steps/effects.h"
#include "model/quiet.h"

#include <string.h>

static size_t bytes_of(const qs_effect *effect)
{
    return sizeof *effect + effect->edit_count * sizeof(qs_edit);
}

/* Edits to different slots commute, and so do arrivals at a multiset. Sorting them makes equal steps equal.
 */
static void add_edit(const qs_layout *layout, qs_effect *effect, qs_edit edit)
{
    const bool is_unordered = edit.kind == QS_EDIT_PUSH && layout->order == QS_BY_CONTENT;
    qs_edit *place = effect->edits + effect->edit_count++;
    for (; place > effect->edits && (place[-1].slot > edit.slot ||
                                     (is_unordered && place[-1].slot == edit.slot && place[-1].id > edit.id));
         place--)
        *place = place[-1];
    *place = edit;
}

static qs_edit edit_of(qs_edit_kind kind, unsigned slot, qs_id id)
{
    return (qs_edit){kind & 0xffU, slot & 0xffU, 0, id};
}

static unsigned slot_of(const qs_layout *layout, qs_ref process)
{
    return qs_slot_of(layout, qs_position_of(layout, process));
}

qs_effect *qs_effect_of(qs_thread *thread, qs_situation_ids before, const qs_situation *values,
                        const qs_firing *firing)
{
    const qs_layout *layout = thread->layout;
    const qs_host *host = &firing->host;
    const qs_situation *after = &firing->after;
    const size_t most = 3 + qs_size(&host->children) + host->sent.count + host->collected.count;
    qs_effect *effect = qs_pool_take(&thread->pool, sizeof *effect + most * sizeof(qs_edit));
    *effect = (qs_effect){(uint32_t)firing->rule, host->witnesses, qs_object_mask(&host->unshared),
                          qs_object_mask(&host->shared)};
    const unsigned own = slot_of(layout, after->self);
    const qs_id state = qs_pack_process(thread, after->self, &after->process);
    const qs_id commons = qs_same_commons(&values->commons, &after->commons)
                              ? before.commons
                              : qs_pack_commons(thread, &after->commons);
    if (commons != before.commons)
        add_edit(layout, effect, edit_of(QS_EDIT_SET, QS_COMMONS_SLOT, commons));
    if (state != before.state)
        add_edit(layout, effect, edit_of(QS_EDIT_SET, own, state));
    const qs_id shared = after->shared ? qs_pack_process(thread, qs_shared_ref(layout->model->protocol),
                                                         &(qs_process){.state = after->shared})
                                       : before.shared;
    if (shared != before.shared)
        add_edit(layout, effect, edit_of(QS_EDIT_SET, layout->shared, shared));
    QS_EACH(const qs_child, child, &host->children)
        add_edit(layout, effect,
                 edit_of(QS_EDIT_SET, slot_of(layout, child->actor),
                         qs_pack_process(thread, child->actor, &(qs_process){.state = child->state})));
    const bool fills_outbox = layout->outbox && after->occasion != QS_BY_FLUSH;
    for (size_t at = 0; at < host->sent.count; at++) {
        const qs_id envelope = qs_pack_envelope(thread, host->sent.items[at]);
        add_edit(layout, effect,
                 edit_of(QS_EDIT_PUSH,
                         fills_outbox ? own + layout->outbox : qs_destination_of(thread, envelope),
                         envelope));
    }
    for (size_t at = 0; at < host->collected.count; at++) {
        qs_edit edit = edit_of(QS_EDIT_RETIRE, slot_of(layout, host->collected.items[at]), commons);
        edit.by = qs_position_of(layout, after->self) & 0xffffU;
        add_edit(layout, effect, edit);
    }
    return effect;
}

typedef struct listing {
    qs_thread *thread;
    qs_situation_ids ids;
    const qs_situation *values;
    uint32_t *words;
    size_t length, bytes;
} listing;

static void add_effect(void *context, qs_firing *firing)
{
    listing *list = context;
    const qs_effect *effect = qs_effect_of(list->thread, list->ids, list->values, firing);
    list->words = qs_pool_grow(&list->thread->pool, list->words, &list->bytes,
                               list->length * sizeof(uint32_t) + bytes_of(effect));
    memcpy(list->words + list->length, effect, bytes_of(effect));
    list->length += bytes_of(effect) / sizeof(uint32_t);
}

qs_effects qs_find_effects(qs_thread *thread, qs_situation_ids ids, const qs_situation *values,
                           bool is_careful)
{
    enum { USUAL_BYTES = 256 };
    listing list = {thread, ids, values, .length = 1};
    list.words = qs_pool_grow(&thread->pool, NULL, &list.bytes, USUAL_BYTES);
    const unsigned reads = qs_each_firing(thread, values, is_careful, add_effect, &list);
    list.words[0] = reads;
    return (qs_effects){list.words + 1, list.words + list.length};
}

bool qs_same_effect(const qs_effect *left, const qs_effect *right)
{
    return left->edit_count == right->edit_count && memcmp(left, right, bytes_of(left)) == 0;
}

bool qs_has_effect(qs_effects effects, const qs_effect *wanted)
{
    for (const qs_effect *effect; (effect = qs_next_effect(&effects));)
        if (qs_same_effect(effect, wanted))
            return true;
    return false;
}

qs_id qs_slot_after(const qs_effect *effect, unsigned slot, qs_id before)
{
    for (const qs_edit *edit = effect->edits; edit < effect->edits + effect->edit_count; edit++)
        if (edit->slot == slot && edit->kind == QS_EDIT_SET)
            return edit->id;
    return before;
}

qs_id qs_retired(qs_thread *thread, qs_id state, qs_id commons, unsigned by)
{
    _Atomic uint32_t *note = qs_answer_note(
        thread->interner, qs_intern(thread, QS_QUESTION, (const uint32_t[]){state, commons, by}, 3));
    qs_id retired = atomic_load_explicit(note, memory_order_acquire);
    if (retired)
        return retired;
    qs_host host = qs_lone_host(thread, qs_ref_at(thread->layout, by));
    *host.commons = qs_unpack_commons(thread, commons);
    qs_process process = qs_unpack_process(thread, state);
    qs_retire(&host, process.state);
    if (qs_pack_commons(thread, host.commons) != commons || host.sent.count || host.collected.count)
        qs_thread_fail(
            thread, QS_BAD_INPUT,
            "the `retire` of %s changes objects, sends or collects; the rule that collects must do that",
            host.model->protocol->name);
    process.collected = true;
    retired = qs_pack_process(thread, qs_process_in(thread, state), &process);
    atomic_store_explicit(note, retired, memory_order_release);
    return retired;
}
