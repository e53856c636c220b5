#define QS_RT_CHECKED 1
#include "runtime/collectors/whole.h"

const qs_rt_collector qs_rt_whole_checked = QS_RT_COLLECTOR(.alloc = qs_rt_new_object);
