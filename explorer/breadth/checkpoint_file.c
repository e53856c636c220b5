#include "explorer/breadth/checkpoint_file.h"

#define XXH_INLINE_ALL
#include <endian.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

static const char magic[] = "Quiesce checkpoint ";

/* The first numbers of the summary. Version 1 has those up to LEVELS, and version 2 those up to VERIFIED. The
 * rules' tallies and the levels' ends follow. */
enum {
    BUILD,
    CLAIMS,
    STATES,
    EXPANDED,
    WITNESSES,
    MERGED_RULES,
    RULES,
    LEVELS,
    RULES_IDENTITY,
    MET_QUIET,
    VERIFIED,
    CUT_OFF,
    NUMBERS
};
enum { ALL_RULES = QS_MAX_RULES + QS_COMMON_RULES };

#define REFUSE(file, cause, ...)                                                                             \
    do {                                                                                                     \
        qs_error refusal;                                                                                    \
        qs_error_set(&refusal, cause, __VA_ARGS__);                                                          \
        qs_give_up((file)->pool, &refusal);                                                                  \
    } while (0)

static void require_io(const qs_checkpoint_file *file, bool succeeded)
{
    if (!succeeded)
        REFUSE(file, errno == ENOMEM ? QS_NO_MEMORY : QS_IO_FAILED, "%s", strerror(errno));
}

void qs_require_undamaged(const qs_checkpoint_file *in, bool is_sound)
{
    if (!is_sound)
        REFUSE(in, QS_BAD_INPUT, "the checkpoint is damaged or cut short");
}

void qs_write_checkpoint_block(qs_checkpoint_file *out, const void *bytes, size_t length)
{
    out->hash = XXH3_64bits_withSeed(bytes, length, out->hash);
    const uint64_t head[] = {htole64(length), htole64(out->hash)};
    require_io(out,
               fwrite(head, sizeof head, 1, out->file) == 1 && fwrite(bytes, 1, length, out->file) == length);
}

void qs_write_checkpoint_head(qs_checkpoint_file *out, const char *question,
                              const qs_checkpoint_summary *summary)
{
    const size_t levels = summary->level_ends.count, count = NUMBERS + ALL_RULES + levels;
    const uint64_t fixed[] = {[BUILD] = summary->identity.build,
                              [CLAIMS] = summary->claims,
                              [STATES] = summary->states,
                              [EXPANDED] = summary->expanded,
                              [WITNESSES] = summary->tally.witnesses,
                              [MERGED_RULES] = summary->tally.merged_rules,
                              [RULES] = ALL_RULES,
                              [LEVELS] = levels,
                              [RULES_IDENTITY] = summary->identity.rules,
                              [MET_QUIET] = summary->tally.met_quiet_state,
                              [VERIFIED] = summary->is_verified,
                              [CUT_OFF] = summary->tally.cut_off};
    uint64_t *numbers = qs_pool_take(out->pool, count * sizeof *numbers);
    for (size_t at = 0; at < count; at++)
        numbers[at] = htole64(at < NUMBERS ? fixed[at]
                              : at < NUMBERS + ALL_RULES
                                  ? summary->tally.fired[at - NUMBERS]
                                  : QS_ITEM(&summary->level_ends, size_t, at - NUMBERS - ALL_RULES));
    require_io(out, fprintf(out->file, "%s%d\n", magic, QS_CHECKPOINT_VERSION) > 0);
    qs_write_checkpoint_block(out, question, strlen(question));
    qs_write_checkpoint_block(out, numbers, count * sizeof *numbers);
}

void qs_finish_checkpoint(qs_checkpoint_file *out)
{
    qs_write_checkpoint_block(out, "", 0);
    require_io(out, fflush(out->file) == 0 && fsync(fileno(out->file)) == 0);
}

const void *qs_read_checkpoint_block(qs_checkpoint_file *in, size_t *length)
{
    uint64_t head[2] = {0};
    struct stat status;
    require_io(in, fstat(fileno(in->file), &status) == 0);
    qs_require_undamaged(in, fread(head, sizeof head, 1, in->file) == 1 &&
                                 le64toh(head[0]) <= (uint64_t)status.st_size);
    *length = le64toh(head[0]);
    char *bytes = qs_pool_take(in->pool, *length + 1);
    qs_require_undamaged(in, fread(bytes, 1, *length, in->file) == *length);
    in->hash = XXH3_64bits_withSeed(bytes, *length, in->hash);
    qs_require_undamaged(in, in->hash == le64toh(head[1]) && (*length > 0 || fgetc(in->file) == EOF));
    return bytes;
}

static long read_version(const qs_checkpoint_file *in)
{
    char line[sizeof magic + 16], *end = NULL;
    if (!fgets(line, sizeof line, in->file) || strncmp(line, magic, strlen(magic)) != 0)
        REFUSE(in, QS_BAD_INPUT, "not a Quiesce checkpoint");
    const long version = strtol(line + strlen(magic), &end, 10);
    qs_require_undamaged(in, *end == '\n' && version >= 1);
    if (version > QS_CHECKPOINT_VERSION)
        REFUSE(in, QS_BAD_INPUT, "a checkpoint of version %ld, but this Quiesce reads up to %d", version,
               QS_CHECKPOINT_VERSION);
    return version;
}

void qs_read_checkpoint_head(qs_checkpoint_file *in, const char *question, qs_checkpoint_summary *summary)
{
    const long version = read_version(in);
    size_t length;
    const char *asked = qs_read_checkpoint_block(in, &length);
    if (strcmp(asked, question) != 0)
        REFUSE(in, QS_BAD_INPUT, "a checkpoint of other options\n  it is of: %s\n  this is:  %s", asked,
               question);
    uint64_t *numbers = (uint64_t *)qs_read_checkpoint_block(in, &length);
    const size_t count = length / sizeof *numbers, fixed = version == 1   ? LEVELS + 1
                                                           : version == 2 ? VERIFIED + 1
                                                                          : NUMBERS;
    for (size_t at = 0; at < count; at++)
        numbers[at] = le64toh(numbers[at]);
    qs_require_undamaged(in, count > fixed && numbers[RULES] <= ALL_RULES && numbers[LEVELS] > 0 &&
                                 count == fixed + numbers[RULES] + numbers[LEVELS]);
    *summary = (qs_checkpoint_summary){
        .claims = (unsigned)numbers[CLAIMS],
        .states = numbers[STATES],
        .expanded = numbers[EXPANDED],
        .tally = {.merged_rules = numbers[MERGED_RULES], .witnesses = (uint32_t)numbers[WITNESSES]}};
    if (version == QS_CHECKPOINT_VERSION) {
        summary->tally.cut_off = numbers[CUT_OFF];
        summary->identity = (qs_identity){numbers[BUILD], numbers[RULES_IDENTITY]};
        summary->tally.met_quiet_state = numbers[MET_QUIET];
        summary->is_verified = numbers[VERIFIED];
    }
    memcpy(summary->tally.fired, numbers + fixed, numbers[RULES] * sizeof *numbers);
    for (size_t at = fixed + numbers[RULES]; at < count; at++)
        QS_APPEND(in->pool, &summary->level_ends, size_t, numbers[at]);
}
