/* crgc-collect runs as a user's protocol does, through the public interface alone. */
#define QS_COLLECTOR qs_rt_crgc_collect
#include "runtime/native.h"

#define qs_crgc_collect_protocol qs_native_crgc_collect_protocol
/* NOLINTNEXTLINE(bugprone-suspicious-include): the same source is compiled against each host. */
#include "model/crgc_collect/protocol.c"

#include "model/spec.h"

/* The runtime has no use for its properties. */
const qs_spec *qs_exported_spec(qs_error *error)
{
    static const qs_spec spec = {QS_INTERFACE_VERSION, &qs_crgc_collect_protocol};
    (void)error;
    return &spec;
}
