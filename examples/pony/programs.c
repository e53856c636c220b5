/* Two programs for Pony's runtime, written on its C interface so that they need no Pony compiler.
 *
 * usage: pony-programs random [ROUNDS [SEED]]    actors that spawn, call, pass on and drop each other
 *        pony-programs use-after-free            the run that docs/pony.md describes, which mostly crashes */
#define PONY_WANT_ATOMIC_DEFS
#include "actor/actor.h"
#include "mem/pool.h"
#include "pony.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum behaviour { ROUND, WANDER, STAGE, POLL, HOLD, LET_GO, SPIN };
enum { SLOTS = 3, HOPS = 12, PAUSE_MICROSECONDS = 500 };

typedef struct node {
    pony_actor_pad_t pad;
    struct node *held[SLOTS];
} node;

typedef struct call {
    pony_msg_t header;
    node *first, *second;
    uint64_t number, seed;
} call;

static void trace(pony_ctx_t *context, void *actor);
static void dispatch(pony_ctx_t *context, pony_actor_t *actor, pony_msg_t *message);

static pony_type_t node_type = {.id = 1,
                                .size = sizeof(node),
                                .trace = trace,
                                .dispatch = dispatch,
                                .event_notify = (uint32_t)-1,
                                .might_reference_actor = true};

/* A compiled Pony program defines this. */
void Main_runtime_override_defaults_oo(void *options);
void Main_runtime_override_defaults_oo(void *options)
{
    (void)options;
}

static void trace_node(pony_ctx_t *context, node *actor)
{
    if (actor)
        pony_traceknown(context, actor, &node_type, PONY_TRACE_OPAQUE);
}

static void trace(pony_ctx_t *context, void *actor)
{
    for (size_t slot = 0; slot < SLOTS; slot++)
        trace_node(context, ((node *)actor)->held[slot]);
}

static node *spawn(pony_ctx_t *context)
{
    return (node *)pony_create(context, &node_type, false);
}

static void send_call(pony_ctx_t *context, node *to, enum behaviour behaviour, call arguments)
{
    call *message = (call *)pony_alloc_msg(POOL_INDEX(sizeof(call)), behaviour);
    memcpy(&message->first, &arguments.first, sizeof(call) - offsetof(call, first));
    if (message->first || message->second) {
        pony_gc_send(context, (pony_actor_t *)to);
        trace_node(context, message->first);
        trace_node(context, message->second);
        pony_send_done(context);
    }
    pony_sendv(context, (pony_actor_t *)to, &message->header, &message->header, true);
}

static uint64_t random_below(uint64_t *seed, uint64_t limit)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (*seed >> 33) % limit;
}

static node *any_known(node *self, uint64_t *seed)
{
    node *held = self->held[random_below(seed, SLOTS)];
    return held && random_below(seed, 8) ? held : self;
}

static void wander(pony_ctx_t *context, node *self, const call *got)
{
    uint64_t seed = got->seed;
    self->held[random_below(&seed, SLOTS)] = got->first;
    self->held[random_below(&seed, SLOTS)] = got->second;
    if (!got->number)
        return;
    node *to = random_below(&seed, 4) ? any_known(self, &seed) : spawn(context),
         *first = any_known(self, &seed), *second = any_known(self, &seed);
    self->held[random_below(&seed, SLOTS)] = to;
    send_call(context, to, WANDER, (call){.first = first, .second = second, got->number - 1, seed});
    if (!random_below(&seed, 3))
        pony_triggergc(context);
}

/* Every round passes on one lasting actor, so its weight runs out now and then. */
static void play_round(pony_ctx_t *context, node *self, const call *got)
{
    uint64_t seed = got->seed;
    if (!self->held[0])
        send_call(context, self->held[0] = spawn(context), HOLD, (call){0});
    send_call(context, spawn(context), WANDER, (call){.first = self->held[0], .number = HOPS, .seed = seed});
    random_below(&seed, 1);
    pony_triggergc(context);
    usleep(PAUSE_MICROSECONDS);
    if (got->number > 1)
        send_call(context, self, ROUND, (call){.number = got->number - 1, .seed = ~seed});
}

static uint64_t milliseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

/* A and F are one cycle, D and E another, and both hold B. The first actor keeps A and D for now. */
static void stage(pony_ctx_t *context, node *self)
{
    node *d = spawn(context), *e = spawn(context), *b = spawn(context), *a = spawn(context),
         *f = spawn(context);
    send_call(context, b, HOLD, (call){0});
    send_call(context, e, HOLD, (call){.first = d});
    send_call(context, d, HOLD, (call){.first = e, .second = b});
    send_call(context, f, HOLD, (call){.first = a});
    send_call(context, a, HOLD, (call){.first = f, .second = b});
    self->held[0] = a;
    self->held[1] = d;
    pony_triggergc(context);
    send_call(context, self, POLL, (call){.number = milliseconds()});
}

/* A has reported when it lets go of B, and it stays busy until B, D and E have been freed. */
static void poll_clock(pony_ctx_t *context, node *self, uint64_t start)
{
    enum { A_WAKES = 400, D_IS_DROPPED = 500, A_RESTS = 1200, THE_END = 2000 };
    const uint64_t elapsed = milliseconds() - start;
    if (self->held[0] && elapsed > A_WAKES) {
        send_call(context, self->held[0], LET_GO, (call){.number = start + A_RESTS});
        self->held[0] = NULL;
    }
    if (elapsed > D_IS_DROPPED)
        self->held[1] = NULL;
    pony_triggergc(context);
    usleep(PAUSE_MICROSECONDS);
    if (elapsed < THE_END)
        send_call(context, self, POLL, (call){.number = start});
}

static void spin(pony_ctx_t *context, node *self, uint64_t until)
{
    usleep(PAUSE_MICROSECONDS);
    if (milliseconds() < until)
        send_call(context, self, SPIN, (call){.number = until});
}

static void dispatch(pony_ctx_t *context, pony_actor_t *actor, pony_msg_t *message)
{
    node *self = (node *)actor;
    const call *got = (const call *)message;
    if (got->first || got->second) {
        pony_gc_recv(context);
        trace_node(context, got->first);
        trace_node(context, got->second);
        pony_recv_done(context);
    }
    switch ((enum behaviour)message->id) {
    case ROUND:
        play_round(context, self, got);
        break;
    case WANDER:
        wander(context, self, got);
        break;
    case STAGE:
        stage(context, self);
        break;
    case POLL:
        poll_clock(context, self, got->number);
        break;
    case HOLD:
        self->held[0] = got->first;
        self->held[1] = got->second;
        break;
    case LET_GO:
        self->held[1] = NULL;
        pony_triggergc(context);
        spin(context, self, got->number);
        break;
    case SPIN:
        spin(context, self, got->number);
        break;
    }
}

int main(int count, char **words)
{
    count = pony_init(count, words);
    const bool is_random = count > 1 && strcmp(words[1], "random") == 0;
    if (!is_random && (count != 2 || strcmp(words[1], "use-after-free") != 0)) {
        fputs("usage: pony-programs random [ROUNDS [SEED]] | use-after-free\n", stderr);
        return 2;
    }
    const call start = {.number = count > 2 ? strtoull(words[2], NULL, 10) : 2000,
                        .seed = count > 3 ? strtoull(words[3], NULL, 10) : 1};
    send_call(pony_ctx(), spawn(pony_ctx()), is_random ? ROUND : STAGE, start);
    return pony_start(NULL, NULL) ? 0 : 1;
}
