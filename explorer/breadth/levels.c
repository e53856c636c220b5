#include "explorer/breadth/levels.h"

typedef struct listed_segment {
    const qs_segment *segment;
    size_t blocks_before, states_before;
} listed_segment;

void qs_levels_add_run(qs_levels *levels, qs_pool *pool, qs_run *run)
{
    QS_APPEND(pool, &levels->runs, qs_run *, run);
    levels->states += run->count;
}

void qs_finish_level(qs_levels *levels, qs_pool *pool)
{
    QS_APPEND(pool, &levels->ends, qs_level_end, ((qs_level_end){levels->runs.count, levels->states}));
}

void qs_levels_free(qs_levels *levels, qs_storage *storage)
{
    for (size_t at = 0; at < levels->runs.count; at++)
        qs_run_free(storage, QS_ITEM(&levels->runs, qs_run *, at));
    qs_buffer_free(&levels->runs);
    qs_buffer_free(&levels->ends);
    levels->states = 0;
}

void qs_level_open(qs_level_reader *reader, qs_pool *pool, const qs_levels *levels, size_t level)
{
    const size_t first = level ? QS_ITEM(&levels->ends, qs_level_end, level - 1).runs : 0,
                 end = level < levels->ends.count ? QS_ITEM(&levels->ends, qs_level_end, level).runs
                                                  : levels->runs.count;
    reader->segments.count = reader->blocks = reader->states = 0;
    atomic_store(&reader->next_block, 0);
    for (size_t at = first; at < end; at++) {
        const qs_run *run = QS_ITEM(&levels->runs, qs_run *, at);
        for (const qs_segment *segment = run->segments; segment < run->segments + run->segment_count;
             segment++) {
            QS_APPEND(pool, &reader->segments, listed_segment,
                      ((listed_segment){segment, reader->blocks, reader->states}));
            reader->blocks += qs_blocks_in(segment);
            reader->states += segment->count;
        }
    }
}

void qs_level_reader_free(qs_level_reader *reader)
{
    qs_buffer_free(&reader->segments);
}

static const listed_segment *segment_with(const qs_level_reader *reader, size_t block)
{
    const listed_segment *all = reader->segments.items;
    size_t low = 0;
    for (size_t count = reader->segments.count; count > 1; count -= count / 2)
        low += all[low + count / 2].blocks_before <= block ? count / 2 : 0;
    return &all[low];
}

/* The counter guards no other data, so relaxed order is enough. */
size_t qs_level_take(qs_level_reader *reader, qs_run_tools *tools, unsigned threads, qs_key *keys)
{
    size_t first = atomic_load_explicit(&reader->next_block, memory_order_relaxed), end;
    const listed_segment *listed;
    do {
        if (first >= reader->blocks)
            return 0;
        listed = segment_with(reader, first);
        const size_t share = 1 + (reader->blocks - first) / (4 * (size_t)threads),
                     last = listed->blocks_before + qs_blocks_in(listed->segment);
        end = first + (share < QS_MOST_TAKEN / QS_BLOCK_KEYS ? share : QS_MOST_TAKEN / QS_BLOCK_KEYS);
        end = end < last ? end : last;
    } while (!atomic_compare_exchange_weak_explicit(&reader->next_block, &first, end, memory_order_relaxed,
                                                    memory_order_relaxed));
    return qs_unpack_blocks(tools, listed->segment, first - listed->blocks_before,
                            end - listed->blocks_before, keys);
}

size_t qs_level_position(const qs_level_reader *reader)
{
    const size_t block = atomic_load(&reader->next_block);
    if (block >= reader->blocks)
        return reader->states;
    const listed_segment *listed = segment_with(reader, block);
    return listed->states_before + (block - listed->blocks_before) * QS_BLOCK_KEYS;
}

void qs_level_skip(qs_level_reader *reader, size_t states)
{
    const listed_segment *all = reader->segments.items;
    size_t at = 0;
    while (at < reader->segments.count && all[at].states_before < states)
        at++;
    atomic_store(&reader->next_block, at < reader->segments.count ? all[at].blocks_before : reader->blocks);
}
