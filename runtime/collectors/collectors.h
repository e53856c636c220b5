/* Each collector is compiled twice: optimised, and checked. */
#ifndef QS_RUNTIME_COLLECTORS_COLLECTORS_H
#define QS_RUNTIME_COLLECTORS_COLLECTORS_H

#include "runtime/core.h"

extern const qs_rt_collector qs_rt_mac, qs_rt_mac_checked, qs_rt_mac_weighted, qs_rt_mac_weighted_checked,
    qs_rt_orca_mac, qs_rt_orca_mac_checked, qs_rt_drl_collect, qs_rt_drl_collect_checked, qs_rt_snapshot;

#endif
