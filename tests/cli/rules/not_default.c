/* An added property is not marked as a default. */
#include "acyclic.h"
#include "properties/mac.h"

QS_EXPORT_CHANGE(qs_mac, .name = "not-default", .properties = QS_PROPERTIES({ACYCLIC}));
