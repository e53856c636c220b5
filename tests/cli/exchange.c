/* usage: exchange UNIT
 * Each rank sends each other one a different number of units, some of them none, and checks all that it gets.
 */
#include "explorer/network.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_RANKS = 8 };

static unsigned char byte_of(unsigned from, unsigned to, size_t at)
{
    return (unsigned char)(at % 251 + (size_t)from * 31 + (size_t)to * 17);
}

static size_t units_of(unsigned from, unsigned to)
{
    return (2 * from + to) % 3;
}

int main(int argc, char **argv)
{
    qs_network *network = argc == 2 ? qs_mpi_join() : NULL;
    if (!network || network->ranks > MOST_RANKS)
        return 2;
    const size_t unit = strtoull(argv[1], NULL, 10);
    size_t out_lengths[MOST_RANKS], in_lengths[MOST_RANKS], total = 0, wrong = 0;
    for (unsigned to = 0; to < network->ranks; to++)
        total += out_lengths[to] = unit * units_of(network->rank, to);
    unsigned char *out = malloc(total + 1), *next = out;
    for (unsigned to = 0; out && to < network->ranks; to++)
        for (size_t at = 0; at < out_lengths[to]; at++)
            *next++ = byte_of(network->rank, to, at);
    const void *in;
    if (!out || !network->exchange(network, out, out_lengths, &in, in_lengths))
        abort();
    const unsigned char *got = in;
    for (unsigned from = 0; from < network->ranks; from++) {
        wrong += in_lengths[from] != unit * units_of(from, network->rank);
        for (size_t at = 0; at < in_lengths[from]; at++)
            wrong += *got++ != byte_of(from, network->rank, at);
    }
    printf("rank %u got %td bytes, %zu wrong\n", network->rank, got - (const unsigned char *)in, wrong);
    free(out);
    network->leave(network);
    return wrong != 0;
}
