#include "cli/continue.h"
#include "traces/json.h"

#include <stdio.h>

static void leave_out(qs_model *model, int property)
{
    model->properties_named = true;
    if (property < model->property_count)
        model->properties &= ~QS_BIT(property);
    else if (property == model->property_count)
        model->settles = false;
    else
        model->ignores_asserts = true;
}

/* The first answer keeps its keys, and gains the others. */
static json_t *joined(json_t *answers)
{
    const size_t count = json_array_size(answers);
    json_t *whole = json_copy(json_array_get(answers, 0)), *last = json_array_get(answers, count - 1);
    bool ok = true;
    json_t *violations = qs_json_set(&ok, whole, "violations", json_array());
    for (size_t at = 0; at + 1 < count; at++)
        qs_json_push(&ok, violations, json_incref(json_array_get(answers, at)));
    qs_json_set(&ok, whole, "rest", json_incref(last));
    return qs_json_finish(ok, whole, &(qs_error){0});
}

static void print_summary(const qs_text *names, size_t count, int last_status)
{
    printf("\n%sviolated%s: %zu propert%s: %s. %s\n", cli_colour(CLI_BAD), cli_colour(CLI_PLAIN), count,
           count == 1 ? "y fails" : "ies fail", qs_text_string(names),
           last_status == CLI_DONE ? "No other checked property does."
                                   : "The search for others did not finish.");
}

int cli_search_until_none_fails(const cli_call *call, cli_question *question, bool speaks, cli_search *search,
                                void *context)
{
    qs_text names = {0};
    size_t count = 0;
    int status, failed;
    question->answers = call->json && speaks ? json_array() : NULL;
    while (status = search(call, question, context, &failed), failed >= 0) {
        qs_text_printf(&names, "%s%s", count++ ? ", " : "", qs_property_name(&question->model, failed));
        leave_out(&question->model, failed);
        if (speaks && !call->json)
            printf("\nGoing on without %s.\n\n", qs_property_name(&question->model, failed));
    }
    if (speaks && count && !call->json)
        print_summary(&names, count, status);
    status = speaks && count && status != CLI_BAD_INPUT ? CLI_REFUTED : status;
    /* A search that ended in an error has printed that as the one object. */
    if (json_array_size(question->answers) > count)
        status = cli_print_json(joined(question->answers), status);
    json_decref(question->answers);
    qs_text_free(&names);
    return status;
}
