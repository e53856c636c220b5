/* Joining the other ranks of an MPI job. */
#ifndef QS_CLI_RANKS_H
#define QS_CLI_RANKS_H

#include "cli/command.h"
#include "explorer/network.h"

/* Refuses --from - for several ranks, since only one of them gets the input. */
bool cli_ranks_can_read(const cli_call *call, qs_error *error);

/* `*network` is NULL unless a launcher such as mpirun or srun started several ranks. */
bool cli_join_ranks(qs_network **network, qs_error *error);
/* `network` may be NULL. */
void cli_leave_ranks(qs_network *network);

#endif
