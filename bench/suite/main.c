/* Runs and times one of the ordinary actor programs in programs/, on the runtime that it was built with. */
#include "bench/suite/suite.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const char usage[] =
    "usage: suite [NAME [DIVISOR]]\n"
    "With no NAME, it lists the names. DIVISOR is at least 0.001. In the environment:\n"
    "  T=N        runs N threads (default: 2)\n"
    "and, on Quiesce alone:\n"
    "  GC=NAME    chooses the collector\n"
    "  CHECKED=1  makes a checked run\n"
    "  V=1        prints the counts of messages, waits and looks\n";

static const program *const programs[] = {&pingpong_program,   &alternate_program,
                                          &skynet_program,     &trees_program,
                                          &treesend_program,   &frozen_program,
                                          &objmailbox_program, &big_program,
                                          &chameneos_program,  &fibonacci_program,
                                          &bank_program,       &dictionary_program,
                                          &heavyring_program,  NULL};

enum { DEFAULT_THREADS = 2, MOST_THREADS = 1024 };

int64_t work_size;

/* One actor writes this, and `main` reads it only after the runtime's threads have ended. */
static struct {
    int count;
    int64_t result, expected;
    double time;
} finished;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

void finish(int64_t result, int64_t expected)
{
    finished.count++;
    finished.result = result;
    finished.expected = expected;
    finished.time = now();
}

static bool result_is_right(void)
{
    if (finished.count != 1)
        fprintf(stderr, "suite: the program gave %d results\n", finished.count);
    else if (finished.result != finished.expected)
        fprintf(stderr, "suite: the result is %" PRId64 ", not %" PRId64 "\n", finished.result,
                finished.expected);
    return finished.count == 1 && finished.result == finished.expected;
}

/* `getrusage` would give the peak of the process that started this one, where that is larger. */
static double peak_mebibytes(void)
{
    static const char label[] = "VmHWM:";
    FILE *status = fopen("/proc/self/status", "r");
    if (!status)
        return 0;
    double kibibytes = 0;
    for (char line[256]; fgets(line, sizeof line, status);)
        if (strncmp(line, label, strlen(label)) == 0)
            kibibytes = strtod(line + strlen(label), NULL);
    fclose(status);
    return kibibytes / 1024;
}

static const program *find_program(const char *name)
{
    for (const program *const *each = programs; *each; each++)
        if (strcmp(name, (*each)->name) == 0)
            return *each;
    return NULL;
}

/* Text that is not a number gives 0, which no caller accepts. */
static double parse_number(const char *text, double if_absent)
{
    if (!text)
        return if_absent;
    char *end;
    const double number = strtod(text, &end);
    return *end ? 0 : number;
}

static bool measure(const program *chosen, int threads)
{
    const double start = now();
    const outcome run = run_program(chosen, threads);
    const double end = now();
    const bool ok = run.succeeded && result_is_right();
    printf("%s %s result_seconds=%.6f exit_seconds=%.6f peak_mib=%.1f", chosen->name, ok ? "ok" : "WRONG",
           (finished.count ? finished.time : end) - start, end - start, peak_mebibytes());
    if (run.longest_pause >= 0)
        printf(" longest_pause=%.6f", run.longest_pause);
    putchar('\n');
    return ok;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        for (const program *const *each = programs; *each; each++)
            puts((*each)->name);
        return 0;
    }
    const program *chosen = find_program(argv[1]);
    const double divisor = parse_number(argv[2], 1);
    const double threads = parse_number(getenv("T"), DEFAULT_THREADS);
    const bool threads_are_valid = threads >= 1 && threads <= MOST_THREADS && threads == (int)threads;
    if (!chosen || argc > 3 || !(divisor >= 0.001) || !threads_are_valid) {
        fputs(usage, stderr);
        return 2;
    }
    const double size = (double)chosen->full_size / divisor;
    work_size = size < 1 ? 1 : (int64_t)size;
    return measure(chosen, (int)threads) ? 0 : 1;
}
