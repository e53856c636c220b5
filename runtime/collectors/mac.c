#define QS_RT_CHECKED 0
#include "runtime/collectors/mac.h"

const qs_rt_collector qs_rt_mac = QS_RT_COLLECTOR(.protocol = &qs_mac_protocol, .alloc = qs_rt_new_object);
