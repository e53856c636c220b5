/* A network over MPI. It is a module of its own, so that a plain run loads no MPI library. */
#include "explorer/network.h"

#include <mpi.h>
#include <stdint.h>
#include <stdlib.h>

/* MPI counts bytes in an int, so more than this goes in several pieces. A test sets it lower. */
#ifndef LARGEST_PIECE
#define LARGEST_PIECE ((size_t)1 << 30)
#endif

_Static_assert(sizeof(size_t) == sizeof(uint64_t), "lengths are sent as 64-bit numbers");

typedef struct mpi_network {
    qs_network network;
    char *received;
    size_t capacity;
} mpi_network;

/* Where a rank's message lies, after those of the lower ranks. */
static size_t start_of(const size_t *lengths, unsigned rank)
{
    size_t start = 0;
    while (rank-- > 0)
        start += lengths[rank];
    return start;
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

static int piece_of(size_t length, size_t done)
{
    return length <= done ? 0 : (int)(length - done < LARGEST_PIECE ? length - done : LARGEST_PIECE);
}

/* Sends to the rank that is `shift` places on, while it receives from the one that is as far back. */
static bool trade(mpi_network *self, unsigned shift, const char *out, const size_t *out_lengths,
                  const size_t *in_lengths)
{
    const unsigned ranks = self->network.ranks, to = (self->network.rank + shift) % ranks,
                   from = (self->network.rank + ranks - shift) % ranks;
    const size_t out_at = start_of(out_lengths, to), in_at = start_of(in_lengths, from);
    for (size_t done = 0; done < out_lengths[to] || done < in_lengths[from]; done += LARGEST_PIECE) {
        const int going = piece_of(out_lengths[to], done), coming = piece_of(in_lengths[from], done);
        if (MPI_Sendrecv(going ? out + out_at + done : NULL, going, MPI_BYTE, going ? (int)to : MPI_PROC_NULL,
                         0, coming ? self->received + in_at + done : NULL, coming, MPI_BYTE,
                         coming ? (int)from : MPI_PROC_NULL, 0, MPI_COMM_WORLD,
                         MPI_STATUS_IGNORE) != MPI_SUCCESS)
            return false;
    }
    return true;
}

/* The other ranks would wait for ever for one that merely returned, so a failure ends them all. */
static bool exchange(qs_network *network, const void *out, const size_t *out_lengths, const void **in,
                     size_t *in_lengths)
{
    mpi_network *self = (mpi_network *)network;
    bool succeeded = MPI_Alltoall(out_lengths, 1, MPI_UINT64_T, in_lengths, 1, MPI_UINT64_T,
                                  MPI_COMM_WORLD) == MPI_SUCCESS &&
                     make_room(self, start_of(in_lengths, network->ranks));
    for (unsigned shift = 0; succeeded && shift < network->ranks; shift++)
        succeeded = trade(self, shift, out, out_lengths, in_lengths);
    if (!succeeded)
        MPI_Abort(MPI_COMM_WORLD, 2);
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
    /* Only this thread calls MPI, but the library must allow that there are others. */
    if (threading < MPI_THREAD_FUNNELED) {
        MPI_Finalize();
        return NULL;
    }
    MPI_Comm machine;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &neighbours);
    MPI_Comm_free(&machine);
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    mpi_network *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->network = (qs_network){(unsigned)rank, (unsigned)ranks, (unsigned)neighbours, exchange, leave};
    return &self->network;
}
