#include "runtime/actors/proxy.h"
#include "runtime/scheduling/packs.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_PENDING = QS_RT_FULL_LOAD };

struct qs_rt_gate {
    pthread_mutex_t lock;
    pthread_cond_t room;
    qs_rt_runtime *runtime; /* NULL once the run is over */
    size_t users;
};

struct qs_rt_handle {
    qs_rt_node release; /* first, so that freeing the node frees the handle; a release then cannot fail */
    qs_rt_gate *gate;
    qs_rt_actor *proxy;
};

typedef struct proxy_state {
    qs_rt_actor *target;
    qs_rt_node *set_aside, *last_set_aside;
    atomic_size_t pending; /* the load of what it has yet to forward */
} proxy_state;

qs_rt_gate *qs_rt_gate_open(qs_rt_runtime *runtime)
{
    qs_rt_gate *gate = malloc(sizeof *gate);
    if (gate)
        *gate = (qs_rt_gate){PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, runtime, 1};
    return gate;
}

static void unlock_and_leave(qs_rt_gate *gate)
{
    const bool is_last = --gate->users == 0;
    pthread_mutex_unlock(&gate->lock);
    if (!is_last)
        return;
    pthread_mutex_destroy(&gate->lock);
    pthread_cond_destroy(&gate->room);
    free(gate);
}

void qs_rt_gate_close(qs_rt_gate *gate)
{
    pthread_mutex_lock(&gate->lock);
    gate->runtime = NULL;
    pthread_cond_broadcast(&gate->room);
    unlock_and_leave(gate);
}

void qs_rt_proxy_recall_mail(qs_rt_actor *proxy)
{
    proxy_state *state = qs_rt_state_of(proxy);
    if (!state->set_aside)
        return;
    state->last_set_aside->next = proxy->taken;
    proxy->taken = state->set_aside;
    state->set_aside = NULL;
}

static void learn_target(qs_rt_context *host, void *state, const qs_rt_message *message)
{
    ((proxy_state *)state)->target = message->actors[0];
    qs_rt_proxy_recall_mail(host->self);
}

static void trace_target(qs_rt_tracer *tracer, const void *state)
{
    qs_rt_trace_actor(tracer, ((const proxy_state *)state)->target);
}

static const qs_rt_actor_type proxy_type = {"proxy", sizeof(proxy_state), learn_target, trace_target, NULL,
                                            false};

static qs_rt_actor *pin(qs_rt_context *host, qs_rt_actor *target)
{
    if (!target)
        qs_rt_fail(host, QS_BAD_INPUT, "%s asks to hold NULL", qs_rt_describe(host, host->self).text);
    qs_rt_actor *proxy = host->collector->spawn(host, &proxy_type);
    proxy->is_pinned = proxy->is_internal = true;
    host->collector->send(host, proxy, &(qs_rt_message){QS_RT_ACTORS(target)});
    return proxy;
}

void qs_rt_keep(qs_rt_context *context, qs_rt_actor *actor)
{
    pin(context, actor);
}

qs_rt_handle *qs_rt_hold(qs_rt_context *context, qs_rt_actor *actor)
{
    qs_rt_actor *proxy = pin(context, actor);
    atomic_fetch_or_explicit(&actor->standing, QS_RT_HELD, memory_order_relaxed);
    qs_rt_handle *handle = malloc(sizeof *handle);
    if (!handle)
        qs_rt_fail_memory(context);
    *handle = (qs_rt_handle){{.tag = QS_RT_RELEASE}, context->runtime->gate, proxy};
    context->runtime->handles++;
    pthread_mutex_lock(&handle->gate->lock);
    handle->gate->users++;
    pthread_mutex_unlock(&handle->gate->lock);
    return handle;
}

static void forward(qs_rt_context *host, proxy_state *state, const qs_rt_node *node)
{
    host->collector->send(host, state->target, &(qs_rt_message){node->id, node->value, node + 1, node->size});
    const size_t load = qs_rt_load_of(node->size), before = atomic_fetch_sub(&state->pending, load);
    if (before < MOST_PENDING / 2 || before - load >= MOST_PENDING / 2)
        return;
    pthread_mutex_lock(&host->runtime->gate->lock);
    pthread_cond_broadcast(&host->runtime->gate->room);
    pthread_mutex_unlock(&host->runtime->gate->lock);
}

bool qs_rt_proxy_intercept(qs_rt_context *host, qs_rt_actor *proxy)
{
    proxy_state *state = qs_rt_state_of(proxy);
    qs_rt_node *node = proxy->taken;
    if (node->tag < QS_RT_SIGNAL || node->tag == QS_RT_RESUME)
        return false;
    host->messages++;
    if (state->target && node->tag == QS_RT_FOREIGN)
        forward(host, state, node);
    proxy->taken = node->next;
    if (!state->target || node->tag == QS_RT_SIGNAL) {
        node->next = NULL;
        *(state->set_aside ? &state->last_set_aside->next : &state->set_aside) = node;
        state->last_set_aside = node;
        return true;
    }
    if (node->tag == QS_RT_RELEASE) {
        qs_rt_end_burst(host);
        host->pressed_by = NULL;
        state->target = NULL;
        proxy->is_pinned = false;
        qs_rt_proxy_recall_mail(proxy);
        host->runtime->handles--;
    }
    free(node);
    return true;
}

void qs_rt_proxy_abandon(qs_rt_actor *proxy)
{
    qs_rt_proxy_recall_mail(proxy);
    while (proxy->taken || (qs_rt_mailbox_peek(proxy) != QS_RT_IDLE && qs_rt_mailbox_take(proxy))) {
        for (qs_rt_node *node; (node = proxy->taken);) {
            proxy->taken = node->next;
            if (node->tag >= QS_RT_FOREIGN)
                free(node);
        }
    }
}

/* Under the gate's lock. */
static void post_from_outside(qs_rt_runtime *runtime, qs_rt_actor *proxy, qs_rt_node *node)
{
    if (qs_rt_mailbox_post(proxy, node, 0, false) == QS_RT_WOKEN)
        qs_rt_schedule_from_outside(runtime, proxy);
}

bool qs_rt_handle_send(qs_rt_handle *handle, const qs_rt_message *message, qs_error *error)
{
    if (message->actor_count || message->object_count)
        return QS_FAIL(error, QS_BAD_INPUT, "a message through a handle cannot name actors or objects");
    if (message->size > QS_RT_MOST_BYTES)
        return QS_FAIL(error, QS_PAST_LIMIT, "a message has at most %d bytes of data", QS_RT_MOST_BYTES);
    qs_rt_node *node = malloc(sizeof *node + message->size);
    if (!node)
        return QS_FAIL_MEMORY(error);
    *node = (qs_rt_node){
        .value = message->value, .id = message->id, .size = (uint32_t)message->size, .tag = QS_RT_FOREIGN};
    if (message->size)
        memcpy(node + 1, message->data, message->size);
    qs_rt_gate *gate = handle->gate;
    proxy_state *state = qs_rt_state_of(handle->proxy);
    pthread_mutex_lock(&gate->lock);
    while (gate->runtime && state->pending >= MOST_PENDING)
        pthread_cond_wait(&gate->room, &gate->lock);
    const bool is_open = gate->runtime != NULL;
    if (is_open) {
        state->pending += qs_rt_load_of(message->size);
        post_from_outside(gate->runtime, handle->proxy, node);
    }
    pthread_mutex_unlock(&gate->lock);
    if (is_open)
        return true;
    free(node);
    return QS_FAIL(error, QS_BAD_INPUT, "the run that this handle belongs to has failed");
}

void qs_rt_handle_release(qs_rt_handle *handle)
{
    if (!handle)
        return;
    qs_rt_gate *gate = handle->gate;
    pthread_mutex_lock(&gate->lock);
    if (gate->runtime)
        post_from_outside(gate->runtime, handle->proxy, &handle->release);
    else
        free(handle);
    unlock_and_leave(gate);
}
