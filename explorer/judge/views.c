#include "explorer/judge/views.h"
#include "model/calls.h"
#include "model/defined.h"
#include "model/value.h"

#define HIDDEN UINT32_MAX

void qs_views_init(qs_views *views, qs_thread *thread, unsigned used)
{
    *views = (qs_views){used, .queues = qs_new_cache(thread)};
    for (unsigned view = 0; view < QS_MAX_VIEWS; view++)
        views->notes[view] = qs_reserve_note(thread->space);
}

static void blur_process(qs_host *host, void *state, unsigned view)
{
    const qs_defined *defined = qs_defined_of(host->model->protocol);
    if (qs_is_node(host->self) || (defined && host->self == defined->shared)) {
        void (*const blur)(qs_host *, void *, unsigned) =
            qs_is_node(host->self) ? defined->definition.blur_node : defined->definition.blur_shared;
        if (blur)
            blur(host, state, view);
        return;
    }
    const qs_view *declared = &host->model->spec->views[view];
    void (*const blur)(qs_host *, void *) =
        qs_is_service(host->self) ? declared->blur_service : declared->blur_actor;
    if (blur)
        blur(host, state);
}

static qs_id blur_leaf(qs_thread *thread, qs_id leaf, unsigned number)
{
    const qs_view *view = &thread->layout->model->spec->views[number];
    const qs_kind kind = qs_kind_of(thread->interner, leaf);
    if (kind == QS_COMMONS) {
        qs_commons commons = qs_unpack_commons(thread, leaf);
        for (int bound = 0; bound < QS_MAX_BOUNDS; bound++)
            commons.spent[bound] = 0;
        return qs_pack_commons(thread, &commons);
    }
    qs_host host = qs_lone_host(thread, qs_process_in(thread, leaf));
    qs_id shown = HIDDEN;
    /* Packing is inside the call, since a view that leaves a broken value crashes only there. */
    qs_call call;
    qs_begin_call(&call, &host, "the view", view->name);
    if (kind == QS_ENVELOPE) {
        const qs_envelope envelope = qs_unpack_envelope(thread, leaf);
        if (!view->blur_message || view->blur_message(&host, envelope.to, envelope.message))
            shown = qs_pack_envelope(thread, envelope);
    } else {
        const qs_process process = qs_unpack_process(thread, leaf);
        blur_process(&host, process.state, number);
        if (host.copies_on_write)
            qs_record_normalise(qs_record_of(host.model->protocol, host.self), process.state);
        shown = qs_pack_process(thread, host.self, &process);
    }
    qs_end_call(&call);
    return shown;
}

static qs_id leaf_as_shown(const qs_views *views, qs_thread *thread, qs_id leaf, unsigned view)
{
    _Atomic uint32_t *note = qs_note(thread->interner, leaf, views->notes[view]);
    qs_id shown = atomic_load_explicit(note, memory_order_acquire);
    if (!shown) {
        shown = blur_leaf(thread, leaf, view);
        atomic_store_explicit(note, shown, memory_order_release);
    }
    return shown;
}

static qs_id queue_as_shown(const qs_views *views, qs_thread *thread, qs_id queue, unsigned view)
{
    const qs_id known = qs_recall(views->queues, queue, view);
    if (known != QS_UNKNOWN)
        return known;
    const size_t count = qs_length(thread->interner, queue);
    qs_id room[QS_SHORT_QUEUE], *shown = qs_queue_room(thread, room, count);
    size_t shown_count = 0;
    for (size_t at = 0; at < count; at++) {
        shown[shown_count] = leaf_as_shown(views, thread, qs_words(thread->interner, queue)[at], view);
        shown_count += shown[shown_count] != HIDDEN;
    }
    const bool shows_order = thread->layout->model->spec->views[view].shows_order;
    return qs_remember(
        views->queues, queue, view,
        qs_queue_from(thread, shown, shown_count, shows_order ? QS_BY_ARRIVAL : QS_BY_CONTENT));
}

qs_id qs_as_shown(const qs_views *views, qs_thread *thread, qs_id component, unsigned view)
{
    if (!component)
        return 0;
    return qs_kind_of(thread->interner, component) == QS_QUEUE
               ? queue_as_shown(views, thread, component, view)
               : leaf_as_shown(views, thread, component, view);
}

bool qs_is_hidden(const qs_views *views, qs_thread *thread, qs_id envelope, unsigned view)
{
    return leaf_as_shown(views, thread, envelope, view) == HIDDEN;
}

qs_id qs_part_as_shown(const qs_views *views, qs_thread *thread, unsigned part, uint32_t number,
                       unsigned view)
{
    const qs_id id = thread->interner->parts[part][number];
    const size_t count = qs_length(thread->interner, id);
    uint32_t words[1 + QS_MAX_SLOTS];
    words[0] = view;
    for (size_t at = 0; at < count; at++)
        words[1 + at] = qs_as_shown(views, thread, qs_words(thread->interner, id)[at], view);
    return qs_intern(thread, QS_WORDS, words, 1 + count);
}
