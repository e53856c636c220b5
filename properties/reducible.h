/* What the built-in protocols declare to the explorer. docs/reductions.md gives the grounds. */
#ifndef QS_PROPERTIES_REDUCIBLE_H
#define QS_PROPERTIES_REDUCIBLE_H

#include "model/reducible.h"

extern const qs_reducible qs_mac_reducible, qs_orca_reducible, qs_drl_reducible, qs_weighted_reducible,
    qs_drl_collect_reducible;

#endif
