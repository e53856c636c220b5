/* Each collector is compiled twice: optimised, and checked. */
#ifndef QS_RUNTIME_COLLECTORS_COLLECTORS_H
#define QS_RUNTIME_COLLECTORS_COLLECTORS_H

#include "runtime/core/core.h"

/* The variant of orca-mac that runs unless another is asked for. The model's header for it needs a host. */
enum { QS_RT_COUNT_AT_ROOT = 11 };

extern const qs_rt_collector qs_rt_mac, qs_rt_mac_checked, qs_rt_mac_weighted, qs_rt_mac_weighted_checked,
    qs_rt_orca_mac, qs_rt_orca_mac_checked, qs_rt_drl_collect, qs_rt_drl_collect_checked, qs_rt_snapshot,
    qs_rt_whole, qs_rt_whole_checked;

#endif
