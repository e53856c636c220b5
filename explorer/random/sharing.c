#include "explorer/random/sharing.h"
#include "model/identity.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

/* It starts each message. The outcomes of the sender's runs follow. */
typedef struct heading {
    uint64_t question;
    qs_run_totals totals;
} heading;

enum { OUTCOME_BYTES = QS_OUTCOMES / 8 };

void qs_add_run_totals(qs_run_totals *sum, const qs_run_totals *more)
{
    sum->runs += more->runs;
    sum->longest = more->longest > sum->longest ? more->longest : sum->longest;
    sum->spawning_rules |= more->spawning_rules;
    for (size_t rule = 0; rule < QS_MAX_RULES + QS_COMMON_RULES; rule++)
        sum->fired[rule] += more->fired[rule];
    sum->evaluated |= more->evaluated;
    sum->witnesses |= more->witnesses;
    sum->stopped_by = sum->stopped_by ? sum->stopped_by : more->stopped_by;
    sum->end = more->end < sum->end ? more->end : sum->end;
    qs_sketch_join(&sum->situations, &more->situations);
}

uint64_t qs_simulation_question(const qs_model *model, const qs_simulate_options *options)
{
    const qs_identity identity = qs_identity_of(model->spec);
    const uint64_t numbers[] = {identity.build, identity.rules, options->seed, options->runs,
                                options->most_steps};
    qs_text text = {0};
    qs_model_print(&text, model);
    qs_text_append(&text, numbers, sizeof numbers);
    if (options->from)
        qs_world_encode(&text, options->from);
    const uint64_t hash = XXH3_64bits(text.bytes, text.length);
    qs_text_free(&text);
    return hash;
}

static bool take_messages(const qs_network *network, uint64_t question, const char *in, const size_t *lengths,
                          qs_selection *selection, qs_run_totals *whole, qs_error *error)
{
    *whole = (qs_run_totals){.end = UINT64_MAX};
    for (unsigned rank = 0; rank < network->ranks; in += lengths[rank++]) {
        heading theirs = {0};
        memcpy(&theirs, in, lengths[rank] < sizeof theirs ? lengths[rank] : sizeof theirs);
        if (theirs.question != question)
            return QS_FAIL(error, QS_BAD_INPUT, "rank %u has other options, other rules or another build",
                           rank);
        qs_add_run_totals(whole, &theirs.totals);
        const char *outcomes = in + sizeof theirs;
        for (size_t at = rank; at < QS_GENERATION; at += network->ranks, outcomes += OUTCOME_BYTES)
            memcpy(selection->entrants[at].outcomes, outcomes, OUTCOME_BYTES);
    }
    return true;
}

bool qs_share_generation(qs_network *network, uint64_t question, const qs_run_totals *own,
                         qs_selection *selection, qs_run_totals *whole, qs_error *error)
{
    const unsigned ranks = network->ranks;
    size_t out_lengths[ranks], in_lengths[ranks];
    qs_text out = {0};
    for (unsigned rank = 0; rank < ranks; rank++) {
        qs_text_append(&out, &(heading){question, *own}, sizeof(heading));
        for (size_t at = network->rank; at < QS_GENERATION; at += ranks)
            qs_text_append(&out, selection->entrants[at].outcomes, OUTCOME_BYTES);
    }
    /* A rank that has no memory sends nothing, which ends the others too. */
    for (unsigned rank = 0; rank < ranks; rank++)
        out_lengths[rank] = out.failed ? 0 : out.length / ranks;
    const void *in;
    const bool succeeded = (network->exchange(network, out.bytes, out_lengths, &in, in_lengths) ||
                            QS_FAIL(error, QS_IO_FAILED, "a rank was lost")) &&
                           qs_text_ok(&out, error) &&
                           take_messages(network, question, in, in_lengths, selection, whole, error);
    qs_text_free(&out);
    return succeeded;
}
