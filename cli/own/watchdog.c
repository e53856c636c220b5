#include "cli/own/watchdog.h"
#include "cli/command.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

/* Time is counted in ticks and not read from the clock, so that a process that was suspended is not blamed.
 */
enum {
    TICKS_A_SECOND = 20,
    TICKS_FOR_A_MOMENT = 6,
    POLITE_SIGNALS = 500, /* before one that ends a call even inside the C library */
    DEADLOCK_WATCH_TICKS = 20 * TICKS_A_SECOND,
    MOST_GROWTH = 1 << 30,
};
/* After this long past a stop, or past that share of --time, even short calls are ended. */
static const double patience_seconds = 4, patience_share = 0.6;

static struct {
    pthread_mutex_t lock; /* over the rest */
    cli_watched *first;
    qs_deadline deadline;
    double stopped_at;
    double work_done;
    int idle_ticks;
    bool has_ended_a_call;
    qs_stop stop_that_ended_a_call;
} all = {PTHREAD_MUTEX_INITIALIZER};
static _Atomic double call_seconds = 10;

/* No lock guards these, since a signal handler writes them. */
static char last_message[1024];
static atomic_int ticks_to_watch;
static atomic_flag is_writing_message = ATOMIC_FLAG_INIT;

/* Nothing in this thread may call malloc, whose lock a stuck thread may hold. */
size_t cli_resident_bytes(void)
{
    char line[128] = "", *rest = line;
    const int cause = errno, file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    const bool is_read = file >= 0 && read(file, line, sizeof line - 1) > 0 && strtoull(line, &rest, 10);
    const size_t pages = is_read ? strtoull(rest, &rest, 10) : 0, of_files = strtoull(rest, NULL, 10);
    if (file >= 0)
        close(file);
    errno = cause;
    return (pages - of_files) * (size_t)sysconf(_SC_PAGESIZE);
}

_Noreturn void cli_end_process(int status)
{
    for (;;)
        syscall(SYS_exit_group, status);
}

_Noreturn void cli_last_words(const char *message, int status)
{
    const struct iovec pieces[] = {
        {"quiesce: ", strlen("quiesce: ")}, {(char *)message, strlen(message)}, {"\n", 1}};
    (void)!writev(STDERR_FILENO, pieces, sizeof pieces / sizeof *pieces);
    cli_end_process(status);
}

void cli_watch_for_deadlock(const char *message)
{
    if (atomic_flag_test_and_set(&is_writing_message))
        return;
    snprintf(last_message, sizeof last_message,
             "%.800s\nThat left the C library unusable, so the steps that lead there cannot be given",
             message);
    atomic_store(&ticks_to_watch, DEADLOCK_WATCH_TICKS);
    atomic_flag_clear(&is_writing_message);
}

void cli_forget_deadlock(void)
{
    atomic_store(&ticks_to_watch, 0);
}

/* The seconds of processor time that all other threads have had. */
static double work_done(void)
{
    struct timespec process, own;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &process);
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &own);
    return (double)(process.tv_sec - own.tv_sec) + (double)(process.tv_nsec - own.tv_nsec) * 1e-9;
}

static void look_for_deadlock(void)
{
    const bool is_watching = atomic_load(&ticks_to_watch) > 0 && atomic_fetch_sub(&ticks_to_watch, 1) > 0;
    if (!is_watching || work_done() > all.work_done + 0.002) {
        all.work_done = is_watching ? work_done() : 0;
        all.idle_ticks = 0;
    } else if (++all.idle_ticks > 2 * TICKS_A_SECOND && !atomic_flag_test_and_set(&is_writing_message)) {
        cli_last_words(last_message, all.stop_that_ended_a_call ? CLI_INCOMPLETE : CLI_BAD_INPUT);
    }
}

static bool is_in_call(const cli_watched *watched)
{
    return atomic_load(&watched->calls.top) && atomic_load(&watched->calls.begun) == watched->seen_call;
}

static cli_overrun overrun_of(cli_watched *watched, qs_stop stop)
{
    watched->ticks = is_in_call(watched) ? watched->ticks + 1 : 0;
    watched->seen_call = atomic_load(&watched->calls.begun);
    const size_t resident = watched->ticks ? cli_resident_bytes() : 0;
    watched->resident_before = watched->ticks == 1 ? resident : watched->resident_before;
    const double overdue = stop ? qs_now() - all.stopped_at : 0;
    if (overdue > patience_seconds &&
        (stop == QS_BY_INTERRUPT || overdue > patience_share * all.deadline.seconds))
        return CLI_OUTLASTS_STOP;
    if (watched->ticks == 0)
        return CLI_NO_OVERRUN;
    if (resident > watched->resident_before + MOST_GROWTH)
        return CLI_TAKES_TOO_MUCH;
    /* A call that has hung once is met again when the way to it is confirmed. */
    if ((double)watched->ticks >= call_seconds * TICKS_A_SECOND ||
        (all.has_ended_a_call && watched->ticks >= TICKS_FOR_A_MOMENT))
        return all.stop_that_ended_a_call ? CLI_OUTLASTS_STOP : CLI_TAKES_TOO_LONG;
    return stop && watched->ticks >= TICKS_FOR_A_MOMENT ? CLI_OUTLASTS_STOP : CLI_NO_OVERRUN;
}

static void end_call(cli_watched *watched, cli_overrun overrun, qs_stop stop)
{
    if (!is_in_call(watched))
        return;
    all.has_ended_a_call = true;
    all.stop_that_ended_a_call = overrun == CLI_OUTLASTS_STOP ? stop : all.stop_that_ended_a_call;
    atomic_store(&watched->overrun_call, watched->seen_call);
    atomic_store(&watched->overrun, overrun);
    /* A call that hoards may be in one long realloc, and leaving that would keep malloc's lock for ever. */
    const bool hoards = watched->ticks && cli_resident_bytes() > watched->resident_before + MOST_GROWTH / 64;
    const int polite = hoards ? 100 * POLITE_SIGNALS : POLITE_SIGNALS;
    for (int sent = 0; sent <= polite && is_in_call(watched); sent++) {
        atomic_store(&watched->is_urgent, sent == polite);
        pthread_kill(watched->thread, CLI_END_CALL_SIGNAL);
        usleep(500);
    }
}

static void *keep_watch(void *unused)
{
    for (;;) {
        usleep(1000000 / TICKS_A_SECOND);
        pthread_mutex_lock(&all.lock);
        look_for_deadlock();
        const qs_stop stop = qs_deadline_stop(&all.deadline);
        all.stopped_at = stop && all.stopped_at == 0 ? qs_now() : all.stopped_at;
        for (cli_watched *watched = all.first; watched; watched = watched->next) {
            const cli_overrun overrun = overrun_of(watched, stop);
            if (overrun)
                end_call(watched, overrun, stop);
        }
        pthread_mutex_unlock(&all.lock);
    }
    return unused;
}

bool cli_start_thread(void *(*work)(void *), size_t stack_bytes, qs_error *error)
{
    pthread_t thread;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    if (stack_bytes)
        pthread_attr_setstacksize(&attributes, stack_bytes);
    sigset_t every, before;
    sigfillset(&every);
    pthread_sigmask(SIG_SETMASK, &every, &before);
    const int failure = pthread_create(&thread, &attributes, work, NULL);
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return (!failure && pthread_detach(thread) == 0) ||
           QS_FAIL(error, QS_NO_MEMORY, "cannot start a thread: %s", strerror(failure));
}

bool cli_start_watchdog(qs_error *error)
{
    return cli_start_thread(keep_watch, 0, error);
}

void cli_watch(cli_watched *watched)
{
    pthread_mutex_lock(&all.lock);
    watched->thread = pthread_self();
    watched->next = all.first;
    all.first = watched;
    pthread_mutex_unlock(&all.lock);
}

void cli_unwatch(cli_watched *watched)
{
    pthread_mutex_lock(&all.lock);
    cli_watched **link = &all.first;
    while (*link != watched)
        link = &(*link)->next;
    *link = watched->next;
    pthread_mutex_unlock(&all.lock);
}

void cli_set_call_seconds(double seconds)
{
    call_seconds = seconds;
}

double cli_call_seconds(void)
{
    return call_seconds;
}

void cli_watch_deadline(double seconds, const atomic_bool *interrupt)
{
    pthread_mutex_lock(&all.lock);
    all.deadline = (qs_deadline){qs_now(), seconds, interrupt};
    all.stopped_at = 0;
    all.stop_that_ended_a_call = QS_NOT_STOPPED;
    pthread_mutex_unlock(&all.lock);
}

qs_stop cli_stop_that_ended_a_call(void)
{
    pthread_mutex_lock(&all.lock);
    const qs_stop stop = all.stop_that_ended_a_call;
    pthread_mutex_unlock(&all.lock);
    return stop;
}
