/* The states of CRGC (Plyukhin, Agha and Montesi, PLDI 2025). One set of types serves its three models: what
 * a smaller one lacks stays zero. docs/crgc.md relates them to the authors' specification. */
#ifndef QS_MODEL_CRGC_STATE_H
#define QS_MODEL_CRGC_STATE_H

#include "model/actions.h"

QS_ENUMERATION(crgc_status, busy, idle, halted);

QS_STRUCT(crgc_reference, (qs_ref, holder), (qs_ref, target));
QS_TYPEDEF(crgc_references, QS_BAG_OF(crgc_reference));

/* All that an actor records for the collector. The three counts are by the other actor. */
QS_STRUCT(crgc_record, (crgc_status, status), (qs_int, received), (qs_counts, sent), (qs_counts, active),
          (qs_counts, deactivated), (crgc_references, created), (qs_set, monitored, QS_RARE),
          (qs_bool, sticky, QS_RARE));

QS_STRUCT(crgc_dropped, (qs_set, refs), (qs_ref, origin));

/* `dropped` has the messages to it that were dropped, and that it has yet to hear of. */
QS_STRUCT(crgc_actor, (crgc_record, live), (QS_OPTIONAL(crgc_record), snapshot),
          (QS_BAG_OF(crgc_dropped), dropped, QS_RARE));

/* A message from another node must be admitted before it can be received. */
QS_MESSAGE(APP, (qs_set, refs), (qs_ref, origin, QS_RARE), (qs_bool, unadmitted, QS_RARE));

/* What the node `to` has let in from the node `from`: messages by their target, and the references in them.
 */
QS_STRUCT(crgc_ingress, (qs_ref, from), (qs_ref, to), (qs_bool, shunned), (qs_counts, messages),
          (crgc_references, references));
/* A pair of nodes with nothing to record has no element. */
QS_TYPEDEF(crgc_ingresses, QS_SET_OF(crgc_ingress));

/* A monitor is told of a halt without a message, so the actors that have halted are shared. */
QS_STRUCT(crgc_shared, (qs_set, halted_actors), (crgc_ingresses, ingress, QS_RARE));
QS_STRUCT(crgc_node, (crgc_ingresses, snapshots));

QS_BUDGET(sends, 1, "SEND steps in a run");

static inline crgc_ingress crgc_ingress_in(const crgc_ingresses *all, qs_ref from, qs_ref to)
{
    QS_FOR(ingress, all)
        if (ingress.from == from && ingress.to == to)
            return ingress;
    return (crgc_ingress){from, to};
}

/* A set of nodes has one bit for each. */
typedef uint64_t crgc_nodes;

static inline crgc_nodes crgc_node_bit(qs_ref node)
{
    return (crgc_nodes)1 << qs_node_index(node);
}

/* Adds to `shuns[i]` the nodes that the node i shuns, by these records. */
static inline void crgc_add_shunning(const crgc_ingresses *all, crgc_nodes *shuns)
{
    QS_FOR(ingress, all)
        shuns[qs_node_index(ingress.to)] |= ingress.shunned ? crgc_node_bit(ingress.from) : 0;
}

/* The largest group of nodes, short of all, of which every other node shuns each. Of two as large, it is the
 * one that spares the lowest node, which is the one that TLC chooses. */
crgc_nodes qs_crgc_exiled_among(size_t count, const crgc_nodes *shuns);

/* Whether the process is on an exiled node. It is false in a model with no nodes. */
bool qs_crgc_is_exiled(qs_host *host, qs_ref process);

/* The rules alone; properties/crgc.h has the whole protocols. */
extern const qs_definition qs_crgc_rules, qs_crgc_monitors_rules, qs_crgc_exile_rules;

#endif
