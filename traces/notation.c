#include "traces/notation.h"
#include "model/delivery.h"
#include "model/guard.h"
#include "model/print.h"
#include "model/value.h"
#include "traces/values.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

void qs_write_step(qs_text *text, const qs_world *world, const qs_step *step)
{
    const qs_model *model = world->model;
    qs_print_step(text, model, step);
    const bool is_loss = step->rule == qs_common_rule(model, QS_LOSE);
    const qs_queue *inbox = &qs_process_of(world, step->process)->inbox;
    if (step->rule == qs_common_rule(model, QS_FLUSH) && step->position)
        qs_text_printf(text, " at %zu", step->position + 1);
    if (!qs_step_has_message(model, step) || step->position >= inbox->count ||
        (!is_loss && qs_order_of(model->delivery) == QS_BY_ARRIVAL))
        return;
    const qs_envelope *envelope = &inbox->items[step->position];
    qs_text_put(text, " takes ");
    qs_print_message(text, model->protocol, envelope->message);
    if (envelope->from != QS_NONE) {
        qs_text_put(text, " from ");
        qs_print_ref(text, model->protocol, envelope->from);
    }
    if (is_loss && qs_order_of(model->delivery) != QS_BY_CONTENT)
        qs_text_printf(text, " at %zu", step->position + 1);
}

bool qs_write_enabled(qs_text *text, const qs_world *world, const char *indent, size_t most, qs_error *error)
{
    qs_steps steps = {0};
    const bool is_listed = qs_world_enabled(world, &steps, error);
    for (size_t at = 0; at < steps.count && at < most; at++) {
        qs_text_printf(text, "\n%s", indent);
        qs_write_step(text, world, &steps.items[at]);
    }
    if (steps.count > most)
        qs_text_printf(text, "\n%sand %zu more", indent, steps.count - most);
    if (steps.count == 0)
        qs_text_printf(text, "\n%snone", indent);
    qs_steps_free(&steps);
    return is_listed;
}

bool qs_reads_as(const char *left, size_t left_length, const char *right)
{
    for (const char *end = left + left_length;; left++, right++) {
        while (left < end && isspace((unsigned char)*left))
            left++;
        while (isspace((unsigned char)*right))
            right++;
        if (left == end || !*right || tolower((unsigned char)*left) != tolower((unsigned char)*right))
            return left == end && !*right;
    }
}

typedef struct parser {
    qs_host host;
    const char *at;
    qs_step step;
    qs_text_source picks; /* are read only when the message is known, by running the rule */
    const char *message;  /* what follows "takes" */
    size_t message_length, position;
    qs_ref from;
    bool is_lenient;
    const char *refusal;
} parser;

static size_t word_length(parser *p)
{
    p->at += strspn(p->at, " \t");
    return strcspn(p->at, " \t(){},");
}

static bool accept(parser *p, const char *token)
{
    const size_t word = word_length(p), length = strlen(token);
    const bool matches = strncasecmp(p->at, token, length) == 0 && (length == 1 || word == length);
    p->at += matches ? length : 0;
    return matches;
}

static void expect(parser *p, const char *token)
{
    if (accept(p, token))
        return;
    const qs_model *model = p->host.model;
    const qs_rule *rule =
        p->step.rule < model->rule_count ? &model->protocol->rules[p->step.rule] : &(const qs_rule){0};
    const char *parts[] = {rule->flags & (QS_BY_SERVICE | QS_STARTS) ? NULL
                           : rule->flags & QS_TRANSACTS              ? "process"
                                                                     : "actor",
                           rule->flags & QS_TRANSACTS ? "picks" : rule->parameters.x, rule->parameters.y,
                           rule->parameters.set ? "{set}" : NULL},
               *form = "";
    for (size_t at = 0; at < 4; at++)
        form = parts[at] ? qs_format(&p->host, "%s%s%s", form, *form ? ", " : "", parts[at]) : form;
    qs_abandon(&p->host, QS_BAD_INPUT, "expected '%s' at '%.40s'; the form is %s(%s)", token, p->at,
               qs_rule_name(model, p->step.rule), form);
}

static qs_ref parse_name(parser *p)
{
    const size_t length = word_length(p);
    qs_ref ref;
    if (!qs_parse_ref(p->host.model->protocol, p->at, length, &ref))
        qs_abandon(&p->host, QS_BAD_INPUT, "expected a name such as a0 at '%.40s'", p->at);
    p->at += length;
    return ref;
}

static void parse_rule(parser *p)
{
    const qs_model *model = p->host.model;
    const size_t length = word_length(p);
    for (p->step.rule = 0; p->step.rule < model->rule_count + QS_COMMON_RULES; p->step.rule++) {
        if (qs_reads_as(p->at, length, qs_rule_name(model, p->step.rule))) {
            p->at += length;
            return;
        }
    }
    /* A user's rule may have a name that is more than one word. */
    for (p->step.rule = 0; p->step.rule < model->rule_count; p->step.rule++) {
        const char *name = qs_rule_name(model, p->step.rule);
        if (strncasecmp(p->at, name, strlen(name)) == 0 && strchr("( ", p->at[strlen(name)])) {
            p->at += strlen(name);
            return;
        }
    }
    const char *valid = qs_rule_name(model, 0);
    for (int rule = 1; rule < model->rule_count + QS_COMMON_RULES; rule++)
        valid = qs_format(&p->host, "%s, %s", valid, qs_rule_name(model, rule));
    qs_abandon(&p->host, QS_BAD_INPUT, "%s has no rule '%.*s'; the valid names are %s", model->protocol->name,
               length < 60 ? (int)length : 60, p->at, valid);
}

static void pass_over_picks(parser *p, const qs_rule *rule)
{
    const bool names_process = !(rule->flags & (QS_BY_SERVICE | QS_STARTS));
    p->step.process = rule->flags & QS_BY_SERVICE ? qs_service_for(rule) : qs_actor_ref(0);
    p->picks = qs_source_in_text("", false);
    if (names_process) {
        expect(p, "(");
        p->step.process = parse_name(p);
    } else if (!accept(p, "(")) {
        return;
    }
    p->picks = qs_source_in_text(p->at, names_process);
    for (int nesting = 0; *p->at && (nesting || *p->at != ')'); p->at++)
        nesting += (*p->at == '(') - (*p->at == ')');
    expect(p, ")");
}

static void parse_arguments(parser *p)
{
    const qs_model *model = p->host.model;
    const qs_rule *rule =
        p->step.rule < model->rule_count ? &model->protocol->rules[p->step.rule] : &(const qs_rule){0};
    if (rule->flags & QS_TRANSACTS) {
        pass_over_picks(p, rule);
        return;
    }
    const bool present[] = {!(rule->flags & QS_BY_SERVICE), rule->parameters.x, rule->parameters.y};
    qs_ref *const refs[] = {&p->step.process, &p->step.args.x, &p->step.args.y};
    const char *separator = "(";
    p->step.process = QS_SERVICE;
    for (size_t at = 0; at < 3; at++) {
        if (!present[at])
            continue;
        expect(p, separator);
        *refs[at] = parse_name(p);
        separator = ",";
    }
    if (rule->parameters.set) {
        expect(p, separator);
        expect(p, "{");
        while (!accept(p, "}")) {
            if (qs_size(&p->step.args.set))
                expect(p, ",");
            qs_add(&p->host, &p->step.args.set, parse_name(p));
        }
        separator = ",";
    }
    if (*separator == ',' || accept(p, "("))
        expect(p, ")");
}

static void parse_selector(parser *p)
{
    const bool has_message = qs_step_has_message(p->host.model, &p->step);
    if (has_message && accept(p, "takes")) {
        const size_t kind = word_length(p);
        p->message = p->at;
        p->at += kind;
        for (int nesting = accept(p, "("); nesting && *p->at; p->at++)
            nesting += (*p->at == '(') - (*p->at == ')');
        p->message_length = (size_t)(p->at - p->message);
    }
    if (has_message && accept(p, "from"))
        p->from = parse_name(p);
    if ((has_message || p->step.rule == qs_common_rule(p->host.model, QS_FLUSH)) && accept(p, "at")) {
        char *end;
        p->position = strtoull(p->at, &end, 10);
        if (p->position == 0)
            qs_abandon(&p->host, QS_BAD_INPUT, "'at' needs a position in the queue, from 1");
        p->step.position = has_message ? 0 : p->position - 1;
        p->at = end;
    }
    word_length(p);
    if (*p->at)
        qs_abandon(&p->host, QS_BAD_INPUT, "the step should end before '%.40s'", p->at);
}

static bool is_selected(parser *p, const qs_envelope *envelope, size_t position, bool by_content)
{
    return (!p->position || p->position == position + 1) &&
           (!p->from || !envelope->from || p->from == envelope->from) &&
           (!by_content || !p->message ||
            qs_reads_as(p->message, p->message_length, qs_message_name(&p->host, envelope->message)));
}

/* Returns how many different messages fit. */
static size_t select_message(parser *p, bool by_content)
{
    const qs_world *world = p->host.world;
    const qs_queue *inbox = &qs_process_of(world, p->step.process)->inbox;
    size_t found = 0;
    for (qs_step step = p->step, *at = (step.position = 0, &step); at->position < inbox->count;
         at->position++) {
        const qs_envelope *envelope = &inbox->items[step.position];
        if (qs_common_refusal(world, &step) || !is_selected(p, envelope, step.position, by_content))
            continue;
        if (found && qs_order_of(world->model->delivery) == QS_BY_CONTENT &&
            qs_message_compare(world->model->protocol, envelope->message,
                               inbox->items[p->step.position].message) == 0)
            continue;
        p->step.position = step.position;
        found++;
    }
    return found;
}

static void find_message(parser *p)
{
    if (!qs_step_has_message(p->host.model, &p->step) ||
        !qs_world_has_process(p->host.world, p->step.process))
        return;
    const size_t found = select_message(p, true);
    if (found > 1)
        qs_abandon(&p->host, QS_BAD_INPUT,
                   "%zu messages fit; say which with 'takes MESSAGE', 'from PROCESS' or 'at POSITION'",
                   found);
    if (found == 0 && !(p->is_lenient && select_message(p, false) == 1)) {
        const char *refusal = qs_common_refusal(p->host.world, &p->step);
        p->refusal = refusal ? refusal : "no such message can be taken";
    }
}

static void parse(void *context)
{
    parser *p = context;
    parse_rule(p);
    parse_arguments(p);
    parse_selector(p);
    find_message(p);
    if (!p->refusal && qs_transacts(p->host.model, p->step.rule))
        p->refusal = qs_take_picks(p->host.world, p->host.pool, &p->picks.source, &p->step);
}

bool qs_parse_step(const qs_world *world, const char *line, bool is_lenient, qs_steps *steps,
                   const char **refusal, qs_error *error)
{
    qs_pool scratch = {0};
    parser p = {qs_host_for(world, &scratch, QS_NONE), line, .is_lenient = is_lenient};
    const bool is_parsed =
        qs_guarded(&scratch, parse, &p, error) && (p.refusal || qs_steps_add(steps, &p.step, error));
    qs_pool_free(&scratch);
    *refusal = p.refusal;
    return is_parsed;
}
