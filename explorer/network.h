/* All that a search over several ranks asks of the network. explorer/mpi has one. */
#ifndef QS_EXPLORER_NETWORK_H
#define QS_EXPLORER_NETWORK_H

#include <stdbool.h>
#include <stddef.h>

typedef struct qs_network {
    unsigned rank, ranks;
    unsigned neighbours; /* the ranks that share this machine's memory, this one included */

    /* Every rank calls it. Rank r is sent `out_lengths[r]` bytes, which lie in `out` by rank. `*in` becomes
     * what the ranks sent, laid out alike, and lasts until the next call. False if a rank is lost. */
    bool (*exchange)(struct qs_network *network, const void *out, const size_t *out_lengths, const void **in,
                     size_t *in_lengths);
    /* Every rank calls it, last. */
    void (*leave)(struct qs_network *network);
} qs_network;

/* Of the optional module. NULL on failure, and if the MPI library does not allow threads. */
qs_network *qs_mpi_join(void);

#endif
