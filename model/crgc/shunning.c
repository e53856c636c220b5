/* Which nodes are exiled. */
#include "model/crgc/state.h"

#include <string.h>

/* The nodes that stay are a smallest group that has every node that one of its members does not shun. */
crgc_nodes qs_crgc_exiled_among(size_t count, const crgc_nodes *shuns)
{
    const crgc_nodes all = count ? UINT64_MAX >> (QS_MAX_NODES - count) : 0;
    crgc_nodes staying = all;
    for (size_t first = 0; first < count; first++) {
        crgc_nodes group = (crgc_nodes)1 << first;
        for (crgc_nodes done = 0, left; (left = group & ~done); done |= left & -left)
            group |= all & ~shuns[__builtin_ctzll(left)];
        staying = __builtin_popcountll(group) < __builtin_popcountll(staying) ? group : staying;
    }
    return all & ~staying;
}

bool qs_crgc_is_exiled(qs_host *host, qs_ref process)
{
    const size_t count = qs_node_count(host);
    if (count == 0)
        return false;
    crgc_nodes shuns[QS_MAX_NODES];
    memset(shuns, 0, count * sizeof *shuns);
    crgc_add_shunning(&QS_SHARED(host, crgc_shared)->ingress, shuns);
    return qs_crgc_exiled_among(count, shuns) & crgc_node_bit(qs_node_of(host, process));
}
