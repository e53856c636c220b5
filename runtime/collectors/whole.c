#define QS_RT_CHECKED 0
#include "runtime/collectors/whole.h"

const qs_rt_collector qs_rt_whole = QS_RT_COLLECTOR(.alloc = qs_rt_new_object);
