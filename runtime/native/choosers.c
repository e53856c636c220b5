/* The built-in protocols' `choose` functions, for a rule that a user adds to one of them. */
#include "runtime/native.h"

/* NOLINTBEGIN(bugprone-suspicious-include): the same source is compiled against each host. */
#include "model/mac/choose.c"
#include "model/orca/choose.c"
/* NOLINTEND(bugprone-suspicious-include) */
