/* The workload `gups` in plain MPI: the same table, updates, look-ahead and check. The ranks are a power of two.
 * usage: mpirun -n 2 gups [DIV] */
#include "model/random.h"

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { TABLE_BITS = 23, LOOK_AHEAD = 1024, UPDATES_A_WORD = 4, MOST_RANKS = 64 };

static uint64_t signature(uint64_t value, uint64_t position)
{
    const unsigned turn = position & 31;
    return value << turn | value >> (-turn & 63);
}

int main(int argc, char **argv)
{
    int rank, ranks, bits = TABLE_BITS;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    for (long divide = argc > 1 ? atol(argv[1]) : 1; divide > 1; divide /= 2)
        bits--;
    MPI_Barrier(MPI_COMM_WORLD);
    const double start = MPI_Wtime();
    const uint64_t words = ((uint64_t)1 << bits) / (uint64_t)ranks;
    uint64_t *table = calloc(words, sizeof *table), random = qs_mix((uint64_t)rank), checksum = 0, total;
    static uint64_t out[MOST_RANKS * LOOK_AHEAD], in[MOST_RANKS * LOOK_AHEAD];
    int places[MOST_RANKS], out_counts[MOST_RANKS], in_counts[MOST_RANKS];
    if (!table || ranks > MOST_RANKS || ranks & (ranks - 1))
        MPI_Abort(MPI_COMM_WORLD, 2);
    for (uint64_t done = 0; done < UPDATES_A_WORD * words; done += LOOK_AHEAD) {
        for (int to = 0; to < ranks; to++)
            places[to] = to * LOOK_AHEAD, out_counts[to] = 0;
        for (int at = 0; at < LOOK_AHEAD; at++) {
            const uint64_t update = qs_random(&random), to = update >> 58 & (uint64_t)(ranks - 1);
            checksum ^= signature(update, update);
            out[places[to] + out_counts[to]++] = update;
        }
        MPI_Alltoall(out_counts, 1, MPI_INT, in_counts, 1, MPI_INT, MPI_COMM_WORLD);
        MPI_Alltoallv(out, out_counts, places, MPI_UINT64_T, in, in_counts, places, MPI_UINT64_T, MPI_COMM_WORLD);
        for (int from = 0; from < ranks; from++)
            for (int at = places[from]; at < places[from] + in_counts[from]; at++)
                table[in[at] & (words - 1)] ^= in[at];
    }
    for (uint64_t at = 0; at < words; at++)
        checksum ^= signature(table[at], at);
    MPI_Reduce(&checksum, &total, 1, MPI_UINT64_T, MPI_BXOR, 0, MPI_COMM_WORLD);
    if (rank == 0)
        printf("gups %s result=%llu t_result=%.3f\n", total ? "FAIL" : "OK", (unsigned long long)UPDATES_A_WORD << bits,
               MPI_Wtime() - start);
    free(table);
    return MPI_Finalize();
}
