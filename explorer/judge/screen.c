#include "explorer/judge/screen.h"
#include "explorer/state/worlds.h"
#include "model/calls.h"
#include "model/guard.h"

static qs_needs ask_screen(qs_thread *thread, qs_id leaf, qs_id commons)
{
    const qs_spec *spec = thread->layout->model->spec;
    const qs_kind kind = qs_kind_of(thread->interner, leaf);
    qs_vector alone = {{[QS_COMMONS_SLOT] = commons}};
    if (kind == QS_PROCESS_STATE)
        alone.at[qs_slot_of(thread->layout, qs_position_in(qs_summary(thread, leaf)))] = leaf;
    const qs_world *world = qs_world_in(thread, &alone);
    qs_host host = qs_host_for(world, &thread->pool, QS_NONE);
    const qs_envelope envelope = kind == QS_ENVELOPE ? qs_unpack_envelope(thread, leaf) : (qs_envelope){0};
    qs_needs needs;
    QS_CALL(&host, "the screen of", spec->protocol->name,
            needs = kind == QS_ENVELOPE ? spec->screen->of_message(&host, world, &envelope)
                    : kind == QS_COMMONS
                        ? spec->screen->of_objects(world)
                        : spec->screen->of_process(&host, world, qs_process_in(thread, leaf)));
    return needs;
}

static qs_needs needs_of_all(qs_cache *known, qs_thread *thread, qs_id list, qs_id commons)
{
    qs_needs needs = {0};
    for (size_t at = 0; at < qs_length(thread->interner, list); at++)
        needs =
            qs_needs_joined(needs, qs_needs_of(known, thread, qs_words(thread->interner, list)[at], commons));
    return needs;
}

qs_needs qs_needs_of(qs_cache *known, qs_thread *thread, qs_id component, qs_id commons)
{
    if (!component || qs_kind_of(thread->interner, component) == QS_QUEUE)
        return needs_of_all(known, thread, component, commons);
    qs_id record = qs_recall(known, qs_pair(component, commons), 0);
    if (record == QS_UNKNOWN) {
        const qs_needs needs = ask_screen(thread, component, commons);
        record = qs_remember(known, qs_pair(component, commons), 0,
                             qs_intern(thread, QS_WORDS, (const uint32_t[]){needs.wanted, needs.lacking}, 2));
    }
    return (qs_needs){qs_words(thread->interner, record)[0], qs_words(thread->interner, record)[1]};
}

qs_needs qs_needs_of_part(qs_cache *known, qs_thread *thread, unsigned part, uint32_t number, qs_id commons)
{
    return needs_of_all(known, thread, thread->interner->parts[part][number], commons);
}
