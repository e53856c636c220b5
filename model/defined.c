#include "model/defined.h"
#include "model/world.h"

#include <string.h>

const qs_record qs_plain_actor_shape = {0}, qs_plain_node_shape = {0};

void qs_leave_unstarted(qs_host *host, void *first_actor)
{
    (void)host, (void)first_actor;
    /* This keeps a linker from merging the function with another empty one. */
    __asm__ volatile("");
}

int qs_declaration_index(const qs_defined *defined, const qs_declaration *declaration)
{
    const qs_declaration *const *list = defined->declared[declaration->kind];
    for (int at = 0; list[at]; at++)
        if (list[at] == declaration)
            return at;
    for (int at = 0; list[at]; at++)
        if (strcmp(list[at]->name, declaration->name) == 0)
            return at;
    return -1;
}

size_t qs_service_count(const qs_protocol *protocol)
{
    return qs_defined_of(protocol) ? qs_defined_of(protocol)->service_count : protocol->service_name != NULL;
}

const char *qs_service_name(const qs_protocol *protocol, size_t number)
{
    return number >= qs_service_count(protocol) ? NULL
           : number                             ? qs_defined_of(protocol)->service_names[number]
                                                : protocol->service_name;
}

const qs_record *qs_further_record(const qs_protocol *protocol, qs_ref process)
{
    const qs_defined *defined = qs_defined_of(protocol);
    return qs_is_node(process) ? defined->definition.node.shape
                               : defined->services[qs_service_number(process)].shape;
}

size_t qs_nodes_in(const qs_model *model)
{
    const qs_defined *defined = qs_defined_of(model->protocol);
    return defined && defined->nodes_bound ? (size_t)model->bounds[defined->nodes_bound] : 0;
}

uint32_t qs_sought_witnesses(const qs_model *model)
{
    const qs_defined *defined = qs_defined_of(model->protocol);
    uint32_t sought = 0;
    for (uint32_t left = defined && !model->goal ? defined->state_witnesses : 0; left; left &= left - 1)
        if (!model->properties_named || defined->property_sources[__builtin_ctz(left)]->is_required)
            sought |= left & -left;
    return sought;
}

uint32_t qs_witnesses_among(const qs_model *model, uint32_t properties)
{
    const qs_defined *defined = qs_defined_of(model->protocol);
    uint32_t witnesses = 0;
    for (uint32_t left = defined ? properties & defined->state_witnesses : 0; left; left &= left - 1)
        witnesses |= QS_BIT(defined->witness_of[__builtin_ctz(left)]);
    return witnesses;
}

uint32_t qs_goal_predicate(const qs_model *model)
{
    const qs_defined *defined = qs_defined_of(model->protocol);
    for (uint32_t left = defined && model->goal ? defined->state_witnesses : 0; left; left &= left - 1)
        if (defined->witness_of[__builtin_ctz(left)] == model->goal - 1)
            return left & -left;
    return 0;
}

const char *qs_witness_summary(const qs_model *model, int witness)
{
    const qs_defined *defined = qs_defined_of(model->protocol);
    return defined ? defined->declared[QS_A_WITNESS][witness]->summary : "";
}
