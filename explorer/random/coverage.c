#include "explorer/random/coverage.h"
#include "model/codec.h"
#include "model/random.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

enum { REGISTERS = 1 << QS_SKETCH_BITS };

void qs_sketch_join(qs_sketch *sum, const qs_sketch *more)
{
    for (size_t at = 0; at < REGISTERS; at++)
        sum->ranks[at] = sum->ranks[at] > more->ranks[at] ? sum->ranks[at] : more->ranks[at];
}

uint64_t qs_sketch_estimate(const qs_sketch *sketch)
{
    static const double bias = 0.7213, least_for_ranks = 2.5 * REGISTERS;
    double sum = 0;
    unsigned unused = 0;
    for (size_t at = 0; at < REGISTERS; at++) {
        sum += 1 / (double)((uint64_t)1 << sketch->ranks[at]);
        unused += !sketch->ranks[at];
    }
    double estimate = bias * REGISTERS * REGISTERS / sum;
    if (estimate >= least_for_ranks || !unused)
        return (uint64_t)estimate;
    /* Few hashes are counted better by how many it takes to use so many registers. */
    estimate = 0;
    for (unsigned left = REGISTERS; left > unused; left--)
        estimate += (double)REGISTERS / left;
    return (uint64_t)estimate;
}

void qs_note_situation(qs_sketch *sketch, qs_text *bytes, const qs_world *world, const qs_step *step)
{
    const qs_protocol *protocol = world->model->protocol;
    const qs_process *process = qs_process_of(world, step->process);
    bytes->length = 0;
    qs_encode_process(bytes, qs_record_of(protocol, step->process), process);
    if (qs_step_has_message(world->model, step))
        qs_encode_envelope(bytes, protocol, &process->inbox.items[step->position]);
    const uint64_t hash = XXH3_64bits_withSeed(bytes->bytes, bytes->failed ? 0 : bytes->length,
                                               qs_mix(step->process) + (uint64_t)step->rule);
    const uint8_t rank = (uint8_t)(1 + __builtin_clzll(hash << QS_SKETCH_BITS | REGISTERS));
    uint8_t *known = &sketch->ranks[hash >> (64 - QS_SKETCH_BITS)];
    *known = *known > rank ? *known : rank;
}

static uint64_t at_most(size_t count, size_t most)
{
    return count < most ? count : most;
}

unsigned qs_outcome_number(const qs_step *step, const qs_outcome *outcome, uint64_t *history)
{
    const uint64_t own = qs_mix((uint64_t)outcome->witnesses << 32 | (uint64_t)step->rule << 16 |
                                at_most(outcome->sent.count, 4) << 8 | at_most(outcome->collected.count, 4));
    const uint64_t number = outcome->collected.count > 1 ? qs_mix(own + *history) : own;
    *history += outcome->collected.count > 1;
    return (unsigned)(number % QS_OUTCOMES);
}
