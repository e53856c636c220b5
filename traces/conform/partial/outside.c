/* The messages that come from outside any process. No rule makes them, so they are read from the log. */
#include "model/defined.h"
#include "model/value.h"
#include "traces/conform/partial/search.h"

static bool read_body(qs_search *search, qs_host *host, const qs_item *body, void *message)
{
    const qs_record shape = qs_message_shape(search->model->protocol, message);
    QS_EACH_FIELD(field, &shape) {
        const qs_item *item = body ? qs_log_member(body, field->name) : NULL;
        if (!item || qs_read_logged(&search->naming, host, field, item, message))
            continue;
        /* A hidden step may yet create what it names. */
        if (!search->facts->hides_effects)
            qs_abandon(&search->host, QS_BAD_INPUT,
                       "%s:%u: \"%s\" is %.*s, but a message from outside needs whole values, and names that "
                       "have been created",
                       search->facts->log->name, search->naming_line, field->name, QS_ITEM_TEXT(item));
        return qs_miss(search, QS_MISSED_BODY, -1, "\"%s\" cannot be %.*s here", field->name,
                       QS_ITEM_TEXT(item));
    }
    return true;
}

void qs_list_outside(qs_search *search, qs_frame *frame, qs_ahead *ahead)
{
    qs_host host = {.pool = &search->scratch, .model = search->model, .commons = &search->commons};
    qs_queue sent = {0};
    const qs_fit fit = {1, qs_pool_take(host.pool, qs_item_count(ahead->line.sent) * sizeof *fit.sent)};
    QS_ITEMS(item, ahead->line.sent)
    {
        const qs_partial_message logged = qs_sent_message(item);
        const qs_envelope envelope = {QS_NONE, qs_ref_of_item(&search->naming, logged.process),
                                      qs_pool_take(host.pool, search->model->protocol->message_size)};
        *(qs_int *)envelope.message = qs_kind_named(search->model, logged.kind);
        if (!qs_is_receiver(&host, envelope.to)) {
            qs_miss(search, QS_MISSED_NAME, -1, "%.*s is no process that has been created",
                    QS_ITEM_TEXT(logged.process));
            return;
        }
        if (!read_body(search, &host, logged.body, envelope.message))
            return;
        fit.sent[sent.count] = (struct qs_leaving){sent.count, ahead->fact, (uint32_t)sent.count};
        qs_claim(search, QS_NONE, search->outside.sent + (uint32_t)sent.count, &envelope,
                 &fit.sent[sent.count]);
        qs_queue_insert(host.pool, &sent, sent.count, envelope);
    }
    qs_option *option = qs_new_option(search, frame, &search->outside, 0);
    option->first_fact = ahead->fact;
    option->fact_count = 1;
    qs_keep_mail(search, option, &sent, &fit);
}
