#include "explorer/screen.h"
#include "explorer/leaves.h"
#include "model/guard.h"

/* A view's question starts with its number, which is smaller. */
enum { SCREEN_QUESTION = QS_MAX_VIEWS + 1 };

static qs_id find_needs(qs_worker *worker, qs_id leaf, qs_id commons)
{
    const qs_space *space = worker->space;
    const qs_screen *screen = space->model->spec->screen;
    const qs_kind kind = qs_kind_of(worker->interner, leaf);
    qs_vector alone = {{[QS_COMMONS_SLOT] = commons}};
    if (kind == QS_PROCESS_STATE)
        alone.at[qs_slot_of(space, qs_position_in(qs_summary(worker, leaf)))] = leaf;
    const qs_world *world = qs_world_in(worker, &alone);
    qs_host host = qs_host_for(world, &worker->pool, QS_NONE);
    const qs_envelope envelope = kind == QS_ENVELOPE ? qs_unpack_envelope(worker, leaf) : (qs_envelope){0};
    const qs_needs needs = kind == QS_ENVELOPE ? screen->of_message(&host, world, &envelope)
                           : kind == QS_COMMONS
                               ? screen->of_objects(world)
                               : screen->of_process(&host, world, qs_process_in(worker, leaf));
    return qs_intern(worker, QS_WORDS, (const uint32_t[]){needs.wanted, needs.lacking}, 2);
}

static qs_id shared_needs(qs_worker *worker, qs_id leaf, qs_id commons)
{
    _Atomic uint32_t *note =
        qs_answer_note(worker->interner, qs_intern(worker, QS_VIEW_QUESTION,
                                                   (const uint32_t[]){SCREEN_QUESTION, leaf, commons}, 3));
    qs_id answer = atomic_load_explicit(note, memory_order_acquire);
    if (!answer) {
        answer = find_needs(worker, leaf, commons);
        atomic_store_explicit(note, answer, memory_order_release);
    }
    return answer;
}

static qs_needs needs_of_leaf(qs_worker *worker, qs_id leaf, qs_id commons)
{
    const qs_key key = qs_pair(leaf, commons);
    qs_memo *memo = qs_memo_for(worker, key, QS_MEMO_NEEDS);
    const uint32_t *words = qs_words(
        worker->interner, qs_memo_answers(memo, key, QS_MEMO_NEEDS)
                              ? memo->value
                              : qs_remember(memo, key, QS_MEMO_NEEDS, shared_needs(worker, leaf, commons)));
    return (qs_needs){words[0], words[1]};
}

qs_needs qs_needs_of(qs_worker *worker, const qs_vector *vector, qs_span span)
{
    const qs_id commons = vector->at[QS_COMMONS_SLOT];
    qs_needs needs = {0};
    for (unsigned slot = span.first; slot < span.end && worker->space->screened; slot++) {
        const qs_id id = vector->at[slot];
        if (id && qs_kind_of(worker->interner, id) != QS_QUEUE)
            needs = qs_needs_joined(needs, needs_of_leaf(worker, id, commons));
        else
            for (size_t at = 0; at < qs_length(worker->interner, id); at++)
                needs = qs_needs_joined(needs,
                                        needs_of_leaf(worker, qs_words(worker->interner, id)[at], commons));
    }
    return needs;
}
