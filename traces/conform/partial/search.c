/* The search itself: depth first, and after a failure back to the latest frame that can have caused it. */
#include "traces/conform/partial/search.h"
#include "model/defined.h"
#include "model/random.h"
#include "model/value.h"

/* Past this much memory, the oldest frames' choices become final. */
static const size_t MOST_FRAME_BYTES = (size_t)256 << 20;
enum { TRAIL_BYTES = 512 }; /* about what a frame's trail takes */

static bool bind_first_names(qs_search *search, const qs_world *first)
{
    const qs_facts *facts = search->facts;
    const qs_log *log = facts->log;
    qs_bind_for_now(search, facts->first_identity[log->first], qs_actor_ref(0));
    for (uint32_t at = 0; at < search->service_count; at++)
        qs_bind_for_now(search, facts->first_identity[log->service + at], search->tracks[at]->process);
    qs_stack created = {0};
    for (size_t at = 1; at < first->commons.actor_count; at++)
        qs_push(&search->host, &created, qs_actor_ref(at));
    for (size_t at = 0; at < qs_size(&first->commons.objects); at++)
        qs_push(&search->host, &created, qs_object_ref(at));
    QS_ACTORS(actor, first)
        for (qs_int at = 0; at < qs_tokens_minted(&search->model->protocol->actor, qs_state_of(first, actor));
             at++)
            qs_push(&search->host, &created, qs_token_ref(actor, (size_t)at));
    const qs_item *names = qs_log_header_names(facts->header.items);
    for (size_t at = 0; at < qs_item_count(names) && at < created.count; at++)
        qs_bind_for_now(search, qs_identity_named(facts, names + 1 + at, 0), created.items[at]);
    return qs_item_count(names) <= created.count;
}

/* The first state's messages count as the first actor's. */
static void send_first_messages(qs_search *search, const qs_queue *sent)
{
    qs_frame *frame = qs_pool_take(&search->pool, sizeof *frame);
    const qs_fit fit = {0, qs_pool_take(&search->pool, sent->count * sizeof *fit.sent)};
    for (size_t at = 0; at < sent->count; at++) {
        fit.sent[at].position = at;
        qs_claim(search, qs_actor_ref(0), (uint32_t)at, &sent->items[at], &fit.sent[at]);
    }
    qs_option *option = qs_new_option(search, frame, search->tracks[search->service_count], 0);
    qs_keep_mail(search, option, sent, &fit);
    qs_take_option(search, frame, option);
}

bool qs_begin_search(qs_search *search, const qs_world *first, const qs_step *start)
{
    const qs_facts *facts = search->facts;
    const qs_model *model = search->model;
    search->host = (qs_host){.pool = &search->pool, .model = model};
    qs_begin_naming(search);
    search->progress = qs_pool_take(&search->pool, (facts->outside + (size_t)1) * sizeof *search->progress);
    for (uint32_t identity = 1; identity <= facts->outside; identity++)
        search->progress[identity].next = facts->identities[identity].first;
    search->is_done = qs_pool_take(&search->pool, facts->count + (size_t)1);
    search->cursor = 1;
    search->service_count = qs_service_count(model->protocol) + qs_nodes_in(model);
    search->commons = first->commons;
    search->commons.objects = qs_entries_clone(&search->host, &qs_object_record, &first->commons.objects);
    for (size_t at = 0; at < qs_track_count(search); at++) {
        const qs_ref process = qs_process_at(first, at);
        qs_new_track(
            search, process,
            qs_new_candidate(search, qs_encoded_state(search, process, qs_state_of(first, process))));
    }
    search->needs_order =
        facts->log->is_ordered &&
        (model->delivery != QS_ATOMIC || qs_shared_ref(model->protocol) || first->last_sent.count);
    search->keeps_order = search->needs_order || (facts->log->is_ordered && !facts->hidden);
    const qs_arguments picks = qs_unpack_arguments(&search->host, start ? &start->args : &(const qs_args){0});
    if (!bind_first_names(search, first) ||
        !qs_fits_picks(search, &picks, qs_log_member(facts->header.items, "start")))
        return false;
    search->naming.binding_count = search->bound.count = 0;
    if (first->last_sent.count && !facts->log->is_ordered)
        qs_abandon(&search->host, QS_BAD_INPUT,
                   "%s:%u: the first state has messages in flight, so the log must be \"ordered\"",
                   facts->log->name, facts->log->header_line);
    send_first_messages(search, &first->last_sent);
    /* It is only a wide search that lets any process take a step that no line calls for. */
    search->is_cut = !search->effort.is_wide && (facts->hidden || (search->needs_order && facts->unnamed));
    return true;
}

static void free_frame(qs_search *search, qs_frame *frame)
{
    for (qs_option *option = frame->options, *next; option; option = next) {
        next = option->next;
        qs_free_option(search, frame, option, false);
    }
    *(frame->older ? &frame->older->newer : &search->oldest) = frame->newer;
    *(frame->newer ? &frame->newer->older : &search->newest) = frame->older;
    search->frame_bytes -= sizeof *frame + TRAIL_BYTES;
    qs_clear(&search->host, &frame->causes.depths);
    qs_pool_give(&search->pool, frame->trail, frame->trail_bytes);
    qs_pool_give(&search->pool, frame, sizeof *frame);
}

static qs_frame *push_frame(qs_search *search)
{
    qs_frame *frame = qs_pool_take(&search->pool, sizeof *frame);
    *frame = (qs_frame){search->newest, .depth = ++search->depth};
    *(frame->older ? &frame->older->newer : &search->oldest) = frame;
    search->frame_bytes += sizeof *frame + TRAIL_BYTES;
    search->frame_count++;
    return search->newest = frame;
}

static void pop_frame(qs_search *search)
{
    search->depth--;
    free_frame(search, search->newest);
}

static void settle_old_frames(qs_search *search)
{
    for (qs_frame *frame; (frame = search->oldest);) {
        const bool is_open = frame->options || frame->tiers;
        if (is_open && search->frame_bytes <= MOST_FRAME_BYTES)
            return;
        search->is_cut |= is_open;
        qs_free_candidates(search, frame->replaced);
        qs_free_candidates(search, frame->replaced_shared);
        if (frame->taken->objects_hash)
            qs_free_objects(search, &frame->commons_before);
        qs_free_option(search, frame, frame->taken, true);
        free_frame(search, frame);
    }
}

static void note_impasse(qs_search *search, const qs_frame *frame)
{
    const qs_impasse now = {search->cursor, search->done, frame->fact ? frame->fact : frame->waiter,
                            search->frame_count};
    const qs_impasse *best = &search->furthest;
    /* What others do while a process is deferred gets that one no further. */
    if (now.fact && !search->stop_at &&
        (now.cursor > best->cursor ||
         (now.cursor == best->cursor && now.done > best->done && !search->deferred)))
        search->furthest = now;
}

static bool take_next_option(qs_search *search, qs_frame *frame)
{
    while (frame->options || (frame->tiers && !qs_is_out_of_tries(search))) {
        qs_option *option = frame->options;
        if (!option) {
            const qs_tier tier = (qs_tier)__builtin_ctz(frame->tiers);
            frame->tiers &= frame->tiers - 1;
            qs_list_options(search, frame, tier);
            if (tier == QS_LOGGED_STEP && !frame->options && frame->number == search->frame_count)
                note_impasse(search, frame);
            continue;
        }
        frame->options = option->next;
        if (!option->is_unprompted || search->streak < search->effort.streak) {
            qs_take_option(search, frame, option);
            return true;
        }
        search->is_cut = search->has_met_streak = true;
        qs_free_option(search, frame, option, false);
    }
    return false;
}

static void move_causes(qs_search *search, qs_causes *into, qs_causes *from)
{
    if (qs_size(&from->depths) > qs_size(&into->depths)) {
        const qs_map larger = from->depths;
        from->depths = into->depths;
        into->depths = larger;
    }
    into->is_all |= from->is_all;
    QS_EACH(const qs_count, cause, &from->depths)
        qs_add_cause(search, into, (uint32_t)cause->key, (size_t)cause->count);
    qs_clear(&search->host, &from->depths);
    from->is_all = false;
}

static bool may_be_the_cause(const qs_search *search, const qs_frame *frame)
{
    return search->causes.is_all || !frame->subject || frame->taken->is_seen_by_all ||
           qs_count_of(&search->causes.depths, frame->subject) >= (qs_int)frame->depth;
}

static bool go_back(qs_search *search)
{
    for (qs_frame *frame; (frame = search->newest) && !qs_is_out_of_tries(search); pop_frame(search)) {
        const bool is_cause = !frame->taken || may_be_the_cause(search, frame);
        if (frame->taken)
            qs_undo_option(search, frame);
        if (!is_cause)
            continue;
        move_causes(search, &frame->causes, &search->causes);
        if (take_next_option(search, frame))
            return true;
        move_causes(search, &search->causes, &frame->causes);
    }
    return false;
}

/* Only steps that no line orders can lead to one state in two ways. */
static bool is_repeat(qs_search *search)
{
    if (!search->effort.is_wide && !search->facts->hidden && !search->needs_order)
        return false;
    uint64_t key = qs_mix(search->hash + qs_mix(search->objects_hash + search->streak));
    for (unsigned named = search->model->bounds_named; named; named &= named - 1)
        key = qs_mix(key + (uint64_t)search->commons.spent[__builtin_ctz(named)]);
    if (!qs_word_at(&search->visited, key | 1)) {
        qs_put_word(&search->pool, &search->visited, key | 1, 1);
        return false;
    }
    search->has_met_a_repeat = true;
    search->tries++;
    if (search->newest)
        qs_add_cause(search, &search->causes, search->newest->subject, search->depth);
    return true;
}

/* A line earns about as many tries as a hard one takes, so the whole search is linear in the log. */
static void earn_tries(qs_search *search)
{
    enum { LAZY_RUNS = 512, THOROUGH_RUNS = 64, LINES_TO_EARN_THE_LIMIT = 10000 };
    const uint64_t earned = search->limit / LINES_TO_EARN_THE_LIMIT +
                            search->latest_run_cost * (search->effort.is_lazy ? LAZY_RUNS : THOROUGH_RUNS),
                   owed = search->tries - search->tries_earned;
    search->tries_earned += earned < owed ? earned : owed;
}

bool qs_find_run(qs_search *search)
{
    while (search->cursor <= search->facts->count) {
        if (search->cursor > search->best_cursor || (search->done > search->best_done && !search->deferred)) {
            search->best_cursor = search->cursor > search->best_cursor ? search->cursor : search->best_cursor;
            search->best_done =
                search->done > search->best_done && !search->deferred ? search->done : search->best_done;
            earn_tries(search);
        }
        if (!is_repeat(search)) {
            qs_frame *frame = push_frame(search);
            frame->number = search->frame_count;
            qs_focus(search, frame);
            if (frame->number == search->stop_at) {
                qs_explain_frame(search, frame);
                return true;
            }
            if (!(frame->tiers & QS_BIT(QS_LOGGED_STEP)) || search->effort.is_wide)
                note_impasse(search, frame);
            if (take_next_option(search, frame)) {
                settle_old_frames(search);
                continue;
            }
        }
        if (!go_back(search))
            return false;
    }
    return true;
}

bool qs_reject_run(qs_search *search)
{
    search->causes.is_all = true;
    search->tries += search->depth;
    return go_back(search);
}

void qs_search_free(qs_search *search)
{
    qs_pool *pools[] = {&search->pool, &search->scratch, &search->offers, &search->trial};
    for (size_t at = 0; at < sizeof pools / sizeof(qs_pool *); at++)
        qs_pool_free(pools[at]);
    qs_line_free(&search->parsed);
    qs_text_free(&search->encoding);
    qs_text_free(&search->why);
    qs_conformance_free(&search->difference);
    *search = (qs_search){0};
}
