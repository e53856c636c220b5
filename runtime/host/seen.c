#include "runtime/host/seen.h"
#include "runtime/heap/heap.h"

void qs_rt_push_linked(qs_rt_context *host, qs_stack *stack, qs_ref object)
{
    qs_rt_require_live(host, object);
    const qs_set *references = &qs_rt_notes_of(qs_rt_address(object))->references;
    QS_MEMBERS(address, references)
        qs_rt_push(host, stack, address);
}

static void add_closure(qs_rt_context *host, qs_set *reached, qs_ref root)
{
    qs_stack pending = {0};
    qs_rt_push(host, &pending, root);
    for (qs_ref x; (x = qs_pop(&pending)) != QS_NONE;)
        if (qs_rt_set_add(host, reached, x) && qs_is_object(x))
            qs_rt_push_linked(host, &pending, x);
    qs_rt_stack_clear(host, &pending);
}

void qs_rt_gain_reach(qs_rt_context *host, qs_ref root)
{
    qs_set *reached = &qs_rt_notes_of(host->self)->reached;
    if (reached->count)
        add_closure(host, reached, root);
}

bool qs_rt_roots_reach(qs_rt_context *host, const qs_set *roots, qs_ref address)
{
    qs_set *reached = &qs_rt_notes_of(host->self)->reached;
    if (!reached->count)
        QS_MEMBERS(root, roots)
            add_closure(host, reached, root);
    return qs_rt_set_has(reached, address);
}
