#include "model/mac/choose.h"

/* The seed and all that lead to it in PT. A closed set that nothing outside refers to holds such a set, which
 * is closed too. */
static qs_set perceived_ancestors(qs_host *host, const mac_detector *k, size_t stride, qs_ref seed)
{
    qs_set ancestors = {0};
    qs_stack pending = {0};
    qs_push(host, &pending, seed);
    for (qs_ref a; (a = qs_pop(&pending)) != QS_NONE;) {
        if (!qs_add(host, &ancestors, a))
            continue;
        QS_EACH(const mac_perception, holder, &k->perceived)
            if (qs_map_get(&holder->external, stride, a))
                qs_push(host, &pending, holder->actor);
    }
    return ancestors;
}

qs_set mac_pick_cycle(qs_host *host, const mac_detector *k, size_t stride)
{
    const qs_set perceived = QS_KEYS(host, mac_perception, &k->perceived);
    return qs_any_will_do(host) ? perceived_ancestors(host, k, stride, qs_pick(host, &perceived))
                                : qs_pick_subset(host, &perceived, 1, (qs_int)qs_size(&perceived));
}

void mac_choose_collect(qs_host *host, const void *self, qs_args *args)
{
    const qs_set tokens = QS_KEYS(host, mac_cycle, &((const mac_detector *)self)->cycles);
    args->x = qs_pick(host, &tokens);
}
