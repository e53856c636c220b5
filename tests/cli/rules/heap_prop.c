/* An added property reads the heap, which the declarations call dead. */
#include "acyclic.h"
#include "properties/mac.h"
#include "properties/reducible.h"

QS_EXPORT_CHANGE(qs_mac, .name = "heap-prop", .reducible = &qs_mac_reducible,
                 .properties = QS_PROPERTIES({ACYCLIC, .is_default = true}));
