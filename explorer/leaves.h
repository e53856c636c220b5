/* The ids of process states, messages and commons, and the values behind them. */
#ifndef QS_EXPLORER_LEAVES_H
#define QS_EXPLORER_LEAVES_H

#include "explorer/worker.h"

/* A leaf's summary holds what the search asks most often, so that it need not decode the rest. */
enum { QS_IS_COLLECTED = 1 << 8, QS_IS_CRASHED = 1 << 9 }; /* of a process state */
enum { QS_HAS_LOST = 1 << 8, QS_HAS_CRASHED = 1 << 9 };    /* of the commons */

static inline uint32_t qs_summary(const qs_worker *worker, qs_id leaf)
{
    return *qs_words(worker->interner, leaf);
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

qs_id qs_pack_process(qs_worker *worker, qs_ref self, const qs_process *process);
qs_id qs_pack_envelope(qs_worker *worker, qs_envelope envelope);
qs_id qs_pack_commons(qs_worker *worker, const qs_commons *commons);

/* These allocate from the worker's pool. */
qs_process qs_unpack_process(qs_worker *worker, qs_id id);
qs_envelope qs_unpack_envelope(qs_worker *worker, qs_id id);
qs_commons qs_unpack_commons(qs_worker *worker, qs_id id);

static inline qs_ref qs_process_in(const qs_worker *worker, qs_id leaf)
{
    return qs_ref_at(worker->space, qs_position_in(qs_summary(worker, leaf)));
}

/* QS_BIT of each object that the QS_ROOTS fields of a state, an envelope or a queue reach. */
uint32_t qs_claims_of(qs_worker *worker, qs_id id, qs_id commons);
uint32_t qs_object_mask(const qs_set *objects);

#endif
