#include "runtime/host/seen.h"
#include "runtime/heap/heap.h"

void qs_rt_push_linked(qs_rt_context *host, qs_stack *stack, qs_ref object)
{
    qs_rt_require_live(host, object);
    const qs_set *references = &qs_rt_notes_of(qs_rt_address(object))->references;
    QS_MEMBERS(address, references)
        qs_rt_push(host, stack, address);
}

bool qs_rt_roots_reach(qs_rt_context *host, const qs_set *roots, qs_ref address)
{
    if (host->reached.count)
        return qs_rt_set_has(&host->reached, address);
    qs_stack pending = {0};
    QS_MEMBERS(root, roots)
        qs_rt_push(host, &pending, root);
    for (qs_ref x; (x = qs_pop(&pending)) != QS_NONE;)
        if (qs_rt_set_add(host, &host->reached, x) && qs_is_object(x))
            qs_rt_push_linked(host, &pending, x);
    qs_rt_stack_clear(host, &pending);
    return qs_rt_set_has(&host->reached, address);
}
