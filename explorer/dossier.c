#include "explorer/dossier.h"
#include "explorer/moves.h"

#include <string.h>

void qs_dossiers_free(qs_worker *worker)
{
    qs_dossiers *dossiers = worker->dossiers;
    if (!dossiers)
        return;
    qs_budget *budget = &worker->space->budget;
    qs_budget_free(budget, dossiers->entries, worker->cache_bytes);
    qs_budget_free(budget, dossiers->room, dossiers->room_bytes);
    qs_budget_free(budget, dossiers, sizeof *dossiers);
    worker->dossiers = NULL;
}

void qs_dossiers_make_room(qs_worker *worker)
{
    if (worker->dossiers) {
        memset(worker->dossiers->entries, 0, worker->cache_bytes);
        worker->dossiers->used = 0;
        return;
    }
    qs_budget *budget = &worker->space->budget;
    qs_dossiers *dossiers = worker->dossiers = qs_budget_allocate(budget, sizeof *dossiers);
    if (!dossiers)
        qs_worker_exhausted(worker);
    dossiers->room_bytes = 4 * worker->cache_bytes;
    dossiers->mask = (uint32_t)(worker->cache_bytes / sizeof(qs_dossier_entry) - 1);
    dossiers->entries = qs_budget_allocate(budget, worker->cache_bytes);
    dossiers->room = qs_budget_allocate(budget, dossiers->room_bytes);
    if (dossiers->entries && dossiers->room)
        return;
    qs_dossiers_free(worker);
    qs_worker_exhausted(worker);
}

/* Copies the edits that fall in the part. What is sent to the long queue goes to its later half. */
static size_t select_edits(const qs_space *space, const qs_effect *effect, unsigned part, qs_edit *selected)
{
    size_t count = 0;
    for (size_t at = 0; at < effect->edit_count; at++) {
        qs_edit edit = effect->edits[at];
        if (space->long_queue && edit.slot == space->long_queue)
            edit.slot = space->slots & 0xffU;
        if (edit.slot >= space->spans[part].first && edit.slot < space->spans[part].end)
            selected[count++] = edit;
    }
    return count;
}

static qs_part_move divide_move(qs_worker *worker, const qs_vector *vector, unsigned own,
                                const qs_vector_move *move)
{
    const qs_space *space = worker->space;
    const qs_effect *effect = move->effect;
    qs_part_move divided = {.witnesses = effect->witnesses,
                            .unshared = effect->unshared,
                            .rule = effect->rule & 0x7fU,
                            .is_housekeeping = space->is_housekeeping[effect->rule],
                            .taken = move->source && move->source == space->long_queue};
    uint32_t room[QS_SHORT_QUEUE], *words = qs_queue_room(worker, room, QS_EDIT_WORDS * effect->edit_count);
    for (unsigned part = 0; part < QS_PARTS; part++) {
        const size_t count = select_edits(space, effect, part, (qs_edit *)words);
        if (part == QS_PARTS - 1 && space->long_queue)
            divided.pushed = count & 0x7fffffU;
        if (part != own) {
            divided.result[part] = count ? qs_intern(worker, QS_WORDS, words, QS_EDIT_WORDS * count) : 0;
            continue;
        }
        qs_vector next = *vector;
        qs_take_message(worker, &next, move);
        qs_apply_edits(worker, &next, (const qs_edit *)words, count);
        divided.result[part] = qs_pack_part(worker, part, &next);
    }
    return divided;
}

static void fill(qs_worker *worker, qs_dossier *dossier, unsigned part, uint32_t number,
                 const qs_vector *vector)
{
    const qs_space *space = worker->space;
    const qs_span span = space->spans[part];
    const qs_id queue =
        space->long_queue && part ? vector->at[part == 1 ? space->long_queue : space->slots] : 0;
    *dossier = (qs_dossier){.sights = qs_sights_of(worker, part, number, vector->at[QS_COMMONS_SLOT]),
                            .commons = vector->at[QS_COMMONS_SLOT],
                            .claims = qs_claims_against(worker, vector, QS_MAX_PROCESSES, span),
                            .queued = (uint32_t)qs_length(worker->interner, queue)};
    const qs_vector_move *moves = worker->moves.items;
    for (size_t at = 0; at < worker->moves.count; at++) {
        const uint32_t unshared = moves[at].effect->unshared;
        if (!unshared || !(unshared & qs_claims_against(worker, vector, moves[at].process, span)))
            dossier->moves[dossier->move_count++] = divide_move(worker, vector, part, &moves[at]);
    }
}

const qs_dossier *qs_make_dossier(qs_worker *worker, unsigned part, uint32_t number, qs_id commons)
{
    const qs_space *space = worker->space;
    qs_vector vector = {{[QS_COMMONS_SLOT] = commons}};
    qs_unpack_part(worker, part, number, &vector);
    worker->moves.count = 0;
    for (unsigned process = 0; process < space->processes; process++)
        qs_list_moves(worker, &vector, process); /* those of other parts look uncreated */

    /* One that does not fit goes in the pool, which lasts while this state is expanded. */
    qs_dossiers *dossiers = worker->dossiers;
    const size_t bytes = sizeof(qs_dossier) + worker->moves.count * sizeof(qs_part_move);
    const bool fits = bytes <= dossiers->room_bytes - dossiers->used;
    qs_dossier *made = fits ? (void *)(dossiers->room + dossiers->used) : qs_pool_take(&worker->pool, bytes);
    fill(worker, made, part, number, &vector);
    if (fits) {
        *qs_dossier_entry_for(dossiers, part, number, commons) =
            (qs_dossier_entry){qs_dossier_label(part, number), (uint32_t)dossiers->used};
        dossiers->used += sizeof(qs_dossier) + made->move_count * sizeof(qs_part_move);
    }
    return made;
}
