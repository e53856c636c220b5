/* An added property reads the heap, and names a view that hides it. */
#include "acyclic.h"
#include "properties/mac.h"

QS_EXPORT_CHANGE(qs_mac, .name = "bad-view",
                 .properties = QS_PROPERTIES({ACYCLIC, .is_default = true, .views = QS_BIT(0)}));
