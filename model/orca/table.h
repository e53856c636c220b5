/* The rows of ORCA's description that mac-weighted and orca-mac repeat. The file that uses a rule's row
 * defines the `fire` that the row names. */
#ifndef QS_MODEL_ORCA_TABLE_H
#define QS_MODEL_ORCA_TABLE_H

#include "model/orca/choose.h"
#include "model/orca/state.h"

enum { ORCA_RECEIVES = QS_TAKES | QS_HOUSEKEEPING };

/* clang-format off */
#define ORCA_ACTOR_RULES                                                                                     \
    {"SPAWN", "a busy actor creates another, and holds weight k on it", orca_spawn_step,                     \
     .spends = QS_BIT(ORCA_ACTORS)},                                                                         \
    {"DROP", "forgets a root", orca_drop_step, orca_choose_drop, {.x = "x"}},                                \
    {"SEND", "sends addresses to b, and counts all that they reach", orca_send_step, orca_choose_send,       \
     {.x = "b", .set = "R"}, .spends = QS_BIT(ORCA_SENDS)},                                                  \
    {"IDLE", "ends a behaviour", orca_idle_step}

#define ORCA_OBJECT_RULES                                                                                    \
    {"ALLOC", "allocates an object, which becomes a root", orca_alloc_step, .spends = QS_BIT(ORCA_OBJECTS)}, \
    {"LOAD", "makes a root of an address that it can reach", orca_load_step, orca_choose_load, {.x = "x"}},  \
    {"LINK", "stores an address in an object that no one else can reach", orca_link_step, orca_choose_link,  \
     {.x = "o", .y = "x"}},                                                                                  \
    {"UNLINK", "removes an address from such an object", orca_unlink_step, orca_choose_unlink,               \
     {.x = "o", .y = "x"}}

#define ORCA_MESSAGE_FIELD(member, ...) QS_FIELD(orca_message, member, __VA_ARGS__)
#define ORCA_AMOUNT_FIELDS                                                                                   \
    QS_FIELDS(ORCA_MESSAGE_FIELD(count, QS_INT, QS_RARE),                                                    \
              ORCA_MESSAGE_FIELD(counts, QS_COUNTS, QS_RARE | QS_OF_OBJECTS))
#define ORCA_MESSAGE_KINDS                                                                                   \
    {"APP", QS_FIELDS(ORCA_MESSAGE_FIELD(addresses, QS_SET, QS_ROOTS | QS_OF_ADDRESSES))},                   \
    {"INC", ORCA_AMOUNT_FIELDS},                                                                             \
    {"DEC", ORCA_AMOUNT_FIELDS}

#define ORCA_ACTOR_FIELDS                                                                                    \
    QS_FIELD(orca_actor, status, QS_ENUM, .names = (const char *const[]){"busy", "idle", NULL}),             \
    QS_FIELD(orca_actor, roots, QS_SET, QS_ROOTS | QS_OF_ADDRESSES),                                         \
    {"count", offsetof(orca_actor, rc.count), QS_INT},                                                       \
    {"counts", offsetof(orca_actor, rc.counts), QS_COUNTS, QS_OF_ADDRESSES}

#define ORCA_ACTOR_BOUNDS                                                                                    \
    {"actors", "actors ever created", 2, 1, QS_MOST_ACTORS, .is_budget = true},                              \
    {"sends", "SEND steps in a run", 1, 0, QS_MOST_STEPS, .is_budget = true},                                \
    {"payload", "addresses in one message", 1, 0, QS_MOST_ACTORS},                                           \
    {"weight", "units of weight in a new reference or an INC", 2, 1, QS_MOST_STEPS}

#define ORCA_OBJECT_BOUNDS                                                                                   \
    {"objects", "objects ever allocated", 1, 0, QS_MOST_ACTORS, .is_budget = true},                          \
    {"fields", "references that one object holds at a time", 1, 0, QS_MOST_ACTORS}

#define ORCA_COUNTING_VARIANTS                                                                               \
    {"printed-weight", "an INC carries k + 1, as the ORCA paper's sections 5.2.1 and 5.4 print it", true},   \
    {"late-inc", "SEND sends the APP before the INCs", true}

#define ORCA_COUNTING_WITNESSES "a sender ran out of weight, and sent an INC"
#define ORCA_FREEING_WITNESSES                                                                               \
    "a GC freed an object", "a GC kept an object for its count alone", "an actor with count 0 freed itself"
/* clang-format on */

#endif
