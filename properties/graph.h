#ifndef QS_PROPERTIES_GRAPH_H
#define QS_PROPERTIES_GRAPH_H

#include "model/spec.h"

extern const qs_spec qs_graph;

#endif
