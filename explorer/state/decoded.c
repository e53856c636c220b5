#include "explorer/state/decoded.h"
#include "model/calls.h"

/* No budget counts these leaves, so a search with little memory keeps few. */
enum { BUDGET_BYTES_FOR_EACH = 64 << 10 };

const qs_decoded_leaf *qs_decode_leaf(qs_decoded *decoded, qs_thread *thread, qs_id id)
{
    /* Running out of memory here ends the thread's work, as it does in the thread's own pool. */
    decoded->pool.escape = thread->pool.escape;
    qs_decoded_leaf *leaf = qs_pool_take(&decoded->pool, sizeof *leaf);
    const qs_kind kind = qs_kind_of(thread->interner, id);
    if (kind == QS_PROCESS_STATE)
        leaf->process = qs_unpack_process_in(thread, &decoded->pool, id);
    else if (kind == QS_ENVELOPE)
        leaf->envelope = qs_unpack_envelope_in(thread, &decoded->pool, id);
    else
        leaf->commons = qs_unpack_commons_in(thread, &decoded->pool, id);
    leaf->id = id;
    leaf->older = decoded->newest;
    decoded->newest = leaf;
    decoded->count++;
    *qs_decoded_place_of(decoded, id) = (struct qs_decoded_place){id, leaf};
    return leaf;
}

static qs_id packed_again(qs_thread *thread, const qs_decoded_leaf *leaf)
{
    const qs_kind kind = qs_kind_of(thread->interner, leaf->id);
    return kind == QS_PROCESS_STATE ? qs_pack_process(thread, qs_process_in(thread, leaf->id), &leaf->process)
           : kind == QS_ENVELOPE    ? qs_pack_envelope(thread, leaf->envelope)
                                    : qs_pack_commons(thread, &leaf->commons);
}

static bool is_unchanged(qs_thread *thread, const qs_decoded_leaf *leaf)
{
    while (leaf && packed_again(thread, leaf) == leaf->id)
        leaf = leaf->older;
    return !leaf;
}

void qs_forget_decoded(qs_decoded *decoded, qs_thread *thread)
{
    const qs_decoded_leaf *newest = decoded->newest;
    for (const qs_decoded_leaf *leaf = newest; leaf; leaf = leaf->older)
        qs_decoded_place_of(decoded, leaf->id)->id = 0;
    decoded->newest = NULL;
    decoded->count = 0;
    const char *name = thread->layout->model->protocol->name;
    bool is_sound = decoded->is_trusted;
    if (!is_sound)
        QS_CALL(&(qs_host){.pool = &thread->pool}, "reading the world after the properties of", name,
                is_sound = is_unchanged(thread, newest));
    qs_pool_reset(&decoded->pool);
    if (!is_sound)
        qs_thread_fail(thread, QS_BAD_INPUT,
                       "a property of %s changes the world that it is given; it may only read it. --verify "
                       "tells which property, and where",
                       name);
}

void qs_limit_decoded(qs_decoded *decoded, qs_thread *thread)
{
    if (decoded->count > 1 << QS_DECODED_BITS ||
        decoded->count > thread->space->budget.limit / BUDGET_BYTES_FOR_EACH)
        qs_forget_decoded(decoded, thread);
}
