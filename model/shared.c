#include "model/shared.h"
#include "model/calls.h"
#include "model/defined.h"
#include "model/transaction.h"
#include "model/value.h"
#include "model/wellformed.h"

void *qs_shared_state(qs_host *host)
{
    const qs_defined *defined = qs_defined_of(host->model->protocol);
    qs_transaction *run = host->transaction;
    if (!run && host->world && host->self == QS_NONE)
        return (void *)qs_state_of(host->world, defined->shared);
    if (!run || !run->end)
        qs_blame(host, "uses the shared state or the nodes outside a rule, `start` or a property");
    run->lacks_shared = !run->premises->shared;
    if (run->lacks_shared)
        qs_end_transaction(host, "the shared state is not at hand");
    const qs_record roomy = {defined->shared_shape.size + QS_STATE_MARGIN, defined->shared_fields};
    if (!run->shared)
        run->shared = qs_record_clone(host, &roomy, run->premises->shared);
    return run->shared;
}
