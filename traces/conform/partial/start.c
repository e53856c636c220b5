#include "traces/conform/partial/start.h"
#include "model/defined.h"
#include "model/print.h"
#include "traces/conform/naming.h"

typedef struct starting {
    qs_naming naming;
    const qs_facts *facts;
    const qs_world *world;
    const qs_item *picks;
    qs_step step;
    const char *refusal;
} starting;

/* `start` may pick among the actors that it has created, and those are the first names in "new". */
static qs_ref find_first(const qs_naming *naming, const qs_item *string)
{
    const qs_facts *facts = ((const starting *)naming)->facts;
    const qs_log *log = facts->log;
    const uint32_t name = qs_names_find(&log->names, string);
    qs_ref ref = qs_actor_ref(0);
    if (name == log->first)
        return ref;
    QS_ITEMS(item, qs_log_header_names(facts->header.items))
    {
        ref++;
        if (qs_names_find(&log->names, item) == name)
            return ref;
    }
    return qs_parse_ref(log->model.protocol, string->text, string->length, &ref) && qs_is_service(ref)
               ? ref
               : QS_NONE;
}

static void take_picks(void *context)
{
    starting *job = context;
    job->refusal = qs_read_logged_picks(&job->naming, job->world, job->picks, &job->step);
}

bool qs_each_fitting_start(const qs_facts *facts, qs_first_state_visitor *visit, void *context,
                           qs_error *error)
{
    const qs_model *model = &facts->log->model;
    const qs_item *picks = qs_log_member(facts->header.items, "start");
    if (!qs_item_count(picks) || !qs_defined_of(model->protocol) || !qs_is_whole(picks))
        return qs_each_first_state(model, NULL, visit, context, error);
    qs_pool pool = {0};
    qs_world *world = qs_world_start(model, error);
    starting job = {{model, &pool, NULL, find_first},
                    facts,
                    world,
                    picks,
                    {qs_defined_of(model->protocol)->start_rule, qs_actor_ref(0)}};
    qs_outcome outcome;
    bool ok = world && qs_guarded(&pool, take_picks, &job, error);
    if (ok && job.refusal) {
        ok = qs_each_first_state(model, NULL, visit, context, error);
    } else if (ok) {
        ok = qs_world_apply(world, &job.step, &outcome, error);
        if (ok)
            visit(context, &world, &job.step);
    }
    qs_world_free(world);
    qs_pool_free(&pool);
    return ok;
}
