#include "runtime/programs/program.h"
#include "model/random.h"

#include <stdlib.h>

enum { MOST_BEHAVIOURS = 48, LONGEST_BURST = 70 };

static uint8_t below(uint64_t *random, uint64_t limit)
{
    return limit ? (uint8_t)qs_random_below(random, limit) : 0;
}

static qs_opcode pick_opcode(uint64_t *random, bool has_objects, bool favours_graphs)
{
    static const uint8_t weights[2][QS_OPCODES] = {{10, 6, 7, 16, 1, 1, 7, 3, 5, 2, 4, 2, 3, 2, 2},
                                                   {6, 1, 1, 16, 1, 3, 1, 3, 3, 1, 1, 1, 10, 16, 10}};
    for (;;) {
        const qs_opcode code = below(random, has_objects ? QS_OPCODES : QS_OP_ALLOC);
        if (below(random, 16) < weights[favours_graphs][code])
            return code;
    }
}

/* Programs differ in how many slots they use, since few slots mean more drops and more cycles. */
void qs_program_generate(qs_program *program, uint64_t seed)
{
    uint64_t random = qs_mix(seed);
    *program = (qs_program){.seed = seed};
    const size_t behaviours = 2 + (size_t)below(&random, MOST_BEHAVIOURS - 1),
                 actor_slots = 1 + (size_t)below(&random, QS_ACTOR_SLOTS);
    const bool favours_graphs = below(&random, 4) == 0;
    const size_t object_slots = favours_graphs ? 1 : below(&random, QS_OBJECT_SLOTS + 1);
    uint8_t promised = 1;
    for (uint8_t behaviour = 0; behaviour < promised; behaviour++) {
        for (size_t left = 1 + (size_t)below(&random, behaviour ? 8 : 16);
             left > 0 && program->count < QS_MOST_OPERATIONS; left--) {
            qs_operation operation = {.behaviour = behaviour};
            const bool must_go_on = left == 1 && behaviour + 1 == promised && promised < behaviours;
            operation.code =
                (uint8_t)(must_go_on ? QS_OP_SEND : pick_opcode(&random, object_slots, favours_graphs));
            const bool names_objects =
                operation.code == QS_OP_STORE_OBJECT || operation.code == QS_OP_LOAD_OBJECT;
            operation.a = below(&random, names_objects ? object_slots : actor_slots);
            operation.b = below(&random, names_objects                   ? QS_OBJECT_LINKS
                                         : operation.code == QS_OP_BURST ? LONGEST_BURST
                                                                         : 1U << actor_slots);
            operation.o = object_slots && (operation.code != QS_OP_SEND || below(&random, 2))
                              ? below(&random, object_slots)
                              : QS_OBJECT_SLOTS;
            operation.then = operation.code == QS_OP_SEND && promised < behaviours ? promised++ : 0;
            program->operations[program->count++] = operation;
        }
    }
}

static int by_behaviour(const void *left, const void *right)
{
    const uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

void qs_program_remove(qs_program *program, size_t first, size_t count)
{
    const qs_program old = *program;
    uint8_t heir[UINT8_MAX + 1] = {0};
    uint32_t order[QS_MOST_OPERATIONS];
    program->count = 0;
    for (size_t at = 0; at < old.count; at++) {
        const qs_operation operation = old.operations[at];
        const bool is_removed = at >= first && at - first < count;
        if (operation.then)
            heir[operation.then] = is_removed ? heir[operation.behaviour] : operation.then;
        if (!is_removed)
            order[program->count++] = (uint32_t)heir[operation.behaviour] << 16 | (uint32_t)at;
    }
    qsort(order, program->count, sizeof *order, by_behaviour);
    for (size_t at = 0; at < program->count; at++) {
        program->operations[at] = old.operations[order[at] & UINT16_MAX];
        program->operations[at].behaviour = (uint8_t)(order[at] >> 16);
    }
}

static void print_send(qs_text *text, qs_operation send)
{
    qs_text_printf(text, "send x%d {", send.a);
    const size_t start = text->length;
    for (int slot = 0; slot < QS_ACTOR_SLOTS; slot++)
        if (send.b >> slot & 1)
            qs_text_printf(text, "%sx%d", text->length > start ? " " : "", slot);
    if (send.o < QS_OBJECT_SLOTS)
        qs_text_printf(text, "%sp%d", text->length > start ? " " : "", send.o);
    qs_text_put(text, "}");
    if (send.then)
        qs_text_printf(text, " to run %d", send.then);
}

static void print_operation(qs_text *text, qs_operation op)
{
    /* clang-format off */
    switch (op.code) {
    case QS_OP_SPAWN:        qs_text_printf(text, "x%d = spawn", op.a); break;
    case QS_OP_SELF:         qs_text_printf(text, "x%d = self", op.a); break;
    case QS_OP_DROP:         qs_text_printf(text, "x%d = null", op.a); break;
    case QS_OP_SEND:         print_send(text, op); break;
    case QS_OP_BURST:        qs_text_printf(text, "send x%d %d values", op.a, op.b); break;
    case QS_OP_KEEP:         qs_text_printf(text, "keep x%d", op.a); break;
    case QS_OP_ALLOC:        qs_text_printf(text, "p%d = alloc", op.o); break;
    case QS_OP_DROP_OBJECT:  qs_text_printf(text, "p%d = null", op.o); break;
    case QS_OP_STORE_ACTOR:  qs_text_printf(text, "p%d.actor = x%d", op.o, op.a); break;
    case QS_OP_LOAD_ACTOR:   qs_text_printf(text, "x%d = p%d.actor", op.a, op.o); break;
    case QS_OP_STORE_OBJECT: qs_text_printf(text, "p%d.link%d = p%d", op.o, op.b, op.a); break;
    case QS_OP_LOAD_OBJECT:  qs_text_printf(text, "p%d = p%d.link%d", op.a, op.o, op.b); break;
    case QS_OP_WRAP:         qs_text_printf(text, "p%d = alloc with link0 = p%d", op.o, op.o); break;
    case QS_OP_UNWRAP:       qs_text_printf(text, "p%d = p%d.link0", op.o, op.o); break;
    default:                 qs_text_printf(text, "freeze p%d", op.o); break;
    }
    /* clang-format on */
}

void qs_program_print(qs_text *text, const qs_program *program)
{
    for (size_t at = 0; at < program->count; at++) {
        const qs_operation operation = program->operations[at];
        if (at == 0 || operation.behaviour != program->operations[at - 1].behaviour)
            qs_text_printf(text, "%s  behaviour %d: ", at ? "\n" : "", operation.behaviour);
        else
            qs_text_put(text, "; ");
        print_operation(text, operation);
    }
    qs_text_put(text, program->count ? "\n" : "  (no operations)\n");
}
