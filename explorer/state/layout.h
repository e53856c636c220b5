/* Where each piece of a state goes in its vector.
 *
 * A vector has one id in each slot. The first slot is for the commons, which is what no one process holds:
 * the objects and the budgets spent. Then each process has a slot for its own state, one for its inbox, one
 * for its outbox if the delivery is causal, and one for its channel to the service if that mailbox is kept by
 * sender. An actor that is not yet created, and an empty queue, have the id 0.
 *
 * The vector is cut into three parts. Far fewer parts exist than states, so a state is stored as the numbers
 * of its three parts. */
#ifndef QS_EXPLORER_STATE_LAYOUT_H
#define QS_EXPLORER_STATE_LAYOUT_H

#include "explorer/check.h"
#include "model/defined.h"
#include "model/delivery.h"

enum { QS_MAX_PROCESSES = QS_MAX_CHECKED_ACTORS + 1, QS_MAX_SLOTS = 2 + 4 * QS_MAX_PROCESSES, QS_PARTS = 3 };
enum { QS_COMMONS_SLOT = 0, QS_INBOX = 1 };

typedef struct qs_span {
    unsigned first, end;
} qs_span;

/* What the reductions ask of the form of states. {0} is the exact form. */
typedef struct qs_form {
    /* Keeps the service's mailbox as one queue for each actor that this names. May be NULL. */
    qs_ref (*service_channel)(const void *message);
    unsigned symmetries; /* the qs_symmetry of each sort of name that the canonical form may permute */
    bool merges_stale_tokens;
    bool needs_whole_queues; /* states are stepped as vectors, so no queue should lie in two parts */
} qs_form;

typedef struct qs_layout {
    const qs_model *model;
    qs_form form;
    unsigned actors;    /* the most that there can be, which is also the first service's position */
    unsigned processes; /* with the services and the nodes */
    unsigned services;  /* after which come the nodes */
    unsigned shared;    /* the slot of the shared state, which is kept as a service; 0 if there is none */
    unsigned stride;    /* slots for each process */
    unsigned outbox, channel; /* among a process's slots; 0 if it has none */
    unsigned slots;
    qs_span spans[QS_PARTS];
    /* A mailbox that everyone writes to can be in nearly as many orders as there are states, so it is stored
     * in two halves. This is the slot of its front half, and the last part has the back half in one more
     * slot. It is 0 if no queue is split. */
    unsigned split_queue;
    /* The part by which keys sort first, so that states that share it are expanded together. The others
     * follow it in their order, going round. */
    unsigned leading_part;
    qs_order order; /* of every queue */
    bool has_roots; /* whether any field is QS_ROOTS */
} qs_layout;

/* Refuses bounds that a vector cannot hold. */
bool qs_layout_accepts(const qs_model *model, const qs_world *from, qs_error *error);
qs_layout qs_layout_for(const qs_model *model, qs_form form);

bool qs_has_roots(const qs_field *fields);

static inline unsigned qs_slot_of(const qs_layout *layout, unsigned position)
{
    return 1 + position * layout->stride;
}

static inline unsigned qs_position_of(const qs_layout *layout, qs_ref process)
{
    if (!qs_is_service(process))
        return (unsigned)qs_index(process);
    return layout->actors + (unsigned)(qs_is_node(process) ? layout->services + qs_node_index(process)
                                                           : qs_service_number(process));
}

static inline qs_ref qs_ref_at(const qs_layout *layout, unsigned position)
{
    const unsigned number = position - layout->actors;
    if (position < layout->actors)
        return qs_actor_ref(position);
    return number < layout->services || !number ? qs_service_ref(number)
                                                : qs_node_ref(number - layout->services);
}

static inline bool qs_renames_tokens(const qs_layout *layout)
{
    return layout->form.symmetries & QS_IN_TOKENS || layout->form.merges_stale_tokens;
}

/* How many of a split queue's messages are in its front half. */
static inline size_t qs_front_length(size_t length)
{
    return (length + 1) / 2;
}

#endif
