#include "properties/reducible.h"
#include "model/drl_collect/state.h"
#include "model/mac/protocol.h"
#include "model/mac/state.h"
#include "model/model.h"
#include "model/weighted/state.h"

enum { ALL_NAMES = QS_IN_ACTORS | QS_IN_OBJECTS | QS_IN_TOKENS };

/* The heap only forbids GC, and a running actor can empty it at will. */
static void forget_mac_heap(qs_host *host, void *actor)
{
    qs_clear(host, &((mac_actor *)actor)->heap);
}

static qs_ref mac_sender(const void *message)
{
    return ((const mac_message *)message)->actor;
}

static unsigned unsound_for_mac(const qs_model *model)
{
    return qs_model_checks(model, qs_model_property(model, "printed-refcount")) ? QS_REDUCE_DEAD_STATE : 0;
}

const qs_reducible qs_mac_reducible = {
    .symmetric_in = ALL_NAMES,
    .symmetric_under_causal = QS_IN_TOKENS,
    .forget = forget_mac_heap,
    .dead_rules = QS_RULE_BIT(MAC_ADDREF) | QS_RULE_BIT(MAC_DELREF),
    .stale_tokens_are_alike = true,
    .service_channel = mac_sender,
    .deferrable_rules = QS_RULE_BIT(MAC_RECVBLK) | QS_RULE_BIT(MAC_RECVUNB) | QS_RULE_BIT(MAC_RECVACK),
    .unsound_for = unsound_for_mac,
};

const qs_reducible qs_orca_reducible = {.symmetric_in = QS_IN_ACTORS | QS_IN_OBJECTS | QS_IN_ROOTS,
                                        .symmetric_under_causal = QS_IN_OBJECTS | QS_IN_ROOTS};

/* No rule of DRL sends more than one message, so an outbox shows no order of names. */
const qs_reducible qs_drl_reducible = {.symmetric_in = ALL_NAMES, .symmetric_under_causal = ALL_NAMES};

static qs_ref weighted_sender(const void *message)
{
    return ((const orca_message *)message)->actor;
}

const qs_reducible qs_weighted_reducible = {
    .symmetric_in = ALL_NAMES,
    .symmetric_under_causal = QS_IN_TOKENS | QS_IN_OBJECTS,
    .stale_tokens_are_alike = true,
    .service_channel = weighted_sender,
    .deferrable_rules = QS_RULE_BIT(WEIGHTED_RECVBLK) | QS_RULE_BIT(WEIGHTED_RECVUNB) |
                        QS_RULE_BIT(WEIGHTED_RECVUPD) | QS_RULE_BIT(WEIGHTED_RECVACK),
};

static qs_ref snapshot_sender(const void *message)
{
    return ((const drlc_message *)message)->sender;
}

const qs_reducible qs_drl_collect_reducible = {
    .symmetric_in = ALL_NAMES,
    .symmetric_under_causal = QS_IN_TOKENS,
    .service_channel = snapshot_sender,
    .deferrable_rules = QS_RULE_BIT(DRLC_RECVSNAPSHOT),
};
