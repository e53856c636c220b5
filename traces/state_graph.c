#include "traces/state_graph.h"
#include "model/evaluate.h"
#include "model/limits.h"
#include "model/start.h"
#include "traces/describe.h"
#include "traces/export.h"
#include "traces/notation.h"

#include <stdlib.h>

typedef struct state {
    qs_world *world; /* until it has been expanded */
    size_t depth;
} state;

typedef struct drawing {
    qs_text *text;
    const qs_model *model;
    qs_error *error;
    bool ok;
    json_t *numbers; /* of the states, by their encodings in hexadecimal */
    state *states;
    size_t count;
    qs_text bytes, words;
    qs_steps steps;
} drawing;

/* Leaves the state's key in `words`. */
static const json_t *known_number(drawing *all, const qs_world *world)
{
    all->bytes.length = 0;
    qs_text_reset(&all->words);
    qs_world_encode(&all->bytes, world);
    for (size_t at = 0; at < all->bytes.length; at++)
        qs_text_printf(&all->words, "%02x", (unsigned char)all->bytes.bytes[at]);
    all->ok = all->ok && qs_text_ok(&all->bytes, all->error) && qs_text_ok(&all->words, all->error);
    return json_object_get(all->numbers, qs_text_string(&all->words));
}

static void draw_state(drawing *all, const qs_world *world, size_t depth)
{
    int failed = -1;
    json_t *view = NULL;
    all->ok = all->ok &&
              qs_world_judge(world, qs_state_checks(all->model), &failed, NULL, NULL, all->error) &&
              (view = qs_describe_world(world, all->error));
    qs_text_reset(&all->words);
    qs_export_view(&all->words, view);
    json_decref(view);
    const bool is_goal = failed == qs_goal_index(all->model);
    if (failed >= 0)
        qs_text_printf(&all->words, "%s %s\n", qs_property_name(all->model, failed),
                       is_goal ? "is reached" : "fails");
    qs_text_printf(all->text, "  s%zu [label=\"", all->count);
    qs_put_dot_lines(all->text, qs_text_string(&all->words));
    qs_text_printf(all->text, "\"%s%s];\n", depth ? "" : ", peripheries=2",
                   failed < 0 ? ""
                   : is_goal  ? ", color=green"
                              : ", color=red");
    all->text->failed |= all->words.failed;
}

/* Takes the world if it is a new state. The result is SIZE_MAX if the graph leaves it out. */
static size_t number_of(drawing *all, qs_world **world, size_t depth, bool may_add)
{
    const json_t *known = known_number(all, *world);
    uint32_t outside = 0;
    if (known || !may_add)
        return known ? (size_t)json_integer_value(known) : SIZE_MAX;
    all->ok =
        all->ok && qs_world_evaluate(*world, (*world)->commons.refuted ? 0 : qs_constraints_of(all->model),
                                     &outside, all->error);
    if (!all->ok || outside)
        return SIZE_MAX;
    all->ok =
        (all->count < QS_LARGEST_STATE_GRAPH || QS_FAIL(all->error, QS_PAST_LIMIT,
                                                        "a state graph has at most %d states, and this model "
                                                        "has more; lower its bounds, or give --depth",
                                                        QS_LARGEST_STATE_GRAPH)) &&
        (json_object_set_new(all->numbers, all->words.bytes, json_integer((json_int_t)all->count)) == 0 ||
         QS_FAIL_MEMORY(all->error));
    draw_state(all, *world, depth);
    if (!all->ok)
        return SIZE_MAX;
    all->states[all->count] = (state){*world, depth};
    *world = NULL;
    return all->count++;
}

static bool add_first(void *context, qs_world **first, const qs_step *step)
{
    (void)step;
    drawing *all = context;
    number_of(all, first, 0, true);
    return all->ok;
}

static void draw_steps(drawing *all, size_t number, size_t most_depth)
{
    const state from = all->states[number];
    if (from.world->commons.refuted)
        return;
    all->ok = qs_world_enabled(from.world, &all->steps, all->error);
    for (size_t at = 0; all->ok && at < all->steps.count; at++) {
        qs_outcome outcome;
        if (!qs_may_go_on()) {
            all->ok = QS_FAIL(all->error, QS_NO_MEMORY, "stopped");
            return;
        }
        qs_world *next = qs_world_copy(from.world, all->model, all->error);
        all->ok = next && qs_world_apply(next, &all->steps.items[at], &outcome, all->error);
        const size_t target =
            all->ok ? number_of(all, &next, from.depth + 1, from.depth < most_depth) : SIZE_MAX;
        qs_world_free(next);
        if (target == SIZE_MAX)
            continue;
        qs_text_reset(&all->words);
        qs_write_step(&all->words, from.world, &all->steps.items[at]);
        qs_text_printf(all->text, "  s%zu -> s%zu [label=\"", number, target);
        qs_put_dot_lines(all->text, qs_text_string(&all->words));
        qs_text_put(all->text, "\"];\n");
    }
}

bool qs_write_state_graph(qs_text *text, const qs_model *model, const qs_world *from, size_t depth,
                          qs_error *error)
{
    drawing all = {text, model, error, true, json_object(), calloc(QS_LARGEST_STATE_GRAPH, sizeof(state))};
    qs_text_put(
        text,
        "digraph states {\n  node [shape=box, fontname=monospace, fontsize=10];\n  edge [fontsize=10];\n");
    const bool has_begun = all.numbers && all.states
                               ? qs_each_first_state(model, from, add_first, &all, error)
                               : QS_FAIL_MEMORY(error);
    all.ok = all.ok && has_begun;
    for (size_t at = 0; at < all.count; at++) {
        if (all.ok)
            draw_steps(&all, at, depth);
        qs_world_free(all.states[at].world);
    }
    qs_text_put(text, "}\n");
    free(all.states);
    json_decref(all.numbers);
    qs_text_free(&all.bytes);
    qs_text_free(&all.words);
    qs_steps_free(&all.steps);
    return all.ok && qs_text_ok(text, error);
}
