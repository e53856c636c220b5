/* `counter` and `mailbox`: senders flood one receiver. */
#include "runtime/workloads/workload.h"

enum { FLOOD = QS_FIRST_ID, ADD, GET };

static void sum_up(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    qs_linked *sink = state;
    if (message->id == ADD)
        sink->value += message->value;
    else if (--sink->due == 0)
        qs_rt_send_value(context, message->actors[0], QS_RESULT, sink->value);
}

static void flood(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    (void)state;
    qs_rt_actor *sink = message->actors[0];
    for (int64_t left = message->value; left > 0; left--)
        qs_rt_send_value(context, sink, ADD, 1);
    qs_rt_send(context, sink, &(qs_rt_message){GET, QS_RT_ACTORS(message->actors[1])});
}

static const qs_rt_actor_type sink_type = QS_LINKED_TYPE("sink", sum_up),
                              sender_type = QS_LINKED_TYPE("sender", flood);

static void start(qs_rt_context *context, int64_t senders, int64_t messages_each)
{
    qs_job_sheet *sheet = qs_rt_user(context);
    const int64_t size = qs_scaled(sheet, messages_each);
    sheet->expected = senders * size;
    sheet->replies_due = 1;
    qs_rt_actor *sink = qs_rt_spawn(context, &sink_type, &(qs_linked){.due = senders});
    for (int64_t at = 0; at < senders; at++)
        qs_rt_send(context, qs_rt_spawn(context, &sender_type, NULL),
                   &(qs_rt_message){FLOOD, size, QS_RT_ACTORS(sink, qs_rt_self(context))});
}

static void counter(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    (void)state;
    if (!qs_take_result(context, message))
        start(context, 1, 3000000);
}

static void mailbox(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    (void)state;
    if (!qs_take_result(context, message))
        start(context, 20, 1000000);
}

const qs_workload qs_counter_workload = {
    "counter", "one actor sends another 3,000,000 messages", {"main", 0, counter}};
const qs_workload qs_mailbox_workload = {
    "mailbox", "20 actors send one actor 1,000,000 messages each", {"main", 0, mailbox}};
