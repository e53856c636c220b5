/* The states and messages with which Pony 0.69.1 collects actors. docs/pony.md relates them to its runtime.
 */
#ifndef QS_MODEL_PONY_STATE_H
#define QS_MODEL_PONY_STATE_H

#include "model/actions.h"

/* An actor is busy during a behaviour, and stopped once it has asked to be freed. Only the variants of
 * earlier versions have the last three. */
QS_ENUMERATION(pony_status, busy, idle, stopped, marked, asleep, unlocking);

/* The four flags are the runtime's BLOCKED, BLOCKED_SENT, CD_CONTACTED and RC_OVER_ZERO_SEEN. The two members
 * after them are the model's own: the calls to itself that are in its queue, and whether the detector keeps
 * probing it. */
QS_STRUCT(pony_actor, (pony_status, status), (qs_int, count), (qs_counts, weights),
          (qs_bool, blocked, QS_RARE), (qs_bool, reported, QS_RARE), (qs_bool, contacted, QS_RARE),
          (qs_bool, was_counted, QS_RARE), (qs_int, own_calls, QS_RARE), (qs_bool, probed, QS_RARE));

/* What the detector believes of an actor. One that is `waiting` is to be scanned from. One that is `removed`
 * has left the table, and lasts only while an edge leads to it. */
QS_STRUCT(pony_view, (qs_ref, actor), (qs_int, count), (qs_counts, edges), (qs_bool, blocked, QS_RARE),
          (qs_bool, waiting, QS_RARE), (qs_bool, probed, QS_RARE), (qs_bool, removed, QS_RARE),
          (QS_OPTIONAL(qs_counts), unapplied, QS_RARE));
QS_STRUCT(pony_cycle, (qs_ref, token), (qs_set, members), (qs_int, acks));

/* The last two are for the property `sound`: what it has freed, and one of those that it has used since. */
QS_STRUCT(pony_detector, (QS_MAP_OF(pony_view), views), (QS_MAP_OF(pony_cycle), cycles),
          (qs_serial, next_token), (qs_set, freed, QS_RARE), (qs_ref, misused, QS_RARE));

QS_NAMED_SERVICE(detector, pony_detector);

QS_MESSAGE(CALL, (qs_set, actors), (qs_bool, is_own, QS_RARE));
QS_MESSAGE(ACQUIRE, (qs_int, amount));
QS_MESSAGE(RELEASE, (qs_int, amount));
QS_MESSAGE(ISBLOCKED);
QS_MESSAGE(CONF, (qs_ref, token));
QS_MESSAGE(BLOCK, (qs_ref, actor), (qs_int, count), (qs_counts, weights));
QS_MESSAGE(UNBLOCK, (qs_ref, actor));
QS_MESSAGE(ACK, (qs_ref, token));

QS_VARIANT(test_queue, "repairs the lost call: an actor of count 0 reports only if its queue is empty");
QS_VARIANT(rescan, "repairs the leak: the other members of a cancelled cycle are scanned again");
QS_VARIANT(blank_view, "repairs the use after free: a freed actor's view is no longer blocked");
QS_VARIANT(repaired, "has all three repairs");
QS_VARIANT(marks_early,
           "repaired, but an actor marks its queue empty before it reports a count of 0 (ponyc 3666)",
           .is_faulty = true);
QS_VARIANT(probes_late, "repaired, but a probe can follow that report, and schedules the actor (ponyc 4220)",
           .is_faulty = true);
QS_VARIANT(unlocks_late, "repaired, but an actor unlocks itself after that report (ponyc 4614)",
           .is_faulty = true);
QS_VARIANT(late_delta,
           "repaired, but the weights of a report are applied only at the next scan or report (ponyc 2977)",
           .is_faulty = true);

/* Each earlier fault is put into the repaired protocol, so that it is the only one there. */
static inline bool pony_has_repair(const qs_host *host, const qs_declaration *repair)
{
    return qs_is_variant(host, repair) || qs_is_variant(host, repaired) || qs_is_variant(host, marks_early) ||
           qs_is_variant(host, probes_late) || qs_is_variant(host, unlocks_late) ||
           qs_is_variant(host, late_delta);
}

/* The actors' rules, and those with the detector's; properties/pony.h has the whole protocol. */
extern const qs_definition qs_pony_actor_rules, qs_pony_rules;

#endif
