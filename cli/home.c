#include "cli/home.h"

#include <stdlib.h>
#include <string.h>

void cli_find_home(char home[PATH_MAX])
{
    if (realpath("/proc/self/exe", home))
        *strrchr(home, '/') = '\0';
    else
        memcpy(home, ".", sizeof ".");
}
