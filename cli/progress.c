#include "cli/progress.h"
#include "cli/terminal.h"

#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

enum { SECONDS_BETWEEN_LINES = 10, LONGEST = 160 };

static struct {
    pthread_mutex_t lock; /* over the rest */
    char words[LONGEST];
    bool is_silent, is_on_screen;
    double logged_at;
} progress = {PTHREAD_MUTEX_INITIALIZER, "still working"};

static void put(const char *before, const char *words, const char *after)
{
    char line[2 * LONGEST];
    const int length = snprintf(line, sizeof line, "%s%s%s", before, words, after);
    (void)!write(STDERR_FILENO, line, (size_t)length);
}

void cli_set_progress(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    pthread_mutex_lock(&progress.lock);
    vsnprintf(progress.words, sizeof progress.words, format, arguments);
    progress.is_on_screen = !progress.is_silent && cli_is_smart_terminal(STDERR_FILENO);
    if (progress.is_on_screen)
        put("\r", progress.words, "\033[K");
    pthread_mutex_unlock(&progress.lock);
    va_end(arguments);
}

void cli_end_progress(void)
{
    pthread_mutex_lock(&progress.lock);
    if (progress.is_on_screen)
        put("\r", "", "\033[K");
    progress.is_on_screen = false;
    snprintf(progress.words, sizeof progress.words, "still working");
    pthread_mutex_unlock(&progress.lock);
}

void cli_silence_progress(void)
{
    pthread_mutex_lock(&progress.lock);
    progress.is_silent = true;
    pthread_mutex_unlock(&progress.lock);
}

void cli_log_progress(double seconds)
{
    pthread_mutex_lock(&progress.lock);
    if (seconds >= progress.logged_at + SECONDS_BETWEEN_LINES) {
        char stamp[48];
        progress.logged_at = seconds;
        snprintf(stamp, sizeof stamp, "quiesce: after %ld s: ", (long)seconds);
        if (!progress.is_silent && !cli_is_smart_terminal(STDERR_FILENO))
            put(stamp, progress.words, "\n");
    }
    pthread_mutex_unlock(&progress.lock);
}
