/* Turning the steps that the search has taken into a log that can be replayed. */
#include "traces/conform/partial/search.h"

#include <string.h>

static qs_log_name name_for(qs_search *search, qs_ref ref)
{
    const qs_facts *facts = search->facts;
    const uint32_t identity = qs_identity_at(search, ref);
    qs_host host = {.pool = &search->scratch, .model = search->model};
    const char *text;
    if (identity) {
        const uint32_t name = facts->identities[identity].name, creator = facts->identities[identity].creator;
        if (facts->first_identity[name + 1] - facts->first_identity[name] == 1)
            return facts->log->names.names[name];
        text = qs_format(&host, "%.*s of line %u", QS_IDENTITY_TEXT(facts, identity),
                         creator ? facts->items[creator].line : facts->log->header_line);
    } else {
        text = qs_format(&host, "unnamed %s", qs_name(&host, ref));
    }
    return (qs_log_name){text, (uint32_t)strlen(text)};
}

/* If the search did not free it in time, the replay does not wait for it, and the verdict tells of that. */
static qs_ref earlier_holder(const qs_search *search, qs_ref ref)
{
    for (uint32_t identity = qs_identity_at(search, ref);
         qs_has_earlier_holder(search->facts, identity) && !search->progress[identity].shares_name;
         identity--) {
        const qs_ref holder = search->progress[identity - 1].ref;
        if (qs_is_actor(holder) || qs_is_object(holder))
            return holder;
    }
    return QS_NONE;
}

static void list_names(qs_search *search, qs_found_run *run)
{
    const size_t tracks = qs_track_count(search), count = tracks + qs_size(&search->commons.objects);
    qs_log_name *names = qs_pool_take(&search->scratch, (count + 1) * sizeof *names);
    names[0] = (qs_log_name){"?", 1};
    run->earlier_holders = qs_pool_take(&search->scratch, (count + 1) * sizeof *run->earlier_holders);
    for (size_t at = 0; at < count; at++) {
        const qs_ref ref = at < tracks ? search->tracks[at]->process : qs_object_ref(at - tracks);
        names[at + 1] = name_for(search, ref);
        run->earlier_holders[at + 1] = earlier_holder(search, ref);
    }
    run->log.names = (qs_names){names, NULL, (uint32_t)count, 0};
    run->log.service = search->service_count ? 1 : 0;
    run->log.first = run->first_actor_name = (uint32_t)search->service_count + 1;
    run->actor_count = search->commons.actor_count;
}

/* The one that needs the fewest empty queues. */
static const qs_found_step *last_step(const qs_track *track)
{
    const qs_candidate *best = track->candidates;
    for (const qs_candidate *other = best->next; other; other = other->next)
        best = other->empty_queues < best->empty_queues ? other : best;
    return best->last;
}

static qs_logged event_for(const qs_search *search, const qs_found_step *step, size_t track, size_t n)
{
    const qs_fact *fact = &search->facts->items[step->fact];
    const qs_mail *taken = step->effects ? step->effects->taken : NULL;
    const bool has_sender = taken && taken->from;
    return (qs_logged){fact->text,
                       fact->line,
                       (uint32_t)track + 1,
                       (uint32_t)n,
                       has_sender ? (uint32_t)qs_track_index(search, taken->from) + 1 : 0,
                       has_sender ? taken->number : 0,
                       step->sees_empty_queue};
}

static void list_events(qs_search *search, qs_found_run *run)
{
    qs_log *log = &run->log;
    size_t *starts = log->starts =
        qs_pool_take(&search->scratch, (log->names.count + (size_t)3) * sizeof *starts);
    for (size_t name = 1; name <= log->names.count; name++) {
        for (const qs_found_step *step = name <= qs_track_count(search) ? last_step(search->tracks[name - 1])
                                                                        : NULL;
             step; step = step->before)
            log->count++;
        starts[name + 1] = log->count;
    }
    log->claimed_count = (int64_t)log->count;
    log->events = qs_pool_take(&search->scratch, (log->count + 1) * sizeof *log->events);
    run->steps = qs_pool_take(&search->scratch, log->count * sizeof(const qs_found_step *));
    for (size_t track = 0; track < qs_track_count(search); track++) {
        size_t at = starts[track + 2];
        for (const qs_found_step *step = last_step(search->tracks[track]); step; step = step->before) {
            run->steps[--at] = step;
            log->events[at] = event_for(search, step, track, at - starts[track + 1]);
            /* The search gave such a step no place among the others'. */
            log->is_ordered &= search->needs_order || step->is_logged || !step->sees_empty_queue;
        }
    }
}

static void list_left_out(qs_search *search, qs_found_run *run)
{
    run->left_out = qs_pool_take(&search->scratch, search->outside.sent * sizeof(const qs_mail *));
    for (size_t track = 0; track < qs_track_count(search); track++)
        for (const qs_mail *mail = search->tracks[track]->oldest; mail; mail = mail->newer)
            if (!mail->from)
                run->left_out[run->left_out_count++] = mail;
}

void qs_assemble_run(qs_search *search, qs_found_run *run)
{
    const qs_log *log = search->facts->log;
    qs_pool_reset(&search->scratch);
    const bool is_whole = search->cursor > search->facts->count;
    *run = (qs_found_run){{log->name, log->model, .header = log->header, .header_line = log->header_line,
                           .is_ordered = search->keeps_order, .end_line = is_whole ? log->end_line : 0}};
    list_names(search, run);
    list_events(search, run);
    if (is_whole)
        list_left_out(search, run);
    run->log.model.delivery = run->log.is_ordered ? log->model.delivery : QS_CAUSAL;
}
