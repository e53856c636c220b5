#include "properties/reducible.h"
#include "model/mac/protocol.h"
#include "model/mac/state.h"
#include "model/model.h"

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
