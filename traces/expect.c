#include "traces/expect.h"
#include "model/evaluate.h"
#include "model/print.h"
#include "model/value.h"
#include "traces/notation.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static void print_queue(qs_text *text, const qs_protocol *protocol, const qs_queue *queue)
{
    qs_text_put(text, "[");
    for (size_t at = 0; at < queue->count; at++) {
        qs_text_put(text, at ? ", " : "");
        qs_print_message(text, protocol, queue->items[at].message);
    }
    qs_text_put(text, "]");
}

/* The name may go on into a struct, as "live.status" does. */
static bool print_path(qs_text *text, const qs_protocol *protocol, const qs_record *shape, const void *record,
                       const char *name, size_t length)
{
    const char *dot = memchr(name, '.', length);
    const size_t first = dot ? (size_t)(dot - name) : length;
    QS_EACH_FIELD(field, shape) {
        if (qs_reads_as(name, length, field->name)) {
            qs_print_field(text, protocol, field, record);
            return true;
        }
        if (dot && field->type == QS_NESTED && qs_reads_as(name, first, field->name))
            return print_path(text, protocol, field->entry, qs_field_in(field, record), dot + 1,
                              length - first - 1);
    }
    return false;
}

static bool print_member(qs_text *text, const qs_world *world, qs_ref holder, const char *name, size_t length)
{
    const qs_protocol *protocol = world->model->protocol;
    const bool is_object = qs_is_object(holder);
    if (print_path(text, protocol, is_object ? &qs_object_record : qs_record_of(protocol, holder),
                   is_object ? qs_object_of(world, holder) : qs_state_of(world, holder), name, length))
        return true;
    if (is_object)
        return false;
    const qs_process *process = qs_process_of(world, holder);
    if (qs_reads_as(name, length, "collected"))
        qs_text_put(text, process->collected ? "true" : "false");
    else if (qs_reads_as(name, length, "inbox"))
        print_queue(text, protocol, &process->inbox);
    else if (qs_reads_as(name, length, "outbox"))
        print_queue(text, protocol, &process->outbox);
    else
        return false;
    return true;
}

static bool expect_value(const qs_world *world, const char *claim, qs_text *complaint, qs_error *error)
{
    const char *dot = strchr(claim, '.'), *equals = strchr(claim, '=');
    qs_ref holder;
    if (!dot || !equals || equals < dot ||
        !qs_parse_ref(world->model->protocol, claim, (size_t)(dot - claim), &holder))
        return QS_FAIL(
            error, QS_BAD_INPUT,
            "expect takes 'a0.FIELD = VALUE', 'holds NAME', 'violated NAME', 'reached NAME' or 'loop STEP'");
    if (!qs_world_has_process(world, holder) &&
        !(qs_is_object(holder) && qs_index(holder) < qs_size(&world->commons.objects))) {
        qs_text_printf(complaint, "expected %s, but there is no %.*s", claim, (int)(dot - claim), claim);
        return true;
    }
    qs_text value = {0};
    const bool is_known = print_member(&value, world, holder, dot + 1, (size_t)(equals - dot - 1));
    if (!qs_reads_as(equals + 1, strlen(equals + 1), qs_text_string(&value)))
        qs_text_printf(complaint, "expected %s, but it is %s", claim, qs_text_string(&value));
    qs_text_free(&value);
    return is_known || QS_FAIL(error, QS_BAD_INPUT, "there is no field %.*s", (int)(equals - claim), claim);
}

static bool expect_verdict(const qs_world *world, const char *rest, bool to_fail, uint32_t *announced,
                           qs_text *complaint, qs_error *error)
{
    char name[100] = "", because[8] = "";
    int used = 0;
    sscanf(rest, "%99s %7s %n", name, because, &used);
    if (*because && (!to_fail || strcasecmp(because, "because") != 0))
        return QS_FAIL(error, QS_BAD_INPUT,
                       "only 'because WORDS' may follow the name of a violated property");
    qs_model named = *world->model;
    named.properties_named = false;
    named.goal = 0;
    const int asserts = qs_asserts_index(&named);
    const bool is_asserts = qs_state_property(&named, name) == asserts;
    if (!is_asserts && !qs_model_set(&named, "property", name, error))
        return false;
    if (qs_liveness_checked(&named) && !is_asserts)
        return QS_FAIL(error, QS_BAD_INPUT,
                       "%s is about whole runs, so it takes 'expect loop STEP breaks %s'", name, name);
    qs_text why = {0};
    int failed;
    const bool is_checked = qs_world_judge(world, is_asserts ? qs_property_bit(asserts) : named.properties,
                                           &failed, NULL, &why, error);
    if (failed >= 0 && (!to_fail || (*because && !strcasestr(qs_text_string(&why), rest + used))))
        qs_text_printf(complaint, "%s is violated%s: %s", name, to_fail ? " for another reason" : "",
                       qs_text_string(&why));
    else if (failed < 0 && to_fail)
        qs_text_printf(complaint, "expected %s to be violated, but it holds", name);
    *announced |= failed >= 0 && !is_asserts ? named.properties : 0;
    qs_text_free(&why);
    return is_checked;
}

static bool expect_loop(qs_recorder *recorder, const char *claim, const char *rest, qs_text *complaint,
                        qs_error *error)
{
    const qs_model *model = recorder->world->model;
    char *end, word[8] = "", name[100] = "";
    const size_t loop = strtoull(rest, &end, 10);
    const bool is_named = sscanf(end, "%7s %99s", word, name) == 2 && strcasecmp(word, "breaks") == 0;
    const int property = is_named ? qs_model_property(model, name) : model->property_count;
    if (!qs_is_about_runs(model, property))
        return QS_FAIL(error, QS_BAD_INPUT, "%s has no leads-to called '%s'", model->protocol->name, name);
    qs_error why;
    if (!qs_recorder_blame(recorder, property, loop, &why))
        qs_text_printf(complaint, "expected %s, but %s", claim, why.message);
    return true;
}

static bool expect_goal(qs_recorder *recorder, const char *name, qs_text *complaint, qs_error *error)
{
    const qs_model *model = recorder->world->model;
    const int goal = qs_goal_index(model);
    int failed;
    if (!model->goal || !qs_reads_as(name, strlen(name), qs_property_name(model, goal)))
        return QS_FAIL(error, QS_BAD_INPUT,
                       "'expect reached' needs the witness that --reach names among the script's options");
    if (!qs_world_judge(recorder->world, qs_property_bit(goal), &failed, NULL, NULL, error))
        return false;
    if (failed < 0)
        qs_text_printf(complaint, "expected %s to be reached, but it is not", qs_property_name(model, goal));
    return failed < 0 || qs_recorder_blame(recorder, goal, 0, error);
}

bool qs_expect(qs_recorder *recorder, const char *claim, uint32_t *announced, qs_text *complaint,
               qs_error *error)
{
    const size_t length = strcspn(claim, " \t");
    const bool to_fail = qs_reads_as(claim, length, "violated");
    if (to_fail || qs_reads_as(claim, length, "holds"))
        return expect_verdict(recorder->world, claim + length, to_fail, announced, complaint, error);
    if (qs_reads_as(claim, length, "reached"))
        return expect_goal(recorder, claim + length, complaint, error);
    return qs_reads_as(claim, length, "loop") ? expect_loop(recorder, claim, claim + length, complaint, error)
                                              : expect_value(recorder->world, claim, complaint, error);
}
