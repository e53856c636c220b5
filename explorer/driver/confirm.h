/* No claim is trusted to report a violation. The exact model has the last word. */
#ifndef QS_EXPLORER_DRIVER_CONFIRM_H
#define QS_EXPLORER_DRIVER_CONFIRM_H

#include "explorer/driver/inquiry.h"

typedef enum qs_certainty { QS_UNCONFIRMED, QS_REAL, QS_SHORTEST } qs_certainty;

/* `*result` has a finding. This may search again, and replace the result with one that has a real finding, or
 * that shows that there is none. If memory or time runs out first, the finding stays, and `stopped_by` says
 * which. */
bool qs_confirm(qs_inquiry *inquiry, qs_result *result, qs_certainty *certainty, qs_error *error);

#endif
