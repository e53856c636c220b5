#include "model/start.h"
#include "model/calls.h"
#include "model/defined.h"
#include "model/guard.h"
#include "model/transaction.h"
#include "model/value.h"
#include "model/wellformed.h"

static bool start(qs_host *host, void *self, const qs_args *args, void *message)
{
    (void)self, (void)args, (void)message;
    const qs_definition *definition = &qs_defined_of(host->model->protocol)->definition;
    while (definition->all_actors_exist &&
           (qs_int)host->commons->actor_count < qs_bound(host, QS_ACTORS_BOUND))
        qs_spawn(host);
    if (definition->start)
        definition->start(host);
    return true;
}

const qs_rule qs_start_rule = {"START", "picks a first state", start,
                               .flags = QS_TRANSACTS | QS_STARTS | QS_FOR_ACTORS};

static void run_start(void *context)
{
    qs_world *world = context;
    const qs_protocol *protocol = world->model->protocol;
    void *first = qs_world_add_actor(world)->state;
    qs_host host = {
        .pool = &world->pool, .model = world->model, .self = qs_actor_ref(0), .commons = &world->commons};
    if (protocol->start)
        QS_CALL(&host, "the `start` of", protocol->name, protocol->start(&host, first));
    qs_require_clean_margin(&host, &protocol->actor, first);
    if (qs_require_wellformed(&host, first, NULL, SIZE_MAX)) {
        world->actors->state = qs_record_clone(&host, &protocol->actor, first);
        qs_separate_new_maps(&host);
    }
    if (host.sent.count)
        qs_abandon(&host, QS_BAD_INPUT, "the `start` of %s sends a message", protocol->name);
    qs_adopt_children(world, &host);
}

static bool refuse_start(const qs_model *model, const char *reason, qs_error *error)
{
    return QS_FAIL(error, QS_BAD_INPUT, "%s has no first state within these bounds%s%s",
                   model->protocol->name, reason ? ": in its `start`, " : "", reason ? reason : "");
}

static bool note_picking(void *picks, qs_transaction *transaction, bool is_enabled)
{
    (void)is_enabled;
    *(bool *)picks = transaction->arguments.count > 0;
    return false;
}

typedef struct trial {
    const qs_world *world;
    qs_pool pool;
    bool picks;
} trial;

static void try_start(void *context)
{
    trial *job = context;
    const qs_protocol *protocol = job->world->model->protocol;
    const qs_host host = qs_host_for(job->world, &job->pool, qs_actor_ref(0));
    const qs_premises premises =
        qs_premises_in(&host, &protocol->rules[qs_defined_of(protocol)->start_rule], NULL);
    qs_each_transaction(&premises, QS_CHOOSE_ALL, NULL, note_picking, &job->picks);
}

static bool start_unless_it_picks(qs_world *world, qs_error *error)
{
    trial job = {world};
    qs_outcome outcome = {0};
    const qs_step step = {qs_defined_of(world->model->protocol)->start_rule, qs_actor_ref(0)};
    world->is_unstarted = true;
    const bool succeeded = qs_guarded(&job.pool, try_start, &job, error) &&
                           (job.picks || qs_world_apply(world, &step, &outcome, error));
    qs_pool_free(&job.pool);
    return succeeded && (!outcome.refusal || refuse_start(world->model, outcome.refusal, error));
}

qs_world *qs_world_start(const qs_model *model, qs_error *error)
{
    qs_world *world = qs_world_blank(model, error);
    if (world && qs_guarded(&world->pool, run_start, world, error) &&
        (!qs_defined_of(model->protocol) || start_unless_it_picks(world, error)))
        return world;
    qs_world_free(world);
    return NULL;
}

bool qs_each_first_state(const qs_model *model, const qs_world *from, qs_first_state_visitor *visit,
                         void *context, qs_error *error)
{
    qs_world *origin = from ? qs_world_copy(from, model, error) : qs_world_start(model, error);
    if (!origin)
        return false;
    qs_steps steps = {0};
    bool succeeded = true, goes_on = true;
    if (origin->is_unstarted)
        succeeded =
            qs_world_enabled(origin, &steps, error) && (steps.count || refuse_start(model, NULL, error));
    else
        visit(context, &origin, NULL);
    for (size_t at = 0; succeeded && goes_on && at < steps.count; at++) {
        qs_outcome outcome;
        qs_world *first = qs_world_copy(origin, model, error);
        succeeded =
            first && qs_world_apply(first, &steps.items[at], &outcome, error) &&
            (!outcome.refusal ||
             QS_FAIL(error, QS_BAD_INPUT, "the `start` of %s is not deterministic", model->protocol->name));
        goes_on = succeeded && visit(context, &first, &steps.items[at]);
        qs_world_free(first);
    }
    qs_steps_free(&steps);
    qs_world_free(origin);
    return succeeded;
}
