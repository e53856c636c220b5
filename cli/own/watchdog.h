/* A thread that notices when a call into a user's protocol goes on for too long, and asks its thread, by a
 * signal, to end it. */
#ifndef QS_CLI_OWN_WATCHDOG_H
#define QS_CLI_OWN_WATCHDOG_H

#include "explorer/support/deadline.h"
#include "model/calls.h"

#include <pthread.h>
#include <signal.h>

enum { CLI_END_CALL_SIGNAL = SIGURG };

typedef enum cli_overrun {
    CLI_NO_OVERRUN,
    CLI_TAKES_TOO_LONG,
    CLI_TAKES_TOO_MUCH,
    CLI_OUTLASTS_STOP
} cli_overrun;

/* A thread that calls a protocol's code. */
typedef struct cli_watched {
    qs_call_stack calls;
    pthread_t thread;
    /* The watchdog's request: why to end a call, which one, and whether even inside the C library. */
    _Atomic cli_overrun overrun;
    atomic_ulong overrun_call;
    atomic_bool is_urgent;

    /* The rest is the watchdog's own. */
    struct cli_watched *next;
    unsigned long seen_call, ticks;
    size_t resident_before;
} cli_watched;

/* A thread that takes no signal, and runs until the process ends. `stack_bytes` is 0 for the usual. */
bool cli_start_thread(void *(*work)(void *), size_t stack_bytes, qs_error *error);
/* The process's memory, without the pages of files. It does not call malloc. */
size_t cli_resident_bytes(void);

bool cli_start_watchdog(qs_error *error);
void cli_watch(cli_watched *watched);
void cli_unwatch(cli_watched *watched);

/* How long one call may take. It is 10 seconds unless this is called. */
void cli_set_call_seconds(double seconds);
double cli_call_seconds(void);
/* Once the command is to stop, a call gets only a moment more. */
void cli_watch_deadline(double seconds, const atomic_bool *interrupt);

/* A call that was ended inside the C library may have left a lock held. If all threads soon come to a halt,
 * the watchdog prints the message and ends the process. A signal handler may call this and the next two. */
void cli_watch_for_deadlock(const char *message);
_Noreturn void cli_last_words(const char *message, int status);
_Noreturn void cli_end_process(int status);
/* Call it once an error has been told, and before waiting for the user. */
void cli_forget_deadlock(void);

/* Why the command was to stop, if a call has been ended for that reason. */
qs_stop cli_stop_that_ended_a_call(void);

#endif
