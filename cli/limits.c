#include "cli/limits.h"
#include "cli/output.h"
#include "cli/own/watchdog.h"
#include "cli/progress.h"
#include "model/limits.h"
#include "model/machine.h"
#include "traces/abridge.h"

#include <errno.h>
#include <malloc.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

/* A sanitizer's own memory is resident too, and it has its own report of a crash. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
enum { IS_SANITIZED = true };
#else
enum { IS_SANITIZED = false };
#endif

enum {
    TICK_MICROSECONDS = 20000,
    MONITOR_STACK = 1 << 18,
    SMALL_BLOCK = 1 << 18, /* such blocks wait for the monitor to see that memory is short */
    CODE_BYTES = 8 << 20,  /* about what the program and its libraries take */
    LEAST_ROOM = 16 << 20,
    TRACE_BYTES_A_SECOND = 16 << 20,
};

typedef enum phase { WITHOUT_LIMITS, PREPARING, SEARCHING, SEARCHING_TO_THE_END, REPORTING } phase;

static struct {
    double started;
    bool is_json;
    _Atomic phase phase;
    _Atomic double seconds;
    _Atomic double overdue; /* for how long the command should have stopped */
    atomic_size_t memory, ceiling, room;
    atomic_bool is_short_of_memory, is_interrupted, has_finding;
} limits = {.ceiling = SIZE_MAX, .room = SIZE_MAX};

static qs_stop stop_now(void)
{
    return qs_deadline_stop(&(qs_deadline){limits.started, limits.seconds, &limits.is_interrupted});
}

static _Noreturn void end_as_incomplete(qs_stop stop)
{
    char words[256];
    const int length =
        snprintf(words, sizeof words,
                 limits.is_json
                     ? "{\"verdict\": \"incomplete\", \"stopped_by\": \"%s\", \"states\": 0, \"depth\": 0}\n"
                     : "incomplete: stopped by %s, in work that could not end in good order. Nothing "
                       "is known, and nothing was stored.\n",
                 qs_stop_name(stop));
    (void)!write(STDOUT_FILENO, words, (size_t)length);
    cli_end_process(CLI_INCOMPLETE);
}

static _Noreturn void end_as_out_of_memory(void)
{
    static const char json[] = "{\"error\": \"out of memory\"}\n";
    if (limits.is_json)
        (void)!write(STDOUT_FILENO, json, sizeof json - 1);
    cli_last_words("out of memory", CLI_BAD_INPUT);
}

/* The time allowed here is more than the grace that a search, or a protocol's call, gets after a stop. */
static void end_if_far_past(qs_stop stop, size_t resident)
{
    const phase now = limits.phase;
    /* Graphviz takes memory without asking, and the kernel would soon kill the process. */
    if (now == WITHOUT_LIMITS && resident > limits.ceiling + limits.ceiling / 32)
        end_as_out_of_memory();
    if (now != PREPARING && now != SEARCHING)
        return;
    if (limits.memory && resident / 3 > limits.ceiling / 2)
        end_as_incomplete(QS_BY_MEMORY);
    if (stop == QS_BY_TIME && limits.overdue > 3 + fmax(4, 0.6 * limits.seconds))
        end_as_incomplete(stop);
    if (stop == QS_BY_INTERRUPT && now == PREPARING && limits.overdue > 2)
        end_as_incomplete(stop);
}

/* Time is counted in ticks, so that a process that was suspended is not blamed. This thread never calls
 * malloc, whose lock a stuck thread may hold. */
static void *monitor(void *unused)
{
    for (;;) {
        usleep(TICK_MICROSECONDS);
        const qs_stop stop = stop_now();
        const size_t resident = IS_SANITIZED ? 0 : cli_resident_bytes();
        limits.overdue = stop ? limits.overdue + TICK_MICROSECONDS * 1e-6 : 0;
        limits.is_short_of_memory = resident > limits.ceiling;
        limits.room = resident > limits.ceiling ? 0 : limits.ceiling - resident;
        end_if_far_past(stop, resident);
        cli_log_progress(qs_now() - limits.started);
    }
    return unused;
}

bool qs_may_allocate(size_t bytes)
{
    if (IS_SANITIZED ||
        (bytes < SMALL_BLOCK && !atomic_load_explicit(&limits.is_short_of_memory, memory_order_relaxed)) ||
        (limits.phase == REPORTING && limits.memory) || cli_resident_bytes() + bytes <= limits.ceiling)
        return true;
    malloc_trim(0);
    if (cli_resident_bytes() + bytes <= limits.ceiling)
        return true;
    errno = ENOMEM;
    return false;
}

size_t qs_memory_room(void)
{
    return atomic_load_explicit(&limits.room, memory_order_relaxed);
}

void qs_note_finding(void)
{
    limits.has_finding = true;
}

bool qs_may_go_on(void)
{
    static const double moment = 0.2, least_grace = 3;
    const double grace = limits.is_interrupted ? least_grace : fmax(least_grace, limits.seconds / 2);
    return limits.phase == REPORTING || limits.overdue < (limits.has_finding ? grace : moment);
}

/* A short wait is worth a stored result, even after a stop. */
bool qs_may_wait_for_store(const char *path, double seconds_waited)
{
    enum { BEFORE_WARNING = 1, AFTER_STOP = 2, LONGEST = 60 };
    static double last_waited;
    if (seconds_waited >= BEFORE_WARNING && last_waited < BEFORE_WARNING)
        cli_warn("waiting up to %d s for the store %s, which another program has locked", LONGEST, path);
    last_waited = seconds_waited;
    limits.overdue = 0;
    return seconds_waited < (stop_now() ? AFTER_STOP : LONGEST);
}

static void *allocate_for_json(size_t bytes)
{
    return qs_may_allocate(bytes) ? malloc(bytes) : NULL;
}

/* Graphviz, and in places Jansson, use what malloc returns without a look at it. */
void cli_end_if_out_of_memory(void)
{
    if (errno == ENOMEM)
        end_as_out_of_memory();
}

static void on_crash(int signal_number)
{
    cli_end_if_out_of_memory();
    raise(signal_number);
}

void cli_start_limits(const cli_call *call)
{
    limits.started = qs_now();
    limits.is_json = call->json;
    limits.ceiling = cli_resident_bytes() + qs_free_memory() / 20 * 19 + LEAST_ROOM;
    json_set_alloc_funcs(allocate_for_json, free);
    const struct sigaction action = {.sa_handler = on_crash, .sa_flags = (int)SA_RESETHAND};
    if (!IS_SANITIZED) {
        sigaction(SIGSEGV, &action, NULL);
        sigaction(SIGABRT, &action, NULL);
    }
    /* Without the monitor, a search still keeps to its limits between states. */
    cli_start_thread(monitor, IS_SANITIZED ? 0 : MONITOR_STACK, &(qs_error){0});
}

void cli_set_limits(double seconds, size_t bytes)
{
    const size_t resident = cli_resident_bytes(), asked = bytes > CODE_BYTES ? bytes - CODE_BYTES : 0,
                 needed = resident + bytes / 2 + LEAST_ROOM, there = resident + qs_free_memory() / 20 * 19;
    const size_t wanted = asked > needed ? asked : needed;
    limits.seconds = seconds;
    limits.memory = bytes;
    limits.ceiling = bytes && wanted < there ? wanted : there;
    limits.phase = PREPARING;
}

static double seconds_left(void)
{
    return limits.started + limits.seconds - qs_now();
}

double cli_begin_search(bool may_end_command)
{
    /* A slow compiler must not leave the search with no time at all. */
    const double least = limits.phase == PREPARING ? limits.seconds / 4 : 1e-3;
    const double share = limits.seconds > 0 ? fmax(seconds_left(), least) : 0;
    if (share > 0)
        limits.seconds = qs_now() - limits.started + share;
    limits.overdue = 0;
    limits.has_finding = false;
    limits.phase = may_end_command ? SEARCHING : SEARCHING_TO_THE_END;
    cli_watch_deadline(share, &limits.is_interrupted);
    return share;
}

void cli_end_search(void)
{
    limits.phase = REPORTING;
    /* The trace should reuse what the search has freed, and not add to it. */
    if (limits.memory)
        malloc_trim(0);
    cli_end_progress();
}

size_t cli_trace_bytes(void)
{
    const double by_time =
                     limits.seconds > 0 ? (1 + fmax(seconds_left(), 0)) * TRACE_BYTES_A_SECOND : INFINITY,
                 by_memory = (double)limits.ceiling / 4;
    return (size_t)fmin(fmin(by_time, by_memory), (double)QS_USUAL_TRACE_BYTES);
}

static void note_interrupt(int signal_number)
{
    (void)signal_number;
    limits.is_interrupted = true;
}

static const struct sigaction noting = {.sa_handler = note_interrupt, .sa_flags = SA_RESTART};

const atomic_bool *cli_catch_interrupts(void)
{
    struct sigaction before;
    sigaction(SIGINT, &noting, NULL);
    sigaction(SIGTERM, &noting, NULL);
    /* nohup must keep its meaning. */
    if (sigaction(SIGHUP, NULL, &before) == 0 && before.sa_handler != SIG_IGN)
        sigaction(SIGHUP, &noting, NULL);
    return &limits.is_interrupted;
}

const atomic_bool *cli_catch_next_interrupt(void)
{
    limits.is_interrupted = limits.has_finding = false;
    limits.overdue = 0;
    sigaction(SIGINT, &noting, NULL);
    cli_watch_deadline(0, &limits.is_interrupted);
    return &limits.is_interrupted;
}
