/* Saying why no step fits a fact. */
#include "traces/conform/partial/search.h"

#include <stdio.h>

bool qs_miss(qs_search *search, int closeness, int rule, const char *format, ...)
{
    if (!search->is_explaining || closeness <= search->closeness)
        return false;
    char why[sizeof search->error.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(why, sizeof why, format, arguments);
    va_end(arguments);
    search->closeness = closeness;
    qs_text_reset(&search->why);
    const uint64_t named = search->facts->items[search->furthest.fact].rules;
    if (rule >= 0 && named != qs_rule_bit(rule))
        qs_text_printf(&search->why, "%s comes closest, but ", qs_rule_name(search->model, rule));
    qs_text_put(&search->why, why);
    return false;
}

bool qs_miss_in_value(qs_search *search, int closeness, int rule, const char *outer)
{
    qs_conformance *difference = &search->difference;
    if (!search->is_explaining)
        return false;
    qs_difference_within(difference, -1, outer);
    return qs_miss(search, closeness, rule, "%s is %s in the log, and %s in the model",
                   qs_text_string(&difference->field), qs_text_string(&difference->logged),
                   qs_text_string(&difference->modelled));
}

static const char *obstacle(qs_search *search, const qs_ahead *ahead)
{
    const qs_fact *fact = &search->facts->items[ahead->fact];
    const qs_track *track = qs_track_of(search, fact->subject);
    if (!track)
        return "no earlier step creates this process";
    if (track->has_ended)
        return "this process has collected itself";
    if (fact->rules && !(fact->rules & qs_rules_of(search, track->process)))
        return "this process does not take that rule";
    const qs_item *took = ahead->line.took;
    if (!took && (!fact->rules || qs_rules_taking(search, fact->rules, QS_ANY_KIND) != fact->rules))
        return "no rule of this process is enabled here";
    const qs_mail *mail = qs_next_meant(search, track, ahead, NULL);
    if (!mail)
        return took && took->kind == QS_J_STRING && !fact->source
                   ? "no line sends this process a message with that id, or another line takes it"
                   : "no such message has been sent to this process, or it has been taken already";
    if (!qs_is_first_in_line(search, mail))
        return "an earlier message must be taken first";
    return qs_format(&search->host, "the message is %s, and %s here",
                     search->model->protocol->messages[mail->kind].name,
                     fact->rules ? "the rule cannot take that" : "no rule can take that");
}

void qs_explain_frame(qs_search *search, qs_frame *frame)
{
    search->is_explaining = true;
    search->tries_earned = search->tries;
    search->effort.is_lazy = false;
    frame->subject = search->facts->items[search->furthest.fact].subject;
    if (frame->fact == search->furthest.fact)
        qs_list_options(search, frame, QS_LOGGED_STEP);
    qs_miss(search, QS_MISSED_MESSAGE, -1, "%s",
            obstacle(search, qs_read_ahead(search, search->furthest.fact)));
}
