/* A network over MPI. It is a module of its own, so that a plain run loads no MPI library. */
#include "explorer/network.h"

#include <limits.h>
#include <mpi.h>
#include <stdlib.h>

typedef struct mpi_network {
    qs_network network;
    char *received;
    size_t capacity;
    int counts[]; /* the lengths and offsets of what is sent, then of what is received */
} mpi_network;

/* Returns the sum, which is past INT_MAX if the offsets do not fit. */
static size_t lay_out(const int *lengths, int *offsets, unsigned ranks)
{
    size_t sum = 0;
    for (unsigned rank = 0; rank < ranks; rank++) {
        offsets[rank] = (int)sum;
        sum += (size_t)lengths[rank];
    }
    return sum;
}

static bool make_room(mpi_network *self, size_t bytes)
{
    if (bytes > self->capacity) {
        free(self->received);
        self->received = malloc(bytes);
        self->capacity = self->received ? bytes : 0;
    }
    return bytes <= self->capacity;
}

/* The other ranks would wait for ever for one that merely returned, so a failure ends them all. */
static bool exchange(qs_network *network, const void *out, const size_t *out_lengths, const void **in,
                     size_t *in_lengths)
{
    mpi_network *self = (mpi_network *)network;
    const unsigned ranks = network->ranks;
    int *sent = self->counts, *sent_at = sent + ranks, *got = sent_at + ranks, *got_at = got + ranks;
    for (unsigned rank = 0; rank < ranks; rank++)
        sent[rank] = out_lengths[rank] < INT_MAX ? (int)out_lengths[rank] : INT_MAX;
    bool succeeded = lay_out(sent, sent_at, ranks) < INT_MAX &&
                     MPI_Alltoall(sent, 1, MPI_INT, got, 1, MPI_INT, MPI_COMM_WORLD) == MPI_SUCCESS;
    const size_t total = succeeded ? lay_out(got, got_at, ranks) : 0;
    succeeded = succeeded && total < INT_MAX && make_room(self, total) &&
                MPI_Alltoallv(out, sent, sent_at, MPI_BYTE, self->received, got, got_at, MPI_BYTE,
                              MPI_COMM_WORLD) == MPI_SUCCESS;
    if (!succeeded)
        MPI_Abort(MPI_COMM_WORLD, 2);
    for (unsigned rank = 0; rank < ranks; rank++)
        in_lengths[rank] = (size_t)got[rank];
    *in = self->received;
    return succeeded;
}

static void leave(qs_network *network)
{
    free(((mpi_network *)network)->received);
    free(network);
    MPI_Finalize();
}

qs_network *qs_mpi_join(void)
{
    int threading, rank, ranks, neighbours;
    if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading) != MPI_SUCCESS)
        return NULL;
    MPI_Comm machine;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &neighbours);
    MPI_Comm_free(&machine);
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    mpi_network *self = calloc(1, sizeof *self + 4 * (size_t)ranks * sizeof(int));
    if (!self)
        return NULL;
    self->network = (qs_network){(unsigned)rank, (unsigned)ranks, (unsigned)neighbours, exchange, leave};
    return &self->network;
}
