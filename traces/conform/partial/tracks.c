/* The search's processes, and their states as bytes. */
#include "model/codec.h"
#include "model/defined.h"
#include "traces/conform/partial/search.h"

#include <string.h>
#include <xxhash.h>

size_t qs_track_index(const qs_search *search, qs_ref process)
{
    return qs_is_actor(process)  ? search->service_count + qs_index(process)
           : qs_is_node(process) ? qs_service_count(search->model->protocol) + qs_node_index(process)
                                 : qs_service_number(process);
}

qs_track *qs_track_of(qs_search *search, uint32_t identity)
{
    const qs_ref ref = search->progress[identity].ref;
    if (identity == search->facts->outside)
        return &search->outside;
    return qs_is_actor(ref) || qs_is_service(ref) ? search->tracks[qs_track_index(search, ref)] : NULL;
}

uint32_t qs_identity_at(const qs_search *search, qs_ref process)
{
    return process ? (uint32_t)qs_word_at(&search->identities, process) : search->facts->outside;
}

qs_track *qs_new_track(qs_search *search, qs_ref process, qs_candidate *state)
{
    const size_t index = qs_track_index(search, process);
    search->tracks =
        qs_pool_grow(&search->pool, search->tracks, &search->tracks_bytes, (index + 1) * sizeof(qs_track *));
    if (!search->tracks[index])
        search->tracks[index] = qs_pool_take(&search->pool, sizeof(qs_track));
    *search->tracks[index] = (qs_track){process, state};
    return search->tracks[index];
}

static qs_bytes encoding_of(qs_search *search)
{
    qs_search_require(search, qs_text_ok(&search->encoding, &search->error));
    return (qs_bytes){(unsigned char *)search->encoding.bytes, search->encoding.length};
}

qs_bytes qs_encoded_state(qs_search *search, qs_ref process, const void *state)
{
    qs_text_reset(&search->encoding);
    qs_encode_process(&search->encoding, qs_record_of(search->model->protocol, process),
                      &(qs_process){.state = (void *)state});
    return encoding_of(search);
}

qs_bytes qs_encoded_envelope(qs_search *search, const qs_envelope *envelope)
{
    qs_text_reset(&search->encoding);
    qs_encode_envelope(&search->encoding, search->model->protocol,
                       &(qs_envelope){QS_NONE, envelope->to, envelope->message});
    return encoding_of(search);
}

qs_bytes qs_copy_bytes(qs_pool *pool, qs_bytes bytes)
{
    return (qs_bytes){memcpy(qs_pool_take(pool, bytes.length), bytes.bytes, bytes.length), bytes.length};
}

uint64_t qs_hash_bytes(qs_bytes bytes, uint64_t seed)
{
    return XXH3_64bits_withSeed(bytes.bytes, bytes.length, seed);
}

void *qs_decoded_state(const qs_search *search, qs_pool *pool, qs_ref process, qs_bytes state)
{
    qs_cursor cursor = state.bytes;
    return qs_decode_process(&(qs_host){.pool = pool, .model = search->model}, &cursor,
                             qs_record_of(search->model->protocol, process))
        .state;
}

void *qs_decoded_message(const qs_search *search, qs_pool *pool, const qs_mail *mail)
{
    if (!mail)
        return NULL;
    qs_cursor cursor = mail->envelope.bytes;
    return qs_decode_envelope(&(qs_host){.pool = pool, .model = search->model}, &cursor).message;
}

qs_candidate *qs_new_candidate(qs_search *search, qs_bytes state)
{
    qs_candidate *candidate = qs_pool_take(&search->pool, sizeof *candidate);
    candidate->state = qs_copy_bytes(&search->pool, state);
    candidate->hash = qs_hash_bytes(state, 0);
    return candidate;
}

void qs_free_candidates(qs_search *search, qs_candidate *candidates)
{
    while (candidates) {
        qs_candidate *next = candidates->next;
        qs_pool_give(&search->pool, candidates->state.bytes, candidates->state.length);
        qs_pool_give(&search->pool, candidates, sizeof *candidates);
        candidates = next;
    }
}

uint64_t qs_rules_of(const qs_search *search, qs_ref process)
{
    uint64_t rules = 0;
    for (int at = 0; process && at < search->model->rule_count; at++) {
        const qs_rule *rule = &search->model->protocol->rules[at];
        if (qs_rule_is_for(rule, process) && !(rule->flags & QS_STARTS))
            rules |= qs_rule_bit(at);
    }
    return rules;
}

uint64_t qs_rules_taking(const qs_search *search, uint64_t rules, int kind)
{
    for (uint64_t left = rules; left; left &= left - 1) {
        const qs_rule *rule = &search->model->protocol->rules[__builtin_ctzll(left)];
        if (kind == QS_ANY_KIND ? !(rule->flags & QS_TAKES) : !qs_rule_takes(rule, kind))
            rules &= ~(left & -left);
    }
    return rules;
}

/* A step that only uses the objects, the shared state, the exact queue or a budget has nothing that a line
 * could show, and yet it is not silent. */
uint64_t qs_unlogged_rules(const qs_search *search, qs_ref process)
{
    const qs_facts *facts = search->facts;
    uint64_t unseen = facts->unnamed & ~qs_rules_taking(search, facts->unnamed, QS_ANY_KIND);
    for (int at = 0;
         !search->needs_order && !qs_size(&search->commons.objects) && at < search->model->rule_count; at++)
        if (!(search->model->protocol->rules[at].spends & search->model->bounds_named))
            unseen &= ~qs_rule_bit(at);
    return qs_rules_of(search, process) & (facts->hidden | unseen);
}
