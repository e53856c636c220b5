/* A segment's blob has each block's first key, then each block's offset, and then the blocks. A block starts
 * with the lengths of its distances, three bits each, so that unpacking need not wait for one to find the
 * next. A short block is filled up with distances of 0. */
#include "explorer/breadth/runs.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>

enum { LENGTH_BITS = 3, LENGTHS_BYTES = 6 };

static inline uint64_t load_word(const unsigned char *at)
{
    uint64_t word;
    memcpy(&word, at, sizeof word);
    return le64toh(word);
}

static inline void store_word(unsigned char *at, uint64_t word)
{
    word = htole64(word);
    memcpy(at, &word, sizeof word);
}

static inline unsigned char *pack_block(unsigned char *block, const qs_key *keys, size_t count)
{
    unsigned char *next = block + LENGTHS_BYTES;
    uint64_t lengths = 0;
    for (size_t at = 1; at < count; at++) {
        const uint64_t distance = keys[at] - keys[at - 1];
        const unsigned extra_bytes = (63U - (unsigned)__builtin_clzll(distance | 1)) / 8;
        store_word(next, distance);
        next += extra_bytes + 1;
        lengths |= (uint64_t)extra_bytes << (at - 1) * LENGTH_BITS;
    }
    if (count < QS_BLOCK_KEYS)
        memset(next, 0, QS_BLOCK_KEYS - count);
    lengths = htole64(lengths);
    memcpy(block, &lengths, LENGTHS_BYTES);
    return next + QS_BLOCK_KEYS - count;
}

static inline void unpack_block(const unsigned char *blob, size_t blocks, size_t index, qs_key *keys)
{
    static const uint64_t masks[] = {0xff,         0xffff,         0xffffff,         0xffffffff,
                                     0xffffffffff, 0xffffffffffff, 0xffffffffffffff, 0xffffffffffffffff};
    const qs_key *firsts = (const qs_key *)(const void *)blob;
    const unsigned char *block = blob + ((const uint16_t *)(const void *)(firsts + blocks))[index],
                        *next = block + LENGTHS_BYTES;
    uint64_t lengths = load_word(block);
    qs_key key = keys[0] = firsts[index];
#pragma GCC unroll 16
    for (size_t at = 1; at < QS_BLOCK_KEYS; at++, lengths >>= LENGTH_BITS) {
        keys[at] = key += load_word(next) & masks[lengths & 7];
        next += (lengths & 7) + 1;
    }
}

static void add_segment(qs_run_tools *tools, qs_lifetime lifetime, const qs_key *keys, size_t count)
{
    qs_run *run = tools->unfinished;
    qs_segment segment = {keys[0], count};
    const size_t blocks = qs_blocks_in(&segment);
    qs_key *firsts = (qs_key *)(void *)tools->blob;
    uint16_t *offsets = (uint16_t *)(void *)(firsts + blocks);
    unsigned char *next = (unsigned char *)(offsets + blocks);
    tools->loaded = NULL;
    for (size_t block = 0, at = 0; block < blocks; block++, at += QS_BLOCK_KEYS) {
        firsts[block] = keys[at];
        offsets[block] = (uint16_t)(next - tools->blob);
        next = count - at >= QS_BLOCK_KEYS ? pack_block(next, keys + at, QS_BLOCK_KEYS)
                                           : pack_block(next, keys + at, count - at);
    }
    /* Unpacking reads whole words. */
    store_word(next, 0);
    segment.blob = qs_store_blob(tools->storage, tools->pool, lifetime, tools->blob,
                                 (size_t)(next - tools->blob) + sizeof(uint64_t));
    run->segments[run->segment_count++] = segment;
    run->last = keys[count - 1];
}

static size_t bytes_of_run(size_t count)
{
    return sizeof(qs_run) + (count + QS_SEGMENT_KEYS - 1) / QS_SEGMENT_KEYS * sizeof(qs_segment);
}

static void begin_run(qs_run_tools *tools, size_t count)
{
    qs_run_free(tools->storage, tools->unfinished);
    tools->unfinished = qs_budget_allocate(tools->storage->budget, bytes_of_run(count));
    if (!tools->unfinished)
        qs_out_of_memory(tools->pool);
    tools->unfinished->count = count;
}

static qs_run *finish_run(qs_run_tools *tools)
{
    qs_run *run = tools->unfinished;
    tools->unfinished = NULL;
    return run;
}

qs_run *qs_pack_run(qs_run_tools *tools, const qs_key *keys, size_t count)
{
    begin_run(tools, count);
    for (size_t at = 0; at < count; at += QS_SEGMENT_KEYS)
        add_segment(tools, QS_OF_LEVEL, keys + at,
                    count - at < QS_SEGMENT_KEYS ? count - at : QS_SEGMENT_KEYS);
    return finish_run(tools);
}

void qs_run_free(qs_storage *storage, qs_run *run)
{
    if (!run)
        return;
    for (size_t at = 0; at < run->segment_count; at++)
        qs_drop_blob(storage, &run->segments[at].blob);
    qs_budget_free(storage->budget, run, bytes_of_run(run->count));
}

size_t qs_unpack_blocks(qs_run_tools *tools, const qs_segment *segment, size_t first, size_t end,
                        qs_key *keys)
{
    const bool is_loaded = tools->loaded == segment;
    tools->loaded = NULL;
    const unsigned char *blob =
        is_loaded ? tools->blob : qs_load_blob(tools->storage, tools->pool, &segment->blob, tools->blob);
    tools->loaded = segment->blob.memory ? NULL : segment;
    const size_t blocks = qs_blocks_in(segment);
    for (size_t block = first; block < end; block++)
        unpack_block(blob, blocks, block, keys + (block - first) * QS_BLOCK_KEYS);
    return (end < blocks ? end * QS_BLOCK_KEYS : segment->count) - first * QS_BLOCK_KEYS;
}

/* Reads a run one segment at a time. */
typedef struct cursor {
    const qs_run *run;
    size_t segment;
    qs_key *room;
    const qs_key *next, *end;
} cursor;

static size_t keys_at_hand(qs_run_tools *tools, cursor *in)
{
    if (in->next == in->end && in->segment < in->run->segment_count) {
        const qs_segment *segment = &in->run->segments[in->segment++];
        in->next = in->room;
        in->end = in->room + qs_unpack_blocks(tools, segment, 0, qs_blocks_in(segment), in->room);
        /* The run may be freed, and another segment may then get this one's address. */
        tools->loaded = NULL;
    }
    return (size_t)(in->end - in->next);
}

static size_t least(size_t left, size_t right)
{
    return left < right ? left : right;
}

qs_run *qs_merge_runs(qs_run_tools *tools, const qs_run *left, const qs_run *right)
{
    begin_run(tools, left->count + right->count);
    cursor a = {left, 0, tools->inputs[0]}, b = {right, 0, tools->inputs[1]};
    size_t filled = 0;
    for (size_t in_a, in_b;
         in_a = keys_at_hand(tools, &a), in_b = keys_at_hand(tools, &b), in_a + in_b > 0;) {
        qs_key *out = tools->output + filled;
        const size_t count = least(QS_SEGMENT_KEYS - filled, in_a && in_b ? least(in_a, in_b) : in_a + in_b);
        if (in_a && in_b) {
            for (size_t at = 0; at < count; at++) {
                const qs_key x = *a.next, y = *b.next;
                out[at] = x < y ? x : y;
                a.next += x < y;
                b.next += x >= y;
            }
        } else {
            cursor *rest = in_a ? &a : &b;
            memcpy(out, rest->next, count * sizeof *out);
            rest->next += count;
        }
        filled = (filled + count) % QS_SEGMENT_KEYS;
        if (filled == 0)
            add_segment(tools, QS_OF_TIER, tools->output, QS_SEGMENT_KEYS);
    }
    if (filled)
        add_segment(tools, QS_OF_TIER, tools->output, filled);
    return finish_run(tools);
}

typedef struct subtraction {
    qs_key *keys;
    size_t count, next, kept;
} subtraction;

static inline bool is_in_block(const qs_key *block, qs_key key)
{
    size_t at = 0;
#pragma GCC unroll 4
    for (size_t half = QS_BLOCK_KEYS / 2; half > 0; half /= 2)
        at += block[at + half] <= key ? half : 0;
    return block[at] == key;
}

/* Goes through the keys up to `last`. The first of them is not below the segment's first key. */
static void subtract_segment(const unsigned char *blob, size_t blocks, qs_key last, subtraction *job)
{
    enum { STRIDE = 8 };
    const qs_key *firsts = (const qs_key *)(const void *)blob;
    qs_key *keys = job->keys;
    size_t next = job->next, kept = job->kept;
    for (size_t block = 0; next < job->count && keys[next] <= last;) {
        while (block + STRIDE < blocks && firsts[block + STRIDE] <= keys[next])
            block += STRIDE;
        while (block + 1 < blocks && firsts[block + 1] <= keys[next])
            block++;
        qs_key unpacked[QS_BLOCK_KEYS];
        unpack_block(blob, blocks, block, unpacked);
        const qs_key last_here = block + 1 < blocks ? firsts[block + 1] - 1 : last;
        do {
            const qs_key key = keys[kept] = keys[next++];
            kept += !is_in_block(unpacked, key);
        } while (next < job->count && keys[next] <= last_here);
    }
    job->next = next;
    job->kept = kept;
}

size_t qs_subtract_run(qs_run_tools *tools, const qs_run *run, qs_key *keys, size_t count)
{
    subtraction job = {keys, count};
    while (job.next < count && keys[job.next] < run->segments->first)
        job.kept = ++job.next;
    tools->loaded = NULL;
    for (size_t at = 0; at < run->segment_count && job.next < count; at++) {
        const qs_segment *segment = &run->segments[at];
        const qs_key last = at + 1 < run->segment_count ? segment[1].first - 1 : run->last;
        if (keys[job.next] <= last)
            subtract_segment(qs_load_blob(tools->storage, tools->pool, &segment->blob, tools->blob),
                             qs_blocks_in(segment), last, &job);
    }
    memmove(keys + job.kept, keys + job.next, (count - job.next) * sizeof *keys);
    return job.kept + count - job.next;
}

qs_run_tools *qs_run_tools_new(qs_storage *storage, qs_pool *pool)
{
    qs_run_tools *tools = malloc(sizeof *tools);
    if (!tools)
        return NULL;
    tools->storage = storage;
    tools->pool = pool;
    tools->unfinished = NULL;
    tools->loaded = NULL;
    return tools;
}

void qs_run_tools_free(qs_run_tools *tools)
{
    if (tools)
        qs_run_free(tools->storage, tools->unfinished);
    free(tools);
}
