/* Which messages a process may take during the search. Unless the lines' order gives its inbox exactly, it
 * may take the oldest from any sender, and the replay later tests that some legal order allows that. */
#include "model/delivery.h"
#include "model/value.h"
#include "traces/conform/partial/search.h"

bool qs_is_first_in_line(const qs_search *search, const qs_mail *mail)
{
    const qs_order order = search->keeps_order ? qs_order_of(search->model->delivery) : QS_BY_SENDER;
    if (!mail->from || order == QS_BY_CONTENT)
        return true;
    if (order == QS_BY_SENDER)
        return !mail->previous || mail->previous->is_taken;
    do
        mail = mail->older;
    while (mail && !mail->from);
    return !mail;
}

bool qs_inbox_looks_empty(const qs_search *search, const qs_track *track, const qs_mail *taken)
{
    for (const qs_mail *mail = track->oldest; mail; mail = mail->newer)
        if ((mail->from || mail == taken) &&
            qs_is_noticed(qs_order_of(search->model->delivery), mail->from, mail->to))
            return false;
    return true;
}

static bool is_from(qs_search *search, const qs_item *name, const qs_mail *mail)
{
    return !name || qs_item_names(&search->naming, name, mail->from);
}

bool qs_is_meant(qs_search *search, const qs_ahead *ahead, const qs_mail *mail)
{
    const qs_fact *fact = &search->facts->items[ahead->fact];
    const qs_item *took = ahead->line.took;
    qs_name_as_in(search, ahead);
    if (took && took->kind == QS_J_STRING)
        return fact->source && mail->fact == fact->source && mail->place == fact->place;
    if (took && took->kind == QS_J_ARRAY)
        return mail->number == took[2].number && is_from(search, took + 1, mail);
    if (mail->is_claimed || (fact->rules && !qs_rules_taking(search, fact->rules, mail->kind)))
        return false;
    const qs_partial_message wanted = took ? qs_taken_message(took) : (qs_partial_message){0};
    if ((wanted.kind && qs_kind_named(search->model, wanted.kind) != mail->kind) ||
        !is_from(search, wanted.process, mail))
        return false;
    if (!wanted.body)
        return true;
    const void *message = qs_decoded_message(search, &search->scratch, mail);
    const qs_record shape = qs_message_shape(search->model->protocol, message);
    qs_forget_difference(&search->difference);
    return qs_matches_record(&search->naming, &shape, message, wanted.body, true) ||
           qs_miss_in_value(search, QS_MISSED_MESSAGE, -1, "took.body");
}

qs_mail *qs_next_meant(qs_search *search, const qs_track *track, const qs_ahead *ahead, const qs_mail *mail)
{
    const qs_item *took = ahead->line.took;
    const qs_fact *fact = &search->facts->items[ahead->fact];
    if (!took && !qs_rules_taking(search, fact->rules, QS_ANY_KIND))
        return NULL;
    /* An id or a number means one message, and one sender has only one that is first in line. */
    const bool is_channel = fact->sender && fact->sender != search->facts->outside &&
                            !(search->keeps_order && search->model->delivery == QS_UNORDERED);
    if (mail && took &&
        (took->kind == QS_J_STRING ||
         (!search->facts->reuses_names && (is_channel || took->kind == QS_J_ARRAY))))
        return NULL;
    size_t passed = 0;
    qs_mail *next = mail ? mail->newer : track->oldest;
    for (; next; next = next->newer, passed++) {
        const bool is_meant = qs_is_meant(search, ahead, next);
        search->naming.retract(&search->naming, 0);
        if (is_meant)
            break;
    }
    search->tries += passed / 16;
    return next;
}

qs_mail *qs_earlier_mail(qs_search *search, const qs_track *track, const qs_ahead *ahead)
{
    const uint64_t takers =
        qs_rules_taking(search, search->facts->hidden & qs_rules_of(search, track->process), QS_ANY_KIND);
    const qs_mail *meant = takers ? qs_next_meant(search, track, ahead, NULL) : track->oldest;
    for (qs_mail *mail = track->oldest; mail != meant; mail = mail->newer)
        if (!mail->is_claimed && qs_rules_taking(search, takers, mail->kind) &&
            qs_is_first_in_line(search, mail))
            return mail;
    return NULL;
}
