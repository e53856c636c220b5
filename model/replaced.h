/* Under copy on write, each change moves a map to new memory. A write through a pointer that was taken before
 * the change would be lost in silence, so the old memory is watched until the rule or property ends. */
#ifndef QS_MODEL_REPLACED_H
#define QS_MODEL_REPLACED_H

#include "model/firing.h"

/* Call it before the map gets new memory. */
void qs_watch_replaced(qs_host *host, const qs_map *map, size_t stride);

/* Gives up if any watched memory has been written to, and stops watching. */
void qs_require_no_lost_write(qs_host *host);

#endif
