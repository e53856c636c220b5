/* Searches over several ranks, which here are threads that trade through memory. */
#include "tests/explorer/checks.h"

#include <criterion/criterion.h>
#include <pthread.h>
#include <string.h>

enum { MOST_RANKS = 4 };

typedef struct rank {
    qs_network network;
    struct rank *all;
    pthread_barrier_t *barrier;
    const char *out;
    const size_t *out_lengths;
    qs_text in;
    size_t exchanges_left; /* unless 0, the network fails at this one */

    qs_model model;
    qs_check_options options;
    qs_report report;
    qs_error error;
    bool succeeded;
} rank;

static bool exchange(qs_network *network, const void *out, const size_t *out_lengths, const void **in,
                     size_t *in_lengths)
{
    rank *self = (rank *)network;
    if (--self->exchanges_left == 0)
        return false;
    self->out = out;
    self->out_lengths = out_lengths;
    self->in.length = 0;
    pthread_barrier_wait(self->barrier);
    for (unsigned from = 0; from < network->ranks; from++) {
        const char *message = self->all[from].out;
        for (unsigned before = 0; before < network->rank; before++)
            message += self->all[from].out_lengths[before];
        in_lengths[from] = self->all[from].out_lengths[network->rank];
        qs_text_append(&self->in, message, in_lengths[from]);
    }
    pthread_barrier_wait(self->barrier);
    *in = self->in.bytes;
    return true;
}

static void *run_rank(void *context)
{
    rank *self = context;
    self->succeeded = qs_check(&self->model, &self->options, &self->report, &self->error);
    qs_text_free(&self->in);
    return NULL;
}

static void prepare(rank *ranks, const char *line, unsigned reductions)
{
    for (unsigned at = 0; at < MOST_RANKS; at++)
        ranks[at] = (rank){.model = model_from(line),
                           .options = {.threads = 1 + at % 2, .reductions = reductions, .memory = 1 << 26}};
}

static void run(rank *ranks, unsigned count)
{
    pthread_barrier_t barrier;
    pthread_t threads[MOST_RANKS];
    pthread_barrier_init(&barrier, NULL, count);
    for (unsigned at = 0; at < count; at++) {
        ranks[at].network = (qs_network){at, count, 1, exchange};
        ranks[at].all = ranks;
        ranks[at].barrier = &barrier;
        ranks[at].options.network = &ranks[at].network;
        cr_assert_eq(pthread_create(&threads[at], NULL, run_rank, &ranks[at]), 0);
    }
    for (unsigned at = 0; at < count; at++)
        pthread_join(threads[at], NULL);
    pthread_barrier_destroy(&barrier);
}

Test(ranks, every_rank_gets_the_report_of_a_plain_search)
{
    const char *const lines[] = {"mac --actors 3 --sends 0", "mac --variant no-confirm --property sound"};
    rank ranks[MOST_RANKS];
    for (unsigned at = 0; at < 4; at++) {
        const qs_model model = model_from(lines[at % 2]);
        const unsigned reductions = at / 2 ? QS_REDUCE_ALL : 0;
        qs_report plain = checked(&model, (qs_check_options){.reductions = reductions, .memory = 1 << 26});
        for (unsigned count = 1; count <= MOST_RANKS; count *= 2) {
            prepare(ranks, lines[at % 2], reductions);
            run(ranks, count);
            for (const rank *each = ranks; each < ranks + count; each++) {
                cr_assert(each->succeeded, "%s", each->error.message);
                cr_assert_eq(each->report.bytes_sent > 0, count > 1);
                assert_same_report(&plain, each->report);
            }
        }
        qs_report_free(&plain);
    }
}

Test(ranks, one_that_stops_stops_all)
{
    const atomic_bool interrupted = true;
    const qs_check_options limits[] = {
        {.memory = 1}, {.memory = 400 << 10, .threads = 1}, {.interrupt = &interrupted, .memory = 1 << 26}};
    rank ranks[MOST_RANKS];
    for (size_t at = 0; at < 3; at++) {
        prepare(ranks, "mac --sends 2", 0);
        ranks[1].options = limits[at];
        run(ranks, 3);
        for (const rank *each = ranks; each < ranks + 3; each++) {
            cr_assert(each->succeeded && each->report.verdict == QS_INCOMPLETE);
            cr_assert_str_eq(each->report.stopped_by, at < 2 ? "memory" : "interrupt");
        }
    }
}

Test(ranks, a_loss_at_any_exchange_gives_no_verdict)
{
    rank ranks[MOST_RANKS];
    size_t fatal = 0;
    do {
        prepare(ranks, "mac --actors 1 --sends 0", 0);
        ranks[0].exchanges_left = ranks[1].exchanges_left = ++fatal;
        run(ranks, 2);
        cr_assert(ranks[0].succeeded ? ranks[0].exchanges_left > 0
                                     : strstr(ranks[0].error.message, "lost") != NULL);
        cr_assert_eq(ranks[0].report.verdict, ranks[0].succeeded ? QS_HOLDS : QS_INCOMPLETE);
    } while (!ranks[0].succeeded);
    cr_assert_gt(fatal, 7);
}

Test(ranks, with_different_options_are_refused)
{
    rank ranks[MOST_RANKS];
    prepare(ranks, "mac", 0);
    ranks[1].model = model_from("mac --sends 0");
    run(ranks, 2);
    cr_assert(!ranks[0].succeeded && !ranks[1].succeeded);
    cr_assert_not_null(strstr(ranks[0].error.message, "other options"));
}
