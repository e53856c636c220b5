#define QS_RT_CHECKED 0
#define QS_RT_SHARES_OBJECTS 0
#include "runtime/collectors/weighted.h"

const qs_rt_collector qs_rt_mac_weighted =
    QS_RT_COLLECTOR(.protocol = &qs_mac_weighted_protocol, .alloc = qs_rt_new_object);
