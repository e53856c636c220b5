/* `churn`: pairs of actors come to hold each other, answer once, and are garbage. */
#include "runtime/workloads/workload.h"

enum { MEET = QS_FIRST_ID, PING, PONG };
enum { PAIRS = 1000000, PAIRS_IN_FLIGHT = 64 };

static void partner(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    qs_linked *self = state;
    if (message->id == MEET) {
        *self = (qs_linked){.left = message->actors[0], .up = message->actors[1]};
        qs_rt_send(context, self->left, &(qs_rt_message){PING, QS_RT_ACTORS(qs_rt_self(context))});
    } else if (message->id == PING) {
        self->left = message->actors[0];
        qs_rt_send_value(context, self->left, PONG, 1);
    } else {
        qs_rt_send_value(context, self->up, QS_RESULT, message->value);
        self->up = NULL;
    }
}

static const qs_rt_actor_type partner_type = QS_LINKED_TYPE("partner", partner);

static void churn(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    (void)state;
    qs_job_sheet *sheet = qs_rt_user(context);
    if (!qs_take_result(context, message))
        sheet->expected = sheet->replies_due = sheet->size = qs_scaled(sheet, PAIRS);
    for (; sheet->launched < sheet->size && sheet->launched - sheet->result < PAIRS_IN_FLIGHT;
         sheet->launched++) {
        qs_rt_actor *one = qs_rt_spawn(context, &partner_type, NULL),
                    *other = qs_rt_spawn(context, &partner_type, NULL);
        qs_rt_send(context, one, &(qs_rt_message){MEET, QS_RT_ACTORS(other, qs_rt_self(context))});
    }
}

const qs_workload qs_churn_workload = {
    "churn", "1,000,000 short-lived cycles of two actors", {"main", 0, churn}};
