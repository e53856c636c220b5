#include "tests/faults/slips.h"
#include "model/value.h"

#include <criterion/criterion.h>
#include <string.h>

/* Gives the record a list of its own, and returns the named field in that. */
static qs_field *editable(specimen *copy, const qs_field **fields, const char *name)
{
    const size_t wanted = (size_t)(field_named(*fields, name) - *fields);
    for (size_t at = 0; at < MOST_FIELDS && (*fields)[at].name; at++)
        copy->fields[at] = (*fields)[at];
    *fields = copy->fields;
    return &copy->fields[wanted];
}

static qs_field *message_field(specimen *copy, const char *target)
{
    const size_t length = strcspn(target, ".");
    qs_message_kind *kind = copy->messages;
    while (kind->name && strncmp(kind->name, target, length) != 0)
        kind++;
    cr_assert_not_null(kind->name, "no message has %s", target);
    return editable(copy, &kind->fields, target + length + 1);
}

static void omit(qs_field *field)
{
    for (; field->name; field++)
        field[0] = field[1];
}

void message_omits(specimen *copy, const char *target)
{
    omit(message_field(copy, target));
}

void actor_omits(specimen *copy, const char *target)
{
    omit(editable(copy, &copy->protocol.actor.fields, target));
}

void service_omits(specimen *copy, const char *target)
{
    omit(editable(copy, &copy->protocol.service.fields, target));
}

void actor_calls_it_a_bool(specimen *copy, const char *target)
{
    editable(copy, &copy->protocol.actor.fields, target)->type = QS_BOOL;
}

void actor_calls_it_a_set(specimen *copy, const char *target)
{
    editable(copy, &copy->protocol.actor.fields, target)->type = QS_SET;
}

void message_calls_it_an_int(specimen *copy, const char *target)
{
    qs_field *field = message_field(copy, target);
    *field = (qs_field){field->name, field->offset, QS_INT};
}

static qs_rule original;

static qs_rule *keep_original(specimen *copy, const char *target)
{
    original = *rule_named(copy, target);
    return rule_named(copy, target);
}

/* Defines a planter whose `choose` withholds the arguments of which the condition is true. */
#define CHOOSE_SLIP(name, condition)                                                                         \
    static void name##_choose(qs_host *host, const void *self, qs_args *args)                                \
    {                                                                                                        \
        original.choose(host, self, args);                                                                   \
        if (condition)                                                                                       \
            qs_pick(host, &(qs_set){0});                                                                     \
    }                                                                                                        \
    void name(specimen *copy, const char *target)                                                            \
    {                                                                                                        \
        keep_original(copy, target)->choose = name##_choose;                                                 \
    }                                                                                                        \
    _Static_assert(1, "takes a semicolon")

CHOOSE_SLIP(choose_skips_a1, qs_self(host) == qs_actor_ref(1));
CHOOSE_SLIP(choose_skips_self, args->x == qs_self(host));
CHOOSE_SLIP(choose_skips_others, args->x != qs_self(host));
CHOOSE_SLIP(choose_skips_empty_sets, qs_size(&args->set) == 0);
CHOOSE_SLIP(choose_skips_full_sets, qs_size(&args->set) > 0);

/* The first member of each actor is a status or a count. */
static void choose_and_write(qs_host *host, const void *self, qs_args *args)
{
    original.choose(host, self, args);
    *(qs_int *)self = 1;
}

void choose_writes(specimen *copy, const char *target)
{
    keep_original(copy, target)->choose = choose_and_write;
}

static bool write_and_refuse(qs_host *host, void *self, const qs_args *args, void *message)
{
    const bool is_enabled = original.fire(host, self, args, message);
    if (!is_enabled)
        *(qs_int *)self = 0;
    return is_enabled;
}

void guard_writes(specimen *copy, const char *target)
{
    keep_original(copy, target)->fire = write_and_refuse;
}

static bool fire_every_other_time(qs_host *host, void *self, const qs_args *args, void *message)
{
    static _Thread_local unsigned calls;
    return (!qs_probing(host) && calls++ % 2) || original.fire(host, self, args, message);
}

void alternates(specimen *copy, const char *target)
{
    keep_original(copy, target)->fire = fire_every_other_time;
}

void is_called_dead(specimen *copy, const char *target)
{
    copy->reducible.dead_rules |= QS_RULE_BIT(rule_named(copy, target) - copy->rules);
}

void is_called_deferrable(specimen *copy, const char *target)
{
    copy->reducible.deferrable_rules |= QS_RULE_BIT(rule_named(copy, target) - copy->rules);
}

static qs_field erased;

static void erase_member(qs_host *host, void *actor)
{
    qs_field_clear(host, &erased, actor);
}

void forget_erases(specimen *copy, const char *target)
{
    erased = *field_named(copy->protocol.actor.fields, target);
    copy->reducible.forget = erase_member;
}

void views_hide(specimen *copy, const char *target)
{
    erased = *field_named(copy->protocol.actor.fields, target);
    for (qs_view *view = copy->views; view->name; view++)
        view->blur_actor = erase_member;
}

static void erase_nothing(qs_host *host, void *actor)
{
    (void)host, (void)actor;
}

void forget_erases_nothing(specimen *copy, const char *target)
{
    (void)target;
    copy->reducible.forget = erase_nothing;
}

void all_is_symmetric(specimen *copy, const char *target)
{
    (void)target;
    copy->reducible.symmetric_in = copy->reducible.symmetric_under_causal =
        QS_IN_ACTORS | QS_IN_OBJECTS | QS_IN_TOKENS;
}

void stale_tokens_are_alike(specimen *copy, const char *target)
{
    (void)target;
    copy->reducible.stale_tokens_are_alike = true;
}

static qs_ref channel_of_kind(const void *message)
{
    return qs_actor_ref((size_t)qs_message_kind_of(message) % 2);
}

void channel_is_by_kind(specimen *copy, const char *target)
{
    (void)target;
    copy->reducible.service_channel = channel_of_kind;
}

static bool hide_message(qs_host *host, qs_ref to, void *message)
{
    (void)host, (void)to, (void)message;
    return false;
}

void views_hide_messages(specimen *copy, const char *target)
{
    (void)target;
    for (qs_view *view = copy->views; view->name; view++)
        view->blur_message = hide_message;
}

static qs_record service_shape;

static void erase_service(qs_host *host, void *service)
{
    qs_record_clear(host, &service_shape, service);
}

void views_hide_the_service(specimen *copy, const char *target)
{
    (void)target;
    service_shape = copy->protocol.service;
    for (qs_view *view = copy->views; view->name; view++)
        view->blur_service = erase_service;
}

static qs_set empty_digest(qs_host *host, const qs_world *world)
{
    (void)host, (void)world;
    return (qs_set){0};
}

void digests_are_empty(specimen *copy, const char *target)
{
    (void)target;
    for (qs_view *view = copy->views; view->name; view++)
        view->digest = view->digest ? empty_digest : NULL;
}

static qs_needs no_needs_of_process(qs_host *host, const qs_world *world, qs_ref process)
{
    (void)host, (void)world, (void)process;
    return (qs_needs){0};
}

void screen_skips_processes(specimen *copy, const char *target)
{
    (void)target;
    copy->screen.of_process = no_needs_of_process;
}

static qs_needs no_needs_of_message(qs_host *host, const qs_world *world, const struct qs_envelope *envelope)
{
    (void)host, (void)world, (void)envelope;
    return (qs_needs){0};
}

void screen_skips_messages(specimen *copy, const char *target)
{
    (void)target;
    copy->screen.of_message = no_needs_of_message;
}

static qs_needs no_needs_of_objects(const qs_world *world)
{
    (void)world;
    return (qs_needs){0};
}

void screen_skips_objects(specimen *copy, const char *target)
{
    (void)target;
    copy->screen.of_objects = no_needs_of_objects;
}
