/* The ids of process states, messages and commons, and the values behind them. */
#ifndef QS_EXPLORER_STATE_LEAVES_H
#define QS_EXPLORER_STATE_LEAVES_H

#include "explorer/state/thread.h"

/* A leaf's summary holds what the search asks most often, so that it need not decode the rest. */
enum { QS_IS_COLLECTED = 1 << 8, QS_IS_CRASHED = 1 << 9 }; /* of a process state */
enum {
    QS_HAS_LOST = 1 << 8,
    QS_HAS_CRASHED = 1 << 9,
    QS_HAS_REFUTED = 1 << 10,
    QS_HAS_REACHED = 1 << 11
}; /* of the commons */

static inline uint32_t qs_summary(const qs_thread *thread, qs_id leaf)
{
    return *qs_words(thread->interner, leaf);
}

/* A state's process, an envelope's receiver, or the commons' number of actors. */
static inline unsigned qs_position_in(uint32_t summary)
{
    return summary & 0xff;
}

static inline int qs_message_kind_in(uint32_t summary)
{
    return (int)(summary >> 8 & 0xff);
}

/* Which of its receiver's channels an envelope is in, where the inbox is kept by sender; otherwise the
 * service's position. */
static inline unsigned qs_channel_in(uint32_t summary)
{
    return summary >> 16;
}

qs_id qs_pack_process(qs_thread *thread, qs_ref self, const qs_process *process);
qs_id qs_pack_envelope(qs_thread *thread, qs_envelope envelope);
qs_id qs_pack_commons(qs_thread *thread, const qs_commons *commons);

/* These allocate from `pool`, and the next three from the thread's own. */
qs_process qs_unpack_process_in(const qs_thread *thread, qs_pool *pool, qs_id id);
qs_envelope qs_unpack_envelope_in(const qs_thread *thread, qs_pool *pool, qs_id id);
qs_commons qs_unpack_commons_in(const qs_thread *thread, qs_pool *pool, qs_id id);

static inline qs_process qs_unpack_process(qs_thread *thread, qs_id id)
{
    return qs_unpack_process_in(thread, &thread->pool, id);
}

static inline qs_envelope qs_unpack_envelope(qs_thread *thread, qs_id id)
{
    return qs_unpack_envelope_in(thread, &thread->pool, id);
}

static inline qs_commons qs_unpack_commons(qs_thread *thread, qs_id id)
{
    return qs_unpack_commons_in(thread, &thread->pool, id);
}

static inline qs_ref qs_process_in(const qs_thread *thread, qs_id leaf)
{
    return qs_ref_at(thread->layout, qs_position_in(qs_summary(thread, leaf)));
}

/* QS_BIT of each object that the QS_ROOTS fields of a state, an envelope or a queue reach. */
uint32_t qs_objects_reached(qs_thread *thread, qs_id id, qs_id commons);
uint32_t qs_object_mask(const qs_set *objects);

#endif
