/* `tree`: parents and children hold each other, so the whole tree is one cycle. */
#include "runtime/workloads/workload.h"

enum { GROW = QS_FIRST_ID, DEPTH = 18 };

static void branch(qs_rt_context *context, void *state, const qs_rt_message *message);
static const qs_rt_actor_type branch_type = QS_LINKED_TYPE("branch", branch);

static qs_rt_actor *grow(qs_rt_context *context, int64_t depth)
{
    qs_rt_actor *child = qs_rt_spawn(context, &branch_type, NULL);
    qs_rt_send(context, child, &(qs_rt_message){GROW, depth, QS_RT_ACTORS(qs_rt_self(context))});
    return child;
}

static void branch(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    qs_linked *self = state;
    if (message->id == QS_RESULT) {
        self->value += message->value;
        self->due--;
    } else {
        *self = (qs_linked){.up = message->actors[0], .value = 1, .due = message->value ? 2 : 0};
        self->left = self->due ? grow(context, message->value - 1) : NULL;
        self->right = self->due ? grow(context, message->value - 1) : NULL;
    }
    if (!self->due)
        qs_rt_send_value(context, self->up, QS_RESULT, self->value);
}

static void tree(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    (void)state;
    if (qs_take_result(context, message))
        return;
    qs_job_sheet *sheet = qs_rt_user(context);
    const int depth = qs_scaled_exponent(sheet, DEPTH);
    sheet->expected = ((int64_t)2 << depth) - 1;
    sheet->replies_due = 1;
    grow(context, depth);
}

const qs_workload qs_tree_workload = {
    "tree", "a binary tree of 524,287 actors counts itself", {"main", 0, tree}};
