/* Which process moves next. It is the one with the earliest line that is left or, if that waits for a message
 * or to be created, the one that it waits for. */
#include "traces/conform/partial/search.h"

/* With hidden rules, a process that is stuck lets this many later lines go first. */
enum { HORIZON = 256 };

void qs_add_cause(qs_search *search, qs_causes *causes, uint32_t identity, size_t depth)
{
    causes->is_all |= !identity;
    if (causes->is_all)
        return;
    qs_count *cause = QS_PUT(&search->host, qs_count, &causes->depths, identity);
    cause->count = cause->count > (qs_int)depth ? cause->count : (qs_int)depth;
}

static uint32_t awaited_creator(const qs_search *search, uint32_t identity)
{
    const uint32_t creator = search->facts->identities[identity].creator;
    return creator && !search->is_done[creator] ? search->facts->items[creator].subject : 0;
}

/* The identity that must move before this one's next fact can come, or 0. */
static uint32_t awaited_by(qs_search *search, uint32_t identity, const qs_ahead *ahead)
{
    const qs_facts *facts = search->facts;
    const qs_track *track = qs_track_of(search, identity);
    if (!track)
        return awaited_creator(search, identity);
    if (!ahead)
        return 0;
    const qs_fact *fact = &facts->items[ahead->fact];
    if (identity == facts->outside) {
        const qs_item *sent = ahead->line.sent;
        uint32_t creator = 0;
        for (const qs_item *item = sent; item < sent + sent->span && !creator; item++)
            creator = awaited_creator(search, qs_identity_named(facts, item, fact->line));
        return creator;
    }
    if (fact->source)
        return search->is_done[fact->source] ? 0 : facts->items[fact->source].subject;
    if (!fact->sender || qs_next_meant(search, track, ahead, NULL))
        return 0;
    const qs_track *sender = qs_track_of(search, fact->sender);
    const qs_item *took = ahead->line.took;
    return sender && took->kind == QS_J_ARRAY && sender->sent > took[2].number ? 0 : fact->sender;
}

static uint32_t first_ready(qs_search *search, qs_frame *frame)
{
    const qs_facts *facts = search->facts;
    uint32_t fact = search->cursor;
    for (size_t passed = 0; fact <= facts->count && (!facts->hidden || passed < HORIZON); fact++) {
        search->tries += fact % 16 == 0;
        if (search->is_done[fact])
            continue;
        if (!search->progress[facts->items[fact].subject].is_deferred)
            return facts->items[fact].subject;
        qs_add_cause(search, &frame->causes, facts->hidden ? facts->items[fact].subject : 0, frame->depth);
        passed++;
    }
    return 0;
}

static bool may_get_other_mail(qs_search *search, const qs_track *track, const qs_ahead *ahead)
{
    if (qs_rules_taking(search, qs_unlogged_rules(search, track->process), QS_ANY_KIND))
        return true;
    if (!ahead)
        return false;
    const qs_item *took = ahead->line.took;
    const qs_fact *fact = &search->facts->items[ahead->fact];
    return took ? took->kind == QS_J_OBJECT && (!fact->sender || fact->sender == search->facts->outside)
                : qs_rules_taking(search, fact->rules, QS_ANY_KIND) != 0;
}

static void set_tiers(qs_search *search, qs_frame *frame, const qs_ahead *ahead, uint32_t awaited)
{
    const qs_facts *facts = search->facts;
    const qs_track *track = qs_track_of(search, frame->subject);
    qs_add_cause(search, &frame->causes, frame->subject, frame->depth);
    frame->causes.is_all |= !track || track == &search->outside;
    /* In an inbox with one order, the oldest message can be in the way of any step. */
    const qs_mail *oldest = track && search->keeps_order ? track->oldest : NULL;
    while (oldest && !oldest->from)
        oldest = oldest->newer;
    if (oldest)
        qs_add_cause(search, &frame->causes, qs_identity_at(search, oldest->from), oldest->depth);
    if (track && track->born)
        qs_add_cause(search, &frame->causes, track->parent, track->born);
    const qs_fact *fact = &facts->items[frame->fact];
    const uint32_t sender = fact->source ? facts->items[fact->source].subject : fact->sender;
    if (ahead && sender && track && !qs_next_meant(search, track, ahead, NULL))
        qs_add_cause(search, &frame->causes, sender, frame->depth);
    if (!track && !facts->identities[frame->subject].is_created) {
        frame->tiers = QS_BIT(QS_LOGGED_STEP) | (facts->hidden ? QS_BIT(QS_UNLOGGED_STEP) : 0);
    } else if (track && frame->fact && !awaited) {
        frame->tiers =
            QS_BIT(QS_LOGGED_STEP) | (qs_earlier_mail(search, track, ahead) ? QS_BIT(QS_EARLIER_TAKE) : 0);
    }
    if (track && qs_unlogged_rules(search, track->process))
        frame->tiers |= QS_BIT(QS_UNLOGGED_STEP);
    const bool may_go_on_later = awaited ? facts->hidden || search->progress[awaited].is_deferred
                                 : track
                                     ? may_get_other_mail(search, track, ahead)
                                     : facts->hides_effects && !facts->identities[frame->subject].is_created;
    /* In an ordered log it cannot wait for other mail, so any earlier step may be what sent the wrong one. */
    frame->causes.is_all |= may_go_on_later && facts->log->is_ordered && !facts->hidden;
    if (may_go_on_later && !facts->log->is_ordered)
        frame->tiers |= QS_BIT(QS_DEFERRAL);
}

void qs_focus(qs_search *search, qs_frame *frame)
{
    const qs_facts *facts = search->facts;
    frame->causes.is_all =
        search->effort.is_wide || search->needs_order || (search->keeps_order && facts->hides_effects);
    if (search->effort.is_wide) {
        frame->fact = search->progress[facts->items[search->cursor].subject].next;
        frame->tiers = QS_BIT(QS_LOGGED_STEP) | QS_BIT(QS_UNLOGGED_STEP);
        return;
    }
    qs_pool_reset(&search->scratch);
    qs_host host = {.pool = &search->scratch, .model = search->model};
    qs_set waiting = {0};
    for (uint32_t subject = first_ready(search, frame); subject;) {
        frame->subject = subject;
        frame->fact = facts->log->is_ordered && waiting.count ? 0 : search->progress[subject].next;
        const qs_ahead *ahead = qs_read_ahead(search, frame->fact);
        qs_add(&host, &waiting, subject);
        subject = awaited_by(search, subject, ahead);
        search->tries++;
        if (!subject || search->progress[subject].is_deferred || qs_has(&waiting, subject)) {
            set_tiers(search, frame, ahead, subject);
            if (subject)
                QS_MEMBERS(member, &waiting)
                    qs_add_cause(search, &frame->causes, (uint32_t)member, frame->depth);
            return;
        }
        frame->waiter = frame->fact ? frame->fact : frame->waiter;
    }
}
