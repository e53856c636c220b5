/* Taking an option, and undoing that. */
#include "model/defined.h"
#include "model/random.h"
#include "traces/conform/partial/search.h"

#include <string.h>

/* What a place held, or a key of a table. */
struct qs_change {
    void *place;
    uint64_t key; /* 0 unless the place is a table */
    uint64_t old;
    size_t size;
};

typedef struct move {
    qs_search *search;
    qs_frame *frame;
} move;

static struct qs_change *add_change(move *job, struct qs_change change)
{
    qs_frame *frame = job->frame;
    frame->trail = qs_pool_grow(&job->search->pool, frame->trail, &frame->trail_bytes,
                                (frame->trail_length + 1) * sizeof change);
    frame->trail[frame->trail_length] = change;
    return &frame->trail[frame->trail_length++];
}

static void remember(move *job, void *place, size_t size)
{
    memcpy(&add_change(job, (struct qs_change){place, .size = size})->old, place, size);
}

/* NOLINTNEXTLINE(bugprone-sizeof-expression): some of the places hold pointers. */
#define SET(job, place, value) (remember(job, &(place), sizeof(place)), (place) = (value))

static void set_word(move *job, qs_word_table *table, uint64_t key, uint64_t value)
{
    add_change(job, (struct qs_change){table, key, qs_word_at(table, key)});
    qs_put_word(&job->search->pool, table, key, value);
}

/* The state's hash has a term for each of its parts. One that comes and goes cancels itself. */
typedef enum part { CANDIDATES, FACT, MAIL, BINDING, DEFERRAL, COLLECTION, SENT } part;

static void toggle(qs_search *search, part kind, uint64_t which, uint64_t value)
{
    search->hash ^= qs_mix(qs_mix(qs_mix(kind + 1U) + which) + value);
}

static void toggle_candidates(qs_search *search, const qs_track *track)
{
    for (const qs_candidate *candidate = track->candidates; candidate; candidate = candidate->next)
        toggle(search, CANDIDATES, track->process, candidate->hash);
}

static qs_candidate *replace_candidates(move *job, qs_track *track, qs_candidate *candidates)
{
    qs_candidate *replaced = track->candidates;
    toggle_candidates(job->search, track);
    SET(job, track->candidates, candidates);
    toggle_candidates(job->search, track);
    return replaced;
}

static void set_deferred(move *job, uint32_t identity, bool is_deferred)
{
    qs_search *search = job->search;
    if (search->progress[identity].is_deferred == is_deferred)
        return;
    SET(job, search->progress[identity].is_deferred, is_deferred);
    SET(job, search->deferred, is_deferred ? search->deferred + 1 : search->deferred - 1);
    toggle(search, DEFERRAL, identity, 0);
}

static void deliver(move *job, qs_mail *mail)
{
    qs_search *search = job->search;
    const size_t index = qs_track_index(search, mail->to);
    qs_track *receiver = search->tracks[index];
    if (mail->from) {
        const uint64_t channel =
            qs_pair_key((uint32_t)qs_track_index(search, mail->from) + 1, (uint32_t)index);
        mail->previous = (const qs_mail *)(uintptr_t)qs_word_at(&search->channels, channel);
        set_word(job, &search->channels, channel, (uintptr_t)mail);
    }
    mail->depth = job->frame->depth;
    mail->older = receiver->newest;
    /* Where an inbox has one order, its hash must show that. */
    const qs_mail *ahead = search->keeps_order ? mail->older : NULL;
    mail->hash =
        qs_hash_bytes(mail->envelope, qs_mix(mail->from + qs_mix(mail->number + (ahead ? ahead->hash : 0))));
    toggle(search, MAIL, mail->hash, 0);
    qs_mail **link = mail->older ? &mail->older->newer : &receiver->oldest;
    SET(job, *link, mail);
    SET(job, receiver->newest, mail);
    set_deferred(job, qs_identity_at(search, mail->to), false);
}

static void take(move *job, qs_track *track, qs_mail *mail)
{
    qs_mail **from_older = mail->older ? &mail->older->newer : &track->oldest,
            **from_newer = mail->newer ? &mail->newer->older : &track->newest;
    SET(job, *from_older, mail->newer);
    SET(job, *from_newer, mail->older);
    SET(job, mail->is_taken, true);
    toggle(job->search, MAIL, mail->hash, 0);
}

static void apply_effects(move *job, const qs_option *option)
{
    qs_search *search = job->search;
    const qs_effects *effects = option->effects;
    qs_track *track = option->track;
    if (effects->taken)
        take(job, track, effects->taken);
    for (size_t at = 0; at < effects->new_actors; at++) {
        qs_track *child = qs_new_track(search, qs_actor_ref(effects->first_actor + at), option->children[at]);
        child->parent = qs_identity_at(search, track->process);
        child->born = job->frame->depth;
        toggle_candidates(search, child);
    }
    for (size_t at = 0; at < effects->sent_count; at++) {
        deliver(job, &effects->sent[at]);
        toggle(search, SENT, track->process, effects->sent[at].number);
    }
    SET(job, track->sent, track->sent + effects->sent_count);
    for (size_t at = 0; at < option->collected.count; at++) {
        qs_track *gone = search->tracks[qs_track_index(search, option->collected.items[at])];
        SET(job, gone->is_collected, true);
        SET(job, gone->has_ended, gone->has_ended || gone == track);
        toggle(search, COLLECTION, gone->process, track->process);
    }
}

static void use_facts(move *job, const qs_option *option)
{
    qs_search *search = job->search;
    const qs_facts *facts = search->facts;
    uint32_t fact = option->first_fact, cursor = search->cursor;
    for (size_t at = 0; at < option->fact_count; at++, fact = facts->items[fact].next) {
        SET(job, search->is_done[fact], true);
        toggle(search, FACT, fact, 0);
    }
    SET(job, search->progress[facts->items[option->first_fact].subject].next, fact);
    SET(job, search->done, search->done + option->fact_count);
    while (cursor <= facts->count && search->is_done[cursor])
        cursor++;
    SET(job, search->cursor, cursor);
}

bool qs_awaits_freeing(qs_search *search, uint32_t identity)
{
    const qs_ref ref = search->progress[identity].ref;
    if (qs_is_object(ref))
        return !qs_is_freed(&(qs_host){.commons = &search->commons}, ref);
    if (qs_is_actor(ref))
        return !qs_track_of(search, identity)->is_collected;
    return !ref && search->facts->identities[identity].is_created;
}

static void note_shared_names(move *job, const qs_option *option)
{
    qs_search *search = job->search;
    for (size_t at = 0; at < option->binding_count; at++) {
        const uint32_t identity = option->bindings[at].identity;
        if (qs_has_earlier_holder(search->facts, identity) && qs_awaits_freeing(search, identity - 1))
            SET(job, search->progress[identity].shares_name, true);
    }
}

void qs_take_option(qs_search *search, qs_frame *frame, qs_option *option)
{
    move job = {search, frame};
    frame->taken = option;
    frame->commons_before = search->commons;
    search->commons = option->commons;
    remember(&job, &search->hash, sizeof search->hash);
    if (option->objects_hash)
        SET(&job, search->objects_hash, option->objects_hash);
    for (const qs_binding *binding = option->bindings;
         option->binding_count && binding < option->bindings + option->binding_count; binding++) {
        SET(&job, search->progress[binding->identity].ref, binding->ref);
        set_word(&job, &search->identities, binding->ref, binding->identity);
        set_deferred(&job, binding->identity, false);
        toggle(search, BINDING, binding->identity, binding->ref);
    }
    if (!option->track && !option->binding_count)
        set_deferred(&job, frame->subject, true);
    if (option->track && option->candidates)
        frame->replaced = replace_candidates(&job, option->track, option->candidates);
    if (option->shared)
        frame->replaced_shared = replace_candidates(
            &job, search->tracks[qs_track_index(search, qs_shared_ref(search->model->protocol))],
            option->shared);
    if (option->track && option->effects)
        apply_effects(&job, option);
    note_shared_names(&job, option);
    if (option->fact_count)
        use_facts(&job, option);
    SET(&job, search->streak, option->fact_count ? 0 : search->streak + option->is_unprompted);
}

void qs_undo_option(qs_search *search, qs_frame *frame)
{
    while (frame->trail_length) {
        const struct qs_change *change = &frame->trail[--frame->trail_length];
        if (change->key)
            qs_put_word(&search->pool, change->place, change->key, change->old);
        else
            memcpy(change->place, &change->old, change->size);
    }
    search->commons = frame->commons_before;
    qs_free_option(search, frame, frame->taken, false);
    frame->taken = NULL;
    frame->replaced = frame->replaced_shared = NULL;
}
