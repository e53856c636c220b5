/* What a thread has worked out about one part of a state, given the commons: its moves and how it looks. */
#ifndef QS_EXPLORER_DOSSIER_H
#define QS_EXPLORER_DOSSIER_H

#include "explorer/judge.h"

typedef struct qs_part_move {
    /* For its own part, the number after the move. For each other, a record of the edits to it, or 0. */
    uint32_t result[QS_PARTS];
    uint32_t witnesses, unshared;
    uint32_t rule : 7, is_housekeeping : 1;
    uint32_t taken : 1, pushed : 23; /* messages from, and to, the long queue */
} qs_part_move;

typedef struct qs_dossier {
    qs_sights sights;
    qs_id commons;
    uint32_t claims;
    uint32_t queued; /* how many of the long queue's messages the part holds */
    uint32_t move_count;
    qs_part_move moves[];
} qs_dossier;

typedef struct qs_dossier_entry {
    uint32_t label; /* from the part and its number */
    uint32_t offset;
} qs_dossier_entry;

/* Dossiers are written one after another. When the room is used up, all are forgotten. */
typedef struct qs_dossiers {
    qs_dossier_entry *entries;
    unsigned char *room;
    size_t used, room_bytes;
    uint32_t mask;
} qs_dossiers;

/* Call it between states. Dossiers last until the next call. */
void qs_dossiers_make_room(qs_worker *worker);
void qs_dossiers_free(qs_worker *worker);

const qs_dossier *qs_make_dossier(qs_worker *worker, unsigned part, uint32_t number, qs_id commons);

static inline uint32_t qs_dossier_label(unsigned part, uint32_t number)
{
    return number * QS_PARTS + part;
}

/* Parts found one after another have neighbouring entries. The first part holds the commons. */
static inline qs_dossier_entry *qs_dossier_entry_for(const qs_dossiers *dossiers, unsigned part,
                                                     uint32_t number, qs_id commons)
{
    const uint32_t origin = part ? (commons + part) * 0x9e3779b1U >> 8 : 0;
    return &dossiers->entries[(origin + number) & dossiers->mask];
}

static inline const qs_dossier *qs_dossier_of(qs_worker *worker, unsigned part, uint32_t number,
                                              qs_id commons)
{
    const qs_dossier_entry *entry = qs_dossier_entry_for(worker->dossiers, part, number, commons);
    const qs_dossier *found = (const void *)(worker->dossiers->room + entry->offset);
    if (entry->label == qs_dossier_label(part, number) && (part == 0 || found->commons == commons))
        return found;
    return qs_make_dossier(worker, part, number, commons);
}

#endif
