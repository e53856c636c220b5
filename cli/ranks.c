#include "cli/ranks.h"
#include "cli/home.h"
#include "cli/limits.h"
#include "cli/progress.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

enum { UNKNOWN = -1 };

static long number_in(const char *variable)
{
    const char *value = getenv(variable);
    return value && *value ? strtol(value, NULL, 10) : UNKNOWN;
}

/* A batch script has SLURM_NTASKS too, though it runs once. Only srun starts a step. PMIx gives no count. */
static long ranks_started(void)
{
    static const char *const variables[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"};
    for (size_t at = 0; at < sizeof variables / sizeof *variables; at++)
        if (number_in(variables[at]) != UNKNOWN)
            return number_in(variables[at]);
    return number_in("PMIX_RANK") != UNKNOWN ? UNKNOWN : 1;
}

bool cli_ranks_can_read(const cli_call *call, qs_error *error)
{
    const char *from = cli_value(call, "from");
    return !from || strcmp(from, "-") != 0 || ranks_started() <= 1 ||
           QS_FAIL(error, QS_BAD_INPUT, "only one rank gets standard input, so --from needs a file");
}

/* MPI's own plugins need its symbols to be global. */
static void *open_module(const char *folder)
{
    char home[PATH_MAX], path[2 * PATH_MAX];
    cli_find_home(home);
    snprintf(path, sizeof path, "%s/%s/quiesce-mpi.so", home, folder);
    return dlopen(path, RTLD_NOW | RTLD_GLOBAL);
}

bool cli_join_ranks(qs_network **network, qs_error *error)
{
    *network = NULL;
    const long started = ranks_started();
    if (started == 0 || started == 1)
        return true;
    /* Beside the command in a build directory, and in the library's directory once installed. */
    void *module = open_module(".");
    module = module ? module : open_module(QS_MODULES_FROM_COMMAND);
    if (!module)
        return (started == UNKNOWN && number_in("PMIX_RANK") == 0) ||
               QS_FAIL(error, QS_BAD_INPUT,
                       "several ranks need the module quiesce-mpi.so, from a build with -Dmpi=enabled: %s",
                       dlerror());
    qs_network *(*join)(void) = (qs_network * (*)(void)) dlsym(module, "qs_mpi_join");
    qs_network *joined = join ? join() : NULL;
    if (!joined)
        return QS_FAIL(error, QS_IO_FAILED,
                       "cannot join the other MPI ranks; the MPI library must give MPI_THREAD_FUNNELED");
    if (joined->ranks == 1) {
        joined->leave(joined);
        return started == UNKNOWN ||
               QS_FAIL(
                   error, QS_BAD_INPUT,
                   "%ld tasks were started, but MPI does not connect them, so each would do all the work; "
                   "give srun --mpi=pmix, or start one task",
                   started);
    }
    if (joined->rank > 0)
        cli_silence_progress();
    *network = joined;
    return true;
}

/* Leaving waits for the rank that reports, which may take longer than any limit. */
void cli_leave_ranks(qs_network *network)
{
    cli_end_search();
    fflush(stdout);
    if (network)
        network->leave(network);
}
