/* What a random program says of itself, apart from the runtime. The oracle reads nothing else. */
#ifndef QS_RUNTIME_PROGRAMS_LEDGER_H
#define QS_RUNTIME_PROGRAMS_LEDGER_H

#include "runtime/programs/program.h"

#include <stdatomic.h>

/* A thing's number is 2 more than that of the operation that made it. The first actor's is 1, and 0 is
 * nothing. */
enum { QS_FIRST_THING = 1, QS_THINGS = QS_MOST_OPERATIONS + 2 };

typedef struct qs_slot {
    void *address;
    uint16_t thing;
} qs_slot;

/* An object uses its first actor slot, and its first object slots as links. */
typedef struct qs_thing {
    qs_slot actors[QS_ACTOR_SLOTS], objects[QS_OBJECT_SLOTS];
    uint16_t owner; /* of an object */
    bool exists, is_frozen;
    atomic_bool is_kept;
    atomic_int finalisations;
} qs_thing;

typedef struct qs_ledger {
    const qs_program *program;
    bool shares_objects, leaves_cycles;
    qs_text *complaint;
    qs_thing things[QS_THINGS];
} qs_ledger;

/* At quiescence: what has been finalised must be exactly what no kept actor leads to. */
void qs_oracle_judge(void *ledger);
/* After the run: everything has been finalised, once. */
void qs_oracle_close(qs_ledger *ledger);

#endif
