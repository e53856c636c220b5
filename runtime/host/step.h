/* Firing a rule, and posting what it sends. A collector includes this once it has defined:
 *   rule_message, whose kind 0 is the application's; is_bare; clear_message;
 *   payload_of, the member of such a message that lists its references, or NULL;
 *   fire, which runs a rule by its number on the current actor. */
#ifndef QS_RUNTIME_STEP_H
#define QS_RUNTIME_STEP_H

#include "runtime/host/attempt.h"
#include "runtime/host/host.h"
#include "runtime/host/record.h"
#include "runtime/host/steps.h"
#include "runtime/scheduling/packs.h"

enum {
    STAMP_BYTES = QS_RT_CHECKED ? sizeof(qs_rt_stamp) : 0,
    BURST_AFTER = QS_RT_CHECKED ? 1 : 4, /* messages in a row */
    PACK_WORDS = (QS_RT_PACK_BYTES - sizeof(qs_rt_node) - STAMP_BYTES) / sizeof(int64_t),
};

QS_RT_INLINE void *body_of(const qs_rt_node *node)
{
    return (unsigned char *)(node + 1) + STAMP_BYTES;
}

QS_RT_INLINE rule_message *message_of(const qs_rt_node *node)
{
    return !QS_RT_CHECKED && node->tag == QS_RT_SIGNAL
               ? (void *)((unsigned char *)node + offsetof(qs_rt_node, value))
               : body_of(node);
}

QS_RT_INLINE void **references_of(const qs_rt_node *node)
{
    return (void **)((rule_message *)body_of(node) + (node->tag == QS_RT_APP));
}

/* The message being sent has been counted in `sends` already. */
QS_RT_INLINE qs_rt_node *new_node(qs_host *host, qs_rt_tag tag, size_t body_bytes)
{
    const size_t bytes = qs_rt_whole_lines(sizeof(qs_rt_node) + STAMP_BYTES + body_bytes);
    qs_rt_node *node = qs_rt_take(host, bytes);
    *node = (qs_rt_node){.bytes = (uint32_t)bytes, .tag = (uint8_t)tag};
    if (QS_RT_CHECKED)
        *(qs_rt_stamp *)(node + 1) =
            (qs_rt_stamp){qs_rt_process_ref(host), qs_rt_notes_of(host->self)->sends - 1};
    return node;
}

QS_RT_INLINE void post(qs_host *host, qs_rt_actor *to, qs_rt_node *node, size_t load)
{
    if (QS_RT_CHECKED)
        qs_rt_deliver_checked(host, to, node, load);
    else
        qs_rt_deliver(host, to, node, load);
}

/* References and then data, as in a node or after a qs_rt_packed. */
QS_RT_INLINE void write_tail(void **tail, const qs_rt_message *out)
{
    for (size_t at = 0; at < out->actor_count; at++)
        *(qs_rt_actor **)tail++ = out->actors[at];
    for (size_t at = 0; at < out->object_count; at++)
        *tail++ = out->objects[at];
    if (out->size == sizeof(int64_t))
        memcpy(tail, out->data, sizeof(int64_t));
    else if (out->size)
        memcpy(tail, out->data, out->size);
}

QS_RT_INLINE size_t tail_words(size_t references, size_t size)
{
    return references + (size + sizeof(int64_t) - 1) / sizeof(int64_t);
}

/* False if the message must travel alone. */
QS_RT_INLINE bool add_to_burst(qs_host *host, qs_rt_actor *to, const qs_rt_message *out, size_t words,
                               size_t load)
{
    if (to != host->burst_to) {
        qs_rt_end_burst(host);
        host->burst_to = to;
        host->burst_id = out->id;
        host->is_burst_varied = false;
        host->streak = 0;
    }
    const bool is_varied = host->is_burst_varied || words || out->id != host->burst_id;
    words += is_varied ? sizeof(qs_rt_packed) / sizeof(int64_t) : 1;
    if (host->burst &&
        QS_RT_UNLIKELY(is_varied != host->is_burst_varied || qs_rt_burst_size(host) + words > PACK_WORDS))
        qs_rt_deliver_burst(host);
    host->is_burst_varied = is_varied;
    if (!host->burst) {
        if (host->streak++ < BURST_AFTER && !qs_rt_chance(host, 2))
            return false;
        qs_rt_node *pack =
            new_node(host, is_varied ? QS_RT_VARIED : QS_RT_BURST, PACK_WORDS * sizeof(int64_t));
        pack->id = out->id;
        qs_rt_open_burst(host, pack);
    }
    const uint32_t size = qs_rt_burst_size(host);
    int64_t *place = (int64_t *)body_of(host->burst) + size;
    if (is_varied) {
        qs_rt_packed *packed = (qs_rt_packed *)place;
        *packed = (qs_rt_packed){out->id, (uint8_t)out->actor_count, (uint8_t)out->object_count,
                                 (uint16_t)out->size, out->value};
        write_tail((void **)(packed + 1), out);
    } else {
        *place = out->value;
    }
    host->burst_load += load - !out->object_count;
    qs_rt_extend_burst(host, size + (uint32_t)words);
    return true;
}

/* The receiver can make the list of references again from the node, which then mostly fits in one cache line.
 */
QS_RT_INLINE bool leaves_out(qs_host *host, rule_message *message)
{
    if (!QS_RT_IS_WHOLE && QS_RT_UNLIKELY(host->keeps_messages))
        return memcmp(message, &(const rule_message){0}, sizeof *message) == 0;
    if (QS_RT_CHECKED || !payload_of(message))
        return is_bare(message);
    qs_clear(host, payload_of(message));
    return true;
}

QS_RT_INLINE void post_app(qs_host *host, qs_rt_actor *to, rule_message *message)
{
    enum { LONGEST_PACKED_TAIL = 8, HEAVIEST_PACKED = 16 };
    const qs_rt_message *out = host->outgoing;
    const size_t references = out->actor_count + out->object_count, words = tail_words(references, out->size);
    const size_t object_bytes =
        out->object_count && !is_bare(message) ? host->traced.own_bytes + host->traced.foreign_bytes : 0;
    /* What a frozen root or a new actor stands for is not known, and was most likely allocated just now. */
    const size_t fresh_bytes = references ? host->unsent_bytes : 0;
    host->unsent_bytes -= fresh_bytes;
    const size_t load = qs_rt_load_of(out->size + (object_bytes > fresh_bytes ? object_bytes : fresh_bytes));
    const bool bare = leaves_out(host, message);
    /* A stamp numbers a pack's messages by their places, and a stopped world is not searched inside packs. */
    const size_t most_words = QS_RT_CHECKED || (references && !payload_of(message)) ? 0 : LONGEST_PACKED_TAIL;
    if (!bare || words > most_words || load > HEAVIEST_PACKED)
        qs_rt_end_burst(host);
    else if (add_to_burst(host, to, out, words, load))
        return;
    qs_rt_node *node = new_node(host, bare ? QS_RT_BARE_APP : QS_RT_APP,
                                (bare ? 0 : sizeof *message) + words * sizeof(int64_t));
    node->id = out->id;
    node->value = out->value;
    node->size = (uint32_t)out->size;
    node->actor_count = (uint8_t)out->actor_count;
    node->object_count = (uint8_t)out->object_count;
    if (!bare)
        *(rule_message *)body_of(node) = *message;
    write_tail(references_of(node), out);
    post(host, to, node, load);
}

static void post_signal(qs_host *host, qs_rt_actor *to, const rule_message *message)
{
    qs_rt_end_burst(host);
    const size_t overlap = QS_RT_CHECKED ? 0 : sizeof(qs_rt_node) - offsetof(qs_rt_node, value);
    qs_rt_node *node =
        new_node(host, QS_RT_SIGNAL, sizeof *message > overlap ? sizeof *message - overlap : 0);
    memcpy(message_of(node), message, sizeof *message);
    post(host, to, node, 1);
    qs_rt_give_way(host);
}

QS_RT_INLINE void qs_send(qs_host *host, qs_ref to, const void *message)
{
    const qs_int kind = ((const rule_message *)message)->kind;
    host->tally.messages[kind]++;
    if (QS_RT_CHECKED)
        qs_rt_record_send(host, to, message);
    if (kind != 0) {
        post_signal(host, to == QS_SERVICE ? host->runtime->service : qs_rt_address(to), message);
        return;
    }
    rule_message app = *(const rule_message *)message;
    post_app(host, qs_rt_address(to), &app);
}

/* The set of a message's references. It borrows `members`, which has room for all of them. */
QS_RT_INLINE qs_set references_in(const qs_rt_message *message, qs_ref *members)
{
    qs_set set = qs_rt_borrowed_set(members, 0);
    for (size_t at = 0; at < message->actor_count; at++)
        if (message->actors[at] && !qs_has(&set, qs_rt_actor_ref(message->actors[at])))
            members[set.count++] = qs_rt_actor_ref(message->actors[at]);
    for (size_t at = 0; at < message->object_count; at++)
        if (message->objects[at] && !qs_has(&set, qs_rt_object_ref(message->objects[at])))
            members[set.count++] = qs_rt_object_ref(message->objects[at]);
    return set;
}

#if QS_RT_CHECKED
static
#else
QS_RT_INLINE
#endif
    bool
    step(qs_host *host, int rule, qs_rt_args args, rule_message *message)
{
    if (QS_RT_CHECKED) {
        host->event.saw_empty_queue = false;
        host->event.created.count = host->event.freed.count = 0;
    }
    const bool is_changed = !QS_RT_IS_WHOLE && QS_RT_UNLIKELY(host->own_rules >> rule & 1);
    const bool fired =
        is_changed ? qs_rt_fire_own(host, rule, args, message) : fire(host, rule, args, message);
    if (QS_RT_CHECKED && fired)
        qs_rt_record_step(host, rule, args, message != NULL);
    if ((is_changed || QS_RT_IS_WHOLE) && host->doomed.count && !host->runtime->is_driven)
        qs_rt_bury_for_user(host);
    return fired;
}

/* For a step whose guard the program, or the scheduler, has made true. */
QS_RT_INLINE void must_step(qs_host *host, int rule, qs_rt_args args, rule_message *message)
{
    if (!step(host, rule, args, message) && (QS_RT_CHECKED || host->runtime->own))
        qs_rt_fail_step(host, rule);
}

/* For a step that may collect actors. */
QS_RT_INLINE bool collecting_step(qs_host *host, int rule, qs_rt_args args)
{
    const bool fired = step(host, rule, args, NULL);
    if (fired)
        qs_rt_bury_doomed(host);
    return fired;
}

static const qs_rt_args NO_ARGS = {0};

#endif
