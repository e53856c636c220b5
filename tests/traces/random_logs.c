/* A log of a run of the model is explained by that run, so the search must never call it a divergence. */
#include "model/defined.h"
#include "model/print.h"
#include "model/random.h"
#include "model/value.h"
#include "properties/pony.h"
#include "tests/support/models.h"
#include "traces/conform/explanation.h"

#include <criterion/criterion.h>
#include <string.h>

/* Their headers cannot be in one file with Pony's. */
extern const qs_definition qs_crgc, qs_crgc_exile;

enum { STEPS = 24, MOST_MESSAGES = 1024, TRIES = 30000 };
enum way { ORDERED = 1, FRAGMENTS = 2, BY_KIND = 4, NO_SILENT_STEPS = 8, ONE_HIDDEN = 16, WAYS = 32 };

typedef struct writer {
    qs_world *world;
    unsigned ways;
    int hidden;
    qs_text lines, parts;
    size_t line_count, message_count;
    const void *messages[MOST_MESSAGES]; /* by id, from 1 */
    bool is_unlogged[MOST_MESSAGES + 1];
    uint64_t named, left_out;
} writer;

static void put_ref(writer *w, qs_text *text, qs_ref ref)
{
    qs_text_put(text, "\"");
    qs_print_ref(text, w->world->model->protocol, ref);
    qs_text_put(text, "\"");
}

static void begin_line(writer *w, qs_ref process)
{
    w->line_count++;
    qs_text_put(&w->lines, "{\"process\":");
    put_ref(w, &w->lines, process);
}

/* `parts` has one item of the list on each of its lines. */
static void put_list(writer *w, qs_ref process, const char *key)
{
    const bool is_split = w->ways & FRAGMENTS;
    for (const char *item = qs_text_string(&w->parts), *end; (end = strchr(item, '\n')); item = end + 1) {
        if (is_split)
            begin_line(w, process);
        if (is_split || item == w->parts.bytes)
            qs_text_printf(&w->lines, ",\"%s\":[", key);
        qs_text_printf(&w->lines, "%.*s%s", (int)(end - item), item, is_split ? "]}\n" : end[1] ? "," : "]");
    }
    qs_text_reset(&w->parts);
}

static void add_ref(writer *w, qs_ref ref)
{
    put_ref(w, &w->parts, ref);
    qs_text_put(&w->parts, "\n");
}

static size_t id_of(const writer *w, const void *message)
{
    size_t id = w->message_count;
    while (id > 0 && w->messages[id - 1] != message)
        id--;
    return id;
}

static void log_step(writer *w, const qs_step *step)
{
    const qs_protocol *protocol = w->world->model->protocol;
    const qs_rule *rule = &protocol->rules[step->rule];
    const void *taken = rule->flags & QS_TAKES
                            ? qs_process_of(w->world, step->process)->inbox.items[step->position].message
                            : NULL;
    const size_t id = id_of(w, taken), actors = w->world->commons.actor_count,
                 objects = w->world->commons.objects.count;
    const char *kind = taken ? protocol->messages[qs_message_kind_of(taken)].name : NULL;
    qs_outcome outcome;
    qs_error error;
    cr_assert(qs_world_apply(w->world, step, &outcome, &error) && !outcome.refusal);
    const size_t first_id = w->message_count + 1;
    for (size_t at = 0; at < outcome.sent.count; at++)
        w->messages[w->message_count++] = outcome.sent.items[at].message;
    const bool is_silent = !taken && !outcome.sent.count && !outcome.collected.count &&
                           actors == w->world->commons.actor_count &&
                           objects == w->world->commons.objects.count;
    if (step->rule == w->hidden || (is_silent && w->ways & (FRAGMENTS | NO_SILENT_STEPS))) {
        for (size_t unlogged = first_id; unlogged <= w->message_count; unlogged++)
            w->is_unlogged[unlogged] = true;
        if (step->rule != w->hidden)
            w->left_out |= (uint64_t)1 << step->rule;
        return;
    }
    if (!(w->ways & FRAGMENTS) || taken)
        begin_line(w, step->process);
    if (!(w->ways & FRAGMENTS)) {
        qs_text_printf(&w->lines, ",\"rule\":\"%s\"", rule->name);
        w->named |= (uint64_t)1 << step->rule;
    }
    if (taken && (w->ways & BY_KIND || !id || w->is_unlogged[id]))
        qs_text_printf(&w->lines, ",\"took\":{\"kind\":\"%s\"}", kind);
    else if (taken)
        qs_text_printf(&w->lines, ",\"took\":\"m%zu\"", id);
    qs_text_put(&w->lines, taken && w->ways & FRAGMENTS ? "}\n" : "");
    for (size_t at = actors; at < w->world->commons.actor_count; at++)
        add_ref(w, qs_actor_ref(at));
    for (size_t at = objects; at < w->world->commons.objects.count; at++)
        add_ref(w, qs_object_ref(at));
    put_list(w, step->process, "new");
    for (size_t at = 0; at < outcome.sent.count; at++) {
        const qs_envelope *sent = &outcome.sent.items[at];
        qs_text_printf(&w->parts, "{\"id\":\"m%zu\",\"kind\":\"%s\",\"to\":", first_id + at,
                       protocol->messages[qs_message_kind_of(sent->message)].name);
        put_ref(w, &w->parts, sent->to);
        qs_text_put(&w->parts, "}\n");
    }
    put_list(w, step->process, "sent");
    for (size_t at = 0; at < outcome.collected.count; at++)
        add_ref(w, outcome.collected.items[at]);
    put_list(w, step->process, "collected");
    qs_text_put(&w->lines, w->ways & FRAGMENTS ? "" : "}\n");
}

/* Each rule is as likely as any other, however many ways it has to pick. */
static void walk(writer *w, uint64_t *random)
{
    qs_steps steps = {0};
    qs_error error;
    for (int taken = 0, tries = 0; taken < STEPS && tries < 100 * STEPS; tries++) {
        const qs_ref process = qs_process_at(w->world, qs_random_below(random, qs_process_count(w->world)));
        qs_steps_reset(&steps);
        const bool is_starting = w->world->is_unstarted;
        if (!qs_world_sample(w->world, process,
                             (int)qs_random_below(random, (uint64_t)w->world->model->rule_count), random,
                             &steps, &error))
            cr_assert_fail("%s", error.message);
        if (steps.count && is_starting)
            cr_assert(qs_world_apply(w->world, steps.items, &(qs_outcome){0}, &error));
        else if (steps.count)
            log_step(w, steps.items), taken++;
    }
    qs_steps_free(&steps);
}

static void write_log(qs_text *log, const qs_model *model, unsigned ways, uint64_t *random)
{
    qs_error error;
    writer w = {qs_world_start(model, &error), ways, -1};
    if (ways & ONE_HIDDEN)
        w.hidden = (int)qs_random_below(random, (uint64_t)model->rule_count);
    walk(&w, random);
    qs_text_printf(log, "{\"version\":2,\"protocol\":\"p\",\"first\":\"a0\",\"ordered\":%s,\"hidden\":[",
                   ways & ORDERED ? "true" : "false");
    for (int rule = 0, count = 0; rule < model->rule_count; rule++)
        if ((rule == w.hidden || (w.named & w.left_out) >> rule & 1) &&
            !(model->protocol->rules[rule].flags & QS_STARTS))
            qs_text_printf(log, "%s\"%s\"", count++ ? "," : "", model->protocol->rules[rule].name);
    qs_text_printf(log, "]}\n%s{\"end\":%zu}\n", qs_text_string(&w.lines), w.line_count);
    qs_text_free(&w.lines);
    qs_text_free(&w.parts);
    qs_world_free(w.world);
}

static void assert_explained(const qs_spec *spec, const char *options)
{
    const qs_model model = model_of(spec, options);
    const bool needs_order = model.delivery > QS_CAUSAL || qs_shared_ref(model.protocol);
    const size_t rounds = sweep_size(WAYS);
    size_t conforming = 0;
    for (uint64_t round = 0, random = 15; round < rounds; round++) {
        qs_text text = {0};
        write_log(&text, &model, (unsigned)(round % WAYS) | (needs_order ? ORDERED : 0), &random);
        qs_log log;
        qs_error error;
        qs_conformance result = {0};
        qs_explanation *explanation = NULL;
        cr_assert(qs_log_read(&log, "log", text.bytes, spec, NULL, &error), "%s\n%s", error.message,
                  text.bytes);
        log.model.variant = model.variant;
        cr_assert((explanation = qs_explain_log(&log, TRIES, &result, &error)), "%s\n%s", error.message,
                  text.bytes);
        cr_assert(result.verdict == QS_CONFORMS || result.verdict == QS_UNEXPLAINED, "%s, line %u: %s\n%s",
                  spec->protocol->name, result.line, qs_text_string(&result.why), text.bytes);
        conforming += result.verdict == QS_CONFORMS;
        qs_explanation_free(explanation);
        qs_conformance_free(&result);
        qs_log_free(&log);
        qs_text_free(&text);
    }
    cr_assert_geq(10 * conforming, 8 * rounds, "%s: only %zu of %zu conform", spec->protocol->name,
                  conforming, rounds);
}

Test(random_logs, those_of_interface_1_are_explained)
{
    const char *const names[] = {"mac", "mac-weighted", "orca", "orca-mac", "drl", "drl-collect"};
    for (size_t at = 0; at < sizeof names / sizeof *names; at++)
        assert_explained(find_built_in(names[at], &(qs_error){0}), "--actors 4 --sends 5");
}

static void assert_definition_explained(const qs_definition *definition, const char *options)
{
    qs_error error;
    const qs_spec *spec = qs_define(definition, NULL, NULL, &error);
    cr_assert(spec, "%s", error.message);
    assert_explained(spec, options);
    qs_undefine(spec);
}

Test(random_logs, those_of_interface_2_are_explained)
{
    assert_definition_explained(&qs_pony, "--actors 4 --sends 5 --variant repaired");
    assert_definition_explained(&qs_crgc, "--actors 4 --sends 5");
    assert_definition_explained(&qs_crgc_exile, "--actors 4 --sends 5");
}
