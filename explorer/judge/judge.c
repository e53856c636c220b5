#include "explorer/judge/judge.h"
#include "model/calls.h"
#include "model/codec.h"
#include "model/guard.h"

#include <string.h>

/* It stands where the number of a view would, for the properties that have several. */
enum { DIGESTS = QS_MAX_VIEWS };

static uint32_t judged_in(const qs_model *model)
{
    return qs_invariants_checked(model) | qs_goal_predicate(model) | qs_sought_witnesses(model);
}

static bool is_screened(const qs_model *model, const qs_property *property)
{
    return !property->only_when_quiet && property->is_screened && model->spec->screen;
}

static unsigned views_of(const qs_model *model, const qs_property *property)
{
    return property->only_when_quiet || is_screened(model, property) ? 0 : property->views;
}

bool qs_can_use_views(const qs_model *model)
{
    for (uint32_t left = judged_in(model); left; left &= left - 1)
        if (views_of(model, &model->spec->properties[__builtin_ctz(left)]))
            return true;
    return false;
}

bool qs_can_use_screen(const qs_model *model)
{
    for (uint32_t left = judged_in(model); left; left &= left - 1)
        if (is_screened(model, &model->spec->properties[__builtin_ctz(left)]))
            return true;
    return false;
}

bool qs_judges_every_state(const qs_model *model, bool uses_views, bool uses_screen)
{
    for (uint32_t left = judged_in(model) & ~qs_sought_witnesses(model); left; left &= left - 1) {
        const qs_property *property = &model->spec->properties[__builtin_ctz(left)];
        if (!property->only_when_quiet && !(uses_views && views_of(model, property)) &&
            !(uses_screen && is_screened(model, property)))
            return true;
    }
    return false;
}

void qs_judge_init(qs_judge *judge, qs_thread *thread, bool uses_views, bool uses_screen)
{
    const qs_model *model = thread->layout->model;
    *judge = (qs_judge){
        .verdicts = qs_new_cache(thread), .shown_parts = qs_new_cache(thread), .needs = qs_new_cache(thread)};
    judge->witnesses = qs_sought_witnesses(model);
    judge->checked = judged_in(model) & ~judge->witnesses;
    judge->constraints = qs_constraints_of(model);
    unsigned used = 0;
    for (uint32_t left = judged_in(model); left; left &= left - 1) {
        const qs_property *property = &model->spec->properties[__builtin_ctz(left)];
        const unsigned views = uses_views ? views_of(model, property) : 0;
        const bool has_several = views & (views - 1);
        uint32_t *group = property->only_when_quiet                     ? &judge->when_quiet
                          : uses_screen && is_screened(model, property) ? &judge->screened
                          : has_several                                 ? &judge->by_digests
                          : views ? &judge->by_view[__builtin_ctz(views)]
                                  : &judge->always;
        *group |= left & -left;
        used |= views;
        judge->digested_views |= has_several ? views : 0;
    }
    qs_views_init(&judge->views, thread, used);
}

qs_appearance qs_appearance_of(const qs_judge *judge, qs_thread *thread, unsigned part, uint32_t number,
                               qs_id commons, bool *is_new)
{
    qs_appearance appearance = {.in_view = {0}};
    for (unsigned left = judge->views.used; left; left &= left - 1) {
        const unsigned view = (unsigned)__builtin_ctz(left);
        qs_id shown = qs_recall(judge->shown_parts, qs_pair(part, number), view);
        *is_new |= shown == QS_UNKNOWN;
        if (shown == QS_UNKNOWN)
            shown = qs_remember(judge->shown_parts, qs_pair(part, number), view,
                                qs_part_as_shown(&judge->views, thread, part, number, view));
        appearance.in_view[view] = shown;
    }
    if (judge->screened)
        appearance.needs = qs_needs_of_part(judge->needs, thread, part, number, commons);
    return appearance;
}

uint32_t qs_judge_world(qs_judge *judge, qs_thread *thread, const qs_world *world, uint32_t properties)
{
    qs_host host = qs_host_for(world, &thread->pool, QS_NONE);
    uint32_t failed = 0;
    for (properties &= ~qs_seen_witnesses(judge); properties; properties &= properties - 1) {
        const uint32_t bit = properties & -properties;
        if (!qs_evaluate(&host, __builtin_ctz(properties)))
            failed |= bit;
        else if (host.has_refuted && __builtin_ctz(bit) < world->model->property_count &&
                 !(atomic_load_explicit(&judge->ignored_refutations, memory_order_relaxed) & bit))
            atomic_fetch_or(&judge->ignored_refutations, bit);
    }
    return failed;
}

typedef struct judging {
    qs_judge *judge;
    qs_thread *thread;
    qs_decoded *decoded;
    qs_key key;
    const qs_world *world; /* is unpacked when it is first needed */
} judging;

static const qs_world *world_of(judging *state)
{
    if (!state->world)
        state->world = qs_world_to_read(state->thread, state->decoded, state->key);
    return state->world;
}

/* A verdict is a record: the set of failed properties, and then the view's digest if that is needed. It is 0
 * if there is neither. */
static qs_id find_verdict(judging *state, unsigned view)
{
    qs_judge *judge = state->judge;
    qs_thread *thread = state->thread;
    const qs_world *world = world_of(state);
    thread->met_new_view = true;
    const uint32_t failed =
        qs_judge_world(judge, thread, world, view == DIGESTS ? judge->by_digests : judge->by_view[view]);
    if (!(judge->digested_views & QS_BIT(view)))
        return failed ? qs_intern(thread, QS_WORDS, &failed, 1) : 0;
    return qs_digest_of(thread, world, view, failed);
}

qs_id qs_digest_of(qs_thread *thread, const qs_world *world, unsigned view, uint32_t first_word)
{
    qs_host host = qs_host_for(world, &thread->pool, QS_NONE);
    const qs_view *declared = &world->model->spec->views[view];
    if (!declared->digest)
        qs_thread_fail(thread, QS_BAD_INPUT, "a property has several views, but '%s' has no digest",
                       declared->name);
    qs_set digest;
    QS_CALL(&host, "the digest of the view", declared->name, digest = declared->digest(&host, world));
    qs_encode_set(&thread->bytes, &digest);
    return qs_intern_bytes(thread, QS_WORDS, first_word);
}

/* No record is in two views, so the three ids alone can be the question. */
static inline qs_id verdict_in(judging *state, unsigned view, qs_id first, qs_id second, qs_id third)
{
    qs_cache *cache = state->judge->verdicts;
    const qs_id known = qs_recall(cache, qs_pair(first, second), third);
    return known != QS_UNKNOWN ? known
                               : qs_remember(cache, qs_pair(first, second), third, find_verdict(state, view));
}

static inline uint32_t failures_in(const judging *state, qs_id verdict)
{
    return verdict ? *qs_words(state->thread->interner, verdict) : 0;
}

uint32_t qs_judge_state(qs_judge *judge, qs_thread *thread, qs_decoded *decoded, qs_key key,
                        const qs_appearance *const parts[QS_PARTS], bool is_quiet)
{
    judging state = {judge, thread, decoded, key, NULL};
    uint32_t failed = 0;
    qs_id digests[QS_MAX_VIEWS] = {0};
    size_t digest_count = 0;
    for (unsigned left = judge->views.used; left; left &= left - 1) {
        const unsigned view = (unsigned)__builtin_ctz(left);
        const qs_id verdict = verdict_in(&state, view, parts[0]->in_view[view], parts[1]->in_view[view],
                                         parts[2]->in_view[view]);
        failed |= failures_in(&state, verdict);
        if (judge->digested_views & QS_BIT(view))
            digests[digest_count++] = verdict;
    }
    /* No part is shown as 0, so a question that ends in 0 is about digests. */
    if (digest_count > 2)
        digests[1] = qs_intern(thread, QS_WORDS, digests + 1, digest_count - 1);
    if (digest_count)
        failed |= failures_in(&state, verdict_in(&state, DIGESTS, digests[0], digests[1], 0));
    const qs_needs needs =
        qs_needs_joined(parts[0]->needs, qs_needs_joined(parts[1]->needs, parts[2]->needs));
    const uint32_t direct = (judge->always & ~qs_seen_witnesses(judge)) |
                            (needs.wanted & needs.lacking ? judge->screened : 0) |
                            (is_quiet ? judge->when_quiet : 0);
    return direct ? failed | qs_judge_world(judge, thread, world_of(&state), direct) : failed;
}
