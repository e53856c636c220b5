#include "model/orca/choose.h"
#include "model/orca/trace.h"

/* seen(a), or nothing for an idle actor, which has no use for it. */
static qs_set seen_by(qs_host *host, const orca_actor *a)
{
    qs_set seen = {0};
    if (a->status == ORCA_BUSY) {
        orca_trace_into(host, &a->roots, ORCA_REACH, &seen);
        qs_add(host, &seen, qs_self(host));
    }
    return seen;
}

static qs_ref pick_of_sort(qs_host *host, const qs_set *from, qs_sort sort)
{
    qs_set candidates = {0};
    QS_MEMBERS(x, from)
        if (qs_sort_of(x) == sort)
            qs_add(host, &candidates, x);
    return qs_pick(host, &candidates);
}

void orca_choose_load(qs_host *host, const void *self, qs_args *args)
{
    qs_set seen = seen_by(host, self);
    qs_remove(host, &seen, qs_self(host));
    QS_MEMBERS(x, &((const orca_actor *)self)->roots)
        qs_remove(host, &seen, x);
    args->x = qs_pick(host, &seen);
}

void orca_choose_drop(qs_host *host, const void *self, qs_args *args)
{
    args->x = qs_pick(host, &((const orca_actor *)self)->roots);
}

void orca_choose_object(qs_host *host, const void *self, qs_args *args)
{
    const qs_set seen = seen_by(host, self);
    args->x = pick_of_sort(host, &seen, QS_SORT_OBJECT);
}

void orca_choose_link(qs_host *host, const void *self, qs_args *args)
{
    const qs_set seen = seen_by(host, self);
    args->x = pick_of_sort(host, &seen, QS_SORT_OBJECT);
    args->y = qs_pick(host, &seen);
}

void orca_choose_unlink(qs_host *host, const void *self, qs_args *args)
{
    orca_choose_object(host, self, args);
    if (args->x != QS_NONE)
        args->y = qs_pick(host, qs_references(host, args->x));
}

void orca_choose_send(qs_host *host, const void *self, qs_args *args)
{
    const qs_set seen = seen_by(host, self);
    args->x = pick_of_sort(host, &seen, QS_SORT_ACTOR);
    args->set = qs_pick_subset(host, &seen, 0, qs_bound(host, ORCA_PAYLOAD));
}
