/* After Savina's concurrent dictionary: one actor keeps a search tree, which 20 workers read and change. Each
 * worker has keys of its own, so it knows what every answer must be. The size counts each worker's
 * requests. */
#include "bench/suite/random.h"
#include "bench/suite/suite.h"

enum { BEGIN = 1, LOOK_UP, INSERT, REMOVE, WAS_PRESENT, TOTAL };
enum { WORKERS = 20, KEYS_EACH = 4096, WRITE_PERCENT = 20 };

typedef struct dictionary {
    node *root;
} dictionary;

static void trace_dictionary(actor_tracer *tracer, const void *state)
{
    trace_node(tracer, ((const dictionary *)state)->root);
}

/* Returns the link that holds the key, or would. The keys come at random, so the tree needs no balancing. */
static node **find(node **link, int64_t key)
{
    while (*link && (*link)->value != key)
        link = key < (*link)->value ? &(*link)->left : &(*link)->right;
    return link;
}

static void remove_node(node **link)
{
    node *removed = *link;
    if (!removed->right) {
        *link = removed->left;
        return;
    }
    node **successor = &removed->right;
    while ((*successor)->left)
        successor = &(*successor)->left;
    removed->value = (*successor)->value;
    *successor = (*successor)->right;
}

static void run_dictionary(actor_context *context, void *state, const actor_message *message)
{
    dictionary *self = state;
    node **link = find(&self->root, message->value);
    const bool present = *link != NULL;
    if (message->id == INSERT && !present) {
        *link = new_node(context);
        (*link)->value = message->value;
    } else if (message->id == REMOVE && present) {
        remove_node(link);
    }
    send_value(context, message->reply_to, WAS_PRESENT, present);
}

ACTOR_TYPE(dictionary_type, sizeof(dictionary), run_dictionary, trace_dictionary);

typedef struct worker {
    actor *client, *dictionary;
    int64_t number, requests, right_answers;
    uint64_t seed;
    bool expected, present[KEYS_EACH];
} worker;

static void trace_worker(actor_tracer *tracer, const void *state)
{
    const worker *self = state;
    trace_actor(tracer, self->client);
    trace_actor(tracer, self->dictionary);
}

static void request(actor_context *context, worker *self)
{
    const int index = random_below(&self->seed, KEYS_EACH);
    self->expected = self->present[index];
    int id = LOOK_UP;
    if (random_below(&self->seed, 100) < WRITE_PERCENT) {
        id = self->present[index] ? REMOVE : INSERT;
        self->present[index] = id == INSERT;
    }
    send_message(
        context, self->dictionary,
        (actor_message){.id = id, .value = index * WORKERS + self->number, .reply_to = this_actor(context)});
}

static void run_worker(actor_context *context, void *state, const actor_message *message)
{
    worker *self = state;
    if (message->id == BEGIN) {
        self->client = message->reply_to;
        self->dictionary = message->peer;
        self->number = message->value;
        self->seed = (uint64_t)message->value;
    } else {
        self->right_answers += message->value == self->expected;
    }

    if (self->requests++ < work_size)
        request(context, self);
    else
        send_value(context, self->client, TOTAL, self->right_answers);
}

ACTOR_TYPE(worker_type, sizeof(worker), run_worker, trace_worker);

static void run_client(actor_context *context, void *state, const actor_message *message)
{
    if (message->id == TOTAL) {
        gather(state, message->value, WORKERS, WORKERS * work_size);
        return;
    }
    actor *shared = spawn(context, &dictionary_type);
    for (int i = 0; i < WORKERS; i++)
        send_message(
            context, spawn(context, &worker_type),
            (actor_message){.id = BEGIN, .value = i, .reply_to = this_actor(context), .peer = shared});
}

ACTOR_TYPE(client_type, sizeof(tally), run_client, NULL);

const program dictionary_program = {.name = "dictionary", .first = &client_type, .full_size = 75000};
