#include "cli/ranks.h"
#include "cli/home.h"

#include <dlfcn.h>
#include <stdio.h>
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
    if (!has_several_ranks())
        return true;
    /* Beside the command in a build directory, and in the library's directory once installed. */
    void *module = open_module(".");
    module = module ? module : open_module(QS_MODULES_FROM_COMMAND);
    if (!module)
        return QS_FAIL(error, QS_BAD_INPUT, "several ranks need a build with -Dmpi=enabled: %s", dlerror());
    qs_network *(*join)(void) = (qs_network * (*)(void)) dlsym(module, "qs_mpi_join");
    *network = join ? join() : NULL;
    return *network || QS_FAIL(error, QS_IO_FAILED, "cannot join the other MPI ranks");
}
