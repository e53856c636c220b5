/* What the tests of ordinary programs share. Each test has a process of its own, and so its own counters. */
#ifndef QS_TESTS_RUNTIME_ORDINARY_H
#define QS_TESTS_RUNTIME_ORDINARY_H

#include "runtime/trial.h"

#include <criterion/criterion.h>
#include <pthread.h>
#include <time.h>

enum { START, GO, ITEM, REPLY, MIB = 1 << 20 };

/* Both an actor's state and an object. */
typedef struct cell {
    struct cell *next;
    qs_rt_actor *first, *second;
    int64_t count;
} cell;

static atomic_long traces, finalised, progress;
static int64_t size;

static void trace_cell(qs_rt_tracer *tracer, const void *value)
{
    const cell *self = value;
    atomic_fetch_add_explicit(&traces, 1, memory_order_relaxed);
    qs_rt_trace_object(tracer, self->next);
    qs_rt_trace_actor(tracer, self->first);
    qs_rt_trace_actor(tracer, self->second);
}

static void finalise_cell(void *value, void *user)
{
    (void)value, (void)user;
    finalised++;
}

static const qs_rt_object_type cell_type = {"cell", sizeof(cell), trace_cell, finalise_cell};

#define ACTOR(name)                                                                                          \
    static void name(qs_rt_context *context, cell *self, const qs_rt_message *message);                      \
    static void name##_behaviour(qs_rt_context *context, void *state, const qs_rt_message *message)          \
    {                                                                                                        \
        name(context, state, message);                                                                       \
    }                                                                                                        \
    static const qs_rt_actor_type name##_type = {#name, sizeof(cell), name##_behaviour, trace_cell,          \
                                                 finalise_cell};                                             \
    static void name(__attribute__((unused)) qs_rt_context *context, __attribute__((unused)) cell *self,     \
                     __attribute__((unused)) const qs_rt_message *message)
#define SEND(to, ...) qs_rt_send(context, to, &(qs_rt_message){__VA_ARGS__})
#define SPAWN(name) qs_rt_spawn(context, &name##_type, NULL)
#define SELF qs_rt_self(context)

static inline cell *prepend(qs_rt_context *context, cell *list, int64_t count, qs_rt_actor *named)
{
    for (; count > 0; count--) {
        cell *made = qs_rt_alloc(context, &cell_type, 0);
        *made = (cell){list, named};
        list = made;
    }
    return list;
}

static inline qs_rt_statistics run(qs_rt_options options, const qs_rt_actor_type *first)
{
    static const qs_rt_trial optimised = {.optimised = true};
    qs_rt_statistics statistics;
    qs_error error;
    options.trial = &optimised;
    options.threads = options.threads ? options.threads : 2;
    traces = finalised = progress = 0;
    cr_assert(qs_rt_run(&options, first, NULL, &statistics, &error), "%s", error.message);
    if (options.gc != QS_RT_SNAPSHOT && options.detector == QS_RT_FORCE)
        cr_assert(statistics.collected == statistics.spawned &&
                  statistics.objects_freed == statistics.objects_allocated);
    return statistics;
}

static inline void pause_briefly(void)
{
    nanosleep(&(struct timespec){0, 1000000}, NULL);
}

/* A thread of the program's own, which talks to one actor. */
typedef struct outsider {
    void (*talk)(qs_rt_handle *handle);
    qs_rt_handle *handle;
    pthread_t thread;
} outsider;

static inline void *talk_and_release(void *context)
{
    outsider *self = context;
    self->talk(self->handle);
    qs_rt_handle_release(self->handle);
    return NULL;
}

static inline void meet_outsider(qs_rt_context *context)
{
    outsider *other = qs_rt_user(context);
    other->handle = qs_rt_hold(context, SELF);
    pthread_create(&other->thread, NULL, talk_and_release, other);
}

static inline qs_rt_statistics run_with(qs_rt_options options, const qs_rt_actor_type *first,
                                        void (*talk)(qs_rt_handle *handle))
{
    outsider other = {talk};
    options.user = &other;
    const qs_rt_statistics statistics = run(options, first);
    pthread_join(other.thread, NULL);
    return statistics;
}

/* Waits until the actor has added to `progress`. */
static inline void ask(qs_rt_handle *handle, int id, int64_t value)
{
    const long before = progress;
    qs_error error;
    qs_rt_handle_send(handle, &(qs_rt_message){id, value}, &error);
    while (progress == before)
        pause_briefly();
}

#endif
