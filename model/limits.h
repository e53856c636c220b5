/* How the surrounding program holds the library to its own limits on memory and time. The library has weak
 * definitions of these functions, which set no such limit. The quiesce command has its own, in cli/limits.c.
 * Work that is refused fails with QS_NO_MEMORY, which every engine takes as a reason to stop in good order.
 */
#ifndef QS_MODEL_LIMITS_H
#define QS_MODEL_LIMITS_H

#include <stdbool.h>
#include <stddef.h>

/* It is asked before memory is taken. Any thread may ask. A refusal sets errno, as malloc does. */
bool qs_may_allocate(size_t bytes);
/* How much more would be allowed, roughly. It is quick. */
size_t qs_memory_room(void);
/* It is asked now and then while one state has very many steps. */
bool qs_may_go_on(void);
/* It is told that a search has found a failure, the run to which is worth a little more time. */
void qs_note_finding(void);
/* It is asked again and again while another program has the store locked. By default, that is for a minute.
 */
bool qs_may_wait_for_store(const char *path, double seconds_waited);

#endif
