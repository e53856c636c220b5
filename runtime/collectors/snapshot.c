/* A collector with no protocol: it stops the world, and marks the transformed actor graph of model/graph. It
 * also collects busy actors that can never reach a root. */
#define QS_RT_CHECKED 0
#define QS_RT_SHARES_OBJECTS 0
#include "runtime/host/host.h"

#include "model/graph/graph.h"
#include "runtime/collectors/collectors.h"

typedef struct rule_message {
    qs_int kind;
} rule_message;

enum { SPAWN_RULE, SEND_RULE, RECEIVE_RULE, LEAST_WORK = 4096 };

typedef struct standing {
    uint32_t vertex;
    bool is_condemned;
} standing;

QS_RT_INLINE standing *standing_of(const qs_rt_actor *actor)
{
    return (standing *)&actor->rules;
}

QS_RT_INLINE qs_int qs_bound(const qs_host *host, int bound)
{
    (void)host, (void)bound;
    return 0;
}

QS_RT_INLINE bool fire(qs_host *host, int rule, qs_rt_args args, const rule_message *message)
{
    (void)message;
    if (rule == SPAWN_RULE)
        qs_spawn(host);
    if (rule == SEND_RULE)
        qs_send(host, args.x, &(rule_message){0});
    return true;
}

/* With no protocol, the policy is to do nothing, but for sweeping an actor's own heap. */
#define DOZES false
#define is_bare(app) true
#define payload_of(app) ((void)(app), (qs_set *)NULL)
#define clear_message(host, message) (void)(host)
#define rule_taking(kind) RECEIVE_RULE
#define end_behaviour(host) (void)(host)
#define after_signal(host, message) (void)(host)
#define is_blocked(actor) false
#define settle(host) (void)(host)
#define look_for_garbage(host) (void)(host)
#define table_size(host) 0
#define catch_up(host) (void)(host)
#define retire(host, actor) (void)(host)
#define is_condemned(actor) standing_of(actor)->is_condemned

QS_RT_INLINE size_t table_weight(const qs_rt_actor *actor)
{
    (void)actor;
    return 0;
}

static void collect_heap(qs_host *host)
{
    qs_set actors = qs_rt_collect_private_heap(host, host->self);
    qs_clear(host, &actors);
}

#include "runtime/collectors/plain.h"
#include "runtime/host/turn.h"

typedef struct census {
    qs_host *host;
    qs_stack actors;
} census;

static void enrol(void *context, void *actor)
{
    census *all = context;
    if (standing_of(actor)->is_condemned)
        return;
    standing_of(actor)->vertex = (uint32_t)all->actors.count;
    qs_push(all->host, &all->actors, qs_rt_actor_ref(actor));
}

static void add_edge(qs_host *host, qs_stack *edges, const qs_rt_actor *from, const qs_rt_actor *to)
{
    const qs_edge edge = {standing_of(from)->vertex, standing_of(to)->vertex};
    qs_ref packed;
    memcpy(&packed, &edge, sizeof packed);
    qs_push(host, edges, packed);
}

static void add_mail(qs_host *host, qs_stack *edges, const qs_rt_actor *actor, const qs_rt_node *node)
{
    for (; node; node = node->next)
        for (size_t at = 0; at < node->actor_count; at++)
            if (((qs_rt_actor **)references_of(node))[at])
                add_edge(host, edges, actor, ((qs_rt_actor **)references_of(node))[at]);
}

static qs_activity survey(qs_host *host, qs_stack *edges, qs_rt_actor *actor)
{
    qs_set known = qs_rt_collect_private_heap(host, actor);
    QS_MEMBERS(other, &known)
        add_edge(host, edges, actor, qs_rt_address(other));
    qs_clear(host, &known);
    /* Other threads may be posting to a proxy, but they only add to the top, and name no actors. */
    const qs_rt_node *top = qs_rt_top_of(atomic_load_explicit(&actor->mailbox, memory_order_acquire));
    if (top != QS_RT_IDLE) {
        add_mail(host, edges, actor, top);
        add_mail(host, edges, actor, actor->taken);
    }
    const bool is_root = actor->is_pinned || actor->type->is_root || actor == host->runtime->first;
    return is_root ? QS_ROOT : top == QS_RT_IDLE ? QS_BLOCKED : QS_ACTIVE;
}

/* A busy actor is in a run queue, and is freed when its turn comes. */
static size_t sweep_actors(qs_host *host, const qs_stack *actors, const bool *is_garbage)
{
    size_t survivors = actors->count;
    for (size_t at = 0; at < actors->count; at++) {
        qs_rt_actor *actor = qs_rt_address(actors->items[at]);
        if (!is_garbage[at])
            continue;
        survivors--;
        standing_of(actor)->is_condemned = actor->is_new = true;
        if (qs_rt_mailbox_claim(actor))
            qs_rt_destroy_actor(host, actor);
    }
    return survivors;
}

static size_t collect_stopped_world(qs_host *host)
{
    census all = {host, {0}};
    qs_rt_each_cell(&host->runtime->depot, enrol, &all);
    const size_t count = all.actors.count;
    uint8_t *activities = qs_rt_take(host, count);
    bool *is_garbage = qs_rt_take(host, count * sizeof(bool));
    qs_stack edges = {0};
    for (size_t at = 0; at < count; at++)
        activities[at] = (uint8_t)survey(host, &edges, qs_rt_address(all.actors.items[at]));
    qs_error error;
    if (!qs_find_garbage(
            &(qs_actor_graph){count, activities, edges.count, (const qs_edge *)(void *)edges.items},
            QS_TRANSFORM, is_garbage, &error))
        qs_rt_fail(host, error.cause, "%s", error.message);
    const size_t survivors = sweep_actors(host, &all.actors, is_garbage);
    host->tally.attempts++;
    host->tally.successes += survivors < count;
    qs_stack_clear(host, &edges);
    qs_stack_clear(host, &all.actors);
    qs_rt_give(host, activities, count);
    qs_rt_give(host, is_garbage, count * sizeof(bool));
    return survivors;
}

static bool collect_all(qs_host *host)
{
    qs_rt_runtime *runtime = host->runtime;
    const double start = qs_now();
    if (!qs_rt_stop_world(runtime))
        return false;
    const size_t allowance = (collect_stopped_world(host) + LEAST_WORK) / runtime->options.threads;
    for (size_t at = 0; at < runtime->options.threads; at++)
        runtime->hosts[at].collect_at =
            qs_rt_work_done(&runtime->hosts[at]) + (runtime->trial.seed ? 1 : allowance);
    qs_rt_restart_world(runtime);
    qs_rt_note_pause(host, qs_now() - start);
    return true;
}

const qs_rt_collector qs_rt_snapshot = QS_RT_COLLECTOR(.alloc = qs_rt_new_object, .collect_all = collect_all);
