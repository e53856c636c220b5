#include "cli/own/supervisor.h"
#include "cli/limits.h"
#include "cli/own/debug_info.h"
#include "cli/own/statics.h"
#include "cli/own/watchdog.h"

#include <dlfcn.h>
#include <gnu/libc-version.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

enum { SIGNAL_STACK = 1 << 19, NEAR_STACK = 1 << 16, NULL_PAGE = 1 << 16 };

typedef struct supervised {
    cli_watched watched;
    void *signal_stack; /* a handler needs a stack of its own if the thread's has overflowed */
    stack_t earlier_stack;
    bool is_known;
    bool is_ending_call;  /* a crash meanwhile means that the stack is destroyed */
    bool is_in_c_library; /* where the call is being ended */
} supervised;

static atomic_bool is_supervising;
static pthread_key_t ending;
static const void *c_library;
static _Thread_local supervised own;

static void forget_thread(void *unused)
{
    (void)unused;
    cli_unwatch(&own.watched);
    sigaltstack(&own.earlier_stack, NULL);
    if (own.signal_stack != MAP_FAILED)
        munmap(own.signal_stack, SIGNAL_STACK);
}

qs_call_stack *qs_calls_of_this_thread(void)
{
    if (own.is_known)
        return &own.watched.calls;
    if (!atomic_load_explicit(&is_supervising, memory_order_acquire))
        return NULL;
    own.is_known = true;
    own.signal_stack = mmap(NULL, SIGNAL_STACK, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    sigaltstack(own.signal_stack == MAP_FAILED
                    ? NULL
                    : &(stack_t){.ss_sp = own.signal_stack, .ss_size = SIGNAL_STACK},
                &own.earlier_stack);
    pthread_setspecific(ending, &own);
    cli_watch(&own.watched);
    return &own.watched.calls;
}

static const qs_call *current_call(void)
{
    return atomic_load_explicit(&own.watched.calls.top, memory_order_relaxed);
}

static _Noreturn void end_call(qs_cause cause, const void *code, const char *format, ...) QS_PRINTF(3, 4);

/* The line is looked up only for the protocol's own code, where the thread cannot be inside malloc. */
static _Noreturn void end_call(qs_cause cause, const void *code, const char *format, ...)
{
    own.is_ending_call = true;
    const qs_call *call = current_call();
    char deed[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(deed, sizeof deed, format, arguments);
    va_end(arguments);
    cli_label line;
    const bool has_line = cli_is_in_protocol(code) && cli_find_line(code, &line);
    qs_error error;
    qs_error_set(&error, cause, "%s %s%s%s%s %s", call->kind, call->name, has_line ? " (at " : "",
                 has_line ? line.text : "", has_line ? ")" : "", deed);
    if (own.is_in_c_library)
        cli_watch_for_deadlock(error.message);
    own.is_ending_call = own.is_in_c_library = false;
    qs_give_up(call->pool, &error);
}

typedef struct registers {
    const void *code;
    uintptr_t stack;
} registers;

static registers registers_in(const void *context)
{
    const mcontext_t *machine = &((const ucontext_t *)context)->uc_mcontext;
#if defined(__x86_64__)
    return (registers){(const void *)machine->gregs[REG_RIP], (uintptr_t)machine->gregs[REG_RSP]};
#elif defined(__aarch64__)
    return (registers){(const void *)machine->pc, machine->sp};
#else
    (void)machine;
    return (registers){0};
#endif
}

static _Noreturn void die_outside_call(void)
{
    cli_end_if_out_of_memory();
    cli_last_words("crashed outside any rule or property. A rule or a property may have written to memory "
                   "that is not its "
                   "own, or kept a pointer for too long. On the runtime, only a run with --checked can tell "
                   "which rule is running",
                   CLI_BAD_INPUT);
}

static bool is_in_c_library(const void *code)
{
    Dl_info file;
    return !cli_is_in_protocol(code) && dladdr(code, &file) && file.dli_fbase == c_library;
}

/* Only rules were ever told to keep nothing static. Other code may well format text in a static buffer. */
static bool may_write_statics(const qs_call *call)
{
    return strcmp(call->kind, "the property") == 0 || strcmp(call->kind, "the `draw` of") == 0 ||
           strcmp(call->kind, "the `is_consistent` of") == 0;
}

static void on_crash(int number, siginfo_t *info, void *context)
{
    const registers at = registers_in(context);
    const uintptr_t address = (uintptr_t)info->si_addr;
    const bool is_bad_address = number == SIGSEGV && info->si_code > 0;
    cli_label name;
    if (!current_call() || own.is_ending_call)
        die_outside_call();
    if (is_bad_address && cli_is_static_of_protocol(info->si_addr) && may_write_statics(current_call())) {
        cli_stop_protecting_statics();
        return;
    }
    own.is_in_c_library = is_in_c_library(at.code);
    if (is_bad_address && cli_is_static_of_protocol(info->si_addr)) {
        const bool has_name = cli_is_in_protocol(at.code) && cli_find_variable(info->si_addr, &name);
        end_call(QS_BAD_INPUT, at.code,
                 "writes to a static variable%s%s%s. The search reuses what a rule did, so a rule must be "
                 "deterministic, and keep nothing outside its state",
                 has_name ? ", `" : "", has_name ? name.text : "", has_name ? "`" : "");
    }
    if (is_bad_address && address + NEAR_STACK - at.stack < 2 * NEAR_STACK)
        end_call(QS_BAD_INPUT, at.code, "crashed: it overflowed the stack");
    end_call(QS_BAD_INPUT, at.code, "%s",
             number == SIGABRT                       ? "aborted (SIGABRT)"
             : number == SIGFPE                      ? "crashed: it divided by zero, or the like (SIGFPE)"
             : is_bad_address && address < NULL_PAGE ? "crashed: it followed a null pointer (SIGSEGV)"
             : number == SIGSEGV || number == SIGBUS
                 ? "crashed: it used a bad address (SIGSEGV or SIGBUS)"
                 : "crashed: it ran into a trap, as a null pointer or other undefined behaviour can cause");
}

/* Leaving the C library by a jump could leave one of its locks held, so the watchdog asks again until it is
 * urgent. */
static void on_overrun(int number, siginfo_t *info, void *context)
{
    (void)number, (void)info;
    cli_watched *watched = &own.watched;
    const void *code = registers_in(context).code;
    /* A signal that interrupts this handler cannot tell whether the one before it interrupted the C library.
     */
    if (registers_in(context).stack - (uintptr_t)own.signal_stack < SIGNAL_STACK)
        return;
    if (!current_call() || atomic_load(&watched->overrun_call) != atomic_load(&watched->calls.begun) ||
        (!atomic_load(&watched->is_urgent) && is_in_c_library(code)))
        return;
    own.is_in_c_library = atomic_load(&watched->is_urgent);
    switch (atomic_exchange(&watched->overrun, CLI_NO_OVERRUN)) {
    case CLI_TAKES_TOO_LONG:
        end_call(QS_PAST_LIMIT, code,
                 "has not returned after %g s. If it is only slow, --call-time allows it more",
                 cli_call_seconds());
    case CLI_TAKES_TOO_MUCH:
        end_call(QS_PAST_LIMIT, code, "has taken over 1 GiB of memory, and has not returned");
    case CLI_OUTLASTS_STOP:
        end_call(QS_PAST_LIMIT, code, "had not returned when the command was stopped");
    default:
        return;
    }
}

/* A protocol's calls of these come here. A rule that called exit(0) would otherwise pass for "holds". */
_Noreturn void exit(int status)
{
    if (current_call())
        end_call(QS_BAD_INPUT, NULL, "calls exit");
    ((void (*)(int))dlsym(RTLD_NEXT, "exit"))(status);
    _exit(status);
}

/* NOLINTBEGIN(bugprone-reserved-identifier): these stand in for the C library's. */
_Noreturn void _exit(int status)
{
    if (current_call())
        end_call(QS_BAD_INPUT, NULL, "calls exit");
    cli_end_process(status);
}

_Noreturn void _Exit(int status)
{
    _exit(status);
}

_Noreturn void quick_exit(int status)
{
    _exit(status);
}

_Noreturn void __stack_chk_fail(void);
_Noreturn void __stack_chk_fail(void)
{
    if (current_call())
        end_call(QS_BAD_INPUT, NULL, "wrote past the end of a local array");
    abort();
}
/* NOLINTEND(bugprone-reserved-identifier) */

/* A protocol's assert() comes here. The C library's would print each time, and a guard is tested with many
 * arguments that it may assert against. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier,readability-redundant-declaration) */
_Noreturn void __assert_fail(const char *claim, const char *file, unsigned line, const char *function);
/* NOLINTNEXTLINE(bugprone-reserved-identifier) */
_Noreturn void __assert_fail(const char *claim, const char *file, unsigned line, const char *function)
{
    if (current_call())
        end_call(QS_BAD_INPUT, NULL, "aborted: assert(%.200s) failed at %.200s:%u", claim, file, line);
    fprintf(stderr, "quiesce: %s:%u: %s: assert(%s) failed\n", file, line, function, claim);
    abort();
}

typedef struct supervised_work {
    qs_host host;
    const char *kind, *name;
    void (*work)(void *context);
    void *context;
} supervised_work;

static void do_supervised_work(void *context)
{
    supervised_work *job = context;
    QS_CALL(&job->host, job->kind, job->name, job->work(job->context));
}

bool cli_call_protocol(const char *kind, const char *name, void (*work)(void *context), void *context,
                       qs_error *error)
{
    qs_pool pool = {0};
    return qs_guarded(&pool, do_supervised_work,
                      &(supervised_work){{.pool = &pool}, kind, name, work, context}, error);
}

bool cli_supervise(qs_error *error)
{
    if (atomic_load(&is_supervising))
        return true;
    Dl_info file;
    c_library = dladdr(gnu_get_libc_version(), &file) ? file.dli_fbase : NULL;
    if (pthread_key_create(&ending, forget_thread) != 0 || atexit(cli_release_statics) != 0)
        return QS_FAIL_MEMORY(error);
    /* The handlers leave by a jump, which would leave a deferred signal blocked. */
    struct sigaction action = {.sa_sigaction = on_crash,
                               .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER | SA_RESTART};
    const int crashes[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT};
    for (size_t at = 0; at < sizeof crashes / sizeof *crashes; at++)
        sigaction(crashes[at], &action, NULL);
    action.sa_sigaction = on_overrun;
    sigaction(CLI_END_CALL_SIGNAL, &action, NULL);
    atomic_store(&is_supervising, true);
    return cli_start_watchdog(error);
}
