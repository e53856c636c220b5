#include "model/host.h"

static qs_ref pop_unmarked(const qs_host *host, const qs_marks *marks, qs_stack *objects)
{
    qs_ref object = qs_pop(objects);
    while (object != QS_NONE && qs_is_marked(host, marks, object))
        object = qs_pop(objects);
    return object;
}

bool qs_has_unmarked(qs_host *host, const qs_marks *marks)
{
    qs_stack owned = {0};
    qs_push_owned(host, &owned);
    const bool found = pop_unmarked(host, marks, &owned) != QS_NONE;
    qs_stack_clear(host, &owned);
    return found;
}

void qs_free_unmarked(qs_host *host, const qs_marks *marks)
{
    qs_stack owned = {0};
    qs_push_owned(host, &owned);
    for (qs_ref object; (object = pop_unmarked(host, marks, &owned)) != QS_NONE;)
        qs_free_object(host, object);
    qs_stack_clear(host, &owned);
}

static bool is_inside(const qs_host *host, qs_ref frozen, qs_ref address)
{
    return qs_is_object(address) && qs_owner(host, address) == qs_owner(host, frozen);
}

void qs_push_interior(qs_host *host, qs_stack *stack, qs_ref frozen)
{
    const qs_set *references = qs_references(host, frozen);
    QS_MEMBERS(address, references)
        if (is_inside(host, frozen, address))
            qs_push(host, stack, address);
}

void qs_push_frontier(qs_host *host, qs_marks *marks, qs_stack *stack, qs_ref frozen)
{
    (void)marks;
    qs_set interior = {0};
    qs_stack pending = {0};
    qs_push(host, &pending, frozen);
    for (qs_ref address; (address = qs_pop(&pending)) != QS_NONE;) {
        if (!is_inside(host, frozen, address))
            qs_push(host, stack, address);
        else if (qs_add(host, &interior, address))
            qs_push_references(host, &pending, address);
    }
    qs_stack_clear(host, &pending);
    qs_clear(host, &interior);
}

bool qs_roots_reach(qs_host *host, const qs_set *roots, qs_ref address)
{
    qs_set reached = {0};
    qs_stack pending = {0};
    QS_MEMBERS(root, roots)
        qs_push(host, &pending, root);
    for (qs_ref x; (x = qs_pop(&pending)) != QS_NONE;)
        if (qs_add(host, &reached, x) && qs_is_object(x))
            qs_push_references(host, &pending, x);
    const bool is_reached = qs_has(&reached, address);
    qs_stack_clear(host, &pending);
    qs_clear(host, &reached);
    return is_reached;
}
