/* Filling the tables of a spec from a definition. */
#include "model/defined.h"
#include "model/nodes.h"
#include "model/shared.h"
#include "model/start.h"
#include "model/value.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { DEFAULT_ACTORS = 2, DEEPEST_BASE = 16 };
/* `settles`, `asserts` and the goal have the three indexes after the properties. */
enum { MOST_PREDICATES = QS_MAX_PROPERTIES - 3 };

static const char *const kind_names[] = {"rule",     "message",    "service",   "budget",
                                         "constant", "variant",    "invariant", "leads-to",
                                         "fairness", "constraint", "witness"};

static bool has_room(int count, int most, const char *what, qs_error *error)
{
    return count <= most || QS_FAIL(error, QS_BAD_INPUT, "it has more than %d %s", most, what);
}

static bool add_declaration(qs_defined *made, const qs_declaration *declaration, qs_error *error)
{
    if ((unsigned)declaration->kind > QS_A_WITNESS || strlen(declaration->name) > QS_LONGEST_NAME)
        return QS_FAIL(error, QS_BAD_INPUT, "the name %.80s has more than %d letters", declaration->name,
                       QS_LONGEST_NAME);
    const int known = qs_declaration_index(made, declaration);
    const qs_declaration **list = made->declared[declaration->kind];
    for (int at = 0; list[at]; at++)
        if (at != known && strcasecmp(list[at]->name, declaration->name) == 0)
            return QS_FAIL(error, QS_BAD_INPUT,
                           "%s and %s differ only in letter case, which commands and scripts ignore",
                           list[at]->name, declaration->name);
    if (known < 0 && made->counts[declaration->kind] == QS_MAX_VARIANTS)
        return QS_FAIL(error, QS_BAD_INPUT, "the %s %s is one too many", kind_names[declaration->kind],
                       declaration->name);
    list[known < 0 ? made->counts[declaration->kind]++ : known] = declaration;
    return true;
}

#define INHERIT(own, given, member) (own)->member = (given)->member ? (given)->member : (own)->member
#define INHERIT_TYPE(own, given, member)                                                                     \
    (own)->member = (given)->member.name ? (given)->member : (own)->member

static bool gather(qs_defined *made, const qs_definition *given, int depth, qs_error *error)
{
    qs_definition *own = &made->definition;
    if (!has_room(depth, DEEPEST_BASE, "bases", error) ||
        (given->base && !gather(made, given->base, depth + 1, error)))
        return false;
    if (given->base && given->base->reducible)
        made->reducible_base = given->base;
    if (given->actor.name || given->shared.name || given->node.name)
        made->reducible_base = NULL;
    own->name = given->name;
    own->reducible = given->reducible;
    INHERIT(own, given, summary);
    INHERIT_TYPE(own, given, actor);
    INHERIT_TYPE(own, given, shared);
    INHERIT_TYPE(own, given, node);
    INHERIT(own, given, actors);
    INHERIT(own, given, all_actors_exist);
    INHERIT(own, given, nodes);
    INHERIT(own, given, faults);
    INHERIT(own, given, delivery);
    INHERIT(own, given, start);
    INHERIT(own, given, retire);
    INHERIT(own, given, views);
    INHERIT(own, given, blur_node);
    INHERIT(own, given, blur_shared);
    INHERIT(own, given, draw);
    INHERIT(own, given, belief_name);
    for (const qs_declaration *const *next = given->declarations; next && *next; next++)
        if (!add_declaration(made, *next, error))
            return false;
    return true;
}

static int by_order(const void *left, const void *right)
{
    const qs_declaration *a = *(const qs_declaration *const *)left,
                         *b = *(const qs_declaration *const *)right;
    return a->order != b->order ? (a->order > b->order) - (a->order < b->order) : strcmp(a->name, b->name);
}

/* A linker keeps no order within a section. */
static bool gather_more(qs_defined *made, const qs_declaration *const *more, size_t count, qs_error *error)
{
    const qs_declaration *sorted[QS_MOST_DECLARATIONS];
    if (!has_room((int)count, QS_MOST_DECLARATIONS, "declarations", error))
        return false;
    size_t kept = 0;
    for (size_t at = 0; at < count; at++)
        if (more[at])
            sorted[kept++] = more[at];
    qsort(sorted, kept, sizeof(const qs_declaration *), by_order);
    for (size_t at = 0; at < kept; at++)
        if (!add_declaration(made, sorted[at], error))
            return false;
    return true;
}

static const char *flag_name(qs_defined *made, const qs_declaration *declaration)
{
    char *name = made->names[made->name_count++];
    for (size_t at = 0; declaration->name[at]; at++)
        name[at] = (char)(declaration->name[at] == '_' ? '-' : declaration->name[at]);
    return name;
}

/* `*index` becomes the place of what `user` refers to. */
static bool find_used(const qs_defined *made, const qs_declaration *user, const qs_declaration *used,
                      qs_declared kind, int *index, qs_error *error)
{
    *index = used->kind == kind ? qs_declaration_index(made, used) : -1;
    return *index >= 0 || QS_FAIL(error, QS_BAD_INPUT, "the %s %s names %s, which is no %s of the protocol",
                                  kind_names[user->kind], user->name, used->name, kind_names[kind]);
}

static bool is_struct(qs_named_type type, qs_error *error)
{
    return !qs_is_bare(type.shape) ||
           QS_FAIL(error, QS_BAD_INPUT, "%s is the type of a whole state, so it must be a QS_STRUCT",
                   type.name);
}

static bool is_free_name(const char *name, qs_error *error)
{
    const bool is_numbered =
        strchr("aontAONT", name[0]) && name[1] && !name[1 + strspn(name + 1, "0123456789")];
    return (!is_numbered && strcasecmp(name, "shared") != 0 && strcasecmp(name, "null") != 0) ||
           QS_FAIL(error, QS_BAD_INPUT, "a service cannot be called %s, which names something else", name);
}

static bool add_services(qs_defined *made, qs_error *error)
{
    qs_definition *own = &made->definition;
    if (!has_room(made->counts[QS_A_SERVICE], QS_MAX_SERVICES, "services", error) ||
        !is_struct(own->actor, error) || !is_struct(own->node, error) ||
        (own->shared.name && !is_struct(own->shared, error)))
        return false;
    if (!own->nodes &&
        (own->node.shape != &qs_plain_node_shape || own->faults & (QS_NODES_HALT | QS_NODES_ARE_CUT_OFF)))
        return QS_FAIL(error, QS_BAD_INPUT,
                       "it has a type or faults for nodes, but `.nodes` does not say how many there are");
    for (const qs_declaration *const *service = made->declared[QS_A_SERVICE]; *service; service++) {
        if (!is_struct((*service)->type, error) || !is_free_name((*service)->name, error))
            return false;
        made->service_names[made->service_count] = (*service)->name;
        made->services[made->service_count++] = (*service)->type;
    }
    if (own->shared.name || own->nodes) {
        qs_describe_shared_state(made);
        made->shared = qs_service_ref(made->service_count);
        made->service_names[made->service_count] = "shared";
        made->services[made->service_count++] = (qs_named_type){"shared", &made->shared_shape};
    }
    made->protocol.service_name = made->service_names[0];
    made->protocol.service = made->service_count ? *made->services[0].shape : (qs_record){0};
    return true;
}

static bool add_bounds(qs_defined *made, qs_error *error)
{
    const qs_definition *own = &made->definition;
    int count = 0;
    made->bounds[count++] =
        (qs_bound_info){"actors",       own->all_actors_exist ? "actors" : "actors ever created",
                        own->actors,    1,
                        QS_MOST_ACTORS, !own->all_actors_exist};
    if (own->nodes)
        made->bounds[made->nodes_bound = count++] =
            (qs_bound_info){"nodes", "nodes", own->nodes, 1, QS_MAX_NODES};
    if (!has_room(count + made->counts[QS_A_BUDGET] + made->counts[QS_A_CONSTANT], QS_MAX_BOUNDS, "bounds",
                  error))
        return false;
    for (qs_declared kind = QS_A_BUDGET; kind <= QS_A_CONSTANT; kind++) {
        for (const qs_declaration *const *next = made->declared[kind]; *next; next++, count++) {
            made->bound_sources[count] = *next;
            made->bounds[count] =
                (qs_bound_info){flag_name(made, *next), (*next)->summary, (*next)->initial,
                                (*next)->least,         (*next)->most,    kind == QS_A_BUDGET};
            made->halts_bound = *next == qs_halts_budget() ? count : made->halts_bound;
            made->cuts_bound = *next == qs_cuts_budget() ? count : made->cuts_bound;
        }
    }
    for (const qs_bound_info *bound = made->bounds; bound->name; bound++) {
        if (bound->initial < bound->least || bound->initial > bound->most)
            return QS_FAIL(error, QS_BAD_INPUT, "the default of --%s is outside its range", bound->name);
        for (const qs_bound_info *earlier = made->bounds; earlier < bound; earlier++)
            if (strcasecmp(earlier->name, bound->name) == 0)
                return QS_FAIL(error, QS_BAD_INPUT, "it has the bound --%s already", bound->name);
    }
    return true;
}

static bool add_messages_and_variants(qs_defined *made, qs_error *error)
{
    if (!has_room(made->counts[QS_A_MESSAGE], QS_MAX_MESSAGE_KINDS, "kinds of message", error))
        return false;
    made->protocol.message_size = sizeof(qs_int);
    for (int at = 0; at < made->counts[QS_A_MESSAGE]; at++) {
        const qs_declaration *kind = made->declared[QS_A_MESSAGE][at];
        const qs_record *shape = kind->type.shape;
        made->messages[at] = (qs_message_kind){kind->name, shape->fields->name ? shape->fields : NULL};
        if (shape->size > made->protocol.message_size)
            made->protocol.message_size = shape->size;
    }
    for (int at = 0; at < made->counts[QS_A_VARIANT]; at++) {
        const qs_declaration *variant = made->declared[QS_A_VARIANT][at];
        made->variants[at] =
            (qs_variant_info){flag_name(made, variant), variant->summary, variant->is_faulty};
    }
    return true;
}

/* A rule with no type, which only the library has, is for every process. */
static bool is_for(const qs_declaration *rule, qs_named_type type)
{
    return !rule->type.name ||
           (strcmp(rule->type.name, type.name) == 0 && rule->type.shape->size == type.shape->size);
}

static unsigned takers_of(const qs_defined *made, const qs_declaration *rule)
{
    const qs_definition *own = &made->definition;
    if (qs_is_node_fault(rule))
        return QS_FOR_NODES;
    unsigned takers = (is_for(rule, own->actor) ? QS_FOR_ACTORS : 0U) |
                      (own->nodes && is_for(rule, own->node) ? QS_FOR_NODES : 0U);
    for (int at = 0; at < made->counts[QS_A_SERVICE]; at++)
        takers |= is_for(rule, made->services[at]) ? (unsigned)QS_FOR_FIRST_SERVICE << at : 0;
    return takers;
}

static bool add_rule(qs_defined *made, const qs_declaration *source, qs_rule *rule, qs_error *error)
{
    const unsigned takers = takers_of(made, source);
    if (!takers)
        return QS_FAIL(error, QS_BAD_INPUT,
                       "the rule %s is for the type %s, which is not the state of the actors, of the nodes "
                       "or of a service",
                       source->name, source->type.name);
    const bool has_one_taker = takers >= QS_FOR_FIRST_SERVICE && !(takers & (takers - 1));
    *rule = (qs_rule){source->name, source->summary, source->fire,
                      .flags = QS_TRANSACTS | takers | (has_one_taker ? QS_BY_SERVICE : 0U) |
                               (source->is_housekeeping ? QS_HOUSEKEEPING : 0U)};
    if (source->takes || qs_is_message_fault(source)) {
        rule->flags |= QS_TAKES;
        rule->message = QS_ANY_KIND;
    }
    int budget;
    if ((source->takes && !find_used(made, source, source->takes, QS_A_MESSAGE, &rule->message, error)) ||
        (source->spends && !find_used(made, source, source->spends, QS_A_BUDGET, &budget, error)))
        return false;
    rule->spends = source->spends ? QS_BIT(made->nodes_bound + 1 + budget) : 0;
    return true;
}

static bool is_declared_by(const qs_definition *definition, const qs_declaration *declaration)
{
    for (; definition; definition = definition->base)
        for (const qs_declaration *const *next = definition->declarations; next && *next; next++)
            if (*next == declaration)
                return true;
    return false;
}

static bool add_rules(qs_defined *made, qs_error *error)
{
    const int count = made->counts[QS_A_RULE];
    if (count == 0)
        return QS_FAIL(error, QS_BAD_INPUT, "it has no rule");
    if (!has_room(count, QS_MAX_RULES - 1, "rules", error) ||
        !has_room(made->counts[QS_A_FAIRNESS], QS_MAX_FAIRNESS, "conditions of fairness", error))
        return false;
    made->rules[made->start_rule = count] = qs_start_rule;
    for (int at = 0; at < count; at++) {
        if (!add_rule(made, made->declared[QS_A_RULE][at], &made->rules[at], error))
            return false;
        if (!is_declared_by(made->reducible_base, made->declared[QS_A_RULE][at]))
            made->rules_beyond_base |= QS_RULE_BIT(at);
        if (strcasecmp(made->rules[at].name, qs_start_rule.name) == 0)
            return QS_FAIL(error, QS_BAD_INPUT,
                           "a rule cannot be called %s, which is the step that picks a first state",
                           made->rules[at].name);
    }
    for (int at = 0; at < made->counts[QS_A_FAIRNESS]; at++) {
        const qs_declaration *source = made->declared[QS_A_FAIRNESS][at];
        made->fairness[at] = (qs_fairness){source->name, 0, source->for_each_process};
        for (const qs_declaration *const *rule = source->rules; *rule; rule++) {
            int index;
            if (!find_used(made, source, *rule, QS_A_RULE, &index, error))
                return false;
            made->fairness[at].rules |= QS_RULE_BIT(index);
        }
    }
    return true;
}

static void set_predicate(qs_defined *made, int index, const qs_declaration *source, const char *name)
{
    made->property_sources[index] = source;
    made->properties[index] = (qs_property){
        name,         source->summary, source->predicate, !source->only_if_named, source->only_when_quiet,
        source->views};
    made->base_predicates |= is_declared_by(made->reducible_base, source) ? QS_BIT(index) : 0;
    made->leads_to |= source->kind == QS_A_LEADS_TO ? QS_BIT(index) : 0;
    made->constraints |= source->kind == QS_A_CONSTRAINT ? QS_BIT(index) : 0;
    made->state_witnesses |= source->kind == QS_A_WITNESS ? QS_BIT(index) : 0;
}

static bool add_predicates(qs_defined *made, qs_error *error)
{
    int count = made->counts[QS_AN_INVARIANT] + made->counts[QS_A_LEADS_TO] + made->counts[QS_A_CONSTRAINT];
    for (int at = 0; at < made->counts[QS_A_WITNESS]; at++)
        count += made->declared[QS_A_WITNESS][at]->predicate != NULL;
    if (!has_room(count, MOST_PREDICATES, "properties, constraints and witnesses with predicates", error) ||
        !has_room(made->counts[QS_A_WITNESS], QS_MAX_WITNESSES, "witnesses", error))
        return false;
    int shown = 0, hidden = QS_MAX_PROPERTIES;
    for (qs_declared kind = QS_AN_INVARIANT; kind <= QS_A_LEADS_TO; kind++)
        for (const qs_declaration *const *next = made->declared[kind]; *next; next++)
            set_predicate(made, shown++, *next, flag_name(made, *next));
    for (const qs_declaration *const *next = made->declared[QS_A_CONSTRAINT]; *next; next++)
        set_predicate(made, --hidden, *next, flag_name(made, *next));
    for (int at = 0; at < made->counts[QS_A_WITNESS]; at++) {
        const qs_declaration *witness = made->declared[QS_A_WITNESS][at];
        made->witnesses[at] = flag_name(made, witness);
        made->required_witnesses |= witness->is_required ? QS_BIT(at) : 0;
        if (!witness->predicate)
            continue;
        set_predicate(made, --hidden, witness, made->witnesses[at]);
        made->witness_of[hidden] = at;
    }
    for (int at = 0; at < QS_MAX_PROPERTIES; at++) {
        const qs_declaration *source = made->property_sources[at];
        if (source && source->kind != QS_AN_INVARIANT &&
            (source->only_when_quiet || (source->views && source->kind != QS_A_WITNESS)))
            return QS_FAIL(error, QS_BAD_INPUT, "the %s %s has an option that only an invariant can have",
                           kind_names[source->kind], source->name);
    }
    return true;
}

static bool fill(qs_defined *made, qs_error *error)
{
    const qs_definition *own = &made->definition;
    for (const qs_declaration *const *fault = qs_fault_declarations(); *fault; fault++) {
        if (!(own->faults & qs_fault_of(*fault)))
            continue;
        if (qs_declaration_index(made, *fault) >= 0)
            return QS_FAIL(error, QS_BAD_INPUT, "it declares %s, which its `.faults` add", (*fault)->name);
        if (!add_declaration(made, *fault, error))
            return false;
    }
    made->protocol = (qs_protocol){own->name,         own->summary ? own->summary : "",
                                   *own->actor.shape, .messages = made->messages,
                                   made->rules,       made->bounds,
                                   made->variants,    made->witnesses,
                                   own->delivery,     qs_leave_unstarted,
                                   own->retire};
    made->spec = (qs_spec){QS_INTERFACE_VERSION, &made->protocol,  made->properties, own->views,
                           .draw = own->draw,    own->belief_name, own->reducible};
    return add_services(made, error) && add_bounds(made, error) && add_messages_and_variants(made, error) &&
           add_rules(made, error) && add_predicates(made, error);
}

const qs_spec *qs_define(const qs_definition *definition, const qs_declaration *const *more,
                         const qs_declaration *const *more_end, qs_error *error)
{
    if (!definition->name) {
        qs_error_set(error, QS_BAD_INPUT, "the protocol has no name");
        return NULL;
    }
    qs_defined *made = calloc(1, sizeof *made);
    if (!made) {
        qs_error_set(error, QS_NO_MEMORY, "out of memory");
        return NULL;
    }
    made->definition = (qs_definition){
        .actor = QS_TYPE(qs_plain_actor), .node = QS_TYPE(qs_plain_node), .actors = DEFAULT_ACTORS};
    if (gather(made, definition, 0, error) &&
        gather_more(made, more, more ? (size_t)(more_end - more) : 0, error) && fill(made, error))
        return &made->spec;
    qs_error_locate(error, "the protocol %s", definition->name);
    free(made);
    return NULL;
}

void qs_undefine(const qs_spec *spec)
{
    if (spec)
        free((void *)qs_defined_of(spec->protocol));
}
