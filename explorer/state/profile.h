/* The profile of a component, which is a process state, an envelope, a queue or the commons. It lists the
 * names in the component, and describes how each is used there by a hash that no renaming changes. */
#ifndef QS_EXPLORER_STATE_PROFILE_H
#define QS_EXPLORER_STATE_PROFILE_H

#include "explorer/state/queues.h"

/* A name is an actor, an object or a token, as a byte. Names that may be swapped are numbered together. */
enum {
    QS_FIRST_OBJECT_NAME = 0,
    QS_FIRST_ACTOR_NAME = QS_MAX_CHECKED_OBJECTS,
    QS_NAMES_OF_A_KIND = 16,
    QS_FIRST_TOKEN_NAME = QS_FIRST_ACTOR_NAME + QS_NAMES_OF_A_KIND, /* by creator's position, then number */
    QS_NAMES = QS_FIRST_TOKEN_NAME + QS_MAX_PROCESSES * QS_NAMES_OF_A_KIND,
};

typedef struct qs_mention {
    uint16_t name;
    uint16_t is_held; /* a token that is a key, or is in its creator's state */
    uint32_t role;    /* a hash of the whole, with this name marked and the others blank */
} qs_mention;

typedef struct qs_profile {
    uint32_t outline; /* a hash of the whole, with every name blank */
    uint16_t count;
    uint8_t has_serial;
    uint8_t has_nameless; /* it has a ref whose number is too large for a name */
    uint32_t serial;
    qs_mention mentions[];
} qs_profile;

const qs_profile *qs_make_profile(qs_thread *thread, qs_id component);

/* `component` is not 0. */
static inline const qs_profile *qs_profile_of(qs_thread *thread, qs_id component)
{
    const qs_id known =
        atomic_load_explicit(qs_note(thread->interner, component, QS_PROFILE_NOTE), memory_order_acquire);
    return known ? (const qs_profile *)qs_words(thread->interner, known) : qs_make_profile(thread, component);
}

static inline unsigned qs_first_token_name(unsigned position)
{
    return QS_FIRST_TOKEN_NAME + position * QS_NAMES_OF_A_KIND;
}

/* `ref` is an actor, an object, or a token that is not nameless. */
static inline unsigned qs_name_for(const qs_layout *layout, qs_ref ref)
{
    const unsigned first = qs_is_actor(ref) ? QS_FIRST_ACTOR_NAME
                           : qs_is_object(ref)
                               ? QS_FIRST_OBJECT_NAME
                               : qs_first_token_name(qs_position_of(layout, qs_token_creator(ref)));
    return first + (unsigned)qs_index(ref);
}

/* The 2 of a2, o2 and a0.2. */
static inline unsigned qs_index_of_name(unsigned name)
{
    return name < QS_FIRST_ACTOR_NAME ? name : name % QS_NAMES_OF_A_KIND;
}

#endif
