/* A candidate leaves out some steps, and then whatever steps are no longer enabled. Leaving out a creation
 * shifts later names, so each step is first renamed to the things that its originals have become. */
#include "explorer/random/shrink.h"
#include "model/arguments.h"
#include "model/evaluate.h"
#include "model/value.h"

typedef struct shrinker {
    const qs_model *model;
    const qs_world *from;
    int property;
    size_t effort;
    qs_steps *path, trial;
    qs_error *error;

    size_t first_out, end_out; /* the steps left out */
    qs_world *old, *new;       /* after the path, and after the trial */
    qs_pool pool;
    qs_map names; /* of renamed */
    size_t at;
    bool fails, is_cut_off;
} shrinker;

typedef struct renamed {
    qs_ref old, new;
} renamed;

static qs_ref rename_ref(void *context, qs_ref ref)
{
    const renamed *entry = QS_GET(const renamed, &((shrinker *)context)->names, ref);
    return entry ? entry->new : ref;
}

static size_t serial_of(const qs_world *world, qs_ref process)
{
    if (qs_world_has_process(world, process))
        QS_EACH_FIELD(field, qs_record_of(world->model->protocol, process))
            if (field->type == QS_SERIAL)
                return (size_t) * (const qs_int *)qs_field_in(field, qs_state_of(world, process));
    return 0;
}

typedef struct tally {
    size_t actors, objects, tokens;
} tally;

static tally count_names(const qs_world *world, qs_ref process)
{
    return (tally){world->commons.actor_count, qs_size(&world->commons.objects), serial_of(world, process)};
}

static void pair_names(shrinker *self, qs_ref old_first, size_t old_count, qs_ref new_first, size_t new_count)
{
    qs_host host = {.pool = &self->pool};
    for (size_t at = 0; at < old_count; at++)
        QS_PUT(&host, renamed, &self->names, old_first + at)->new = at < new_count ? new_first + at : QS_NONE;
}

static void must(shrinker *self, bool succeeded)
{
    if (!succeeded)
        qs_give_up(&self->pool, self->error);
}

/* The same message if it is there, and otherwise whatever is at the same position. */
static void find_message(shrinker *self, const qs_step *original, qs_step *step)
{
    if (!qs_step_has_message(self->model, step) || !qs_world_has_process(self->new, step->process))
        return;
    const qs_envelope *wanted = &qs_process_of(self->old, original->process)->inbox.items[original->position];
    void *message = qs_message_clone(&(qs_host){.pool = &self->pool, .model = self->model}, wanted->message);
    const qs_record shape = qs_message_shape(self->model->protocol, message);
    qs_record_rename(&shape, message, rename_ref, self);
    const qs_queue *inbox = &qs_process_of(self->new, step->process)->inbox;
    for (size_t at = inbox->count; at-- > 0;)
        if (inbox->items[at].from == rename_ref(self, wanted->from) &&
            qs_message_compare(self->model->protocol, inbox->items[at].message, message) == 0)
            step->position = at;
}

static qs_args translate_picks(shrinker *self, const qs_args *original)
{
    qs_host host = {.pool = &self->pool, .model = self->model};
    const qs_arguments picks = qs_unpack_arguments(&host, original);
    for (const qs_argument *pick = picks.items; pick && pick < picks.items + picks.count; pick++) {
        qs_field_rename(&pick->field, pick->value, rename_ref, self);
        while (pick->field.type == QS_SET && qs_has(pick->value, QS_NONE))
            qs_remove(&host, pick->value, QS_NONE);
    }
    return qs_pack_arguments(&host, &picks);
}

static qs_step translate(shrinker *self, const qs_step *original)
{
    qs_step step = {original->rule,
                    rename_ref(self, original->process),
                    original->position,
                    {rename_ref(self, original->args.x), rename_ref(self, original->args.y)}};
    if (qs_transacts(self->model, original->rule)) {
        step.args = translate_picks(self, &original->args);
    } else {
        QS_MEMBERS(member, &original->args.set)
            if (rename_ref(self, member) != QS_NONE)
                qs_add(&(qs_host){.pool = &self->pool}, &step.args.set, rename_ref(self, member));
    }
    find_message(self, original, &step);
    return step;
}

static void try_step(shrinker *self, const qs_step *original, bool is_left_out)
{
    const qs_step step = translate(self, original);
    const tally old = count_names(self->old, original->process), new = count_names(self->new, step.process);
    qs_outcome outcome;
    must(self, qs_world_apply(self->old, original, &outcome, self->error));
    const bool is_whole = !step.args.x == !original->args.x && !step.args.y == !original->args.y;
    if (!is_left_out && is_whole) {
        int failed = -1;
        must(self, qs_world_apply(self->new, &step, &outcome, self->error));
        must(self, outcome.refusal || qs_steps_add(&self->trial, &step, self->error));
        must(self, outcome.refusal || self->at < self->first_out ||
                       qs_world_judge(self->new, qs_property_bit(self->property), &failed, NULL, NULL,
                                      self->error));
        self->fails = failed >= 0;
        uint32_t outside;
        must(self,
             qs_world_evaluate(self->new,
                               self->fails || self->new->commons.refuted ? 0 : qs_constraints_of(self->model),
                               &outside, self->error));
        self->is_cut_off = outside;
    }
    const tally old_after = count_names(self->old, original->process),
                new_after = count_names(self->new, step.process);
    pair_names(self, qs_actor_ref(old.actors), old_after.actors - old.actors, qs_actor_ref(new.actors),
               new_after.actors - new.actors);
    pair_names(self, qs_object_ref(old.objects), old_after.objects - old.objects, qs_object_ref(new.objects),
               new_after.objects - new.objects);
    pair_names(self, qs_token_ref(original->process, old.tokens), old_after.tokens - old.tokens,
               qs_token_ref(step.process, new.tokens), new_after.tokens - new.tokens);
    if (old_after.actors > old.actors)
        pair_names(self, qs_token_ref(qs_actor_ref(old.actors), 0),
                   serial_of(self->old, qs_actor_ref(old.actors)), qs_token_ref(qs_actor_ref(new.actors), 0),
                   serial_of(self->new, qs_actor_ref(new.actors)));
}

static void try_path(void *context)
{
    shrinker *self = context;
    for (self->at = 0; self->at < self->path->count && !self->fails && !self->is_cut_off; self->at++)
        try_step(self, &self->path->items[self->at], self->at >= self->first_out && self->at < self->end_out);
}

static qs_world *first_world(const shrinker *self)
{
    return self->from ? qs_world_copy(self->from, self->model, self->error)
                      : qs_world_start(self->model, self->error);
}

static bool try_without(shrinker *self, size_t first, size_t count)
{
    self->first_out = first;
    self->end_out = first + count;
    self->fails = self->is_cut_off = false;
    self->names = (qs_map){0};
    qs_steps_reset(&self->trial);
    self->old = first_world(self);
    self->new = first_world(self);
    const bool ok = self->old && self->new &&qs_guarded(&self->pool, try_path, self, self->error);
    qs_world_free(self->old);
    qs_world_free(self->new);
    qs_pool_reset(&self->pool);
    self->effort -= self->effort < self->at + 1 ? self->effort : self->at + 1;
    if (ok && self->fails) {
        const qs_steps longer = *self->path;
        *self->path = self->trial;
        self->trial = longer;
    }
    return ok;
}

/* A run that was found just before the deadline is worth a moment more. */
static bool has_time(const qs_deadline *deadline, double *give_up_at)
{
    if (*give_up_at == 0 && qs_deadline_stop(deadline))
        *give_up_at = qs_now() + 1;
    return *give_up_at == 0 || qs_now() < *give_up_at;
}

void qs_shrink(const qs_model *model, const qs_world *from, int property, size_t effort,
               const qs_deadline *deadline, qs_steps *path)
{
    qs_error error;
    shrinker self = {model, from, property, effort, path, .error = &error};
    double give_up_at = 0;
    bool ok = true;
    for (size_t before = SIZE_MAX; ok && path->count < before;) {
        before = path->count;
        for (size_t count = (path->count + 1) / 2; ok && count > 0;
             count = count > 4 ? count / 2 : count - 1) {
            const size_t stride = count > 4 ? count : 1;
            for (size_t first = 0; ok && self.effort && first + count <= path->count;
                 first += self.fails ? 0 : stride)
                ok = has_time(deadline, &give_up_at) && try_without(&self, first, count);
        }
    }
    qs_steps_free(&self.trial);
    qs_pool_free(&self.pool);
}
