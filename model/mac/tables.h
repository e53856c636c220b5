/* Keeping PT and PC, as every detector of MAC's kind does. */
#ifndef QS_MODEL_MAC_TABLES_H
#define QS_MODEL_MAC_TABLES_H

#include "model/mac/state.h"

static inline bool mac_all_perceived(const mac_detector *k, const qs_set *actors)
{
    QS_MEMBERS(a, actors)
        if (!QS_GET(const mac_perception, &k->perceived, a))
            return false;
    return true;
}

/* The same, for a set that may be large. */
static inline bool mac_perceives_all(qs_host *host, const mac_detector *k, const qs_set *actors)
{
    QS_MEMBERS(a, actors) {
        qs_give_way(host);
        if (!QS_GET(const mac_perception, &k->perceived, a))
            return false;
    }
    return true;
}

static inline bool mac_any_pending(const mac_detector *k, const qs_set *actors)
{
    QS_EACH(const mac_cycle, cycle, &k->cycles)
        QS_MEMBERS(a, actors)
            if (qs_has(&cycle->members, a))
                return true;
    return false;
}

static inline void mac_forget_actor(qs_host *host, mac_detector *k, qs_ref a)
{
    mac_perception *entry = QS_GET(mac_perception, &k->perceived, a);
    if (!entry)
        return;
    qs_clear(host, &entry->external);
    QS_ERASE(host, mac_perception, &k->perceived, a);
}

static inline void mac_forget_cycle(qs_host *host, mac_detector *k, qs_ref token)
{
    mac_cycle *cycle = QS_GET(mac_cycle, &k->cycles, token);
    if (!cycle)
        return;
    qs_clear(host, &cycle->members);
    qs_clear(host, &cycle->confirmed);
    qs_clear(host, &cycle->misperceived);
    QS_ERASE(host, mac_cycle, &k->cycles, token);
}

static inline void mac_perceive(qs_host *host, mac_detector *k, qs_ref a, qs_int count, qs_map *external)
{
    mac_perception *entry = QS_PUT(host, mac_perception, &k->perceived, a);
    qs_clear(host, &entry->external);
    entry->count = count;
    entry->external = qs_move(external);
}

static inline qs_ref mac_open_cycle(qs_host *host, mac_detector *k, const qs_set *actors, bool is_confirmed)
{
    const qs_ref token = qs_mint(host, &k->next_token);
    mac_cycle *cycle = QS_PUT(host, mac_cycle, &k->cycles, token);
    cycle->members = QS_COPY(host, qs_ref, actors);
    if (is_confirmed)
        cycle->confirmed = QS_COPY(host, qs_ref, actors);
    return token;
}

/* False if the actor was in none. */
static inline bool mac_cancel_cycles(qs_host *host, mac_detector *k, qs_ref a)
{
    qs_stack cancelled = {0};
    QS_EACH(const mac_cycle, cycle, &k->cycles)
        if (qs_has(&cycle->members, a))
            qs_push(host, &cancelled, cycle->token);
    const bool was_in_one = cancelled.count > 0;
    for (qs_ref token; (token = qs_pop(&cancelled)) != QS_NONE;)
        mac_forget_cycle(host, k, token);
    qs_stack_clear(host, &cancelled);
    return was_in_one;
}

/* False if the cycle is gone. */
static inline bool mac_confirm(qs_host *host, mac_detector *k, qs_ref a, qs_ref token)
{
    mac_cycle *cycle = QS_GET(mac_cycle, &k->cycles, token);
    if (cycle)
        qs_add(host, &cycle->confirmed, a);
    return cycle != NULL;
}

#endif
