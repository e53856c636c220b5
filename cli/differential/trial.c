#include "cli/differential/trial.h"
#include "cli/protocols.h"
#include "model/random.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { TRIES_A_CANDIDATE = 24 };

void cli_trial_free(cli_trial *trial)
{
    qs_conformance_free(&trial->conformance);
    qs_log_free(&trial->log);
    qs_text_free(&trial->text);
    qs_text_free(&trial->complaint);
    *trial = (cli_trial){0};
}

static bool read_back(FILE *file, qs_text *text, qs_error *error)
{
    char buffer[1 << 15];
    ssize_t count;
    while ((count = pread(fileno(file), buffer, sizeof buffer, (off_t)text->length)) > 0 && !text->failed)
        qs_text_append(text, buffer, (size_t)count);
    return count < 0 ? QS_FAIL(error, QS_IO_FAILED, "cannot read the log back: %m") : qs_text_ok(text, error);
}

static bool run_recorded(const cli_setup *setup, const qs_program *program, qs_rt_trial settings,
                         cli_trial *trial, qs_error *error)
{
    qs_rt_options options = setup->options;
    const int descriptor = memfd_create("log", MFD_CLOEXEC);
    options.record = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    if (!options.record)
        return QS_FAIL(error, QS_IO_FAILED, "cannot make a file for the log: %m");
    trial->has_log =
        qs_program_run(program, setup->collector.rules, options, settings, &trial->complaint, error) &&
        read_back(options.record, &trial->text, error) &&
        qs_log_read(&trial->log, "log", qs_text_string(&trial->text), setup->spec, cli_find_protocol,
                    error) &&
        qs_conform(&trial->log, &trial->conformance, error);
    fclose(options.record);
    trial->judge = trial->log.end_line ? "oracle" : "runtime";
    if (trial->has_log && trial->conformance.verdict == QS_DIVERGES) {
        trial->judge = "model";
        qs_text_reset(&trial->complaint);
        qs_text_put(&trial->complaint, qs_text_string(&trial->conformance.why));
    }
    return trial->has_log;
}

bool cli_try_program(const cli_setup *setup, const qs_program *program, uint64_t schedule, cli_trial *trial,
                     qs_error *error)
{
    cli_trial_free(trial);
    const uint64_t seed = qs_mix(program->seed) + schedule;
    qs_rt_trial settings = {
        .seed = seed | 1, .weight = 1 + (int64_t)(qs_mix(seed) % 3), .fault = setup->fault};
    if (setup->spec && !run_recorded(setup, program, settings, trial, error))
        return false;
    if (trial->complaint.length || setup->fault || setup->options.variant)
        return true;
    settings.optimised = true;
    trial->judge = "oracle";
    if (!qs_program_run(program, setup->collector.rules, setup->options, settings, &trial->complaint, error))
        return false;
    if (trial->complaint.length && trial->has_log)
        qs_text_put(&trial->complaint,
                    ", in the optimised collector; the steps are those of the checked one");
    return true;
}

/* Failures depend on the schedule, so a candidate gets several. */
static bool try_candidate(const cli_setup *setup, const qs_program *candidate, size_t *tries,
                          cli_trial *trial, qs_error *error)
{
    for (size_t left = TRIES_A_CANDIDATE; left > 0 && !trial->complaint.length; left--)
        if (!cli_try_program(setup, candidate, ++*tries, trial, error))
            return false;
    return true;
}

bool cli_shrink_program(const cli_setup *setup, qs_program *program, uint64_t most_tries,
                        const atomic_bool *interrupt, cli_trial *trial, qs_error *error)
{
    size_t tries = 0;
    for (size_t width = program->count / 2 + 1, before = 0; width > 0;
         width = width > 1 ? width / 2 : program->count != before) {
        before = program->count;
        for (size_t first = 0; first < program->count && tries < most_tries && !*interrupt;) {
            qs_program candidate = *program;
            qs_program_remove(&candidate, first, width);
            cli_trial attempt = {0};
            const bool ok = try_candidate(setup, &candidate, &tries, &attempt, error),
                       fails = ok && attempt.complaint.length;
            cli_trial_free(fails ? trial : &attempt);
            if (!ok)
                return false;
            if (fails) {
                *program = candidate;
                *trial = attempt;
            }
            first += fails ? 0 : width;
        }
    }
    return true;
}
