/* What a rule sees of its process, and what it can do to others. */
#include "model/firing.h"
#include "model/calls.h"
#include "model/defined.h"
#include "model/transaction.h"
#include "model/value.h"
#include "model/wellformed.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

_Noreturn void qs_abandon(const qs_host *host, qs_cause cause, const char *format, ...)
{
    qs_error error;
    va_list arguments;
    va_start(arguments, format);
    qs_error_format(&error, cause, format, arguments);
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
    ((qs_host *)host)->is_past_guard = true;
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
    ((qs_host *)host)->reads_queue = true;
    return host->queue_looks_empty;
}

qs_int qs_bound(const qs_host *host, int bound)
{
    if (bound < 0 || bound >= QS_MAX_BOUNDS)
        qs_blame(host, "asks for the bound %d, which is not declared", bound);
    return host->model->bounds[bound];
}

bool qs_variant(const qs_host *host, int variant)
{
    return host->model->variant == variant;
}

static void require_effect(const qs_host *host, const char *what)
{
    if (host->probing)
        qs_blame(host, "calls %s before QS_EFFECT", what);
}

static bool is_created_actor(const qs_host *host, qs_ref ref)
{
    return qs_is_actor(ref) && qs_index(ref) < host->commons->actor_count;
}

bool qs_is_receiver(const qs_host *host, qs_ref process)
{
    const qs_protocol *protocol = host->model->protocol;
    if (!qs_is_service(process))
        return is_created_actor(host, process);
    return qs_is_node(process) ? qs_node_index(process) < qs_nodes_in(host->model)
                               : qs_service_number(process) < qs_service_count(protocol) &&
                                     process != qs_shared_ref(protocol);
}

void qs_witness(qs_host *host, int witness)
{
    witness += witness < 0 ? host->model->witness_count : 0;
    if (witness < 0 || witness >= host->model->witness_count)
        qs_blame(host, "notes the witness %d, which is not declared", witness);
    host->witnesses |= QS_BIT(witness);
}

static void note_sent_maps(qs_host *host, const void *message)
{
    enum { KEPT = sizeof host->sent_maps / sizeof *host->sent_maps };
    QS_EACH_FIELD(field, &host->model->protocol->messages[qs_message_kind_of(message)])
        if (qs_field_is_map(field) && qs_size(qs_field_in(field, message)))
            host->sent_maps[host->sent_map_count++ % KEPT] =
                ((const qs_map *)qs_field_in(field, message))->entries;
}

void qs_send_sized(qs_host *host, qs_ref to, const void *message, size_t at_least, size_t at_most)
{
    const qs_protocol *protocol = host->model->protocol;
    const int kind = qs_message_kind_of(message);
    require_effect(host, "qs_send");
    if (host->transaction)
        qs_blame(host, "calls qs_send; a rule of interface 2 sends with QS_SEND");
    if (kind < 0 || kind >= host->model->message_count)
        qs_blame(host, "sends a message of kind %d, which is not declared", kind);
    if (!qs_is_receiver(host, to))
        qs_blame(host, "sends %s to %s, which is no process that has been created",
                 protocol->messages[kind].name, qs_name(host, to));
    size_t used = at_least;
    while (used > protocol->message_size && ((const char *)message)[used - 1] == 0)
        used--;
    if (used > protocol->message_size)
        qs_blame(host, "sends %s as a struct of %zu bytes, but `message_size` is %zu",
                 protocol->messages[kind].name, at_least, protocol->message_size);
    const size_t whole_words =
        (protocol->message_size + sizeof(qs_int) - 1) / sizeof(qs_int) * sizeof(qs_int);
    void *copy = memcpy(qs_pool_take(host->pool, whole_words), message,
                        at_most < protocol->message_size ? at_most : protocol->message_size);
    qs_require_listed_members(host, copy);
    note_sent_maps(host, copy);
    qs_queue_insert(host->pool, &host->sent, host->sent.count, (qs_envelope){host->self, to, copy});
}

void(qs_send)(qs_host *host, qs_ref to, const void *message)
{
    qs_send_sized(host, to, message, 0, SIZE_MAX);
}

qs_ref qs_spawn(qs_host *host)
{
    require_effect(host, "qs_spawn");
    const bool has_room = host->commons->spent[QS_ACTORS_BOUND] < qs_bound(host, QS_ACTORS_BOUND);
    if (!has_room && host->transaction && host->transaction->end)
        qs_end_transaction(host, "--actors allows no more actors");
    if (!has_room)
        qs_blame(host, "spawns past --actors; it must declare that it spends one");
    host->commons->spent[QS_ACTORS_BOUND]++;
    const qs_ref actor = qs_actor_ref(host->commons->actor_count++);
    void *state = qs_pool_take(host->pool, host->model->protocol->actor.size + QS_STATE_MARGIN);
    QS_PUT(host, qs_child, &host->children, actor)->state = state;
    return actor;
}

void *qs_spawned_state(qs_host *host, qs_ref child)
{
    const qs_child *entry = QS_GET(const qs_child, &host->children, child);
    if (!entry)
        qs_blame(host, "asks for the state of an actor that it did not spawn");
    return entry->state;
}

void qs_collect(qs_host *host, qs_ref actor)
{
    require_effect(host, "qs_collect");
    if (!is_created_actor(host, actor))
        qs_blame(host, "collects %s, which is no actor that has been created", qs_name(host, actor));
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
        if ((uintptr_t)serial - (uintptr_t)child->state <
            qs_record_of(host->model->protocol, child->actor)->size)
            creator = child->actor;
    return qs_token_ref(creator, (size_t)(*serial)++);
}

bool qs_fire(qs_host *host, const qs_rule *rule, void *self, const qs_args *args, void *message)
{
    host->rule = rule;
    host->refusal = host->refutation = NULL;
    host->is_past_guard = false;
    if (!qs_budgets_allow(host->model, host->commons, rule))
        return qs_refuse(host, "its budget is used up");
    bool is_enabled;
    QS_CALL(host, "the rule", rule->name, is_enabled = rule->fire(host, self, args, message));
    host->sent_map_count = 0;
    if (!is_enabled && !host->refutation) {
        if (host->is_past_guard && !host->probing)
            qs_blame(host, "returns false after QS_EFFECT; every condition must come before that");
        return qs_refuse(host, host->refusal ? host->refusal : "its guard is false");
    }
    if (host->probing)
        return true;
    qs_count_step(host);
    return true;
}

void qs_count_step(qs_host *host)
{
    host->commons->refuted |= host->refutation != NULL;
    /* qs_spawn counts actors itself. */
    for (unsigned left = host->rule->spends & ~QS_BIT(QS_ACTORS_BOUND); left; left &= left - 1)
        host->commons->spent[__builtin_ctz(left)]++;
}

void qs_note_goal(qs_host *host)
{
    host->commons->reached |= host->model->goal && host->witnesses & QS_BIT(host->model->goal - 1);
}

void qs_fire_enabled(qs_host *host, const qs_rule *rule, void *self, const qs_args *args, void *message)
{
    if (!qs_fire(host, rule, self, args, message))
        qs_blame(host, "is not deterministic: its guard was true, and then false");
}

void qs_retire(qs_host *host, void *actor)
{
    const qs_protocol *protocol = host->model->protocol;
    const qs_rule *rule = host->rule;
    struct qs_transaction *transaction = host->transaction;
    const void *objects = host->commons->objects.entries;
    const size_t actors = host->commons->actor_count;
    host->rule = NULL;
    host->transaction = NULL;
    if (protocol->retire)
        QS_CALL(host, "the `retire` of", protocol->name, protocol->retire(host, actor));
    else
        qs_record_clear(host, &protocol->actor, actor);
    if (qs_defined_of(protocol)) {
        if (host->commons->objects.entries != objects || host->commons->actor_count != actors)
            qs_blame(host,
                     "has a `retire` that changes objects or spawns; the rule that collects must do that");
        qs_record_normalise(&protocol->actor, actor);
    }
    host->rule = rule;
    host->transaction = transaction;
}
