/* `gups`: random updates to a table that is spread over actors. As in the HPC Challenge's RandomAccess, there
 * are four updates for each word, and a source may look only 1,024 of them ahead. */
#include "model/random.h"
#include "runtime/workloads/workload.h"

enum { OPEN = QS_FIRST_ID, UPDATE, CLOSE, STREAM, CONTINUE };
enum {
    TABLE_BITS = 23,
    SHARD_BITS = 2,
    SHARDS = 1 << SHARD_BITS,
    SOURCES = 4,
    LOOK_AHEAD = 1024,
    UPDATES_A_WORD = 4
};

typedef struct shard {
    uint64_t *words;
    uint64_t mask, checksum;
    int64_t updates, closed;
} shard;

typedef struct source {
    qs_rt_actor *first, *shards[SHARDS];
    uint64_t random, checksum;
    int64_t left;
} source;

/* The table's checksum is the sum, under XOR, of this for each word; so it is also that of the updates. */
static uint64_t signature(uint64_t value, uint64_t position)
{
    const unsigned turn = position & 31;
    return value << turn | value >> (-turn & 63);
}

static const qs_rt_object_type words_type = {"words", 0, NULL, qs_count_finalised};

static void keep_shard(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    shard *self = state;
    if (message->id == OPEN) {
        self->mask = (uint64_t)message->value - 1;
        self->words = qs_rt_alloc(context, &words_type, (size_t)message->value * sizeof *self->words);
    } else if (message->id == UPDATE) {
        const uint64_t *updates = message->data, mask = self->mask;
        for (size_t at = 0; at < message->size / sizeof *updates; at++)
            self->words[updates[at] & mask] ^= updates[at];
        self->updates += (int64_t)(message->size / sizeof *updates);
    } else if (++self->closed == SOURCES) {
        for (uint64_t at = 0; at <= self->mask; at++)
            self->checksum ^= signature(self->words[at], at);
        qs_rt_send(context, message->actors[0],
                   &(qs_rt_message){QS_RESULT, self->updates, QS_RT_DATA(self->checksum)});
    }
}

static void send_updates(qs_rt_context *context, source *self)
{
    uint64_t buckets[SHARDS][LOOK_AHEAD], random = self->random, checksum = self->checksum;
    size_t counts[SHARDS] = {0};
    const int64_t count = self->left < LOOK_AHEAD ? self->left : LOOK_AHEAD;
    for (int64_t at = 0; at < count; at++) {
        const uint64_t update = qs_random(&random), to = update >> (64 - SHARD_BITS);
        checksum ^= signature(update, update);
        buckets[to][counts[to]++] = update;
    }
    self->random = random;
    self->checksum = checksum;
    self->left -= count;
    for (size_t to = 0; to < SHARDS; to++)
        qs_rt_send(context, self->shards[to],
                   &(qs_rt_message){UPDATE, .data = buckets[to], .size = counts[to] * sizeof(uint64_t)});
}

static void stream(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    source *self = state;
    for (size_t at = 0; at < message->actor_count; at++)
        *(at < SHARDS ? &self->shards[at] : &self->first) = message->actors[at];
    send_updates(context, self);
    if (self->left) {
        qs_rt_send_value(context, qs_rt_self(context), CONTINUE, 0);
        return;
    }
    qs_rt_send(context, self->first, &(qs_rt_message){QS_RESULT, 0, QS_RT_DATA(self->checksum)});
    for (size_t at = 0; at < SHARDS; at++)
        qs_rt_send(context, self->shards[at], &(qs_rt_message){CLOSE, QS_RT_ACTORS(self->first)});
}

static void trace_shard(qs_rt_tracer *tracer, const void *state)
{
    qs_rt_trace_object(tracer, ((const shard *)state)->words);
}

static void trace_source(qs_rt_tracer *tracer, const void *state)
{
    const source *self = state;
    qs_rt_trace_actor(tracer, self->first);
    for (size_t at = 0; at < SHARDS; at++)
        qs_rt_trace_actor(tracer, self->shards[at]);
}

static const qs_rt_actor_type shard_type = {"shard", sizeof(shard), keep_shard, trace_shard,
                                            qs_count_finalised},
                              source_type = {"source", sizeof(source), stream, trace_source,
                                             qs_count_finalised};

static void gups(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    (void)state;
    qs_job_sheet *sheet = qs_rt_user(context);
    if (qs_take_result(context, message)) {
        sheet->checksum ^= *(const uint64_t *)message->data;
        return;
    }
    const int64_t words = (int64_t)1 << qs_scaled_exponent(sheet, TABLE_BITS);
    sheet->expected = UPDATES_A_WORD * words;
    sheet->replies_due = SHARDS + SOURCES;
    qs_rt_actor *known[SHARDS + 1] = {[SHARDS] = qs_rt_self(context)};
    for (size_t at = 0; at < SHARDS; at++) {
        known[at] = qs_rt_spawn(context, &shard_type, NULL);
        qs_rt_send_value(context, known[at], OPEN, words / SHARDS);
    }
    for (uint64_t at = 0; at < SOURCES; at++)
        qs_rt_send(context,
                   qs_rt_spawn(context, &source_type,
                               &(source){.random = qs_mix(at), .left = sheet->expected / SOURCES}),
                   &(qs_rt_message){STREAM, .actors = known, .actor_count = SHARDS + 1});
}

const qs_workload qs_gups_workload = {
    "gups", "33,554,432 random updates to a table of 64 MiB", {"main", 0, gups}};
