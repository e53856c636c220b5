/* Replaying a complete run on the reference host. */
#include "traces/conform/retrace.h"
#include "traces/trace.h"

#include <inttypes.h>

static void list_parties(qs_retrace *run)
{
    const qs_log *log = run->log;
    run->parties = qs_pool_take(&run->pool, (log->names.count + (size_t)1) * sizeof *run->parties);
    run->sent_on = qs_pool_take(&run->pool, (log->count + 1) * sizeof *run->sent_on);
    for (uint32_t name = 1; name <= log->names.count; name++) {
        qs_party *party = &run->parties[name];
        party->next = party->gate = party->end = log->starts[name];
        while (party->end < log->starts[name + 1] && log->events[party->end].n == party->end - party->next)
            party->end++;
    }
}

static void retrace(void *context)
{
    qs_retrace *run = context;
    const qs_log *log = run->log;
    list_parties(run);
    run->scratch.escape = run->pool.escape;
    if (qs_name_first_world(run))
        (log->is_ordered ? qs_replay_in_sequence : qs_replay_in_some_order)(run);
    if (!qs_has_diverged(run) && !log->is_ordered)
        qs_explain_stall(run);
    if (!qs_has_diverged(run) && run->found)
        qs_deliver_left_out(run);
    if (qs_has_diverged(run) || !qs_check_everything(run, NULL))
        return;
    if (!log->end_line)
        run->result->verdict = QS_CUT_SHORT;
    else if (log->claimed_count != (int64_t)log->count)
        qs_diverge(run, NULL,
                   "the log has %zu events, and says that it has %" PRId64
                   "; a process's last event is missing, or added",
                   log->count, log->claimed_count);
    else if (run->result->events != log->count)
        qs_diverge(run, NULL, "only %zu of the %zu events have a legal order", run->result->events,
                   log->count);
}

static qs_ref find_name(const qs_naming *naming, const qs_item *string)
{
    const qs_retrace *run = (const qs_retrace *)naming;
    return run->parties[qs_names_find(&run->log->names, string)].ref;
}

static bool run_once(qs_retrace *run, qs_error *error)
{
    const qs_model *model = &run->log->model;
    qs_conformance *result = run->result;
    *result = (qs_conformance){.property = -1};
    run->host = (qs_host){.pool = &run->pool, .model = model};
    run->naming = (qs_naming){model, &run->scratch, result, find_name, qs_put_logged_ref};
    run->sound = qs_model_property(model, "sound");
    run->world = qs_world_start(model, error);
    const bool ok =
        run->world && qs_guarded(&run->pool, retrace, run, error) && qs_text_ok(&result->why, error);
    if (run->world) {
        result->world_size = run->world->commons.actor_count + qs_size(&run->world->commons.objects);
        run->world->pool.escape = NULL;
    }
    qs_pool_free(&run->pool);
    qs_pool_free(&run->scratch);
    qs_line_free(&run->line);
    return ok;
}

bool qs_replay_log(const qs_log *log, const qs_found_run *found, qs_conformance *result, qs_error *error)
{
    qs_retrace run = {.log = log, .result = result, .found = found, .keeps_from = SIZE_MAX};
    const bool ok = run_once(&run, error);
    qs_world_free(run.world);
    return ok;
}

void qs_conformance_free(qs_conformance *result)
{
    qs_text *texts[] = {&result->field, &result->logged, &result->modelled, &result->why, &result->history};
    for (size_t at = 0; at < sizeof texts / sizeof(qs_text *); at++)
        qs_text_free(texts[at]);
}

/* A trace holds every state in full, so its length is what the world's size leaves room for. */
json_t *qs_trace_of_replay(const qs_log *log, const qs_found_run *found, const qs_conformance *result,
                           const char *why, qs_error *error)
{
    enum { MOST_PROCESS_STATES = 30000, MOST_STEPS = 2000 };
    const size_t affordable = MOST_PROCESS_STATES / (result->world_size + 1),
                 length = affordable < MOST_STEPS ? affordable : MOST_STEPS;
    qs_conformance again;
    qs_retrace run = {.log = log,
                      .result = &again,
                      .found = found,
                      .keeps_from = result->steps > length ? result->steps - length : 0};
    qs_recorder recorder = {0};
    const bool ok =
        run_once(&run, error) &&
        qs_recorder_open(&recorder, &log->model, NULL,
                         !run.keeps_from && !run.has_outside_mail ? NULL
                         : run.kept_world                         ? run.kept_world
                                                                  : run.world,
                         error) &&
        qs_recorder_follow(&recorder, &run.kept, error) &&
        (result->property >= 0
             ? qs_trace_set_failure(recorder.trace, qs_property_name(&log->model, result->property),
                                    qs_property_summary(&log->model, result->property), why, error)
             : qs_trace_set_failure(recorder.trace, "conformance", "the real run does what the model does",
                                    why, error));
    json_t *trace = ok ? json_incref(recorder.trace) : NULL;
    qs_recorder_close(&recorder);
    qs_conformance_free(&again);
    qs_world_free(run.world);
    qs_world_free(run.kept_world);
    qs_steps_free(&run.kept);
    return trace;
}
