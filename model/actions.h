/* What the code of an interface 2 protocol may call, beside model/host.h and model/collections.h.
 *
 * A rule runs on copies, and takes effect only if it comes to its end. So it may pick, guard and write in any
 * order. Assigning a value copies it, sets and all, and nothing needs to be freed. */
#ifndef QS_MODEL_ACTIONS_H
#define QS_MODEL_ACTIONS_H

#include "model/definition.h"
#include "model/world.h"

/* Ends the rule, as a step that is not enabled. `reason` is a literal that completes "it is not enabled: ".
 */
_Noreturn void qs_disable(qs_host *host, const char *reason);
#define QS_GUARD(host, ...) ((__VA_ARGS__) ? (void)0 : qs_disable(host, #__VA_ARGS__ " is false"))

/* Each pick is an argument of the step, and the rule is run once for each way to pick. If there is nothing to
 * pick, the step is not enabled. qs_pick and qs_pick_subset, from model/protocol.h, pick from a qs_set. */
qs_int qs_pick_int(qs_host *host, qs_int least, qs_int most);
bool qs_pick_bool(qs_host *host);
qs_ref qs_pick_actor(qs_host *host); /* any that has been created */
qs_ref qs_pick_node(qs_host *host);

/* NOLINTBEGIN(bugprone-macro-parentheses): the parameters are types. */

#define QS_PICK_ENUM(host, T) qs_pick_enum(host, &T##_shape)
/* An element of a sequence, set or bag of T. */
#define QS_PICK(host, T, collection)                                                                         \
    (*(const T *)qs_pick_element(host, &T##_shape, &(collection)->map, QS_ELEMENT(T, collection, 0)))
/* Some of the elements of a set of T, as a set of the same type. */
#define QS_PICK_SUBSET(host, T, set, least, most)                                                            \
    ((__typeof__(*(set))){qs_pick_elements(host, &T##_shape, &(set)->map, QS_KIND_OF(set), least, most,      \
                                           QS_ELEMENT(T, set, 0))})

/* The other arguments initialise the message's members. */
#define QS_SEND(host, to, KIND, ...)                                                                         \
    qs_send_message(host, to, KIND, &(const KIND##_message){0, ##__VA_ARGS__})

/* A process's state. A property may read any. A rule may use its own and that of an actor that it has
 * spawned, and `start` may use any. */
#define QS_STATE(host, T, process) ((T *)qs_state_as(host, process, (qs_named_type)QS_TYPE(T)))
/* The shared state, for a rule or a property. */
#define QS_SHARED(host, T) ((T *)qs_shared_as(host, (qs_named_type)QS_TYPE(T)))
/* The message in an envelope if it is of that kind, and otherwise NULL. */
#define QS_AS(host, KIND, envelope) ((const KIND##_message *)qs_message_as(host, KIND, (envelope)->message))

/* Every actor that has been created. Unlike QS_ACTORS it needs no world, so a rule may use it. */
#define QS_EACH_ACTOR(host, actor)                                                                           \
    for (qs_ref actor = qs_actor_ref(0); qs_index(actor) < qs_actor_count(host); actor++)
#define QS_EACH_NODE(host, node)                                                                             \
    for (qs_ref node = qs_node_ref(0); qs_node_index(node) < qs_node_count(host); node++)

/* NOLINTEND(bugprone-macro-parentheses) */

size_t qs_actor_count(const qs_host *host);
qs_ref qs_address(const qs_host *host, const qs_declaration *service);
qs_int qs_value(const qs_host *host, const qs_declaration *bound);
bool qs_is_variant(const qs_host *host, const qs_declaration *variant);
void qs_observe(qs_host *host, const qs_declaration *witness);
/* For a property: how many messages of the kind are on their way to the process. */
qs_int qs_in_flight_to(const qs_host *host, qs_ref process, const qs_declaration *kind);

/* Nodes. A node is a process too. An actor starts on its parent's node, and a0 on n0. Where actors are, and
 * which nodes have failed, is kept in the shared state. */

size_t qs_node_count(const qs_host *host);
/* A node is on itself, and a service is on none. */
qs_ref qs_node_of(qs_host *host, qs_ref process);
void qs_place(qs_host *host, qs_ref actor, qs_ref node);
/* Neither a halted node nor any actor on it takes a step. */
bool qs_has_halted(qs_host *host, qs_ref node);
/* A message vanishes if it is sent to or from a node that is cut off, unless it stays on that node. */
bool qs_is_cut_off(qs_host *host, qs_ref node);
/* Ends that. */
void qs_reconnect(qs_host *host, qs_ref node);

/* The machinery of the macros. The last parameter of the two picks only has its type checked. */
qs_int qs_pick_enum(qs_host *host, const qs_record *shape);
const void *qs_pick_element(qs_host *host, const qs_record *shape, const qs_map *from,
                            const void *for_its_type) __attribute__((returns_nonnull));
qs_map qs_pick_elements(qs_host *host, const qs_record *shape, const qs_map *from, qs_type kind, qs_int least,
                        qs_int most, const void *for_its_type);
void qs_send_message(qs_host *host, qs_ref to, const qs_declaration *kind, const void *message);
void *qs_state_as(qs_host *host, qs_ref process, qs_named_type type) __attribute__((returns_nonnull));
void *qs_shared_as(qs_host *host, qs_named_type type) __attribute__((returns_nonnull));
const void *qs_message_as(const qs_host *host, const qs_declaration *kind, const void *message);

#endif
