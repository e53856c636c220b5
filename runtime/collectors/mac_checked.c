#define QS_RT_CHECKED 1
#include "runtime/collectors/mac.h"

const qs_rt_collector qs_rt_mac_checked =
    QS_RT_COLLECTOR(.protocol = &qs_mac_protocol, .alloc = qs_rt_new_object);
