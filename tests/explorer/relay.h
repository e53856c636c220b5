/* A toy protocol for testing the explorer itself. Actors report to a service, and pass a ball about. */
#ifndef QS_TESTS_EXPLORER_RELAY_H
#define QS_TESTS_EXPLORER_RELAY_H

#include "model/reducible.h"

enum relay_rule { RELAY_SPAWN, RELAY_REPORT, RELAY_THROW, RELAY_DOODLE, RELAY_CATCH, RELAY_NOTE };

typedef struct relay_actor {
    qs_ref parent;
    qs_int reported, doodled;
} relay_actor;

typedef struct relay_message {
    qs_int kind;
    qs_ref from;
} relay_message;

/* For `service_channel`. */
qs_ref relay_sender(const void *message);
qs_spec relay_spec(const qs_reducible *reducible);

#endif
