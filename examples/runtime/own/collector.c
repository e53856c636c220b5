/* The file that `quiesce check` takes, compiled for the runtime under the name `weighted`. */
#define QS_COLLECTOR weighted
#include <runtime/native.h>

#include "runnable.c" /* NOLINT(bugprone-suspicious-include): it is the same source for both hosts. */
