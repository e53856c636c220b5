/* Seeded random actor programs, and an oracle for what a collector should free of them. An actor has a few
 * slots for actors and for objects. An operation on an empty slot does nothing, so any part of a program is a
 * program. */
#ifndef QS_RUNTIME_PROGRAMS_PROGRAM_H
#define QS_RUNTIME_PROGRAMS_PROGRAM_H

#include "model/text.h"
#include "runtime/trial.h"

enum { QS_ACTOR_SLOTS = 4, QS_OBJECT_SLOTS = 3, QS_OBJECT_LINKS = 2, QS_MOST_OPERATIONS = 256 };

typedef enum qs_opcode {
    QS_OP_SPAWN, /* into actor slot `a` */
    QS_OP_SELF,  /* likewise */
    QS_OP_DROP,  /* actor slot `a` */
    QS_OP_SEND,  /* to `a`: the actor slots in the mask `b`, and object slot `o` if there is one. Runs `then`
                  */
    QS_OP_BURST, /* `b` plain messages to `a` */
    QS_OP_KEEP,  /* `a`, for the rest of the run */
    QS_OP_ALLOC, /* into object slot `o` */
    QS_OP_DROP_OBJECT,
    QS_OP_STORE_ACTOR, /* `a` in object `o` */
    QS_OP_LOAD_ACTOR,
    QS_OP_STORE_OBJECT, /* object slot `a` in link `b` of object `o` */
    QS_OP_LOAD_OBJECT,
    QS_OP_FREEZE,
    QS_OP_WRAP,   /* a new object, whose first link is to what was in object slot `o`, goes there */
    QS_OP_UNWRAP, /* the reverse */
    QS_OPCODES
} qs_opcode;

typedef struct qs_operation {
    uint8_t code, a, b, o;
    uint8_t behaviour, then; /* each behaviour but the first is run by one send, of an earlier behaviour */
} qs_operation;

typedef struct qs_program {
    uint64_t seed;
    size_t count;
    qs_operation operations[QS_MOST_OPERATIONS]; /* by behaviour */
} qs_program;

void qs_program_generate(qs_program *program, uint64_t seed);
/* Removes operations. The behaviour of a send that goes is joined to the sender's. */
void qs_program_remove(qs_program *program, size_t first, size_t count);
/* One line for each behaviour. */
void qs_program_print(qs_text *text, const qs_program *program);

/* Runs the program to quiescence. `complaint` gains how the collector's work differs from the oracle's, or
 * that something was used after it was freed. Any other failure is an error. */
bool qs_program_run(const qs_program *program, const qs_rt_rules *own, qs_rt_options options,
                    qs_rt_trial trial, qs_text *complaint, qs_error *error);

#endif
