#define QS_RT_CHECKED 1
#include "runtime/collectors/drl_collect.h"

const qs_rt_collector qs_rt_drl_collect_checked =
    QS_RT_COLLECTOR(.protocol = &qs_drl_collect_protocol, .alloc = qs_rt_new_object);
