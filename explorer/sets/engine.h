/* The parts of one search of sets, put together, and the way to run work on them within limits. */
#ifndef QS_EXPLORER_SETS_ENGINE_H
#define QS_EXPLORER_SETS_ENGINE_H

#include "explorer/sets/paths.h"
#include "explorer/sets/sampling.h"
#include "explorer/sets/saturation.h"
#include "explorer/sets/tally.h"

typedef struct qs_set_engine {
    qs_state_graph graph;
    const qs_task *task;
    qs_forest forest;
    qs_locals locals;
    qs_relation relation;
    qs_images images;
    qs_saturation saturation;
    qs_stepping stepping;
    qs_visitors visitors;
    qs_set_judge judge;
    qs_sampler sampler;
    qs_step_counter counter;
    qs_way_back way;

    qs_buffer layers; /* of qs_mdd: the states at each distance from the first ones */
    qs_mdd visited;   /* all of those together */

    uint64_t work_limit;
    bool may_pause;    /* the work that is running loses little if it gives up at `work_limit` */
    bool is_finishing; /* something was found, and its run gets a little more time than was allowed */
    double give_up_at, report_at;
    bool has_paused;
    qs_stop stopped_by;
    qs_error error;
} qs_set_engine;

/* Close it in any case. */
bool qs_set_engine_open(qs_set_engine *engine, const qs_task *task);
void qs_set_engine_close(qs_set_engine *engine);

typedef enum qs_ending {
    QS_ENDS_WELL,
    QS_ENDS_IN_PAUSE,   /* it has used its allowance, and may be run again */
    QS_ENDS_IN_STOP,    /* see `stopped_by` */
    QS_ENDS_IN_FAULT,   /* of the protocol's code; see `error` and qs_state_at_fault */
    QS_ENDS_IN_FAILURE, /* see `error`, or the graph's false claim */
} qs_ending;

#define QS_UNLIMITED_WORK (UINT64_MAX / 2)

qs_ending qs_run_within(qs_set_engine *engine, uint64_t allowance, void (*work)(void *context),
                        void *context);

/* The state in which the protocol's code has just failed; false if that is not known. */
bool qs_state_at_fault(qs_set_engine *engine, qs_sequence *state);

#endif
