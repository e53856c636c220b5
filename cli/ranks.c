#include "cli/ranks.h"

#include <dlfcn.h>
#include <stdlib.h>

static bool has_several_ranks(void)
{
    static const char *const variables[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"};
    for (size_t at = 0; at < sizeof variables / sizeof *variables; at++) {
        const char *size = getenv(variables[at]);
        if (size && strtol(size, NULL, 10) > 1)
            return true;
    }
    return false;
}

bool cli_join_ranks(qs_network **network, qs_error *error)
{
    *network = NULL;
    if (!has_several_ranks())
        return true;
    /* Beside the command in a build directory, and in the library's directory once installed. MPI's own
     * plugins need its symbols to be global. */
    void *module = dlopen("$ORIGIN/quiesce-mpi.so", RTLD_NOW | RTLD_GLOBAL);
    module = module ? module
                    : dlopen("$ORIGIN/" QS_MODULES_FROM_COMMAND "/quiesce-mpi.so", RTLD_NOW | RTLD_GLOBAL);
    if (!module)
        return QS_FAIL(error, QS_BAD_INPUT, "several ranks need a build with -Dmpi=enabled: %s", dlerror());
    qs_network *(*join)(void) = (qs_network * (*)(void)) dlsym(module, "qs_mpi_join");
    *network = join ? join() : NULL;
    return *network || QS_FAIL(error, QS_IO_FAILED, "cannot join the other MPI ranks");
}
