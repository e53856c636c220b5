#include "model/shared.h"
#include "model/calls.h"
#include "model/defined.h"
#include "model/transaction.h"
#include "model/value.h"
#include "model/wellformed.h"

static const qs_record placement_entry = QS_RECORD(qs_placement, QS_FIELD(qs_placement, node, QS_REF));
static const qs_field cluster_fields[] = {
    QS_FIELD(qs_cluster, placement, QS_MAP, QS_OF_ACTORS, &placement_entry),
    QS_FIELD(qs_cluster, halted_nodes, QS_SET, QS_RARE),
    QS_FIELD(qs_cluster, cut_off_nodes, QS_SET, QS_RARE),
    {0}};

void qs_describe_shared_state(qs_defined *made)
{
    const qs_record *own =
        made->definition.shared.name ? made->definition.shared.shape : &qs_plain_node_shape;
    qs_field *next = made->shared_fields;
    QS_EACH_FIELD(field, own)
        *next++ = *field;
    for (const qs_field *field = cluster_fields; made->definition.nodes && field->name; field++) {
        *next = *field;
        next++->offset += own->size;
    }
    made->shared_shape =
        (qs_record){own->size + (made->definition.nodes ? sizeof(qs_cluster) : 0), made->shared_fields};
}

void *qs_shared_state(qs_host *host)
{
    const qs_defined *defined = qs_defined_of(host->model->protocol);
    qs_transaction *run = host->transaction;
    if (!run && host->world && host->self == QS_NONE)
        return (void *)qs_state_of(host->world, defined->shared);
    if (!run || !run->end)
        qs_blame(host, "uses the shared state or the nodes outside a rule, `start` or a property");
    run->lacks_shared = !run->premises->shared;
    if (run->lacks_shared)
        qs_end_transaction(host, "the shared state is not at hand");
    const qs_record roomy = {defined->shared_shape.size + QS_STATE_MARGIN, defined->shared_fields};
    if (!run->shared)
        run->shared = qs_record_clone(host, &roomy, run->premises->shared);
    return run->shared;
}
