#include "traces/trace.h"
#include "model/guard.h"
#include "model/print.h"
#include "model/start.h"
#include "traces/abridge.h"
#include "traces/configuration.h"
#include "traces/describe.h"
#include "traces/notation.h"

typedef struct option_list {
    json_t *json;
    bool ok;
} option_list;

static void add_option(void *context, const char *option, const char *value)
{
    option_list *list = context;
    json_t *pair = qs_json_push(&list->ok, list->json, json_array());
    qs_json_push(&list->ok, pair, qs_json_string(option));
    qs_json_push(&list->ok, pair, qs_json_string(value));
}

json_t *qs_options_json(const qs_model *model, qs_error *error)
{
    option_list list = {json_array(), true};
    qs_model_options(model, add_option, &list);
    return qs_json_finish(list.ok, list.json, error);
}

bool qs_trace_model(const json_t *trace, const qs_spec *spec, qs_model *model, qs_error *error)
{
    if (!qs_model_init(model, spec, error))
        return false;
    size_t at;
    const json_t *pair;
    json_array_foreach(json_object_get(trace, "options"), at, pair) {
        const char *name = json_string_value(json_array_get(pair, 0)),
                   *value = json_string_value(json_array_get(pair, 1));
        if (!qs_model_set(model, name ? name : "", value ? value : "", error))
            return false;
    }
    return true;
}

bool qs_recorder_add_state(qs_recorder *recorder, qs_error *error)
{
    json_t *frame = qs_trace_frame(recorder->trace, qs_trace_steps(recorder->trace));
    if (json_object_get(frame, "view"))
        return true;
    bool ok = true;
    json_t *state = qs_configuration_json(recorder->world, error);
    json_t *view = state ? qs_describe_world(recorder->world, error) : NULL;
    qs_json_set(&ok, frame, "state", state);
    qs_json_set(&ok, frame, "view", view);
    return view && (ok || QS_FAIL_MEMORY(error));
}

/* Takes over `frame`. */
static bool add_frame(qs_recorder *recorder, json_t *frame, bool ok, qs_error *error)
{
    qs_json_push(&ok, json_object_get(recorder->trace, "frames"), frame);
    if (!ok)
        return QS_FAIL_MEMORY(error);
    return (qs_is_abridged(recorder->trace) && qs_trace_steps(recorder->trace)) ||
           qs_recorder_add_state(recorder, error);
}

bool qs_recorder_open(qs_recorder *recorder, const qs_model *model, const char *source, const qs_world *from,
                      qs_error *error)
{
    *recorder = (qs_recorder){from ? qs_world_copy(from, model, error) : qs_world_start(model, error)};
    if (!recorder->world)
        return false;
    bool ok = true;
    qs_text arguments = {0};
    qs_model_print(&arguments, model);
    json_t *trace = recorder->trace = json_object();
    qs_json_set(&ok, trace, "protocol", qs_json_string(model->protocol->name));
    qs_json_set(&ok, trace, "source", qs_json_string(source));
    qs_json_set(&ok, trace, "arguments", qs_json_take(&arguments));
    qs_json_set(&ok, trace, "options", qs_options_json(model, error));
    qs_json_set(&ok, trace, "from_start", json_boolean(!from || from->is_unstarted));
    qs_json_set(&ok, trace, "service", qs_json_string(model->protocol->service_name));
    qs_json_set(&ok, trace, "belief", qs_json_string(model->spec->belief_name));
    qs_json_set(&ok, trace, "shapes", qs_shapes_json(model->protocol, error));
    qs_json_set(&ok, trace, "frames", json_array());
    return add_frame(recorder, json_object(), ok, error);
}

bool qs_recorder_reopen(qs_recorder *recorder, qs_model *model, const json_t *trace, qs_error *error)
{
    const char *source = json_string_value(json_object_get(trace, "source"));
    const char *start = json_string_value(json_object_get(trace, "start")), *refusal;
    if (start || json_is_true(json_object_get(trace, "from_start")))
        return qs_recorder_open(recorder, model, source, NULL, error) &&
               (!start || qs_recorder_line(recorder, start, true, &refusal, error));
    qs_world *from =
        qs_configuration_from_json(model, json_object_get(qs_trace_frame(trace, 0), "state"), error);
    const bool is_open = from && qs_recorder_open(recorder, model, source, from, error);
    qs_world_free(from);
    return is_open;
}

void qs_recorder_close(qs_recorder *recorder)
{
    qs_world_free(recorder->world);
    json_decref(recorder->trace);
    *recorder = (qs_recorder){0};
}

typedef struct origin {
    qs_ref message; /* its address, which lasts until it is taken */
    qs_int step, index;
} origin;

typedef struct sending {
    qs_recorder *recorder;
    const qs_queue *sent;
} sending;

static void note_origins(void *context)
{
    const sending *job = context;
    qs_host host = {.pool = &job->recorder->world->pool};
    for (size_t at = 0; at < job->sent->count; at++) {
        const qs_ref key = (uintptr_t)job->sent->items[at].message;
        *QS_PUT(&host, origin, &job->recorder->origins, key) =
            (origin){key, (qs_int)qs_trace_steps(job->recorder->trace) + 1, (qs_int)at};
    }
}

static json_t *begin_frame(bool *ok, const qs_recorder *recorder, const qs_step *step)
{
    const qs_model *model = recorder->world->model;
    json_t *frame = json_object();
    qs_text text = {0};
    qs_json_set(ok, frame, "rule", qs_json_string(qs_rule_name(model, step->rule)));
    qs_json_set(ok, frame, "process", qs_ref_json(model->protocol, step->process));
    qs_print_step(&text, model, step);
    qs_json_set(ok, frame, "step", qs_json_take(&text));
    qs_write_step(&text, recorder->world, step);
    qs_json_set(ok, frame, "script", qs_json_take(&text));
    const qs_queue *inbox = &qs_process_of(recorder->world, step->process)->inbox;
    if (!qs_step_has_message(model, step) || step->position >= inbox->count)
        return frame;
    const void *message = inbox->items[step->position].message;
    const origin *sent = QS_GET(const origin, &recorder->origins, (uintptr_t)message);
    json_t *took = qs_json_set(ok, frame, step->rule < model->rule_count ? "took" : "lost", json_object());
    qs_json_set(ok, took, "message", qs_message_json(model->protocol, message));
    qs_json_set(ok, took, "sent_at", json_integer(sent ? sent->step : 0));
    qs_json_set(ok, took, "index", json_integer(sent ? sent->index : 0));
    return frame;
}

bool qs_add_steps_to_error(const json_t *trace, qs_error *error)
{
    enum { MOST_SHOWN = 40 };
    if (error->cause != QS_BAD_INPUT && error->cause != QS_PAST_LIMIT)
        return false;
    const size_t steps = qs_trace_steps(trace);
    qs_text text = {0};
    qs_text_printf(&text, "%s\n%s", error->message,
                   steps == 0   ? "It happens in the first state, after no steps."
                   : steps == 1 ? "This step leads there:"
                                : "These steps lead there:");
    if (json_object_get(trace, "start"))
        qs_text_printf(&text, "\n      %s", qs_json_text(trace, "start"));
    for (size_t number = steps > MOST_SHOWN ? steps - MOST_SHOWN + 1 : 1; number <= steps; number++)
        qs_text_printf(&text, "\n%4zu. %s", number, qs_json_text(qs_trace_frame(trace, number), "script"));
    if (!text.failed)
        qs_error_set(error, error->cause, "%s", text.bytes);
    qs_text_free(&text);
    return false;
}

/* Takes over `frame`, which is that of the START that the world has just taken. */
static bool replace_first_frame(qs_recorder *recorder, json_t *frame, bool ok, qs_error *error)
{
    qs_json_set(&ok, recorder->trace, "start", json_incref(json_object_get(frame, "script")));
    qs_json_set(&ok, recorder->trace, "from_start", json_false());
    qs_json_set(&ok, recorder->trace, "frames", json_array());
    json_decref(frame);
    recorder->origins = (qs_map){0};
    return add_frame(recorder, json_object(), ok, error);
}

bool qs_recorder_step(qs_recorder *recorder, const qs_step *step, const char **refusal, qs_error *error)
{
    qs_world *world = recorder->world;
    const qs_model *model = world->model;
    *refusal = qs_world_has_process(world, step->process) ? NULL : qs_common_refusal(world, step);
    if (*refusal)
        return true;
    bool ok = true;
    const bool is_flush = step->rule == qs_common_rule(model, QS_FLUSH);
    json_t *frame = begin_frame(&ok, recorder, step);
    qs_world *before = qs_world_copy(world, model, error);
    qs_outcome outcome = {0};
    const bool is_applied =
        before && qs_world_apply(world, step, &outcome, error) &&
        (is_flush || qs_guarded(&world->pool, note_origins, &(sending){recorder, &outcome.sent}, error));
    *refusal = outcome.refusal;
    if (!is_applied || *refusal) {
        if (!is_applied && before) {
            /* The step may be half done, so the recorder goes back to the world before it. */
            qs_error_locate(error, "%s", qs_json_text(frame, "script"));
            qs_world_free(world);
            recorder->world = before;
            recorder->origins = (qs_map){0};
            before = NULL;
        }
        qs_world_free(before);
        json_decref(frame);
        return is_applied || qs_add_steps_to_error(recorder->trace, error);
    }
    if (qs_is_start(model, step->rule)) {
        qs_world_free(before);
        return replace_first_frame(recorder, frame, ok, error);
    }
    json_t *sent = qs_json_set(&ok, frame, is_flush ? "delivered" : "sent", json_array());
    for (size_t at = 0; at < outcome.sent.count; at++) {
        json_t *item = qs_json_push(&ok, sent, json_object());
        qs_json_set(&ok, item, "to", qs_ref_json(model->protocol, outcome.sent.items[at].to));
        qs_json_set(&ok, item, "message", qs_message_json(model->protocol, outcome.sent.items[at].message));
    }
    json_t *changes = qs_describe_changes(&ok, before, world);
    qs_json_set(&ok, frame, "changes", changes);
    qs_world_free(before);
    return add_frame(recorder, frame, ok, error);
}

bool qs_recorder_line(qs_recorder *recorder, const char *line, bool is_lenient, const char **refusal,
                      qs_error *error)
{
    qs_steps steps = {0};
    const bool succeeded = qs_parse_step(recorder->world, line, is_lenient, &steps, refusal, error) &&
                           (*refusal || qs_recorder_step(recorder, steps.items, refusal, error));
    qs_steps_free(&steps);
    return succeeded;
}

bool qs_recorder_follow(qs_recorder *recorder, const qs_steps *path, qs_error *error)
{
    for (size_t at = 0; at < path->count; at++) {
        const char *refusal;
        if (!qs_recorder_step(recorder, &path->items[at], &refusal, error))
            return false;
        if (refusal)
            return QS_FAIL(error, QS_INTERNAL, "step %zu of the run is not enabled: %s",
                           qs_trace_steps(recorder->trace) + 1, refusal);
    }
    return true;
}
