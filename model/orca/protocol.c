/* ORCA, described to the reference host. */
#include "model/orca/protocol.h"
#include "model/orca/actor.h"
#include "model/orca/program.h"
#include "model/orca/table.h"

static orca_tracing tracing(const qs_host *host)
{
    return qs_variant(host, ORCA_NO_OWNER) ? ORCA_REACH : ORCA_TRACE;
}

static bool gc_from_roots(qs_host *host, orca_actor *a)
{
    qs_set scratch = {0};
    const bool fired = orca_gc(host, a, orca_trace(host, &a->roots, tracing(host), &scratch));
    qs_clear(host, &scratch);
    return fired;
}

QS_ADAPT(orca_spawn, self);
QS_ADAPT(orca_drop, self, args->x);
QS_ADAPT(orca_send, self, args->x, &args->set, tracing(host));
QS_ADAPT(orca_idle, self);
QS_ADAPT(orca_alloc, self);
QS_ADAPT(orca_load, self, args->x);
QS_ADAPT(orca_link, self, args->x, args->y, qs_variant(host, ORCA_RACY_WRITE));
QS_ADAPT(orca_unlink, self, args->x, args->y, qs_variant(host, ORCA_RACY_WRITE));
QS_ADAPT(orca_recvapp, self, message, tracing(host));
QS_ADAPT(orca_recvinc, self, message);
QS_ADAPT(orca_recvdec, self, message);
QS_ADAPT(gc_from_roots, self);
QS_ADAPT(orca_collect, self);

static void retire(qs_host *host, void *actor)
{
    orca_retire(host, actor);
}

static const qs_rule rules[] = {
    ORCA_ACTOR_RULES,
    ORCA_OBJECT_RULES,
    {"RECVAPP", "an idle actor takes addresses, and counts all that they reach", orca_recvapp_step,
     .flags = ORCA_RECEIVES, .message = ORCA_APP},
    {"RECVINC", "adds the amounts to its counts", orca_recvinc_step, .flags = ORCA_RECEIVES,
     .message = ORCA_INC},
    {"RECVDEC", "takes the amounts from its counts", orca_recvdec_step, .flags = ORCA_RECEIVES,
     .message = ORCA_DEC},
    {"GC", "frees its own unreachable objects, and releases other actors' addresses", gc_from_roots_step,
     .flags = QS_HOUSEKEEPING},
    {"COLLECT", "an idle actor with count 0 and an empty queue frees itself", orca_collect_step,
     .flags = QS_HOUSEKEEPING},
    {0},
};

static const qs_message_kind messages[] = {ORCA_MESSAGE_KINDS, {0}};
static const qs_bound_info bounds[] = {ORCA_ACTOR_BOUNDS, ORCA_OBJECT_BOUNDS, {0}};
static const char *const witnesses[] = {ORCA_COUNTING_WITNESSES, ORCA_FREEING_WITNESSES, NULL};

static const qs_variant_info variants[] = {
    ORCA_COUNTING_VARIANTS,
    {"racy-write", "an actor may write to objects that others can reach", true},
    {"no-owner", "tracing an object leaves out its owner", true},
    {0},
};

const qs_protocol qs_orca_protocol = {
    .name = "orca",
    .summary = "ownership and weighted counts for objects that actors share without copying",
    .actor = QS_RECORD(orca_actor, ORCA_ACTOR_FIELDS),
    .message_size = sizeof(orca_message),
    .messages = messages,
    .rules = rules,
    .bounds = bounds,
    .variants = variants,
    .witnesses = witnesses,
    .delivery = QS_ATOMIC,
    .retire = retire,
};
