#include "explorer/breadth/ranks.h"
#include "explorer/breadth/question.h"
#include "explorer/state/vector.h"
#include "explorer/state/wire.h"

#define XXH_INLINE_ALL
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

/* It starts each message. Then come the chosen state, as a stream of its own, and the receiver's states. */
typedef struct heading {
    uint64_t question;
    qs_identity identity;
    bool has_failed; /* `status.reason` is then the error */
    size_t choice_length;
    qs_status status;
} heading;

typedef struct peer {
    qs_wire_writer writer;
    qs_wire_reader reader;
    qs_buffer keys;
} peer;

struct qs_ranks {
    qs_network *network;
    heading own;
    heading *failures; /* a message for each rank, so that reporting a failure needs no memory */
    size_t *out_lengths, *in_lengths;
    qs_text out, chosen;
    const char *in;
    qs_wire_writer choice_writer;
    qs_wire_reader choice_reader;
    qs_status merged;
    bool is_over;

    qs_thread *thread;   /* of the exchange that is under way */
    qs_buffer *received; /* likewise */
    peer peers[];
};

void qs_set_aside_foreign(const qs_ranks *ranks, qs_thread *thread, qs_buffer *keys, size_t first,
                          qs_buffer *foreign)
{
    size_t kept = first;
    for (size_t at = first; at < keys->count; at++) {
        const qs_key key = QS_ITEM(keys, qs_key, at);
        /* The low bits decide, since the canonical form prefers small fingerprints. */
        const unsigned owner =
            (unsigned)((uint64_t)(uint32_t)qs_state_fingerprint(thread, key) * ranks->network->ranks >> 32);
        if (owner == ranks->network->rank)
            QS_ITEM(keys, qs_key, kept++) = key;
        else
            QS_APPEND(&thread->pool, foreign, qs_foreign_state, ((qs_foreign_state){key, owner}));
    }
    keys->count = kept;
}

void qs_ranks_post(qs_ranks *ranks, qs_thread *thread, qs_buffer *foreign)
{
    for (size_t at = 0; at < foreign->count; at++) {
        const qs_foreign_state state = QS_ITEM(foreign, qs_foreign_state, at);
        QS_APPEND(&thread->pool, &ranks->peers[state.owner].keys, qs_key, state.key);
    }
    foreign->count = 0;
}

static void write_messages(void *context)
{
    qs_ranks *all = context;
    qs_thread *thread = all->thread;
    const qs_key *chosen = &all->own.status.chosen.key;
    all->out.length = all->chosen.length = 0;
    qs_wire_writer_free(&thread->space->budget, &all->choice_writer);
    qs_wire_write(thread, &all->choice_writer, &all->chosen, chosen, *chosen != 0);
    all->own.choice_length = all->chosen.length;
    for (unsigned rank = 0; rank < all->network->ranks; rank++) {
        peer *to = &all->peers[rank];
        const size_t start = all->out.length;
        qs_text_append(&all->out, &all->own, sizeof all->own);
        if (all->chosen.length)
            qs_text_append(&all->out, all->chosen.bytes, all->chosen.length);
        qs_wire_write(thread, &to->writer, &all->out, to->keys.items, to->keys.count);
        to->keys.count = 0;
        all->out_lengths[rank] = all->out.length - start;
    }
}

static const void *write_failure(qs_ranks *all, const qs_error *error)
{
    all->own.has_failed = true;
    all->own.choice_length = 0;
    if (!all->own.status.false_claim)
        all->own.status.reason = *error;
    for (unsigned rank = 0; rank < all->network->ranks; rank++) {
        all->failures[rank] = all->own;
        all->out_lengths[rank] = sizeof(heading);
    }
    return all->failures;
}

static void add_status(qs_status *sum, const qs_status *more)
{
    sum->has_work |= more->has_work;
    sum->has_fault |= more->has_fault;
    sum->stopped_by = more->stopped_by ? more->stopped_by : sum->stopped_by;
    sum->states += more->states;
    sum->bytes_sent += more->bytes_sent;
    sum->peak_bytes = more->peak_bytes > sum->peak_bytes ? more->peak_bytes : sum->peak_bytes;
    qs_tally_add(&sum->tally, &more->tally);
    qs_coverage_add(&sum->coverage, &more->coverage);
    if (more->false_claim && !sum->false_claim) {
        sum->false_claim = more->false_claim;
        sum->reason = more->reason;
    }
}

/* Any other error outranks running out of memory. */
static bool read_headings(qs_ranks *all, qs_error *error)
{
    bool is_well = true;
    all->merged = (qs_status){0};
    const char *message = all->in;
    for (unsigned rank = 0; rank < all->network->ranks; message += all->in_lengths[rank++]) {
        heading theirs = {0};
        memcpy(&theirs, message,
               all->in_lengths[rank] < sizeof theirs ? all->in_lengths[rank] : sizeof theirs);
        const char *other = theirs.question != all->own.question               ? "other options"
                            : theirs.identity.build != all->own.identity.build ? "another build of Quiesce"
                            : theirs.identity.rules != all->own.identity.rules
                                ? "other rules: its protocol's file, or a file that this includes, differs"
                                : NULL;
        if (other) {
            all->merged = (qs_status){0};
            return QS_FAIL(error, QS_BAD_INPUT, "rank %u has %s", rank, other);
        }
        if (theirs.has_failed && (is_well || error->cause == QS_NO_MEMORY)) {
            *error = theirs.status.reason;
            is_well = false;
        }
        add_status(&all->merged, &theirs.status);
    }
    return is_well;
}

static void read_states(void *context)
{
    qs_ranks *all = context;
    qs_buffer *received = all->received;
    const char *message = all->in;
    for (unsigned rank = 0; rank < all->network->ranks; message += all->in_lengths[rank++]) {
        heading theirs;
        memcpy(&theirs, message, sizeof theirs);
        if (theirs.choice_length) {
            qs_wire_reader_free(&all->choice_reader);
            qs_wire_read(all->thread, &all->choice_reader, message + sizeof theirs, theirs.choice_length,
                         received);
            theirs.status.chosen.key = QS_ITEM(received, qs_key, --received->count);
            if (qs_consider(&all->merged.chosen, theirs.status.chosen))
                all->merged.reason = theirs.status.reason;
        }
        const size_t start = sizeof theirs + theirs.choice_length;
        qs_wire_read(all->thread, &all->peers[rank].reader, message + start, all->in_lengths[rank] - start,
                     received);
    }
}

bool qs_ranks_exchange(qs_ranks *all, qs_thread *thread, qs_status *status, qs_buffer *received,
                       qs_error *error)
{
    if (all->is_over) {
        *status = all->merged;
        return false;
    }
    all->thread = thread;
    all->received = received;
    status->bytes_sent = all->own.status.bytes_sent;
    all->own.status = *status;
    bool is_well = thread && qs_guarded(&thread->pool, write_messages, all, error);
    const void *out = is_well ? all->out.bytes : write_failure(all, error), *in = NULL;
    all->own.status.bytes_sent += is_well ? all->out.length - all->out_lengths[all->network->rank] : 0;
    all->is_over = true;
    if (!all->network->exchange(all->network, out, all->out_lengths, &in, all->in_lengths))
        return QS_FAIL(error, QS_IO_FAILED, "a rank was lost");
    all->in = in;
    all->is_over = !read_headings(all, error);
    is_well = !all->is_over && thread && qs_guarded(&thread->pool, read_states, all, error);
    *status = all->merged;
    return is_well;
}

qs_ranks *qs_ranks_open(const qs_task *task, qs_error *error)
{
    qs_network *network = task->options->network;
    /* Without this much, a rank could not even say that it has failed. */
    const size_t each = sizeof(peer) + sizeof(heading) + 2 * sizeof(size_t);
    qs_ranks *all = calloc(1, sizeof *all + network->ranks * each);
    if (!all) {
        qs_error_set(error, QS_IO_FAILED, "rank %u has no memory to reach the others", network->rank);
        return NULL;
    }
    all->network = network;
    all->failures = (heading *)(all->peers + network->ranks);
    all->out_lengths = (size_t *)(all->failures + network->ranks);
    all->in_lengths = all->out_lengths + network->ranks;
    qs_print_question(&all->out, task->graph.model, task->options);
    all->own.question =
        XXH3_64bits_withSeed(all->out.bytes, all->out.length, task->graph.claims + task->most_states);
    all->own.identity = task->identity;
    return all;
}

void qs_ranks_close(qs_ranks *all, qs_budget *budget)
{
    if (!all)
        return;
    for (peer *each = all->peers; each < all->peers + all->network->ranks; each++) {
        qs_wire_writer_free(budget, &each->writer);
        qs_wire_reader_free(&each->reader);
        qs_buffer_free(&each->keys);
    }
    qs_wire_writer_free(budget, &all->choice_writer);
    qs_wire_reader_free(&all->choice_reader);
    qs_text_free(&all->out);
    qs_text_free(&all->chosen);
    free(all);
}
