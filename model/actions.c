/* What a rule or a property of interface 2 may ask of the host, apart from picks and nodes. */
#include "model/actions.h"
#include "model/calls.h"
#include "model/defined.h"
#include "model/nodes.h"
#include "model/shared.h"
#include "model/transaction.h"
#include "model/value.h"
#include "model/wellformed.h"

#include <string.h>

static const qs_defined *defined_for(const qs_host *host)
{
    const qs_defined *defined = qs_defined_of(host->model->protocol);
    if (!defined)
        qs_blame(host, "calls a function of interface 2, and is written for interface 1");
    return defined;
}

static int index_of(const qs_host *host, const qs_declaration *declaration, qs_declared kind,
                    const char *what)
{
    const int index = declaration->kind == kind ? qs_declaration_index(defined_for(host), declaration) : -1;
    if (index < 0)
        qs_blame(host, "uses %s as %s, and the protocol has none of that name", declaration->name, what);
    return index;
}

_Noreturn void qs_disable(qs_host *host, const char *reason)
{
    if (!host->transaction || !host->transaction->end)
        qs_blame(host, "has a guard outside a rule or `start` of interface 2: %s", reason);
    qs_end_transaction(host, reason);
}

size_t qs_actor_count(const qs_host *host)
{
    return host->commons->actor_count;
}

size_t qs_node_count(const qs_host *host)
{
    return qs_nodes_in(host->model);
}

qs_ref qs_address(const qs_host *host, const qs_declaration *service)
{
    return qs_service_ref((size_t)index_of(host, service, QS_A_SERVICE, "a service"));
}

qs_int qs_value(const qs_host *host, const qs_declaration *bound)
{
    const qs_defined *defined = defined_for(host);
    const bool is_budget = bound->kind == QS_A_BUDGET;
    return host->model->bounds[1 + defined->nodes_bound + (is_budget ? 0 : defined->counts[QS_A_BUDGET]) +
                               index_of(host, bound, is_budget ? QS_A_BUDGET : QS_A_CONSTANT, "a bound")];
}

bool qs_is_variant(const qs_host *host, const qs_declaration *variant)
{
    if (variant->kind != QS_A_VARIANT)
        qs_blame(host, "uses %s as a variant, which it is not", variant->name);
    return host->model->variant &&
           qs_declaration_index(defined_for(host), variant) + 1 == host->model->variant;
}

void qs_observe(qs_host *host, const qs_declaration *witness)
{
    const int index = index_of(host, witness, QS_A_WITNESS, "a witness");
    if (!host->transaction || host->rule->flags & QS_STARTS || witness->predicate)
        qs_blame(host, "observes %s; only a rule other than `start` can, and only a QS_STEP_WITNESS",
                 witness->name);
    qs_witness(host, index);
}

void qs_send_message(qs_host *host, qs_ref to, const qs_declaration *kind, const void *message)
{
    const qs_protocol *protocol = host->model->protocol;
    const int index = index_of(host, kind, QS_A_MESSAGE, "a kind of message");
    if (!host->transaction)
        qs_blame(host, "sends %s outside a rule or `start`", kind->name);
    if (!qs_is_receiver(host, to))
        qs_blame(host, "sends %s to %s, which is no process that has been created", kind->name,
                 qs_name(host, to));
    const qs_record shape = {protocol->message_size, protocol->messages[index].fields};
    qs_require_wellformed_record(host, &shape, message);
    qs_int *copy = qs_record_clone(host, &shape, message);
    qs_record_normalise(&shape, copy);
    *copy = index;
    if (qs_gets_through(host, to))
        qs_queue_insert(host->pool, &host->sent, host->sent.count, (qs_envelope){host->self, to, copy});
}

const void *qs_message_as(const qs_host *host, const qs_declaration *kind, const void *message)
{
    return qs_message_kind_of(message) == index_of(host, kind, QS_A_MESSAGE, "a kind of message") ? message
                                                                                                  : NULL;
}

qs_int qs_in_flight_to(const qs_host *host, qs_ref process, const qs_declaration *kind)
{
    const int index = index_of(host, kind, QS_A_MESSAGE, "a kind of message");
    const qs_world *world = host->world;
    if (host->transaction || !world || !qs_world_has_process(world, process))
        qs_blame(host, "counts the messages to %s; only a property can, and only for a process that exists",
                 qs_name((qs_host *)host, process));
    qs_int count = 0;
    const qs_queue *inbox = &qs_process_of(world, process)->inbox;
    for (size_t at = 0; at < inbox->count; at++)
        count += qs_message_kind_of(inbox->items[at].message) == index;
    for (size_t position = 0; host->model->delivery == QS_CAUSAL && position < qs_process_count(world);
         position++) {
        const qs_queue *outbox = &qs_process_of(world, qs_process_at(world, position))->outbox;
        for (size_t at = 0; at < outbox->count; at++)
            count +=
                outbox->items[at].to == process && qs_message_kind_of(outbox->items[at].message) == index;
    }
    return count;
}

static void require_type(qs_host *host, const char *holder, qs_named_type asked, qs_named_type real)
{
    if (!real.name || strcmp(asked.name, real.name) != 0 || asked.shape->size != real.shape->size)
        qs_blame(host, "takes the state of %s for a %s, but its type is %s", holder, asked.name,
                 real.name ? real.name : "not given");
}

static void *state_in_rule(qs_host *host, qs_ref process)
{
    if (process == host->self)
        return host->transaction->state;
    if (!qs_is_actor(process) && host->rule->flags & QS_STARTS && !QS_GET(qs_child, &host->children, process))
        QS_PUT(host, qs_child, &host->children, process)->state =
            qs_pool_take(host->pool, qs_record_of(host->model->protocol, process)->size + QS_STATE_MARGIN);
    const qs_child *child = QS_GET(const qs_child, &host->children, process);
    if (!child)
        qs_blame(host,
                 "asks for the state of %s, which is another process. Send that a message, or keep what both "
                 "need in the shared state",
                 qs_name(host, process));
    return child->state;
}

void *qs_state_as(qs_host *host, qs_ref process, qs_named_type type)
{
    const qs_defined *defined = defined_for(host);
    if (!qs_is_receiver(host, process))
        qs_blame(host, "asks for the state of %s, which is no process that has been created",
                 qs_name(host, process));
    const qs_named_type *real = qs_is_actor(process)  ? &defined->definition.actor
                                : qs_is_node(process) ? &defined->definition.node
                                                      : &defined->services[qs_service_number(process)];
    if (real->shape != type.shape)
        require_type(host,
                     qs_is_actor(process)  ? "an actor"
                     : qs_is_node(process) ? "a node"
                                           : "a service",
                     type, *real);
    if (host->transaction)
        return state_in_rule(host, process);
    if (!host->world)
        qs_blame(host, "asks for the state of %s outside a rule or a property", qs_name(host, process));
    return (void *)qs_state_of(host->world, process);
}

void *qs_shared_as(qs_host *host, qs_named_type type)
{
    const qs_named_type real = defined_for(host)->definition.shared;
    if (real.shape != type.shape)
        require_type(host, "`.shared`", type, real);
    return qs_shared_state(host);
}
