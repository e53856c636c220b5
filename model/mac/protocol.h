#ifndef QS_MODEL_MAC_PROTOCOL_H
#define QS_MODEL_MAC_PROTOCOL_H

#include "model/protocol.h"

extern const qs_protocol qs_mac_protocol;

/* Indexes into its rules. */
enum mac_rule {
    MAC_CREATE,
    MAC_SEND,
    MAC_ADDREF,
    MAC_DELREF,
    MAC_GC,
    MAC_BLOCK,
    MAC_RECVAPP,
    MAC_RECVINC,
    MAC_RECVDEC,
    MAC_RECVCNF,
    MAC_DETECT,
    MAC_COLLECT,
    MAC_RECVBLK,
    MAC_RECVUNB,
    MAC_RECVACK,
    MAC_RULES
};

#endif
