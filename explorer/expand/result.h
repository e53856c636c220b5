/* What an engine is asked, and what it answers. */
#ifndef QS_EXPLORER_EXPAND_RESULT_H
#define QS_EXPLORER_EXPAND_RESULT_H

#include "explorer/expand/expansion.h"
#include "explorer/expand/graph.h"
#include "explorer/support/count.h"
#include "explorer/support/deadline.h"
#include "model/identity.h"

typedef enum qs_engine { QS_BREADTH_ENGINE, QS_SETS_ENGINE, QS_AUTO_ENGINE } qs_engine;

static inline const char *qs_engine_name(qs_engine engine)
{
    static const char *const names[] = {"breadth", "sets", "auto"};
    return names[engine];
}

typedef struct qs_task {
    qs_graph_options graph;
    const qs_check_options *options; /* as the user gave them; `graph` overrules their limits */
    qs_deadline deadline;
    qs_identity identity;           /* is needed only with a checkpoint or a network */
    const char *checkpoint, *spill; /* each may be NULL */
    size_t most_states; /* unless it is 0, the search stops at the next depth once there are more */
    /* Unless it is NULL, a breadth-first search calls it at that point, and goes on if it returns a new
     * limit. */
    size_t (*raise_limit)(void *context, uint64_t states, size_t bytes_in_use);
    void *context;
    size_t most_levels; /* unless it is 0, one more than the depth of the last states that are checked */
    qs_engine engine;
    /* Unless the first is 0, a search of sets stops by size after that much work, if it has found fewer
     * states than the second for each unit. */
    uint64_t most_work;
    double least_gain;
    void (*warn)(
        const char *message); /* is told of what goes wrong and does not end the search; may be NULL */
} qs_task;

typedef enum qs_finding_kind {
    QS_NOTHING_FOUND,
    QS_PROPERTY_FAILS,
    QS_CODE_FAILS, /* the protocol's code crashed, hung or broke a rule of the interface */
} qs_finding_kind;

/* Something wrong, and a run that leads to it. Under reductions the run may not be one of the exact model. */
typedef struct qs_finding {
    qs_finding_kind kind;
    int property;   /* for QS_PROPERTY_FAILS */
    qs_error fault; /* for QS_CODE_FAILS, which happens in the last state of the run */
    qs_steps path;
    size_t loop;    /* as in qs_report */
    qs_world *from; /* if the way there was not found, the state itself, and the path is empty; else NULL */
    bool may_be_longer; /* than a shortest run, though no reduction was used */
} qs_finding;

static inline void qs_finding_free(qs_finding *finding)
{
    qs_steps_free(&finding->path);
    qs_world_free(finding->from);
    *finding = (qs_finding){QS_NOTHING_FOUND};
}

typedef struct qs_result {
    unsigned claims; /* those that it rested on */
    qs_stop stopped_by;
    unsigned false_claim; /* if it is not 0, the search was cut short, and only `why_false` counts */
    qs_error why_false;
    qs_finding finding;

    uint64_t states, resumed_states, bytes_sent, untried_rules;
    size_t depth, peak_bytes;
    bool is_saved;
    qs_tally tally;
    qs_coverage coverage;

    qs_engine engine;
    /* The rest is only from the engine of sets. */
    qs_count128 exact_states; /* of which `states` is the qs_capped */
    bool is_deeper;           /* every state was checked, but `depth` is only as far as they were measured */
    uint32_t sampled_witnesses; /* were looked for only in some states */
} qs_result;

/* Whether the search saw every state, and found nothing. */
static inline bool qs_result_holds(const qs_result *result)
{
    return !result->stopped_by && !result->false_claim && !result->finding.kind;
}

#endif
