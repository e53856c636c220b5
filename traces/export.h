/* A trace in the forms that people and other tools read. None needs the protocol. */
#ifndef QS_TRACES_EXPORT_H
#define QS_TRACES_EXPORT_H

#include "traces/trace.h"

void qs_export_text(qs_text *text, const json_t *trace);
/* The parts of the above: step `number`, and the state after it. */
void qs_export_step(qs_text *text, const json_t *trace, size_t number);
void qs_export_state(qs_text *text, const json_t *trace, size_t number);

void qs_export_script(qs_text *text, const json_t *trace);
void qs_export_html(qs_text *text, const json_t *trace);
void qs_export_itf(qs_text *text, const json_t *trace);
void qs_export_mermaid(qs_text *text, const json_t *trace);
void qs_export_dot(qs_text *text, const json_t *trace);
/* The actors after step `number`, as `quiesce garbage` reads them. */
void qs_export_graph(qs_text *text, const json_t *trace, size_t number);

/* The message that step `number` took or lost, or NULL. */
static inline const json_t *qs_trace_receipt(const json_t *trace, size_t number)
{
    const json_t *frame = qs_trace_frame(trace, number), *took = json_object_get(frame, "took");
    return took ? took : json_object_get(frame, "lost");
}

/* What qs_describe_world gave, as qs_export_state prints it. */
void qs_export_view(qs_text *text, const json_t *view);
/* The words between a trace's property and its reason: " fails: ", or " is reached: " for a goal. */
const char *qs_trace_outcome(const json_t *trace);
/* The inside of a DOT label that shows the string as it is, with each line at the left. */
void qs_put_dot_lines(qs_text *text, const char *string);

#endif
