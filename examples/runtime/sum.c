/* The runtime's tutorial: the first actor gives a worker a list of objects, and prints the worker's answer.
 */
#include <runtime/runtime.h>

enum { START, ADD_UP, TOTAL };

typedef struct cell {
    struct cell *next;
    int64_t value;
} cell;

static void trace_cell(qs_rt_tracer *tracer, const void *object)
{
    qs_rt_trace_object(tracer, ((const cell *)object)->next);
}

static const qs_rt_object_type cell_type = {.name = "cell", .size = sizeof(cell), .trace = trace_cell};

typedef struct worker {
    qs_rt_actor *client;
} worker;

static void work(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    worker *self = state;
    self->client = message->actors[0];
    int64_t total = 0;
    for (const cell *each = message->objects[0]; each; each = each->next)
        total += each->value;
    qs_rt_send_value(context, self->client, TOTAL, total);
}

static void trace_worker(qs_rt_tracer *tracer, const void *state)
{
    qs_rt_trace_actor(tracer, ((const worker *)state)->client);
}

static void finalise_worker(void *state, void *user)
{
    (void)state, (void)user;
    puts("the worker was collected");
}

static const qs_rt_actor_type worker_type = {.name = "worker",
                                             .size = sizeof(worker),
                                             .behaviour = work,
                                             .trace = trace_worker,
                                             .finalise = finalise_worker};

static void begin(qs_rt_context *context, void *state, const qs_rt_message *message)
{
    (void)state;
    if (message->id == TOTAL) {
        printf("the total is %lld\n", (long long)message->value);
        return;
    }
    cell *list = NULL;
    for (int64_t value = 1; value <= message->value; value++) {
        cell *head = qs_rt_alloc(context, &cell_type, 0);
        *head = (cell){list, value};
        list = head;
    }
    qs_rt_send(context, qs_rt_spawn(context, &worker_type, NULL),
               &(qs_rt_message){.id = ADD_UP, QS_RT_ACTORS(qs_rt_self(context)), QS_RT_OBJECTS(list)});
}

int main(void)
{
    const qs_rt_actor_type first = {.name = "first", .behaviour = begin};
    qs_rt_statistics statistics;
    qs_error error;
    if (!qs_rt_run(NULL, &first, &(qs_rt_message){.id = START, .value = 100}, &statistics, &error)) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    printf("%llu objects were freed\n", (unsigned long long)statistics.objects_freed);
    return 0;
}
