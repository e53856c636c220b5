/* `ring` and `mixed`: tokens go round rings of actors, and in `mixed` a worker for each ring factorises too.
 */
#include "runtime/workloads/workload.h"

enum { LINK = QS_FIRST_ID, TOKEN, FACTORISE };
enum { RINGS = 20, RING_LENGTH = 50, LAPS = 50000, FACTORISATIONS = 5 };
/* The primes of the MAC paper's benchmark suite. */
static const int64_t SMALLER_PRIME = 86028157, LARGER_PRIME = 329545133;

static void pass_on(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    qs_linked *self = state;
    if (message->id == LINK) {
        *self = (qs_linked){.left = message->actors[0], .up = message->actors[1], .value = message->value};
        return;
    }
    const int64_t sum = *(const int64_t *)message->data + self->value;
    if (message->value == 1)
        qs_rt_send_value(context, self->up, QS_RESULT, sum);
    else
        qs_rt_send(context, self->left, &(qs_rt_message){TOKEN, message->value - 1, QS_RT_DATA(sum)});
}

static int64_t least_factor(int64_t odd)
{
    for (int64_t factor = 3; factor * factor <= odd; factor += 2)
        if (odd % factor == 0)
            return factor;
    return odd;
}

static void factorise(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    (void)state;
    qs_rt_send_value(context, message->actors[0], QS_RESULT, least_factor(message->value));
}

static const qs_rt_actor_type link_type = QS_LINKED_TYPE("link", pass_on),
                              worker_type = QS_LINKED_TYPE("worker", factorise);

static void start_ring(qs_rt_context *context, qs_job_sheet *sheet)
{
    const int64_t hops = qs_scaled(sheet, LAPS) * RING_LENGTH, sum = 0;
    sheet->expected += hops * (RING_LENGTH + 1) / 2;
    sheet->replies_due++;
    qs_rt_actor *links[RING_LENGTH];
    for (int at = 0; at < RING_LENGTH; at++)
        links[at] = qs_rt_spawn(context, &link_type, NULL);
    for (int at = 0; at < RING_LENGTH; at++)
        qs_rt_send(
            context, links[at],
            &(qs_rt_message){LINK, at + 1, QS_RT_ACTORS(links[(at + 1) % RING_LENGTH], qs_rt_self(context))});
    qs_rt_send(context, links[0], &(qs_rt_message){TOKEN, hops, QS_RT_DATA(sum)});
}

static void start_worker(qs_rt_context *context, qs_job_sheet *sheet)
{
    int64_t prime = SMALLER_PRIME / sheet->divide | 1;
    while (least_factor(prime) != prime)
        prime += 2;
    qs_rt_actor *worker = qs_rt_spawn(context, &worker_type, NULL);
    for (int64_t at = 0; at < FACTORISATIONS * sheet->times; at++) {
        sheet->expected += prime;
        sheet->replies_due++;
        qs_rt_send(context, worker,
                   &(qs_rt_message){FACTORISE, prime * LARGER_PRIME, QS_RT_ACTORS(qs_rt_self(context))});
    }
}

static void ring(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    (void)state;
    for (int left = qs_take_result(context, message) ? 0 : RINGS; left > 0; left--)
        start_ring(context, qs_rt_user(context));
}

static void mixed(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    ring(context, state, message);
    for (int left = message->id == QS_START ? RINGS : 0; left > 0; left--)
        start_worker(context, qs_rt_user(context));
}

const qs_workload qs_ring_workload = {
    "ring", "a token makes 2,500,000 hops round each of 20 rings of 50 actors", {"main", 0, ring}};
const qs_workload qs_mixed_workload = {
    "mixed", "ring, and 100 factorisations of a 17-digit number", {"main", 0, mixed}};
