/* ORCA's heavyRing: a ring of 64 actors passes on a tree that an actor outside it owns. Each hop changes a
 * leaf, so the tree cannot be frozen. The size counts hops. */
#include "bench/suite/suite.h"
#include "bench/suite/tree.h"

enum { LINK = 1, PASS, RETURN };
enum { MEMBERS = 64, DEPTH = 10 };

typedef struct member {
    actor *owner, *next;
    uint64_t seed;
} member;

static void trace_member(actor_tracer *tracer, const void *state)
{
    const member *self = state;
    trace_actor(tracer, self->owner);
    trace_actor(tracer, self->next);
}

static void run_member(actor_context *context, void *state, const actor_message *message)
{
    member *self = state;
    if (message->id == LINK) {
        *self = (member){.owner = message->reply_to, .next = message->peer, .seed = (uint64_t)message->value};
        return;
    }
    random_leaf(message->graph, &self->seed)->value++;
    const int64_t hops_left = message->value - 1;
    if (hops_left > 0)
        send_message(context, self->next,
                     (actor_message){.id = PASS, .value = hops_left, .graph = message->graph});
    else
        send_message(context, self->owner, (actor_message){.id = RETURN, .graph = message->graph});
}

ACTOR_TYPE(member_type, sizeof(member), run_member, trace_member);

static void run_owner(actor_context *context, void *state, const actor_message *message)
{
    (void)state;
    if (message->id == RETURN) {
        finish(sum_tree(message->graph), tree_size(DEPTH) + work_size);
        return;
    }
    actor *ring[MEMBERS];
    for (int i = 0; i < MEMBERS; i++)
        ring[i] = spawn(context, &member_type);
    for (int i = 0; i < MEMBERS; i++)
        send_message(
            context, ring[i],
            (actor_message){
                .id = LINK, .value = i, .reply_to = this_actor(context), .peer = ring[(i + 1) % MEMBERS]});
    send_message(context, ring[0],
                 (actor_message){.id = PASS, .value = work_size, .graph = build_tree(context, DEPTH)});
}

ACTOR_TYPE(owner_type, 0, run_owner, NULL);

const program heavyring_program = {.name = "heavyring", .first = &owner_type, .full_size = 2560};
