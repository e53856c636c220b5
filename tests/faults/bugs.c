#include "tests/faults/bugs.h"
#include "model/mac/actor.h"
#include "model/mac/detector.h"
#include "model/world.h"

#include <criterion/criterion.h>
#include <string.h>

static qs_rule original;

/* Defines a planter that puts the function after it in place of the target rule, which becomes `original`. */
#define RULE_BUG(name)                                                                                       \
    static bool name##_fire(qs_host *host, void *self, const qs_args *args, void *message);                  \
    void name(specimen *copy, const char *target)                                                            \
    {                                                                                                        \
        original = *rule_named(copy, target);                                                                \
        rule_named(copy, target)->fire = name##_fire;                                                        \
    }                                                                                                        \
    static bool name##_fire(qs_host *host, void *self, const qs_args *args, void *message)

RULE_BUG(does_nothing)
{
    return !qs_probing(host) || original.fire(host, self, args, message);
}

RULE_BUG(does_nothing_at_a1)
{
    return (qs_self(host) == qs_actor_ref(1) ? does_nothing_fire : original.fire)(host, self, args, message);
}

RULE_BUG(acts_twice)
{
    const bool is_enabled = original.fire(host, self, args, message);
    return is_enabled && original.fire(host, self, args, message);
}

RULE_BUG(refuses_a1)
{
    QS_REQUIRE(host, qs_self(host) != qs_actor_ref(1), "it is a1");
    return original.fire(host, self, args, message);
}

RULE_BUG(delref_sends_dec)
{
    if (!original.fire(host, self, args, message))
        return false;
    QS_EFFECT(host);
    qs_send(host, args->x, &(mac_message){.kind = MAC_DEC});
    return true;
}

RULE_BUG(recvdec_reads_the_heap)
{
    mac_actor *a = self;
    QS_EFFECT(host);
    a->count -= qs_size(&a->heap) > 0;
    return original.fire(host, self, args, message);
}

/* An ACK of a cancelled cycle counts for the cycle that was opened next. */
RULE_BUG(recvack_reads_a_stale_token)
{
    mac_message ack = *(mac_message *)message;
    if (!QS_GET(mac_cycle, &((mac_detector *)self)->cycles, ack.token))
        ack.token = qs_token_ref(QS_SERVICE, qs_index(ack.token) + 1);
    return original.fire(host, self, args, &ack);
}

static bool forget_without_cancelling(qs_host *host, mac_detector *k, const mac_message *unb)
{
    QS_EFFECT(host);
    mac_forget_actor(host, k, unb->actor);
    return true;
}

RULE_BUG(recvunb_reads_the_serial)
{
    return ((mac_detector *)self)->next_token == 1 ? forget_without_cancelling(host, self, message)
                                                   : original.fire(host, self, args, message);
}

RULE_BUG(recvunb_reads_its_queue)
{
    return qs_queue_looks_empty(host) ? original.fire(host, self, args, message)
                                      : forget_without_cancelling(host, self, message);
}

static bool empty_heaps(qs_host *host, const qs_world *world)
{
    QS_ACTORS(a, world)
        if (qs_size(&((const mac_actor *)qs_state_of(world, a))->heap))
            return qs_refute(host, "a heap has a reference");
    return true;
}

static bool a0_goes_last(qs_host *host, const qs_world *world)
{
    QS_ACTORS(a, world)
        if (qs_process_of(world, qs_actor_ref(0))->collected && !qs_process_of(world, a)->collected)
            return qs_refute(host, "a0 was collected before another actor");
    return true;
}

static bool one_token(qs_host *host, const qs_world *world)
{
    return ((const mac_detector *)qs_state_of(world, QS_SERVICE))->next_token < 2 ||
           qs_refute(host, "a second token was made");
}

static bool one_perceived(qs_host *host, const qs_world *world)
{
    return qs_size(&((const mac_detector *)qs_state_of(world, QS_SERVICE))->perceived) < 2 ||
           qs_refute(host, "two actors are perceived");
}

static bool no_sends(qs_host *host, const qs_world *world)
{
    return world->commons.spent[MAC_SENDS] == 0 || qs_refute(host, "the budget has been used");
}

static bool no_interleaving(qs_host *host, const qs_world *world)
{
    const qs_queue *inbox = &qs_process_of(world, QS_SERVICE)->inbox;
    qs_ref from[3] = {0};
    for (size_t at = 0; at < 3 && at < inbox->count; at++)
        from[at] = ((const mac_message *)inbox->items[at].message)->actor;
    return inbox->count < 3 || from[0] != from[2] || from[0] == from[1] ||
           qs_refute(host, "one actor's message lies between two of another's");
}

static qs_property *add_property(specimen *copy, const char *name)
{
    static const qs_property known[] = {
        {"empty-heaps", "", empty_heaps, true},
        {"a0-goes-last", "", a0_goes_last, true},
        {"one-token", "", one_token, true},
        {"one-perceived", "", one_perceived, true},
        {"no-sends", "", no_sends, true},
        {"no-interleaving", "", no_interleaving, true},
        {0},
    };
    const qs_property *wanted = known;
    while (wanted->name && strcmp(wanted->name, name) != 0)
        wanted++;
    cr_assert_not_null(wanted->name, "no property is called %s", name);
    qs_property *added = copy->properties;
    while (added->name)
        added++;
    *added = *wanted;
    return added;
}

void adds_property(specimen *copy, const char *target)
{
    add_property(copy, target);
}

void adds_viewed_property(specimen *copy, const char *target)
{
    add_property(copy, target)->views = QS_BIT(0);
}
