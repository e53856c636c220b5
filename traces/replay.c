#include "traces/replay.h"
#include "model/evaluate.h"
#include "traces/abridge.h"
#include "traces/configuration.h"

#include <string.h>

static void print_value(qs_text *text, const json_t *value)
{
    if (value)
        qs_json_print(text, value, 0);
    else
        qs_text_put(text, "absent");
}

/* Follows two unequal values down to the first member in which they differ. */
static void print_difference(qs_text *text, const json_t *stored, const json_t *fresh, const char *separator)
{
    const json_t *const sides[] = {stored, fresh};
    for (size_t side = 0; side < 2 && json_is_object(stored) && json_is_object(fresh); side++) {
        const char *key;
        json_t *value;
        json_object_foreach((json_t *)sides[side], key, value) {
            if (json_equal(value, json_object_get(sides[!side], key)))
                continue;
            qs_text_printf(text, "%s%s", separator, key);
            print_difference(text, json_object_get(stored, key), json_object_get(fresh, key), ".");
            return;
        }
    }
    qs_text_put(text, " was ");
    print_value(text, stored);
    qs_text_put(text, ", and is now ");
    print_value(text, fresh);
}

static bool compare_states(const json_t *trace, const qs_recorder *recorder, qs_replay *replay,
                           qs_error *error)
{
    const json_t *stored = json_object_get(qs_trace_frame(trace, replay->steps), "state");
    if (replay->has_parted || !stored)
        return true;
    json_t *fresh = qs_configuration_json(recorder->world, error);
    if (!fresh)
        return false;
    if (!json_equal(stored, fresh)) {
        replay->has_parted = true;
        replay->parted_at = replay->steps;
        print_difference(&replay->difference, stored, fresh, "");
    }
    json_decref(fresh);
    return true;
}

static bool follow(const json_t *trace, qs_recorder *recorder, qs_allowance *allowance, bool is_lenient,
                   qs_replay *replay, qs_error *error)
{
    const int property = qs_state_property(recorder->world->model, qs_json_text(trace, "property"));
    if (recorder->world->is_unstarted && json_object_get(trace, "start")) {
        qs_text_printf(&replay->difference, "%s gives no first state", qs_json_text(trace, "start"));
        return replay->has_parted = true;
    }
    for (;; replay->steps++) {
        int failed = -1;
        if (!compare_states(trace, recorder, replay, error) || !qs_abridge(allowance, recorder->trace, error))
            return false;
        if (property >= 0 &&
            !qs_world_judge(recorder->world, qs_property_bit(property), &failed, NULL, NULL, error))
            return qs_add_steps_to_error(recorder->trace, error);
        replay->still_fails |= failed >= 0;
        if (replay->steps == qs_trace_steps(trace))
            return true;
        const char *line = qs_json_text(qs_trace_frame(trace, replay->steps + 1), "script"), *refusal;
        if (!qs_recorder_line(recorder, line, is_lenient, &refusal, error))
            return false;
        if (!refusal)
            continue;
        if (replay->has_parted)
            qs_text_printf(&replay->difference, "; then at step %zu, ", replay->steps + 1);
        else
            replay->parted_at = replay->steps + 1;
        qs_text_printf(&replay->difference, "%s is not enabled: %s", line, refusal);
        replay->has_parted = true;
        return true;
    }
}

bool qs_replay_trace(const json_t *trace, qs_model *model, bool is_other_variant, qs_replay *replay,
                     qs_error *error)
{
    *replay = (qs_replay){0};
    qs_recorder recorder = {0};
    qs_allowance nothing = {0};
    const bool is_run = qs_recorder_reopen(&recorder, model, trace, error) &&
                        follow(trace, &recorder, &nothing, is_other_variant, replay, error) &&
                        qs_text_ok(&replay->difference, error);
    const json_t *loop = json_object_get(trace, "loop");
    const int named = qs_model_property(model, qs_json_text(trace, "property"));
    if (is_run && loop && replay->steps == qs_trace_steps(trace))
        replay->still_fails = qs_recorder_blame(
            &recorder, named >= 0 && qs_is_about_runs(model, named) ? named : model->property_count,
            (size_t)json_integer_value(loop), &(qs_error){0});
    const bool has_property = loop || qs_state_property(model, qs_json_text(trace, "property")) >= 0;
    replay->is_reproduced =
        has_property ? replay->still_fails && (is_other_variant || !replay->has_parted) : !replay->has_parted;
    qs_allowance_free(&nothing);
    qs_recorder_close(&recorder);
    return is_run;
}
