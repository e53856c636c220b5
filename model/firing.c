/* What a rule sees of its process, and what it can do to others. */
#include "model/firing.h"
#include "model/value.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

_Noreturn void qs_abandon(const qs_host *host, qs_cause cause, const char *format, ...)
{
    qs_error error = {.cause = cause};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error.message, sizeof error.message, format, arguments);
    va_end(arguments);
    qs_give_up(host->pool, &error);
}

bool qs_refuse(qs_host *host, const char *reason)
{
    host->refusal = reason;
    return false;
}

bool qs_probing(const qs_host *host)
{
    return host->probing;
}

qs_ref qs_self(const qs_host *host)
{
    return host->self;
}

qs_ref qs_service(const qs_host *host)
{
    (void)host;
    return QS_SERVICE;
}

bool qs_queue_looks_empty(const qs_host *host)
{
    return host->queue_looks_empty;
}

qs_int qs_bound(const qs_host *host, int bound)
{
    return host->model->bounds[bound];
}

bool qs_variant(const qs_host *host, int variant)
{
    return host->model->variant == variant;
}

static void require_effect(const qs_host *host, const char *what)
{
    if (host->probing)
        qs_abandon(host, QS_BAD_INPUT, "a rule of %s calls %s before QS_EFFECT", host->model->protocol->name,
                   what);
}

static bool is_created_actor(const qs_host *host, qs_ref ref)
{
    return qs_is_actor(ref) && qs_index(ref) < host->commons->actor_count;
}

void qs_witness(qs_host *host, int witness)
{
    witness += witness < 0 ? host->model->witness_count : 0;
    if (witness < 0 || witness >= host->model->witness_count)
        qs_abandon(host, QS_BAD_INPUT, "%s declares no witness %d", host->model->protocol->name, witness);
    host->witnesses |= QS_BIT(witness);
}

void qs_send(qs_host *host, qs_ref to, const void *message)
{
    const qs_protocol *protocol = host->model->protocol;
    const int kind = qs_message_kind_of(message);
    require_effect(host, "qs_send");
    if (kind < 0 || kind >= host->model->message_count)
        qs_abandon(host, QS_BAD_INPUT, "%s declares no message kind %d", protocol->name, kind);
    if (!is_created_actor(host, to) && !(to == QS_SERVICE && protocol->service_name))
        qs_abandon(host, QS_BAD_INPUT, "a rule of %s sends %s to something that is no process",
                   protocol->name, protocol->messages[kind].name);
    void *copy = memcpy(qs_pool_take(host->pool, protocol->message_size), message, protocol->message_size);
    qs_queue_insert(host->pool, &host->sent, host->sent.count, (qs_envelope){host->self, to, copy});
}

qs_ref qs_spawn(qs_host *host)
{
    require_effect(host, "qs_spawn");
    if (host->commons->spent[QS_ACTORS_BOUND] >= qs_bound(host, QS_ACTORS_BOUND))
        qs_abandon(host, QS_BAD_INPUT,
                   "a rule of %s spawns past --actors; it must declare that it spends one",
                   host->model->protocol->name);
    host->commons->spent[QS_ACTORS_BOUND]++;
    const qs_ref actor = qs_actor_ref(host->commons->actor_count++);
    void *state = qs_pool_take(host->pool, host->model->protocol->actor.size);
    QS_PUT(host, qs_child, &host->children, actor)->state = state;
    return actor;
}

void *qs_spawned_state(qs_host *host, qs_ref child)
{
    const qs_child *entry = QS_GET(const qs_child, &host->children, child);
    if (!entry)
        qs_abandon(host, QS_BAD_INPUT, "a rule asks for the state of an actor that it did not spawn");
    return entry->state;
}

void qs_collect(qs_host *host, qs_ref actor)
{
    require_effect(host, "qs_collect");
    if (!is_created_actor(host, actor))
        qs_abandon(host, QS_BAD_INPUT, "a rule of %s collects something that is no actor",
                   host->model->protocol->name);
    qs_push(host, &host->collected, actor);
}

qs_ref qs_mint(qs_host *host, qs_int *serial)
{
    require_effect(host, "qs_mint");
    if (*serial < 0 || *serial >= UINT32_MAX)
        qs_abandon(host, QS_PAST_LIMIT, "a process has used all of its %u tokens", UINT32_MAX);
    /* A child's first tokens are minted by the rule that spawns it. */
    qs_ref creator = host->self;
    QS_EACH(const qs_child, child, &host->children)
        if ((uintptr_t)serial - (uintptr_t)child->state < host->model->protocol->actor.size)
            creator = child->actor;
    return qs_token_ref(creator, (size_t)(*serial)++);
}

bool qs_fire(qs_host *host, const qs_rule *rule, void *self, const qs_args *args, void *message)
{
    host->refusal = NULL;
    if (!qs_budgets_allow(host->model, host->commons, rule))
        return qs_refuse(host, "its budget is used up");
    if (!rule->fire(host, self, args, message))
        return qs_refuse(host, host->refusal ? host->refusal : "its guard is false");
    /* qs_spawn counts actors itself. */
    for (unsigned left = rule->spends & ~QS_BIT(QS_ACTORS_BOUND); left && !host->probing; left &= left - 1)
        host->commons->spent[__builtin_ctz(left)]++;
    return true;
}

void qs_retire(qs_host *host, void *actor)
{
    const qs_protocol *protocol = host->model->protocol;
    if (protocol->retire)
        protocol->retire(host, actor);
    else
        qs_record_clear(host, &protocol->actor, actor);
}
