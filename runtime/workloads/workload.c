#include "runtime/workloads/workload.h"
#include "runtime/driver/options.h"

int qs_scaled_exponent(const qs_job_sheet *sheet, int exponent)
{
    for (int64_t left = sheet->divide; left > 1; left /= 2)
        exponent--;
    for (int64_t left = sheet->times; left > 1; left /= 2)
        exponent++;
    return exponent;
}

bool qs_take_result(qs_rt_context *context, const qs_rt_message *message)
{
    qs_job_sheet *sheet = qs_rt_user(context);
    if (message->id != QS_RESULT)
        return false;
    sheet->result += message->value;
    sheet->replies_due--;
    return true;
}

void qs_count_finalised(void *state, void *sheet)
{
    (void)state;
    atomic_fetch_add_explicit(&((qs_job_sheet *)sheet)->finalised, 1, memory_order_relaxed);
}

void qs_trace_linked(qs_rt_tracer *tracer, const void *linked)
{
    const qs_linked *links = linked;
    qs_rt_trace_actor(tracer, links->up);
    qs_rt_trace_actor(tracer, links->left);
    qs_rt_trace_actor(tracer, links->right);
}

bool qs_workload_accepts(const qs_workload *workload, const qs_rt_rules *own, const qs_rt_options *options,
                         qs_error *error)
{
    if (workload->shares_objects && (own ? own->base : options->gc) != QS_RT_ORCA_MAC)
        return QS_FAIL(error, QS_BAD_INPUT,
                       "the workload %s shares objects between actors, which %s cannot do; use orca-mac",
                       workload->name, own ? qs_rt_rules_name(own) : qs_rt_gc_name(options->gc));
    return qs_rt_configure(&(qs_rt_runtime){0}, own, options, error);
}

bool qs_workload_run(const qs_workload *workload, const qs_rt_rules *own, const qs_rt_options *options,
                     int64_t divide, int64_t times, qs_workload_outcome *outcome, qs_error *error)
{
    *outcome = (qs_workload_outcome){0};
    if (divide < 1 || divide > QS_MOST_DIVIDE || times < 1 || times > QS_MOST_TIMES)
        return QS_FAIL(error, QS_BAD_INPUT, "a workload can be divided by 1 to %d, and multiplied by 1 to %d",
                       QS_MOST_DIVIDE, QS_MOST_TIMES);
    if (!qs_workload_accepts(workload, own, options, error))
        return false;
    qs_job_sheet sheet = {.divide = divide, .times = times};
    qs_rt_options with_sheet = *options;
    with_sheet.user = &sheet;
    const qs_rt_statistics *statistics = &outcome->measures.statistics;
    if (!qs_rt_run_measured(own, &with_sheet, &workload->first, &(qs_rt_message){.id = QS_START},
                            &outcome->measures, error))
        return false;
    outcome->result = sheet.result;
    outcome->expected = sheet.expected;
    outcome->is_right = sheet.result == sheet.expected && !sheet.replies_due && !sheet.checksum &&
                        sheet.finalised == statistics->spawned + statistics->objects_allocated;
    return true;
}
