#include "explorer/cluster.h"
#include "explorer/identity.h"
#include "explorer/vector.h"
#include "explorer/wire.h"

#define XXH_INLINE_ALL
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

/* It starts each message. Then come the chosen state, as a stream of its own, and the receiver's states. */
typedef struct heading {
    uint64_t identity;
    qs_standing standing;
    qs_stop stopped_by;
    qs_cause cause;
    char failure[256];
    size_t choice_length;
} heading;

typedef struct peer {
    qs_wire_writer writer;
    qs_wire_reader reader;
    qs_buffer keys;
} peer;

typedef struct qs_cluster {
    qs_search *search;
    qs_network *network;
    heading own;
    heading *apologies; /* a message for each rank that needs no memory when the time comes */
    size_t *out_lengths, *in_lengths;
    qs_text out, choice;
    const char *in;
    qs_wire_writer choice_writer;
    qs_wire_reader choice_reader;
    qs_standing merged;
    bool is_over;
    peer peers[];
} cluster;

static unsigned owner_of(const qs_search *search, const qs_worker *worker, qs_key key)
{
    /* The low bits: the canonical form prefers small fingerprints. */
    return (unsigned)((uint64_t)(uint32_t)qs_state_fingerprint(worker, key) *
                          search->options->network->ranks >>
                      32);
}

void qs_set_aside_foreign(const qs_search *search, qs_hand *hand)
{
    qs_worker *worker = &hand->worker;
    qs_key *keys = worker->found.items;
    size_t kept = 0;
    for (size_t at = 0; at < worker->found.count; at++) {
        const unsigned owner = owner_of(search, worker, keys[at]);
        if (owner == search->options->network->rank)
            keys[kept++] = keys[at];
        else
            QS_APPEND(worker, &hand->foreign, qs_foreign, ((qs_foreign){keys[at], owner}));
    }
    worker->found.count = kept;
}

static void compose(void *context)
{
    cluster *all = context;
    qs_search *search = all->search;
    qs_worker *worker = &search->hands->worker;
    for (qs_hand *hand = search->hands; hand < search->hands + search->threads; hand++) {
        const qs_foreign *states = hand->foreign.items;
        for (size_t at = 0; at < hand->foreign.count; at++)
            QS_APPEND(worker, &all->peers[states[at].owner].keys, qs_key, states[at].key);
        all->own.standing.has_work |= hand->foreign.count > 0;
        hand->foreign.count = 0;
    }
    all->out.length = all->choice.length = 0;
    qs_wire_writer_free(&search->space.budget, &all->choice_writer);
    qs_wire_write(worker, &all->choice_writer, &all->choice, &all->own.standing.choice.key,
                  all->own.standing.choice.key != 0);
    all->own.choice_length = all->choice.length;
    for (unsigned rank = 0; rank < all->network->ranks; rank++) {
        peer *to = &all->peers[rank];
        const size_t start = all->out.length;
        qs_text_append(&all->out, &all->own, sizeof all->own);
        if (all->choice.length)
            qs_text_append(&all->out, all->choice.bytes, all->choice.length);
        qs_wire_write(worker, &to->writer, &all->out, to->keys.items, to->keys.count);
        to->keys.count = 0;
        all->out_lengths[rank] = all->out.length - start;
    }
}

static const void *apologise(cluster *all, const qs_error *error)
{
    all->own.cause = error->cause;
    all->own.failure[sizeof all->own.failure - 1] = '\0';
    memcpy(all->own.failure, error->message, sizeof all->own.failure - 1);
    for (unsigned rank = 0; rank < all->network->ranks; rank++) {
        all->apologies[rank] = all->own;
        all->out_lengths[rank] = sizeof(heading);
    }
    return all->apologies;
}

/* An error of the protocol's outranks running out of memory. */
static bool read_headings(cluster *all, qs_error *error)
{
    bool is_well = true;
    all->merged = (qs_standing){0};
    all->search->stopped_by = QS_NOT_STOPPED;
    const char *message = all->in;
    for (unsigned rank = 0; rank < all->network->ranks; message += all->in_lengths[rank++]) {
        heading theirs = {0};
        memcpy(&theirs, message,
               all->in_lengths[rank] < sizeof theirs ? all->in_lengths[rank] : sizeof theirs);
        if (theirs.identity != all->own.identity)
            return QS_FAIL(error, QS_BAD_INPUT,
                           "rank %u has other options, or another build of Quiesce or of the protocol", rank);
        if (theirs.cause && (is_well || error->cause == QS_NO_MEMORY))
            is_well = QS_FAIL(error, theirs.cause, "%s", theirs.failure);
        if (theirs.stopped_by)
            all->search->stopped_by = theirs.stopped_by;
        all->merged.has_work |= theirs.standing.has_work;
        all->merged.states += theirs.standing.states;
        all->merged.bytes_sent += theirs.standing.bytes_sent;
        if (theirs.standing.peak_bytes > all->merged.peak_bytes)
            all->merged.peak_bytes = theirs.standing.peak_bytes;
        qs_tally_add(&all->merged.tally, &theirs.standing.tally);
    }
    return is_well;
}

static void read_states(void *context)
{
    cluster *all = context;
    qs_worker *worker = &all->search->hands->worker;
    const char *message = all->in;
    for (unsigned rank = 0; rank < all->network->ranks; message += all->in_lengths[rank++]) {
        heading theirs;
        memcpy(&theirs, message, sizeof theirs);
        if (theirs.choice_length) {
            qs_wire_reader_free(&all->choice_reader);
            qs_wire_read(worker, &all->choice_reader, message + sizeof theirs, theirs.choice_length);
            theirs.standing.choice.key = ((const qs_key *)worker->found.items)[--worker->found.count];
            qs_consider(&all->merged.choice, theirs.standing.choice);
        }
        const size_t start = sizeof theirs + theirs.choice_length;
        qs_wire_read(worker, &all->peers[rank].reader, message + start, all->in_lengths[rank] - start);
    }
}

bool qs_confer(qs_search *search, bool is_well, qs_standing *standing, qs_error *error)
{
    cluster *all = search->cluster;
    if (!all)
        return is_well;
    if (all->is_over) {
        *standing = all->merged;
        return false;
    }
    standing->bytes_sent = all->own.standing.bytes_sent;
    all->own.standing = *standing;
    all->own.stopped_by = search->stopped_by;
    all->own.choice_length = 0;
    /* A search that could not be opened has no hands to write with. */
    is_well = is_well && qs_search_alone(search, compose, all, error);
    const void *out = is_well ? all->out.bytes : apologise(all, error), *in = NULL;
    all->own.standing.bytes_sent += all->out.length - (is_well ? all->out_lengths[all->network->rank] : 0);
    all->is_over = true;
    if (!all->network->exchange(all->network, out, all->out_lengths, &in, all->in_lengths))
        return QS_FAIL(error, QS_IO_FAILED, "a rank was lost");
    all->in = in;
    all->is_over = !read_headings(all, error);
    is_well = !all->is_over && qs_search_alone(search, read_states, all, error);
    *standing = all->merged;
    return is_well;
}

bool qs_cluster_open(qs_search *search, qs_error *error)
{
    qs_network *network = search->options->network;
    if (!network)
        return true;
    /* Without this much, a rank could not even say that it has failed. */
    const size_t each = sizeof(peer) + sizeof(heading) + 2 * sizeof(size_t);
    cluster *all = search->cluster = calloc(1, sizeof *all + network->ranks * each);
    if (!all)
        return QS_FAIL(error, QS_IO_FAILED, "rank %u has no memory to reach the others", network->rank);
    all->search = search;
    all->network = network;
    all->apologies = (heading *)(all->peers + network->ranks);
    all->out_lengths = (size_t *)(all->apologies + network->ranks);
    all->in_lengths = all->out_lengths + network->ranks;
    qs_print_question(&all->out, search->space.model, search->options->from, search->options->reductions);
    all->own.identity =
        XXH3_64bits_withSeed(all->out.bytes, all->out.length, qs_code_identity(search->space.model));
    return !all->out.failed || QS_FAIL_MEMORY(error);
}

void qs_cluster_close(qs_search *search)
{
    cluster *all = search->cluster;
    if (!all)
        return;
    for (peer *each = all->peers; each < all->peers + all->network->ranks; each++) {
        qs_wire_writer_free(&search->space.budget, &each->writer);
        qs_wire_reader_free(&each->reader);
        free(each->keys.items);
    }
    qs_wire_writer_free(&search->space.budget, &all->choice_writer);
    qs_wire_reader_free(&all->choice_reader);
    qs_text_free(&all->out);
    qs_text_free(&all->choice);
    free(all);
}
