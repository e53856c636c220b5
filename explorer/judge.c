#include "explorer/judge.h"
#include "explorer/screen.h"
#include "model/codec.h"
#include "model/guard.h"

#include <string.h>

enum { DIGESTS = QS_MAX_VIEWS };
#define HIDDEN UINT32_MAX

static qs_id find_blurred(qs_worker *worker, qs_id leaf, const qs_view *view)
{
    const qs_kind kind = qs_kind_of(worker->interner, leaf);
    if (kind == QS_COMMONS) {
        qs_commons commons = qs_unpack_commons(worker, leaf);
        for (int bound = 0; bound < QS_MAX_BOUNDS; bound++)
            commons.spent[bound] = 0;
        return qs_pack_commons(worker, &commons);
    }
    qs_host host = qs_lone_host(worker, qs_process_in(worker, leaf));
    if (kind == QS_ENVELOPE) {
        const qs_envelope envelope = qs_unpack_envelope(worker, leaf);
        const bool is_shown = !view->blur_message || view->blur_message(&host, envelope.to, envelope.message);
        return is_shown ? qs_pack_envelope(worker, envelope) : HIDDEN;
    }
    void (*const blur)(qs_host *, void *) = host.self == QS_SERVICE ? view->blur_service : view->blur_actor;
    const qs_process process = qs_unpack_process(worker, leaf);
    if (blur)
        blur(&host, process.state);
    return qs_pack_process(worker, host.self, &process);
}

static qs_id blurred_leaf(qs_worker *worker, qs_id leaf, unsigned view)
{
    _Atomic uint32_t *note = qs_note(worker->interner, leaf, QS_FIRST_VIEW_NOTE + view);
    qs_id blurred = atomic_load_explicit(note, memory_order_acquire);
    if (!blurred) {
        blurred = find_blurred(worker, leaf, &worker->space->model->spec->views[view]);
        atomic_store_explicit(note, blurred, memory_order_release);
    }
    return blurred;
}

static qs_id blurred_queue(qs_worker *worker, qs_id queue, unsigned view)
{
    const uint32_t tag = QS_MEMO_BLUR | view << 8;
    qs_memo *memo = qs_memo_for(worker, queue, tag);
    if (qs_memo_answers(memo, queue, tag))
        return memo->value;
    const size_t count = qs_length(worker->interner, queue);
    qs_id room[QS_SHORT_QUEUE], *shown = qs_queue_room(worker, room, count);
    size_t shown_count = 0;
    for (size_t at = 0; at < count; at++) {
        shown[shown_count] = blurred_leaf(worker, qs_words(worker->interner, queue)[at], view);
        shown_count += shown[shown_count] != HIDDEN;
    }
    const bool shows_order = worker->space->model->spec->views[view].shows_order;
    return qs_remember(
        memo, queue, tag,
        qs_queue_from(worker, shown, shown_count, shows_order ? QS_BY_ARRIVAL : QS_BY_CONTENT));
}

qs_id qs_blurred(qs_worker *worker, qs_id component, unsigned view)
{
    if (!component)
        return 0;
    return qs_kind_of(worker->interner, component) == QS_QUEUE ? blurred_queue(worker, component, view)
                                                               : blurred_leaf(worker, component, view);
}

bool qs_is_hidden(qs_worker *worker, qs_id envelope, unsigned view)
{
    return blurred_leaf(worker, envelope, view) == HIDDEN;
}

static qs_id find_sights(qs_worker *worker, unsigned part, uint32_t number)
{
    qs_sights sights = {.in = {0}};
    const qs_id id = worker->interner->parts[part][number];
    const size_t count = qs_length(worker->interner, id);
    for (unsigned left = worker->space->views; left; left &= left - 1) {
        const unsigned view = (unsigned)__builtin_ctz(left);
        uint32_t blurred[1 + QS_MAX_SLOTS];
        blurred[0] = view;
        for (size_t at = 0; at < count; at++)
            blurred[1 + at] = qs_blurred(worker, qs_words(worker->interner, id)[at], view);
        sights.in[view] = qs_intern(worker, QS_WORDS, blurred, 1 + count);
    }
    return qs_intern(worker, QS_WORDS, sights.in, QS_MAX_VIEWS);
}

qs_sights qs_sights_of(qs_worker *worker, unsigned part, uint32_t number, qs_id commons)
{
    const qs_key key = qs_pair(part, number);
    qs_memo *memo = qs_memo_for(worker, key, QS_MEMO_SIGHTS);
    const qs_id id = qs_memo_answers(memo, key, QS_MEMO_SIGHTS)
                         ? memo->value
                         : qs_remember(memo, key, QS_MEMO_SIGHTS, find_sights(worker, part, number));
    qs_sights sights = {.in = {0}};
    memcpy(sights.in, qs_words(worker->interner, id), sizeof sights.in);
    if (worker->space->screened) {
        qs_vector vector = {{[QS_COMMONS_SLOT] = commons}};
        qs_unpack_part(worker, part, number, &vector);
        sights.needs = qs_needs_of(worker, &vector, worker->space->spans[part]);
    }
    return sights;
}

uint32_t qs_judge_world(qs_worker *worker, const qs_world *world, uint32_t properties)
{
    qs_host host = qs_host_for(world, &worker->pool, QS_NONE);
    uint32_t failed = 0;
    for (; properties; properties &= properties - 1) {
        const int index = __builtin_ctz(properties);
        if (!world->model->spec->properties[index].holds(&host, world))
            failed |= QS_BIT(index);
    }
    return failed;
}

typedef struct judging {
    qs_worker *worker;
    qs_key key;
    const qs_world *world; /* unpacked when first needed */
} judging;

static const qs_world *world_of(judging *trial)
{
    if (!trial->world)
        trial->world = qs_unpack_world(trial->worker, trial->key);
    return trial->world;
}

/* A finding is the mask of failed properties, and then the view's digest if that is needed. */
static qs_id make_finding(judging *trial, unsigned view)
{
    qs_worker *worker = trial->worker;
    const qs_space *space = worker->space;
    const qs_world *world = world_of(trial);
    const uint32_t failed =
        qs_judge_world(worker, world, view == DIGESTS ? space->by_digests : space->by_view[view]);
    if (space->digested_views & QS_BIT(view)) {
        qs_host host = qs_host_for(world, &worker->pool, QS_NONE);
        const qs_view *declared = &space->model->spec->views[view];
        if (!declared->digest)
            qs_abandon(&host, QS_BAD_INPUT, "a property has several views, but '%s' has no digest",
                       declared->name);
        const qs_set digest = declared->digest(&host, world);
        qs_encode_set(&worker->bytes, &digest);
    }
    return qs_intern_bytes(worker, QS_WORDS, failed);
}

static qs_id shared_finding(judging *trial, const uint32_t *question, size_t length)
{
    qs_worker *worker = trial->worker;
    _Atomic uint32_t *note =
        qs_answer_note(worker->interner, qs_intern(worker, QS_VIEW_QUESTION, question, length));
    qs_id finding = atomic_load_explicit(note, memory_order_acquire);
    if (!finding) {
        finding = make_finding(trial, question[0]);
        atomic_store_explicit(note, finding, memory_order_release);
    }
    return finding;
}

/* No record is in two views, so the three ids alone can be the cache's key. */
static inline qs_id finding_in(judging *trial, unsigned view, qs_id first, qs_id second, qs_id third)
{
    const qs_key key = qs_pair(first, second);
    qs_memo *memo = qs_memo_in(trial->worker, trial->worker->findings, key, third);
    return qs_memo_answers(memo, key, third)
               ? memo->value
               : qs_remember(memo, key, third,
                             shared_finding(trial, (const uint32_t[]){view, first, second, third}, 4));
}

uint32_t qs_judge(qs_worker *worker, qs_key key, const qs_sights *const sights[QS_PARTS], bool is_quiet)
{
    const qs_space *space = worker->space;
    judging trial = {worker, key, NULL};
    uint32_t failed = 0, digests[1 + QS_MAX_VIEWS] = {DIGESTS};
    size_t digest_count = 0;
    for (unsigned left = space->views; left; left &= left - 1) {
        const unsigned view = (unsigned)__builtin_ctz(left);
        const qs_id finding =
            finding_in(&trial, view, sights[0]->in[view], sights[1]->in[view], sights[2]->in[view]);
        failed |= qs_summary(worker, finding);
        if (space->digested_views & QS_BIT(view))
            digests[++digest_count] = finding;
    }
    /* No sight is 0, so a pair of digests has a key of its own. */
    if (digest_count)
        failed |=
            qs_summary(worker, digest_count == 2 ? finding_in(&trial, DIGESTS, digests[1], digests[2], 0)
                                                 : shared_finding(&trial, digests, 1 + digest_count));
    const qs_needs needs =
        qs_needs_joined(sights[0]->needs, qs_needs_joined(sights[1]->needs, sights[2]->needs));
    const uint32_t direct = space->always | (needs.wanted & needs.lacking ? space->screened : 0) |
                            (is_quiet ? space->when_quiet : 0);
    return direct ? failed | qs_judge_world(worker, world_of(&trial), direct) : failed;
}
