/* Making a frame's options, and freeing them. */
#include "model/codec.h"
#include "model/defined.h"
#include "model/random.h"
#include "model/value.h"
#include "traces/conform/partial/search.h"

/* The ranks of a step's options. */
enum { CALLED_FOR, TAKES_MAIL, UNCALLED_FOR, DOUBTFUL };

static void grow(qs_search *search, qs_frame *frame, qs_option *option, size_t bytes)
{
    option->bytes += bytes;
    frame->bytes += bytes;
    search->frame_bytes += bytes;
}

qs_option *qs_new_option(qs_search *search, qs_frame *frame, qs_track *track, int64_t rank)
{
    qs_option *option = qs_pool_take(&search->pool, sizeof *option), **place = &frame->options;
    while (*place && (*place)->rank <= rank)
        place = &(*place)->next;
    *option = (qs_option){*place, track, .commons = search->commons, .rank = rank};
    grow(search, frame, option, sizeof *option);
    return *place = option;
}

void qs_keep_bindings(qs_search *search, qs_option *option)
{
    option->binding_count = search->bound.count;
    option->bindings =
        search->bound.count ? qs_pool_take(&search->pool, search->bound.count * sizeof(qs_binding)) : NULL;
    for (size_t at = 0; at < option->binding_count; at++) {
        const uint32_t identity = (uint32_t)search->bound.items[at];
        option->bindings[at] = (qs_binding){identity, search->progress[identity].ref};
        option->is_seen_by_all |= !search->facts->identities[identity].is_created;
    }
}

void qs_keep_mail(qs_search *search, qs_option *option, const qs_queue *sent, const qs_fit *fit)
{
    qs_effects *effects = option->effects = qs_pool_take(&search->pool, sizeof *effects);
    effects->sent_count = (uint32_t)sent->count;
    effects->sent = sent->count ? qs_pool_take(&search->pool, sent->count * sizeof(qs_mail)) : NULL;
    for (uint32_t at = 0; at < sent->count; at++) {
        const struct qs_leaving *leaving = &fit->sent[at];
        const qs_envelope *envelope = &sent->items[leaving->position];
        effects->sent[at] = (qs_mail){option->track->process,
                                      envelope->to,
                                      qs_copy_bytes(&search->pool, qs_encoded_envelope(search, envelope)),
                                      qs_message_kind_of(envelope->message),
                                      option->track->sent + at,
                                      leaving->fact,
                                      leaving->place,
                                      leaving->is_claimed};
    }
}

static uint64_t signature_of_bindings(const qs_search *search, const qs_track *track, uint32_t facts)
{
    uint64_t hash = qs_mix(qs_mix(track->process) + facts);
    for (size_t at = 0; at < search->bound.count; at++)
        hash += qs_mix(qs_mix(search->bound.items[at]) + search->progress[search->bound.items[at]].ref);
    return hash;
}

static uint64_t hash_of_objects(qs_search *search, const qs_host *did)
{
    if (!did->changes_objects)
        return 0;
    qs_text_reset(&search->encoding);
    qs_encode_entries(&search->encoding, &qs_object_record, &did->commons->objects);
    qs_search_require(search, qs_text_ok(&search->encoding, &search->error));
    return qs_hash_bytes((qs_bytes){(unsigned char *)search->encoding.bytes, search->encoding.length}, 0) | 1;
}

static uint64_t signature_of(qs_search *search, const qs_track *track, const qs_trial *trial,
                             const qs_fit *fit)
{
    const qs_host *did = trial->host;
    const qs_model *model = search->model;
    uint64_t hash = qs_mix(signature_of_bindings(search, track, fit->fact_count) + (uintptr_t)trial->taken);
    hash = qs_mix(hash + qs_pair_key(did->commons->refuted + 1U, did->rule->spends & model->bounds_named));
    for (size_t at = 0; at < did->sent.count; at++)
        hash = qs_hash_bytes(qs_encoded_envelope(search, &did->sent.items[fit->sent[at].position]), hash);
    for (size_t at = 0; at < did->collected.count; at++)
        hash = qs_mix(hash + did->collected.items[at]);
    QS_EACH(const qs_child, child, &did->children)
        hash = qs_hash_bytes(qs_encoded_state(search, child->actor, child->state), hash);
    return trial->shared
               ? qs_hash_bytes(qs_encoded_state(search, qs_shared_ref(model->protocol), trial->shared), hash)
               : hash;
}

static qs_option *find_option(const qs_frame *frame, uint64_t signature)
{
    qs_option *option = frame->options;
    while (option && option->signature != signature)
        option = option->next;
    return option;
}

static bool sends_what_is_claimed(const qs_trial *trial, const qs_fit *fit)
{
    for (size_t at = 0; at < trial->host->sent.count; at++)
        if (fit->sent[at].is_claimed)
            return true;
    return false;
}

static int rank_of(qs_search *search, const qs_frame *frame, const qs_trial *trial, const qs_fit *fit)
{
    const qs_host *did = trial->host;
    if (did->refutation || fit->is_truncated || search->has_met_old_name)
        return DOUBTFUL;
    const qs_ref waiting = search->progress[search->facts->items[frame->waiter].subject].ref;
    for (size_t at = 0; at < did->sent.count; at++)
        if (did->sent.items[at].to == waiting)
            return CALLED_FOR;
    return fit->fact_count || sends_what_is_claimed(trial, fit) ? CALLED_FOR
           : trial->taken                                       ? TAKES_MAIL
                                                                : UNCALLED_FOR;
}

static void keep_creations(qs_search *search, qs_frame *frame, qs_option *option, const qs_host *did)
{
    qs_effects *effects = option->effects;
    const qs_commons *before = &search->commons;
    effects->first_actor = (uint32_t)before->actor_count;
    effects->new_actors = (uint32_t)(did->commons->actor_count - before->actor_count);
    effects->first_object = before->objects.count;
    effects->new_objects = did->commons->objects.count - before->objects.count;
    if (effects->new_actors)
        option->children = qs_pool_take(&search->pool, effects->new_actors * sizeof(qs_candidate *));
    QS_EACH(const qs_child, child, &did->children)
        option->children[qs_index(child->actor) - before->actor_count] =
            qs_new_candidate(search, qs_encoded_state(search, child->actor, child->state));
    option->commons = *did->commons;
    option->commons.objects = before->objects;
    if (option->objects_hash) {
        option->commons.objects = qs_entries_clone(&search->host, &qs_object_record, &did->commons->objects);
        grow(search, frame, option, 2 * qs_size(&option->commons.objects) * sizeof(qs_object));
    }
}

qs_option *qs_option_for(qs_search *search, qs_frame *frame, qs_track *track, const qs_trial *trial,
                         const qs_fit *fit)
{
    const qs_host *did = trial->host;
    const uint64_t objects = hash_of_objects(search, did),
                   signature = signature_of(search, track, trial, fit) + objects;
    qs_option *option = find_option(frame, signature);
    if (option)
        return option;
    /* Within a rank, a step that explains more fragments comes first. */
    option = qs_new_option(search, frame, track,
                           ((int64_t)rank_of(search, frame, trial, fit) << 32) - fit->fact_count);
    option->signature = signature;
    option->objects_hash = objects;
    option->fact_count = fit->fact_count;
    option->is_unprompted = !fit->fact_count && !trial->taken && !sends_what_is_claimed(trial, fit);
    option->is_seen_by_all = trial->shared || did->rule->spends & search->model->bounds_named;
    qs_keep_bindings(search, option);
    qs_keep_mail(search, option, &did->sent, fit);
    keep_creations(search, frame, option, did);
    option->effects->taken = trial->taken;
    option->effects->collected_count = (uint32_t)(did->collected.count + did->freed.count);
    for (size_t at = 0; at < did->collected.count; at++)
        qs_push(&search->host, &option->collected, did->collected.items[at]);
    if (trial->shared) {
        option->shared = qs_new_candidate(
            search, qs_encoded_state(search, qs_shared_ref(search->model->protocol), trial->shared));
        grow(search, frame, option, option->shared->state.length);
    }
    return option;
}

qs_option *qs_option_for_observation(qs_search *search, qs_frame *frame, qs_track *track)
{
    const uint64_t signature = signature_of_bindings(search, track, 1);
    qs_option *option = find_option(frame, signature);
    if (option)
        return option;
    option = qs_new_option(search, frame, track, CALLED_FOR);
    option->signature = signature;
    option->fact_count = 1;
    qs_keep_bindings(search, option);
    return option;
}

static void free_own_steps(qs_search *search, const qs_candidate *candidate)
{
    for (qs_found_step *step = (qs_found_step *)candidate->last, *before; step != candidate->base;
         step = before) {
        before = (qs_found_step *)step->before;
        qs_clear(&search->host, &step->args.set);
        qs_pool_give(&search->pool, step, sizeof *step);
    }
}

void qs_add_candidate(qs_search *search, qs_frame *frame, qs_option *option, qs_bytes state,
                      const qs_path *path)
{
    const uint64_t hash = qs_hash_bytes(state, 0);
    qs_candidate **place = &option->candidates;
    size_t count = 0;
    for (; *place && (*place)->hash != hash; count++)
        place = &(*place)->next;
    if (count == search->effort.candidates) {
        search->is_cut = true;
        return;
    }
    if (*place && (*place)->empty_queues <= path->empty_queues)
        return;
    if (*place) {
        free_own_steps(search, *place);
    } else {
        *place = qs_new_candidate(search, state);
        grow(search, frame, option, sizeof **place + state.length);
    }
    qs_candidate *candidate = *place;
    candidate->empty_queues = path->empty_queues;
    candidate->base = path->origin->last;
    const qs_found_step **link = &candidate->last;
    for (const qs_effects *effects = option->effects; path->before; path = path->before, effects = NULL) {
        qs_found_step *step = qs_pool_take(&search->pool, sizeof *step);
        *step = path->step;
        step->args.set = QS_COPY(&search->host, qs_ref, &path->step.args.set);
        step->effects = effects;
        *link = step;
        link = &step->before;
    }
    *link = candidate->base;
}

void qs_free_objects(qs_search *search, qs_commons *commons)
{
    qs_field_clear(
        &search->host,
        &(const qs_field){"objects", offsetof(qs_commons, objects), QS_MAP, .entry = &qs_object_record},
        commons);
}

static void free_results(qs_search *search, qs_option *option)
{
    for (const qs_candidate *candidate = option->candidates; candidate; candidate = candidate->next)
        free_own_steps(search, candidate);
    qs_free_candidates(search, option->candidates);
    qs_free_candidates(search, option->shared);
    if (option->objects_hash)
        qs_free_objects(search, &option->commons);
    qs_effects *effects = option->effects;
    if (!effects)
        return;
    for (size_t at = 0; at < effects->new_actors; at++)
        qs_free_candidates(search, option->children[at]);
    for (size_t at = 0; at < effects->sent_count; at++)
        qs_pool_give(&search->pool, effects->sent[at].envelope.bytes, effects->sent[at].envelope.length);
    qs_pool_give(&search->pool, effects->sent, effects->sent_count * sizeof(qs_mail));
    qs_pool_give(&search->pool, effects, sizeof *effects);
}

void qs_free_option(qs_search *search, qs_frame *frame, qs_option *option, bool is_kept)
{
    const size_t children = option->effects ? option->effects->new_actors : 0;
    if (!is_kept)
        free_results(search, option);
    frame->bytes -= option->bytes;
    search->frame_bytes -= option->bytes;
    qs_stack_clear(&search->host, &option->collected);
    qs_pool_give(&search->pool, option->children, children * sizeof(qs_candidate *));
    qs_pool_give(&search->pool, option->bindings, option->binding_count * sizeof(qs_binding));
    qs_pool_give(&search->pool, option, sizeof *option);
}
