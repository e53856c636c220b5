#define QS_RT_CHECKED 1
#include "runtime/collectors/orca_mac.h"

const qs_rt_collector qs_rt_orca_mac_checked =
    QS_RT_COLLECTOR(.protocol = &qs_orca_mac_protocol, .alloc = alloc, .freeze = freeze);
