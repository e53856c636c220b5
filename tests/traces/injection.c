/* Each allocation of a small check, and each write to the store, fails in turn. */
#include "explorer/check.h"
#include "model/reducible.h"
#include "properties/mac.h"
#include "tests/support/command.h"
#include "tests/support/models.h"
#include "traces/finding.h"

#include <criterion/criterion.h>
#include <errno.h>
#include <sqlite3.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>

/* The call that brings this to 0 fails. */
static atomic_long allocations_left, writes_left;

static bool strikes(atomic_long *left)
{
    return *left > 0 && --*left == 0;
}

/* NOLINTBEGIN(bugprone-reserved-identifier, bugprone-macro-parentheses): the linker chooses these names. */
#define WRAP(type, name, failure, parameters, arguments)                                                     \
    type __real_##name parameters;                                                                           \
    type __wrap_##name parameters                                                                            \
    {                                                                                                        \
        return strikes(&allocations_left) ? failure : __real_##name arguments;                               \
    }
WRAP(void *, malloc, NULL, (size_t size), (size))
WRAP(void *, calloc, NULL, (size_t count, size_t size), (count, size))
WRAP(void *, realloc, NULL, (void *block, size_t size), (block, size))
WRAP(void *, aligned_alloc, NULL, (size_t alignment, size_t size), (alignment, size))
WRAP(int, posix_memalign, ENOMEM, (void **block, size_t alignment, size_t size), (block, alignment, size))
WRAP(void *, mmap, MAP_FAILED, (void *at, size_t size, int mode, int flags, int file, off_t offset),
     (at, size, mode, flags, file, offset))
/* NOLINTEND(bugprone-reserved-identifier, bugprone-macro-parentheses) */

static sqlite3_mem_methods sqlite_memory;

static void *sqlite_malloc(int size)
{
    return strikes(&allocations_left) ? NULL : sqlite_memory.xMalloc(size);
}

static void *sqlite_realloc(void *block, int size)
{
    return strikes(&allocations_left) ? NULL : sqlite_memory.xRealloc(block, size);
}

static ssize_t sqlite_pwrite(int file, const void *bytes, size_t size, off_t offset)
{
    errno = ENOSPC;
    return strikes(&writes_left) ? -1 : pwrite(file, bytes, size, offset);
}

static void set_up(void)
{
    enter_scratch_directory();
    /* Clearing huge pages would be most of the time of thousands of tiny checks. */
    prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);
    json_set_alloc_funcs(malloc, free);
    sqlite3_config(SQLITE_CONFIG_GETMALLOC, &sqlite_memory);
    sqlite3_mem_methods failing = sqlite_memory;
    failing.xMalloc = sqlite_malloc;
    failing.xRealloc = sqlite_realloc;
    cr_assert_eq(sqlite3_config(SQLITE_CONFIG_MALLOC, &failing), SQLITE_OK);
    sqlite3_vfs *files = sqlite3_vfs_find(NULL);
    cr_assert_eq(files->xSetSystemCall(files, "pwrite64", (sqlite3_syscall_ptr)sqlite_pwrite), SQLITE_OK);
}

TestSuite(injection, .init = set_up, .fini = leave_scratch_directory);

/* Ends an attempt. False if it needed fewer calls than it was allowed, so that each has now failed once. */
static bool has_struck(atomic_long *left)
{
    return atomic_exchange(left, 0) == 0;
}

static void check_under_failures(const char *options, unsigned reductions, qs_verdict truth)
{
    const qs_model model = model_of(&qs_mac, options);
    long failing = 0;
    for (bool goes_on = true; goes_on;) {
        qs_report report;
        qs_error error = {0};
        allocations_left = ++failing;
        const bool ok =
            qs_check(&model, &(qs_check_options){.threads = 1, .reductions = reductions, .memory = 1 << 30},
                     &report, &error);
        goes_on = has_struck(&allocations_left);
        cr_assert(ok ? report.verdict == truth || (goes_on && report.verdict == QS_INCOMPLETE)
                     : goes_on && error.cause == QS_NO_MEMORY,
                  "%s, allocation %ld: %s", options, failing, error.message);
        qs_report_free(&report);
    }
    cr_assert_gt(failing, 20);
}

Test(injection, a_check_never_gives_a_wrong_verdict)
{
    check_under_failures("--actors 1 --sends 1", 0, QS_HOLDS);
    check_under_failures("--actors 1 --sends 0 --property settles", QS_REDUCE_ALL, QS_HOLDS);
    check_under_failures("--actors 1 --sends 1 --variant counted-self-send --property complete",
                         QS_REDUCE_ALL, QS_VIOLATED);
}

static json_t *small_trace(const qs_model *model, qs_report *report)
{
    qs_error error;
    cr_assert(qs_check(model, &(qs_check_options){.threads = 1}, report, &error));
    return qs_counterexample(model, NULL, NULL, &report->path, report->property, 0, &error);
}

Test(injection, a_trace_is_whole_or_is_not_made)
{
    const qs_model model = model_of(&qs_mac, "--property printed-refcount");
    qs_report report;
    json_t *whole = small_trace(&model, &report);
    long failing = 0;
    for (bool goes_on = true; goes_on;) {
        qs_error error = {0};
        allocations_left = ++failing;
        json_t *trace = qs_counterexample(&model, NULL, NULL, &report.path, report.property, 0, &error);
        goes_on = has_struck(&allocations_left);
        cr_assert(trace ? json_equal(trace, whole) : goes_on && error.cause == QS_NO_MEMORY,
                  "allocation %ld: %s", failing, error.message);
        json_decref(trace);
    }
    cr_assert_gt(failing, 100);
    json_decref(whole);
    qs_report_free(&report);
}

static void store_under_failures(atomic_long *left, long fewest)
{
    const qs_model model = model_of(&qs_mac, "--property printed-refcount");
    qs_report report;
    json_t *trace = small_trace(&model, &report), *first = NULL;
    qs_error error;
    int64_t stored = 0;
    long failing = 0;
    for (bool goes_on = true; goes_on || stored < 2;) {
        int64_t id;
        /* The first pass makes the store, and the second adds to it. */
        *left = failing = goes_on ? failing + 1 : 1;
        const bool ok = qs_store_run(
            "test.db", &model, (qs_run_record){"check", .verdict = "violated", .trace = trace}, &id, &error);
        goes_on = has_struck(left);
        cr_assert(ok ? id == ++stored : goes_on, "call %ld: %s", failing, error.message);
        json_t *runs = qs_store_runs("test.db", &error),
               *last = stored ? qs_store_trace("test.db", stored, &error) : NULL;
        first = first ? first : json_incref(last);
        cr_assert(runs && json_array_size(runs) == (size_t)stored, "call %ld: %s", failing, error.message);
        cr_assert(!stored || json_equal(json_object_get(last, "frames"), json_object_get(first, "frames")),
                  "call %ld", failing);
        json_decref(runs);
        json_decref(last);
    }
    cr_assert_gt(failing, fewest);
    json_decref(first);
    json_decref(trace);
    qs_report_free(&report);
}

Test(injection, the_store_survives_each_failed_allocation)
{
    store_under_failures(&allocations_left, 100);
}

Test(injection, the_store_survives_each_failed_write)
{
    store_under_failures(&writes_left, 4);
}
