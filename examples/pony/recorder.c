/* Records an unmodified Pony 0.69.1 runtime, as a log of version 2. It knows none of the protocol's logic: it
 * writes down each message, creation and destruction, and leaves the rest to `quiesce conform`.
 *
 * Link it with a libponyrt.a that was built without LTO, and with --wrap for each function below. The log
 * goes to the file that PONY_LOG names. docs/pony.md has the commands and the limits. */
#define PONY_WANT_ATOMIC_DEFS
#include "actor/actor.h"
#include "gc/actormap.h"
#include "gc/cycle.h"
#include "pony.h"

#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { DETECTOR_TYPE = -1 };

/* The start of the detector's private BLOCK message. */
typedef struct block_message {
    pony_msg_t header;
    pony_actor_t *actor;
    size_t count;
} block_message;

/* SEND and SCAN have arguments, so each is one line. It stays open while its messages leave. */
typedef enum open_line { NO_LINE, SEND_LINE, SCAN_LINE } open_line;

/* The stream's lock guards all of this. A push or a pop holds it, so the lines are in a real order. */
static FILE *out;
static size_t event_count, sent_count, argument_count, argument_room;
static const void **arguments;
static pony_actor_t *first_actor;
static bool is_recording;

static _Thread_local pony_actor_t *running;
static _Thread_local open_line line;
static _Thread_local bool has_reported;

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names. */
#define WRAP(type, name, ...)                                                                                \
    type __real_##name(__VA_ARGS__);                                                                         \
    type __wrap_##name(__VA_ARGS__);                                                                         \
    type __wrap_##name(__VA_ARGS__)

static __attribute__((format(printf, 1, 2))) void put(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    if (is_recording)
        vfprintf(out, format, values);
    va_end(values);
}

static _Noreturn void fail(const char *why)
{
    fprintf(stderr, "recorder: %s\n", why);
    exit(2);
}

static void put_name(const void *actor)
{
    if (!actor)
        put("null");
    else if (ponyint_is_cycle((pony_actor_t *)actor))
        put("\"detector\"");
    else
        put("\"%p\"", actor);
}

static void begin_line(void)
{
    flockfile(out);
    event_count++;
    put("{\"process\":");
    put_name(running);
}

static void end_line(const char *end)
{
    put("%s}\n", end);
    funlockfile(out);
}

static void open_rule(open_line which)
{
    if (line)
        return;
    begin_line();
    put(",\"rule\":\"%s\",\"sent\":[", which == SEND_LINE ? "SEND" : "SCAN");
    line = which;
    sent_count = argument_count = 0;
}

static void add_argument(const void *actor)
{
    for (size_t at = 0; line == SEND_LINE && at < argument_count; at++)
        if (arguments[at] == actor)
            return;
    if (argument_count == argument_room) {
        argument_room = 2 * argument_room + 16;
        if (!(arguments = realloc(arguments, argument_room * sizeof *arguments)))
            fail("out of memory");
    }
    arguments[argument_count++] = actor;
}

/* `receiver` is that of a SEND, or NULL if the program crashed before its arguments were all known. */
static void close_rule(const pony_actor_t *receiver)
{
    if (!line)
        return;
    put("],\"args\":[");
    argument_count = line == SEND_LINE && !receiver ? 0 : argument_count;
    if (receiver) {
        put_name(receiver);
        put(",[");
    }
    for (size_t at = 0; at < argument_count; at++) {
        put("%s", at ? "," : "");
        put_name(arguments[at]);
    }
    end_line(receiver ? "]]" : "]");
    line = NO_LINE;
}

static void put_message(const pony_actor_t *to, const pony_msg_t *message)
{
    put("{\"id\":\"%p\",\"to\":", (const void *)message);
    put_name(to);
    switch (message->id) {
    case ACTORMSG_ACQUIRE:
    case ACTORMSG_RELEASE:
        put(",\"kind\":\"%s\"", message->id == ACTORMSG_ACQUIRE ? "ACQUIRE" : "RELEASE");
        /* The members of a freed cycle release in an order that the model does not follow. */
        if (!ponyint_is_cycle(running))
            put(",\"body\":{\"amount\":%zu}", ((const actorref_t *)((const pony_msgp_t *)message)->p)->rc);
        break;
    case ACTORMSG_BLOCK:
        put(",\"kind\":\"BLOCK\"");
        /* So the count of a first report, which can come between two such releases, may differ too. */
        if (has_reported)
            put(",\"body\":{\"count\":%zu}", ((const block_message *)message)->count);
        break;
    case ACTORMSG_CONF:
    case ACTORMSG_ACK:
        put(",\"kind\":\"%s\",\"body\":{\"token\":\"t%zd\"}", message->id == ACTORMSG_CONF ? "CONF" : "ACK",
            ((const pony_msgi_t *)message)->i);
        break;
    default:
        put(",\"kind\":\"%s\"", message->id == ACTORMSG_UNBLOCK     ? "UNBLOCK"
                                : message->id == ACTORMSG_ISBLOCKED ? "ISBLOCKED"
                                                                    : "CALL");
    }
    put("}");
}

static pony_actor_t *owner_of(const messageq_t *queue)
{
    return (pony_actor_t *)((const char *)queue - offsetof(pony_actor_t, q));
}

static void record_push(const pony_actor_t *to, const pony_msg_t *message)
{
    /* The model has no timer. */
    if (message->id == ACTORMSG_CHECKBLOCKED)
        return;
    const bool is_call = running && message->id <= ACTORMSG_APPLICATION_START;
    if (is_call)
        open_rule(SEND_LINE);
    if (!line) {
        begin_line();
        put("%s,\"sent\":[", message->id == ACTORMSG_ISBLOCKED ? ",\"rule\":[\"PROBE\",\"REPROBE\"]" : "");
    }
    put("%s", line && sent_count++ ? "," : "");
    put_message(to, message);
    if (is_call)
        close_rule(to);
    else if (!line)
        end_line("]");
}

typedef bool pusher(messageq_t *queue, pony_msg_t *first, pony_msg_t *last);

static bool push(pusher *real, messageq_t *queue, pony_msg_t *first, pony_msg_t *last)
{
    if (first != last)
        fail("a chain of calls was sent at once, and their arguments cannot be told apart");
    flockfile(out);
    record_push(owner_of(queue), first);
    const bool was_empty = real(queue, first, last);
    funlockfile(out);
    return was_empty;
}

WRAP(bool, ponyint_actor_messageq_push, messageq_t *queue, pony_msg_t *first, pony_msg_t *last)
{
    return push(__real_ponyint_actor_messageq_push, queue, first, last);
}

WRAP(bool, ponyint_actor_messageq_push_single, messageq_t *queue, pony_msg_t *first, pony_msg_t *last)
{
    return push(__real_ponyint_actor_messageq_push_single, queue, first, last);
}

WRAP(pony_msg_t *, ponyint_actor_messageq_pop, messageq_t *queue)
{
    close_rule(NULL);
    flockfile(out);
    pony_msg_t *message = __real_ponyint_actor_messageq_pop(queue);
    /* The detector also pops the queue of an actor that it frees, to throw the messages away. */
    if (message && owner_of(queue) == running && message->id != ACTORMSG_CHECKBLOCKED) {
        has_reported = running->internal_flags & ACTOR_FLAG_CD_CONTACTED;
        begin_line();
        put(",\"took\":\"%p\"", (void *)message);
        end_line("");
    }
    funlockfile(out);
    return message;
}

WRAP(bool, ponyint_actor_run, pony_ctx_t *context, pony_actor_t *actor)
{
    running = actor;
    has_reported = actor->internal_flags & ACTOR_FLAG_CD_CONTACTED;
    const bool has_more = __real_ponyint_actor_run(context, actor);
    close_rule(NULL);
    running = NULL;
    return has_more;
}

WRAP(pony_actor_t *, pony_create, pony_ctx_t *context, pony_type_t *type, bool is_orphan)
{
    pony_actor_t *actor = __real_pony_create(context, type, is_orphan);
    if (type->id == (uint32_t)DETECTOR_TYPE)
        return actor;
    if (running ? is_orphan : first_actor != NULL)
        fail("an actor other than the first has no creator that holds it, which the model leaves out");
    if (running) {
        begin_line();
        put(",\"new\":[\"%p\"", (void *)actor);
        end_line("]");
    } else {
        first_actor = actor;
        put("{\"version\":2,\"protocol\":\"pony\",\"first\":\"%p\",\"options\":{\"payload\":1000}}\n",
            (void *)actor);
    }
    return actor;
}

WRAP(void, ponyint_gc_sendactor, pony_ctx_t *context, pony_actor_t *actor)
{
    open_rule(SEND_LINE);
    add_argument(actor);
    __real_ponyint_gc_sendactor(context, actor);
}

WRAP(void, ponyint_gc_destroy, gc_t *gc)
{
    begin_line();
    put(",\"collected\":[\"%p\"", (void *)((char *)gc - offsetof(pony_actor_t, gc)));
    end_line("]");
    __real_ponyint_gc_destroy(gc);
}

/* In the detector, this takes the next root of a scan. A view begins with its actor. */
WRAP(void, ponyint_hashmap_removeindex, hashmap_t *map, size_t index)
{
    if (running && ponyint_is_cycle(running)) {
        open_rule(SCAN_LINE);
        add_argument(*(void *const *)map->buckets[index].ptr);
    }
    __real_ponyint_hashmap_removeindex(map, index);
}

/* The model leaves out the shutdown. */
WRAP(void, ponyint_cycle_terminate, pony_ctx_t *context)
{
    put("{\"end\":%zu}\n", event_count);
    is_recording = false;
    if (fflush(out) != 0 || ferror(out))
        fail("the log could not be written");
    __real_ponyint_cycle_terminate(context);
}
/* NOLINTEND(bugprone-reserved-identifier) */

/* The stream is not safe in a handler, but the crash is in the runtime and the log's last lines matter most.
 */
static void on_crash(int signal_number)
{
    close_rule(NULL);
    flockfile(out);
    fflush(out);
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

static __attribute__((constructor)) void open_log(void)
{
    const char *path = getenv("PONY_LOG");
    if (!path || !(out = fopen(path, "w")))
        fail("set PONY_LOG to a file that can be written");
    is_recording = true;
    signal(SIGSEGV, on_crash);
    signal(SIGBUS, on_crash);
    signal(SIGABRT, on_crash);
}
