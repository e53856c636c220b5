/* A network over MPI. It is a module of its own, so that a plain run loads no MPI library. */
#include "explorer/network.h"

#include <mpi.h>
#include <stdint.h>
#include <stdlib.h>

/* MPI counts bytes in an int, so more than this goes in several rounds. A test sets it lower. */
#ifndef LARGEST_PIECE
#define LARGEST_PIECE ((size_t)1 << 30)
#endif

_Static_assert(sizeof(size_t) == sizeof(uint64_t), "lengths are sent as 64-bit numbers");

typedef struct mpi_network {
    qs_network network;
    char *received;
    size_t capacity;
    MPI_Request requests[]; /* two for each rank */
} mpi_network;

static bool make_room(mpi_network *self, const size_t *lengths)
{
    size_t bytes = 0;
    for (unsigned rank = 0; rank < self->network.ranks; rank++)
        bytes += lengths[rank];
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

/* Moves the piece of each message that starts `done` bytes into it. Returns how many there were, or -1. */
static int move_pieces(mpi_network *self, const char *out, const size_t *out_lengths,
                       const size_t *in_lengths, size_t done)
{
    int count = 0;
    size_t out_at = done, in_at = done;
    for (int rank = 0; rank < (int)self->network.ranks; rank++) {
        const int coming = piece_of(in_lengths[rank], done), going = piece_of(out_lengths[rank], done);
        if ((coming && MPI_Irecv(self->received + in_at, coming, MPI_BYTE, rank, 0, MPI_COMM_WORLD,
                                 &self->requests[count++]) != MPI_SUCCESS) ||
            (going && MPI_Isend(out + out_at, going, MPI_BYTE, rank, 0, MPI_COMM_WORLD,
                                &self->requests[count++]) != MPI_SUCCESS))
            return -1;
        in_at += in_lengths[rank];
        out_at += out_lengths[rank];
    }
    return MPI_Waitall(count, self->requests, MPI_STATUSES_IGNORE) == MPI_SUCCESS ? count : -1;
}

/* The other ranks would wait for ever for one that merely returned, so a failure ends them all. */
static bool exchange(qs_network *network, const void *out, const size_t *out_lengths, const void **in,
                     size_t *in_lengths)
{
    mpi_network *self = (mpi_network *)network;
    const bool is_ready = MPI_Alltoall(out_lengths, 1, MPI_UINT64_T, in_lengths, 1, MPI_UINT64_T,
                                       MPI_COMM_WORLD) == MPI_SUCCESS &&
                          make_room(self, in_lengths);
    int pieces = is_ready ? 1 : -1;
    for (size_t done = 0; pieces > 0; done += LARGEST_PIECE)
        pieces = move_pieces(self, out, out_lengths, in_lengths, done);
    if (pieces < 0)
        MPI_Abort(MPI_COMM_WORLD, 2);
    *in = self->received;
    return pieces == 0;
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
    mpi_network *self = calloc(1, sizeof *self + 2 * (size_t)ranks * sizeof(MPI_Request));
    if (!self)
        return NULL;
    self->network = (qs_network){(unsigned)rank, (unsigned)ranks, (unsigned)neighbours, exchange, leave};
    return &self->network;
}
