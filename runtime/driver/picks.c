#include "runtime/driver/picks.h"
#include "model/arguments.h"
#include "model/collections.h"
#include "model/guard.h"
#include "runtime/core/map.h"
#include "runtime/host/values.h"

typedef struct unpacking {
    const qs_world *world;
    const qs_step *step;
    qs_pool pool;
    qs_arguments arguments;
} unpacking;

static void unpack(void *context)
{
    unpacking *job = context;
    qs_host host = qs_host_for(job->world, &job->pool, job->step->process);
    job->arguments = qs_unpack_arguments(&host, &job->step->args);
}

static void note_named(qs_rt_context *host, qs_rt_picks *picks, qs_ref ref)
{
    if (qs_is_actor(ref))
        qs_rt_push(host, &picks->named, ref);
}

static void add_to_script(qs_rt_context *host, qs_rt_picks *picks, const qs_argument *argument,
                          qs_renamer *rename, void *context)
{
    const qs_field *field = &argument->field;
    const qs_record shape = {qs_field_size(field), (const qs_field[]){*field, {0}}};
    void *value =
        qs_rt_deep_copy(&shape, argument->value, qs_rt_take(host, qs_rt_deep_size(&shape, argument->value)));
    qs_record_rename(&shape, value, rename, context);
    qs_rt_push(host, &picks->script, (uintptr_t)value);
    if (field->type == QS_SET || (field->entry == &qs_ref_shape && field->type == QS_SET_OF_VALUES))
        QS_MEMBERS(member, (const qs_set *)value)
            note_named(host, picks, member);
    else if (field->entry == &qs_ref_shape)
        note_named(host, picks, *(const qs_ref *)value);
}

qs_rt_picks qs_rt_translate_picks(qs_rt_context *host, const qs_world *world, const qs_step *step,
                                  qs_renamer *rename, void *context)
{
    qs_rt_picks picks = {0};
    if (!(world->model->protocol->rules[step->rule].flags & QS_TRANSACTS)) {
        note_named(host, &picks, picks.x = rename(context, step->args.x));
        picks.y = rename(context, step->args.y);
        QS_MEMBERS(member, &step->args.set) {
            qs_rt_set_add(host, &picks.set, rename(context, member));
            note_named(host, &picks, rename(context, member));
        }
        return picks;
    }
    unpacking job = {world, step};
    qs_error error;
    const bool is_unpacked = qs_guarded(&job.pool, unpack, &job, &error);
    for (size_t at = 0; is_unpacked && at < job.arguments.count; at++)
        add_to_script(host, &picks, &job.arguments.items[at], rename, context);
    qs_pool_free(&job.pool);
    if (!is_unpacked)
        qs_rt_fail(host, error.cause, "%s", error.message);
    return picks;
}
