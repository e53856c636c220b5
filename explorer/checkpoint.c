#include "explorer/checkpoint.h"
#include "explorer/identity.h"
#include "explorer/wire.h"

#define XXH_INLINE_ALL
#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

enum { STATES_IN_A_BLOCK = 1 << 16 };
static const char magic[] = "Quiesce checkpoint ";

/* The first numbers of the summary. The rules' tallies and the levels' ends follow. */
enum { CODE, REDUCTIONS, STATES, CURSOR, WITNESSES, SILENT_RULES, RULES, LEVELS, FIXED_NUMBERS };

typedef struct transfer {
    qs_search *search;
    qs_worker *worker;
    FILE *file;
    uint64_t hash; /* of the blocks so far, so that none can be left out or moved */
    qs_text question, block;
    qs_buffer numbers;
    qs_wire_writer writer;
    qs_wire_reader reader;
    bool whole_levels;
} transfer;

static void require_io(const transfer *job, bool succeeded)
{
    if (!succeeded)
        qs_must(job->worker, QS_FAIL(&job->worker->error, errno == ENOMEM ? QS_NO_MEMORY : QS_IO_FAILED, "%s",
                                     strerror(errno)));
}

static void write_block(transfer *job, const void *bytes, size_t length)
{
    job->hash = XXH3_64bits_withSeed(bytes, length, job->hash);
    const uint64_t head[] = {htole64(length), htole64(job->hash)};
    require_io(job,
               fwrite(head, sizeof head, 1, job->file) == 1 && fwrite(bytes, 1, length, job->file) == length);
}

static void add_number(transfer *job, uint64_t number)
{
    QS_APPEND(job->worker, &job->numbers, uint64_t, htole64(number));
}

static void write_all(void *context)
{
    transfer *job = context;
    const qs_search *search = job->search;
    const size_t level = qs_last_level(search),
                 rules = (size_t)search->space.model->rule_count + QS_COMMON_RULES;
    const size_t states =
        job->whole_levels ? qs_level_end(search, level) : qs_visited_count(&search->visited);
    const qs_tally tally = job->whole_levels ? search->before_level : qs_search_tally(search);
    const uint64_t fixed[] = {[CODE] = qs_code_identity(search->space.model),
                              [REDUCTIONS] = search->space.reductions,
                              [STATES] = states,
                              [CURSOR] = job->whole_levels ? qs_level_start(search, level)
                                                           : atomic_load(&search->cursor),
                              [WITNESSES] = tally.witnesses,
                              [SILENT_RULES] = tally.silent_rules,
                              [RULES] = rules,
                              [LEVELS] = level + 1};
    for (size_t at = 0; at < FIXED_NUMBERS + rules; at++)
        add_number(job, at < FIXED_NUMBERS ? fixed[at] : tally.fired[at - FIXED_NUMBERS]);
    for (size_t at = 0; at <= level; at++)
        add_number(job, qs_level_end(search, at));
    require_io(job, fprintf(job->file, "%s%d\n", magic, QS_CHECKPOINT_VERSION) > 0);
    write_block(job, job->question.bytes, job->question.length);
    write_block(job, job->numbers.items, job->numbers.count * sizeof(uint64_t));
    for (size_t at = 0; at < states; at += STATES_IN_A_BLOCK) {
        job->block.length = 0;
        qs_wire_write(job->worker, &job->writer, &job->block, search->visited.log + at,
                      states - at < STATES_IN_A_BLOCK ? states - at : STATES_IN_A_BLOCK);
        write_block(job, job->block.bytes, job->block.length);
    }
    write_block(job, "", 0);
    require_io(job, fflush(job->file) == 0 && fsync(fileno(job->file)) == 0);
}

static void require_sound(const transfer *job, bool is_sound)
{
    if (!is_sound)
        qs_must(job->worker,
                QS_FAIL(&job->worker->error, QS_BAD_INPUT, "the checkpoint is damaged or cut short"));
}

/* The block lasts until the worker's pool is reset. */
static const void *read_block(transfer *job, size_t *length)
{
    uint64_t head[2] = {0};
    struct stat status;
    require_io(job, fstat(fileno(job->file), &status) == 0);
    require_sound(job, fread(head, sizeof head, 1, job->file) == 1 &&
                           le64toh(head[0]) <= (uint64_t)status.st_size);
    *length = le64toh(head[0]);
    char *bytes = qs_pool_take(&job->worker->pool, *length + 1);
    require_sound(job, fread(bytes, 1, *length, job->file) == *length);
    job->hash = XXH3_64bits_withSeed(bytes, *length, job->hash);
    require_sound(job, job->hash == le64toh(head[1]));
    return bytes;
}

static void read_heading(transfer *job)
{
    qs_error *error = &job->worker->error;
    char line[sizeof magic + 16], *end = NULL;
    qs_must(job->worker, (fgets(line, sizeof line, job->file) && strncmp(line, magic, strlen(magic)) == 0) ||
                             QS_FAIL(error, QS_BAD_INPUT, "not a Quiesce checkpoint"));
    const long version = strtol(line + strlen(magic), &end, 10);
    require_sound(job, *end == '\n' && version >= 1);
    qs_must(job->worker,
            version <= QS_CHECKPOINT_VERSION ||
                QS_FAIL(error, QS_BAD_INPUT, "a checkpoint of version %ld, but this Quiesce reads up to %d",
                        version, QS_CHECKPOINT_VERSION));
    size_t length;
    const char *question = read_block(job, &length);
    qs_must(job->worker,
            strcmp(question, job->question.bytes) == 0 ||
                QS_FAIL(error, QS_BAD_INPUT, "a checkpoint of other options\n  it is of: %s\n  this is:  %s",
                        question, job->question.bytes));
}

static void add_found(const transfer *job)
{
    qs_visited *visited = &job->search->visited;
    const qs_buffer *found = &job->worker->found;
    for (size_t at = 0; at < found->count; at += QS_BATCH) {
        if (!qs_visited_has_room(visited) && !qs_visited_grow(visited, job->search->crew))
            qs_worker_exhausted(job->worker);
        qs_visited_add(visited, (const qs_key *)found->items + at,
                       found->count - at < QS_BATCH ? found->count - at : QS_BATCH);
    }
}

static void read_all(void *context)
{
    transfer *job = context;
    qs_search *search = job->search;
    qs_worker *worker = job->worker;
    read_heading(job);
    size_t length;
    const uint64_t *summary = read_block(job, &length);
    for (size_t at = 0; at < length / sizeof *summary; at++)
        QS_APPEND(worker, &job->numbers, uint64_t, le64toh(summary[at]));
    const uint64_t *numbers = job->numbers.items;
    require_sound(job, job->numbers.count > FIXED_NUMBERS &&
                           numbers[RULES] <= QS_MAX_RULES + QS_COMMON_RULES && numbers[LEVELS] > 0 &&
                           job->numbers.count == FIXED_NUMBERS + numbers[RULES] + numbers[LEVELS]);
    const bool is_trusted = numbers[REDUCTIONS] == search->space.reductions && numbers[CODE] &&
                            numbers[CODE] == qs_code_identity(search->space.model);
    for (const void *block; block = read_block(job, &length), length > 0; qs_pool_reset(&worker->pool)) {
        if (is_trusted)
            qs_wire_read(worker, &job->reader, block, length);
        add_found(job);
        worker->found.count = 0;
    }
    require_sound(job, fgetc(job->file) == EOF &&
                           (!is_trusted || qs_visited_count(&search->visited) == numbers[STATES]));
    for (size_t at = 0; at < numbers[LEVELS] && numbers[REDUCTIONS] == search->space.reductions; at++)
        QS_APPEND(worker, is_trusted ? &search->levels : &search->promised, size_t,
                  numbers[FIXED_NUMBERS + numbers[RULES] + at]);
    if (!is_trusted)
        return;
    atomic_store(&search->cursor, numbers[CURSOR]);
    worker->tally =
        (qs_tally){.witnesses = (uint32_t)numbers[WITNESSES], .silent_rules = numbers[SILENT_RULES]};
    memcpy(worker->tally.fired, numbers + FIXED_NUMBERS, numbers[RULES] * sizeof *numbers);
}

/* Closes the file. */
static bool run_transfer(transfer *job, void (*work)(void *context), qs_error *error)
{
    qs_search *search = job->search;
    job->worker = &search->hands->worker;
    qs_print_question(&job->question, search->space.model, search->options->from,
                      search->options->reductions);
    bool succeeded = job->question.failed ? QS_FAIL_MEMORY(error) : qs_search_alone(search, work, job, error);
    if (fclose(job->file) != 0 && succeeded)
        succeeded = QS_FAIL(error, QS_IO_FAILED, "%s", strerror(errno));
    qs_text_free(&job->question);
    qs_text_free(&job->block);
    free(job->numbers.items);
    qs_wire_writer_free(&search->space.budget, &job->writer);
    qs_wire_reader_free(&job->reader);
    return succeeded;
}

bool qs_checkpoint_read(qs_search *search, qs_error *error)
{
    const char *path = search->options->checkpoint;
    struct stat status;
    /* An empty file is what mktemp gives. */
    if (stat(path, &status) == 0 ? S_ISREG(status.st_mode) && status.st_size == 0 : errno == ENOENT)
        return true;
    transfer job = {.search = search, .file = fopen(path, "rbe")};
    if (job.file ? run_transfer(&job, read_all, error) : QS_FAIL(error, QS_IO_FAILED, "%s", strerror(errno)))
        return true;
    qs_error_locate(error, "%s", path);
    return false;
}

bool qs_checkpoint_write(qs_search *search, bool whole_levels, qs_error *error)
{
    /* The file is further on than a search that is still retracing it. */
    if (search->levels.count <= search->promised.count)
        return true;
    const char *path = search->options->checkpoint;
    char *draft;
    if (asprintf(&draft, "%s.partial", path) < 0)
        return QS_FAIL_MEMORY(error);
    transfer job = {.search = search, .file = fopen(draft, "wbe"), .whole_levels = whole_levels};
    bool succeeded =
        job.file ? run_transfer(&job, write_all, error) : QS_FAIL(error, QS_IO_FAILED, "%s", strerror(errno));
    succeeded =
        succeeded && (rename(draft, path) == 0 || QS_FAIL(error, QS_IO_FAILED, "%s", strerror(errno)));
    if (!succeeded) {
        unlink(draft);
        qs_error_locate(error, "cannot write the checkpoint %s", path);
    }
    free(draft);
    return succeeded;
}

bool qs_checkpoint_compare(const qs_search *search, qs_error *error)
{
    const size_t next = search->levels.count;
    if (next >= search->promised.count ||
        (!search->violation.key &&
         ((const size_t *)search->promised.items)[next] == qs_visited_count(&search->visited)))
        return true;
    return QS_FAIL(error, QS_BAD_INPUT,
                   "%s: a checkpoint of other rules: its search and this one part at depth %zu",
                   search->options->checkpoint, next);
}
