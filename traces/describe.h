/* A state, and a change of state, in words. Each returns NULL or clears `*ok` if memory runs out. */
#ifndef QS_TRACES_DESCRIBE_H
#define QS_TRACES_DESCRIBE_H

#include "model/world.h"
#include "traces/json.h"

json_t *qs_message_json(const qs_protocol *protocol, const void *message);

/* An array of lines such as "a0: count 1 → 2, external gains a1". */
json_t *qs_describe_changes(bool *ok, const qs_world *before, const qs_world *after);

/* Each process and object as a line of text, with the queues and the spec's picture. */
json_t *qs_describe_world(const qs_world *world, qs_error *error);

#endif
