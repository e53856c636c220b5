/* Understanding a user's rules, or saying why the runtime cannot run them. */
#include "model/acts.h"
#include "model/crgc_collect/protocol.h"
#include "model/defined.h"
#include "model/drl/protocol.h"
#include "model/graph/protocol.h"
#include "model/orca/protocol.h"
#include "model/value.h"
#include "runtime/driver/options.h"
#include "runtime/native_calls.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static int rule_count(const qs_protocol *protocol)
{
    int count = 0;
    while (protocol->rules[count].name && !(protocol->rules[count].flags & QS_STARTS))
        count++;
    return count;
}

static int rule_named(const qs_protocol *protocol, const char *name)
{
    int rule = rule_count(protocol) - 1;
    while (rule >= 0 && strcasecmp(protocol->rules[rule].name, name) != 0)
        rule--;
    return rule;
}

static uint64_t bit(int rule)
{
    return rule < 0 ? 0 : (uint64_t)1 << rule;
}

/* The source's functions take the native host, whatever their types say here. */
static void adopt_rule(qs_rt_rules *rules, int rule, const qs_rule *firing, const qs_rule *choosing)
{
    memcpy(&rules->rules[rule].fire, &firing->fire, sizeof firing->fire);
    memcpy(&rules->rules[rule].choose, &choosing->choose, sizeof choosing->choose);
    rules->own |= bit(rule);
}

static bool is_for_service(const qs_rule *rule)
{
    return rule->flags & QS_TRANSACTS ? rule->flags & QS_FOR_FIRST_SERVICE : rule->flags & QS_BY_SERVICE;
}

static bool is_for_actors(const qs_rule *rule)
{
    return rule->flags & QS_TRANSACTS ? rule->flags & QS_FOR_ACTORS : !(rule->flags & QS_BY_SERVICE);
}

static void enter(qs_rt_timetable *table, const qs_rule *rule, int number, qs_when when)
{
    if (when == QS_NEVER)
        return;
    if (rule->flags & QS_TAKES)
        table->takers[rule->message] |= bit(number);
    else
        *(when == QS_WHEN_IDLE ? &table->when_idle : &table->when_settled) |= bit(number);
}

/* A rule that spends a budget, and is not the protocol's own housekeeping, stands for a fault or for the
 * program. */
static qs_when usual_timing(const qs_rule *rule)
{
    return rule->spends && !(rule->flags & (QS_HOUSEKEEPING | QS_TAKES)) ? QS_NEVER : QS_WHEN_SETTLED;
}

static bool make_timetables(qs_rt_rules *rules, uint64_t timed, const qs_timing *policy, qs_error *error)
{
    const qs_protocol *protocol = rules->protocol;
    qs_when whens[QS_MAX_RULES];
    for (int rule = 0; rule < rule_count(protocol); rule++)
        whens[rule] = usual_timing(&protocol->rules[rule]);
    for (; policy && policy->rule; policy++) {
        const int rule = rule_named(protocol, policy->rule);
        if (!(timed & bit(rule)) || (unsigned)policy->when > QS_NEVER)
            return QS_FAIL(error, QS_BAD_INPUT, "its policy names %s, which is %s", policy->rule,
                           rule < 0 ? "no rule" : "not a rule that the runtime fires by a policy");
        whens[rule] = policy->when;
        rules->rules[rule].is_due = policy->is_due;
    }
    for (; timed; timed &= timed - 1) {
        const int number = __builtin_ctzll(timed);
        const qs_rule *rule = &protocol->rules[number];
        if (is_for_actors(rule))
            enter(&rules->of_actors, rule, number, whens[number]);
        if (is_for_service(rule))
            enter(&rules->of_service, rule, number, whens[number]);
    }
    return true;
}

static bool read_change(qs_rt_rules *rules, const qs_protocol *base, const qs_acts *acts, qs_error *error)
{
    const qs_protocol *protocol = rules->protocol;
    for (int rule = 0; rule < rule_count(protocol); rule++) {
        rules->added |= rule >= rule_count(base) ? bit(rule) : 0;
        if (rules->added & bit(rule) || protocol->rules[rule].fire != base->rules[rule].fire)
            adopt_rule(rules, rule, &protocol->rules[rule], &protocol->rules[rule]);
        const qs_rule *row = &protocol->rules[rule];
        const bool is_about_apps =
            strcmp(row->name, "SEND") == 0 || (row->flags & QS_TAKES && row->message == 0);
        rules->handles_apps |= is_about_apps && rules->own & bit(rule);
    }
    QS_EACH_FIELD(field, &base->actor)
        if (strcmp(field->name, "heap") == 0 || strcmp(field->name, "roots") == 0)
            rules->program_offset = field->offset;
    return make_timetables(rules, rules->added, acts ? acts->policy : NULL, error);
}

static bool find_act(const qs_protocol *protocol, const char *act, const char *name, bool takes, int *rule,
                     qs_error *error)
{
    if (!name)
        return QS_FAIL(error, QS_BAD_INPUT, "its QS_RUNS names no rule for `.%s`", act);
    *rule = rule_named(protocol, name);
    if (*rule < 0)
        return QS_FAIL(error, QS_BAD_INPUT, "its QS_RUNS names %s for `.%s`, and it has no such rule", name,
                       act);
    if (!is_for_actors(&protocol->rules[*rule]) || takes != !!(protocol->rules[*rule].flags & QS_TAKES))
        return QS_FAIL(error, QS_BAD_INPUT,
                       "the rule for `.%s` must be an actor's that takes %s message, and %s is not", act,
                       takes ? "a" : "no", name);
    return true;
}

static bool fits_real_actors(const qs_protocol *protocol, qs_error *error)
{
    const qs_defined *defined = qs_defined_of(protocol);
    const qs_definition *definition = defined ? &defined->definition : &(qs_definition){0};
    const char *reason = definition->nodes                ? "it has nodes, and a run is on one machine"
                         : definition->shared.name        ? "it uses shared state, and real actors share none"
                         : qs_service_count(protocol) > 1 ? "it has several services, and the runtime has one"
                         : definition->faults ? "it drops messages, and the runtime's delivery loses none"
                         : definition->all_actors_exist
                             ? "all its actors exist from the start, and a run starts with one"
                             : NULL;
    return !reason || QS_FAIL(error, QS_BAD_INPUT, "%s", reason);
}

static bool is_reference_rule(const qs_rule *rule)
{
    const qs_protocol *others[QS_RT_GCS + 3] = {&qs_orca_protocol, &qs_drl_protocol, &qs_graph_protocol};
    for (qs_rt_gc gc = 0; gc < QS_RT_GCS; gc++)
        others[3 + gc] = qs_rt_protocol_of(gc);
    for (size_t at = 0; at < sizeof others / sizeof(const qs_protocol *); at++)
        for (const qs_rule *built_in = others[at] ? others[at]->rules : NULL; built_in && built_in->name;
             built_in++)
            if (built_in->fire == rule->fire)
                return true;
    return false;
}

/* A change to crgc-collect keeps some of that protocol's rules, which the library has for both hosts. */
static bool adopt_rules(qs_rt_rules *rules, const qs_protocol *twin, qs_error *error)
{
    const qs_protocol *protocol = rules->protocol;
    const qs_defined *defined = qs_defined_of(protocol);
    for (int at = 0; at < rule_count(protocol); at++) {
        const qs_rule *rule = &protocol->rules[at],
                      *old = twin && at < rule_count(twin) ? &qs_crgc_collect_protocol.rules[at] : NULL;
        if (defined ? defined->declared[QS_A_RULE][at]->order < QS_NATIVE_ORDER : is_reference_rule(rule))
            return QS_FAIL(
                error, QS_BAD_INPUT,
                "it inherits %s from a built-in protocol that is not one of the runtime's collectors",
                rule->name);
        adopt_rule(rules, at, old && old->fire == rule->fire ? &twin->rules[at] : rule,
                   old && old->choose == rule->choose ? &twin->rules[at] : rule);
    }
    rules->added = rules->own;
    rules->transacts = defined != NULL;
    const qs_protocol *starting = twin && protocol->start == qs_crgc_collect_protocol.start ? twin : protocol;
    if (defined)
        memcpy(&rules->start_transaction, &defined->definition.start, sizeof rules->start_transaction);
    else
        memcpy(&rules->start, &starting->start, sizeof rules->start);
    return true;
}

static bool read_whole(qs_rt_rules *rules, const qs_acts *acts, qs_error *error)
{
    const qs_protocol *protocol = rules->protocol, *twin = NULL;
    const qs_timing *policy = acts ? acts->policy : NULL;
    if (protocol->messages == qs_crgc_collect_protocol.messages) {
        twin = qs_rt_crgc_collect.spec(error)->protocol;
        acts = acts && acts->spawn ? acts : qs_rt_crgc_collect.acts;
    }
    if (!fits_real_actors(protocol, error) || !adopt_rules(rules, twin, error))
        return false;
    if (!acts)
        return QS_FAIL(error, QS_BAD_INPUT,
                       "it does not say which of its rules stand for the program's acts; add QS_RUNS, as in "
                       "docs/own-collectors.md");
    if (protocol->delivery == QS_ATOMIC)
        return QS_FAIL(error, QS_BAD_INPUT,
                       "its delivery is atomic, and the runtime's is only causal; set `.delivery = "
                       "QS_CAUSAL`, and check it again");
    rules->idle = -1;
    if (!find_act(protocol, "spawn", acts->spawn, false, &rules->spawn, error) ||
        !find_act(protocol, "send", acts->send, false, &rules->send, error) ||
        !find_act(protocol, "receive", acts->receive, true, &rules->receive, error) ||
        !find_act(protocol, "drop", acts->drop, false, &rules->drop, error) ||
        (acts->idle && !find_act(protocol, "idle", acts->idle, false, &rules->idle, error)))
        return false;
    rules->app_kind = protocol->rules[rules->receive].message;
    rules->drops_while_idle = acts->drops_while_idle || !acts->idle;
    rules->leaves_cycles = acts->leaves_cycles;
    return make_timetables(
        rules, rules->own & ~(bit(rules->spawn) | bit(rules->send) | bit(rules->drop) | bit(rules->idle)),
        policy, error);
}

static bool read_rules(qs_rt_rules *rules, const qs_acts *acts, qs_error *error)
{
    const qs_protocol *protocol = rules->protocol;
    /* Two of the collectors have the same messages, and differ in their bounds. */
    for (rules->base = 0; rules->base < QS_RT_GCS; rules->base++) {
        const qs_protocol *base = qs_rt_protocol_of(rules->base);
        if (base && base->messages == protocol->messages && base->bounds == protocol->bounds)
            return read_change(rules, base, acts, error);
    }
    return read_whole(rules, acts, error);
}

qs_rt_rules *qs_rt_rules_open(const qs_rt_source *source, qs_error *error)
{
    if (source->version != QS_RT_SOURCE_VERSION) {
        qs_error_set(error, QS_BAD_INPUT, "the collector was compiled for another version of the runtime");
        return NULL;
    }
    const qs_spec *spec = source->spec(error);
    qs_model model;
    /* That tests the tables. It would refuse a source that was compiled without its properties. */
    if (!spec || (spec->properties && !qs_model_init(&model, spec, error)))
        return NULL;
    qs_rt_rules *rules = calloc(1, sizeof *rules);
    if (!rules) {
        qs_error_set(error, QS_NO_MEMORY, "out of memory");
        return NULL;
    }
    rules->protocol = spec->protocol;
    if (read_rules(rules, source->acts, error))
        return rules;
    qs_error_locate(error, "the runtime cannot run %s", spec->protocol->name);
    free(rules);
    return NULL;
}

const char *qs_rt_rules_name(const qs_rt_rules *rules)
{
    return rules->protocol->name;
}

void qs_rt_rules_close(qs_rt_rules *rules)
{
    free(rules);
}
