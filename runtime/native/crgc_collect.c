/* crgc-collect runs as a user's protocol does, through the public interface alone. */
#define QS_COLLECTOR qs_rt_crgc_collect
#include "runtime/native.h"

#define qs_crgc_collect_protocol qs_native_crgc_collect_protocol
/* NOLINTNEXTLINE(bugprone-suspicious-include): the same source is compiled against each host. */
#include "model/crgc_collect/protocol.c"

#include "quiesce.h"

static const qs_spec spec = {QS_INTERFACE_VERSION, &qs_crgc_collect_protocol};
QS_EXPORT(spec);
