/* The states are written in groups, and no block has states of two groups. Each level but the last is a
 * group. The last makes two, the expanded states and the others. The successors that have been found so far
 * are the last. */
#include "explorer/breadth/checkpoint.h"
#include "explorer/breadth/checkpoint_file.h"
#include "explorer/breadth/question.h"
#include "explorer/state/wire.h"
#include "model/files.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BLOCK_BYTES = 1 << 18 };

typedef struct transfer {
    const qs_task *task;
    qs_pool pool; /* for the head, and for blocks that are read */
    qs_checkpoint_file file;
    qs_text question, block;
    qs_checkpoint_summary summary;
    qs_level_reader level;
    qs_wire_writer writer;
    qs_wire_reader reader;
    const void *bytes; /* of the block that has just been read */
    size_t length;
} transfer;

static bool open_file(transfer *job, const char *path, const char *mode, qs_error *error)
{
    job->file = (qs_checkpoint_file){fopen(path, mode), &job->pool};
    if (!job->file.file)
        return QS_FAIL(error, QS_IO_FAILED, "%s", strerror(errno));
    qs_print_question(&job->question, job->task->graph.model, job->task->options);
    return qs_text_ok(&job->question, error);
}

static bool close_file(transfer *job, qs_budget *budget, bool succeeded, qs_error *error)
{
    if (job->file.file && fclose(job->file.file) != 0 && succeeded)
        succeeded = QS_FAIL(error, QS_IO_FAILED, "%s", strerror(errno));
    qs_pool_free(&job->pool);
    qs_text_free(&job->question);
    qs_text_free(&job->block);
    qs_buffer_free(&job->summary.level_ends);
    qs_level_reader_free(&job->level);
    qs_wire_writer_free(budget, &job->writer);
    qs_wire_reader_free(&job->reader);
    return succeeded;
}

static void end_block(transfer *job)
{
    if (job->block.length)
        qs_write_checkpoint_block(&job->file, job->block.bytes, job->block.length);
    job->block.length = 0;
}

/* A group ends after `split` of the level's states, as well as after all of them. */
static void write_level(qs_search *search, qs_worker *worker, transfer *job, size_t level, size_t split)
{
    qs_thread *thread = &worker->expander.thread;
    qs_key keys[QS_MOST_TAKEN];
    qs_level_open(&job->level, &thread->pool, &search->levels, level);
    for (size_t done = 0, count; (count = qs_level_take(&job->level, worker->merger.tools, 1, keys));
         done += count) {
        const size_t before = split - done <= count ? split - done : 0;
        qs_wire_write(thread, &job->writer, &job->block, keys, before);
        if (before || job->block.length >= BLOCK_BYTES)
            end_block(job);
        qs_wire_write(thread, &job->writer, &job->block, keys + before, count - before);
    }
    end_block(job);
}

static void write_all(qs_search *search, qs_worker *worker, void *context)
{
    transfer *job = context;
    const size_t levels = search->levels.ends.count;
    job->file.pool = &worker->expander.thread.pool;
    for (size_t level = 0; level < levels; level++)
        QS_APPEND(job->file.pool, &job->summary.level_ends, size_t,
                  qs_states_through(&search->levels, level));
    qs_write_checkpoint_head(&job->file, job->question.bytes, &job->summary);
    for (size_t level = 0; level < levels; level++)
        write_level(search, worker, job, level, level + 1 == levels ? job->summary.expanded : 0);
    if (job->summary.states > qs_states_through(&search->levels, levels - 1))
        write_level(search, worker, job, levels, 0);
    qs_finish_checkpoint(&job->file);
}

bool qs_checkpoint_write(qs_search *search, const qs_tally *tally_before_level, qs_error *error)
{
    const qs_levels *levels = &search->levels;
    char *path = qs_full_path(search->task->checkpoint), *draft;
    if (!path || asprintf(&draft, "%s.partial", path) < 0) {
        free(path);
        return QS_FAIL_MEMORY(error);
    }
    transfer job = {search->task, .summary = {search->task->identity, search->graph.claims,
                                              search->graph.steps.rigour == QS_EXHAUSTIVE}};
    job.summary.states =
        tally_before_level ? qs_states_through(levels, levels->ends.count - 1) : levels->states;
    job.summary.expanded = tally_before_level ? 0 : qs_level_position(&search->level);
    job.summary.tally = tally_before_level ? *tally_before_level : qs_search_status(search).tally;
    bool succeeded = open_file(&job, draft, "wbe", error) && qs_run_on_first(search, write_all, &job, error);
    succeeded = close_file(&job, &search->graph.space.budget, succeeded, error) &&
                (qs_replace_file(draft, path) || QS_FAIL(error, QS_IO_FAILED, "%s", strerror(errno)));
    if (!succeeded) {
        unlink(draft);
        qs_error_locate(error, "cannot write the checkpoint %s", search->task->checkpoint);
    }
    free(path);
    free(draft);
    return succeeded;
}

/* An empty file is what mktemp gives. */
static bool is_missing(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? S_ISREG(status.st_mode) && status.st_size == 0 : errno == ENOENT;
}

static void read_head(void *context)
{
    transfer *job = context;
    qs_read_checkpoint_head(&job->file, job->question.bytes, &job->summary);
}

static bool is_of_this_build(const transfer *job)
{
    return job->summary.identity.build && job->summary.identity.build == job->task->identity.build;
}

static bool can_be_resumed(const transfer *job)
{
    return is_of_this_build(job) && (job->summary.is_verified || job->task->graph.rigour != QS_EXHAUSTIVE);
}

static bool open_for_reading(transfer *job, qs_error *error)
{
    return open_file(job, job->task->checkpoint, "rbe", error) &&
           qs_guarded(&job->pool, read_head, job, error) &&
           (!is_of_this_build(job) || job->summary.identity.rules == job->task->identity.rules ||
            QS_FAIL(
                error, QS_BAD_INPUT,
                "a checkpoint of other rules: the protocol's file, or a file that it includes, has changed. "
                "Remove the checkpoint to start again"));
}

static bool finish_reading(transfer *job, qs_budget *budget, bool succeeded, qs_error *error)
{
    if (close_file(job, budget, succeeded, error))
        return true;
    qs_error_locate(error, "%s", job->task->checkpoint);
    return false;
}

bool qs_checkpoint_claims(const qs_task *task, unsigned *claims, bool *will_resume, qs_error *error)
{
    *will_resume = false;
    if (is_missing(task->checkpoint))
        return true;
    transfer job = {task};
    const bool is_open = open_for_reading(&job, error);
    *will_resume = is_open && can_be_resumed(&job);
    *claims &= *will_resume ? job.summary.claims
               : is_open    ? job.summary.claims | QS_CLAIM_VIEWS | QS_CLAIM_SCREEN
                            : ~0U;
    return finish_reading(&job, NULL, is_open, error);
}

static void read_block(void *context)
{
    transfer *job = context;
    qs_pool_reset(&job->pool);
    job->bytes = qs_read_checkpoint_block(&job->file, &job->length);
}

static void unpack_block(qs_search *search, qs_worker *worker, void *context)
{
    transfer *job = context;
    qs_buffer *keys = &worker->expander.out.successors;
    qs_wire_read(&worker->expander.thread, &job->reader, job->bytes, job->length, keys);
    job->length = keys->count;
    qs_offer_successors(search, worker, true);
}

static bool refuse_damage(qs_error *error)
{
    return QS_FAIL(error, QS_BAD_INPUT, "the checkpoint is damaged or cut short");
}

/* Reads blocks until the search has this many states. */
static bool read_group(qs_search *search, transfer *job, size_t end, qs_error *error)
{
    for (size_t read = search->levels.states; read < end; read += job->length)
        if (!qs_guarded(&job->pool, read_block, job, error) || (job->length == 0 && !refuse_damage(error)) ||
            !qs_run_on_first(search, unpack_block, job, error) ||
            (qs_visited_needs_merge(&search->visited, search->levels.states) &&
             !qs_search_merge(search, error)))
            return false;
    return qs_search_merge(search, error) && (search->levels.states == end || refuse_damage(error));
}

static void finish_level(qs_search *search, qs_worker *worker, void *context)
{
    (void)context;
    qs_finish_level(&search->levels, &worker->expander.thread.pool);
}

static bool read_states(qs_search *search, transfer *job, qs_error *error)
{
    const qs_checkpoint_summary *summary = &job->summary;
    const size_t last = summary->level_ends.count - 1;
    for (size_t level = 0; level <= last; level++)
        if ((level == last && !read_group(search, job, search->levels.states + summary->expanded, error)) ||
            !read_group(search, job, QS_ITEM(&summary->level_ends, size_t, level), error) ||
            !qs_run_on_first(search, finish_level, NULL, error))
            return false;
    if (!read_group(search, job, summary->states, error) || !qs_guarded(&job->pool, read_block, job, error) ||
        !qs_search_open_level(search, last, error))
        return false;
    qs_level_skip(&search->level, summary->expanded);
    search->workers->expander.out.tally = summary->tally;
    return job->length == 0 || refuse_damage(error);
}

/* The states are not trusted, but damage is still reported. */
static bool pass_over_states(transfer *job, qs_error *error)
{
    do {
        if (!qs_guarded(&job->pool, read_block, job, error))
            return false;
    } while (job->length > 0);
    return true;
}

bool qs_checkpoint_read(qs_search *search, qs_buffer *expected_ends, qs_error *error)
{
    if (is_missing(search->task->checkpoint))
        return true;
    transfer job = {search->task};
    bool succeeded = open_for_reading(&job, error);
    const bool is_trusted = can_be_resumed(&job) && job.summary.claims == search->graph.claims;
    succeeded = succeeded && (is_trusted ? read_states(search, &job, error) : pass_over_states(&job, error));
    if (succeeded && !can_be_resumed(&job) &&
        !((job.summary.claims ^ search->graph.claims) & ~(unsigned)(QS_CLAIM_VIEWS | QS_CLAIM_SCREEN))) {
        *expected_ends = job.summary.level_ends;
        job.summary.level_ends = (qs_buffer){0};
    }
    return finish_reading(&job, &search->graph.space.budget, succeeded, error);
}
