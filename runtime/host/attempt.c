/* The rules were compiled with the native host as `qs_host`. This file only passes it on, so the model's
 * types serve. */
#include "runtime/host/attempt.h"
#include "model/value.h"
#include "runtime/core/map.h"
#include "runtime/host/steps.h"
#include "runtime/host/supervision.h"
#include "runtime/host/values.h"
#include "runtime/native_calls.h"

#include <stdarg.h>

_Static_assert((int)QS_RT_MOST_RULES == QS_MAX_RULES && (int)QS_RT_MOST_KINDS == QS_MAX_MESSAGE_KINDS &&
                   (int)QS_RT_MOST_BOUNDS == QS_MAX_BOUNDS,
               "the limits agree");

enum { LEAST_TRIES = 1 << 16, TRIES_AN_OPTION = 16, MOST_STEPS_IN_A_ROW = 1 << 24, NO_RULE = -1 };

_Noreturn void qs_rt_blame(const qs_rt_context *host, const char *format, ...)
{
    qs_error deed;
    va_list arguments;
    va_start(arguments, format);
    qs_error_format(&deed, QS_BAD_INPUT, format, arguments);
    va_end(arguments);
    const qs_protocol *protocol = host->runtime->protocol;
    const int rule = host->attempt.rule;
    qs_rt_fail((qs_rt_context *)host, QS_BAD_INPUT, "%s %s %.1500s",
               rule == NO_RULE ? "the `start` of" : "the rule",
               rule == NO_RULE ? protocol->name : protocol->rules[rule].name, deed.message);
}

_Noreturn void qs_rt_disable(qs_rt_context *host, const char *reason)
{
    if (!host->attempt.end)
        qs_rt_blame(host, "has a guard of interface 2, and is written for interface 1: %s", reason);
    host->refusal = reason;
    longjmp(*host->attempt.end, 1);
}

void *qs_rt_scratch(qs_rt_context *host, size_t bytes)
{
    bytes += !bytes;
    void *block = qs_rt_take(host, bytes);
    qs_rt_push(host, &host->attempt.scratch, (uintptr_t)block);
    qs_rt_push(host, &host->attempt.scratch, bytes);
    return block;
}

static void free_scratch(qs_rt_context *host)
{
    for (qs_stack *scratch = &host->attempt.scratch; scratch->count; scratch->count -= 2)
        qs_rt_give(host, qs_rt_address(scratch->items[scratch->count - 2]),
                   scratch->items[scratch->count - 1]);
}

size_t qs_rt_next_pick(qs_rt_context *host, size_t options)
{
    qs_rt_attempt *attempt = &host->attempt;
    if (!options && attempt->end)
        qs_rt_disable(host, "there is nothing to pick");
    attempt->is_void |= !options;
    if (attempt->is_void)
        return 0;
    if (attempt->next_pick == attempt->picks.count) {
        qs_rt_push(host, &attempt->picks, 0);
        qs_rt_push(host, &attempt->picks, options);
    }
    const size_t option = attempt->picks.items[attempt->next_pick];
    attempt->next_pick += 2;
    return attempt->salt ? (option + qs_mix(attempt->salt + attempt->next_pick) % options) % options : option;
}

/* A perturbed run starts each pick at a random option. */
static void begin_picks(qs_rt_context *host)
{
    host->attempt.picks.count = 0;
    host->attempt.salt = host->runtime->trial.seed ? qs_random(&host->random) : 0;
}

/* Subsets are too many to try them all, so the tries are limited, though never to fewer than one pick's
 * options. */
static bool advance_picks(qs_rt_attempt *attempt, size_t tries)
{
    qs_stack *picks = &attempt->picks;
    size_t most = 0;
    for (size_t at = 1; at < picks->count; at += 2)
        most = picks->items[at] > most && picks->items[at] <= UINT32_MAX ? picks->items[at] : most;
    if (tries > LEAST_TRIES + TRIES_AN_OPTION * most)
        return false;
    while (picks->count && ++picks->items[picks->count - 2] == picks->items[picks->count - 1])
        picks->count -= 2;
    return picks->count > 0;
}

static void begin_attempt(qs_rt_context *host, int rule, qs_rt_args given)
{
    qs_rt_attempt *attempt = &host->attempt;
    attempt->rule = rule;
    attempt->given = given;
    attempt->refs_given = attempt->next_pick = 0;
    attempt->is_void = attempt->is_set_given = false;
}

static qs_rt_value deep_value(qs_rt_context *host, const qs_record *shape, const void *record)
{
    const size_t bytes = qs_rt_deep_size(shape, record);
    void *copy = qs_rt_deep_copy(shape, record, qs_rt_take(host, bytes));
    qs_record_normalise(shape, copy);
    return (qs_rt_value){copy, bytes};
}

static void commit(qs_rt_context *host)
{
    qs_rt_attempt *attempt = &host->attempt;
    const qs_record *shape = qs_rt_shape_of(host, host->self);
    qs_rt_value *state = &qs_rt_process_of(host->self)->state, old = *state;
    *state = deep_value(host, shape, attempt->state);
    attempt->has_changed_state = qs_record_compare(shape, old.record, state->record) != 0;
    qs_rt_free_value(host, shape, &old);
    if (attempt->child_state)
        qs_rt_process_of(host->made)->state =
            deep_value(host, &host->runtime->protocol->actor, attempt->child_state);
    for (size_t at = 0; at < attempt->sent.count; at += 2)
        host->collector->send_for_rule(host, attempt->sent.items[at],
                                       qs_rt_address(attempt->sent.items[at + 1]));
}

/* It is apart from its caller so that no variable of that one lives across the jump. */
static __attribute__((noinline)) bool comes_to_its_end(qs_rt_context *host, void *message)
{
    jmp_buf end;
    qs_rt_attempt *attempt = &host->attempt;
    const qs_rt_rules *own = host->runtime->own;
    attempt->end = &end;
    if (setjmp(end))
        return false;
    if (attempt->rule == NO_RULE)
        own->start_transaction(host);
    else
        own->rules[attempt->rule].fire(host, attempt->state, NULL, message);
    return true;
}

static void *scratch_copy(qs_rt_context *host, const qs_record *shape, const void *record)
{
    return qs_rt_deep_copy(shape, record, qs_rt_scratch(host, qs_rt_deep_size(shape, record)));
}

static bool transact(qs_rt_context *host, int rule, qs_rt_args args, const void *message)
{
    qs_rt_attempt *attempt = &host->attempt;
    begin_attempt(host, rule, args);
    attempt->state = scratch_copy(host, qs_rt_shape_of(host, host->self), qs_rt_rule_state(host, host->self));
    const qs_record shape = message ? qs_message_shape(host->runtime->protocol, message) : (qs_record){0};
    attempt->child_state = NULL;
    attempt->sent.count = host->event.created.count = 0;
    qs_text_reset(&host->event.picks);
    attempt->copies_on_write = true;
    const size_t doomed = host->doomed.count;
    const bool is_enabled = comes_to_its_end(host, message ? scratch_copy(host, &shape, message) : NULL);
    attempt->end = NULL;
    attempt->copies_on_write = false;
    if (is_enabled && args.set && attempt->refs_given != 1 + args.set->count)
        qs_rt_blame(host, "must pick the receiver, and then the %u actors in the program's message",
                    args.set->count);
    if (is_enabled)
        commit(host);
    else
        host->doomed.count = doomed;
    free_scratch(host);
    return is_enabled;
}

static bool transact_somehow(qs_rt_context *host, int rule, qs_rt_args args, const void *message)
{
    begin_picks(host);
    for (size_t tries = 1; !transact(host, rule, args, message); tries++)
        if (!advance_picks(&host->attempt, tries))
            return false;
    return true;
}

void qs_rt_start_own(qs_rt_context *host)
{
    const qs_rt_rules *own = host->runtime->own;
    begin_attempt(host, NO_RULE, (qs_rt_args){0});
    if (own->start)
        own->start(host, qs_rt_rule_state(host, host->self));
    if (own->start_transaction && !transact_somehow(host, NO_RULE, (qs_rt_args){0}, NULL))
        qs_rt_blame(host, "gives no first state, because %s", host->refusal);
    if (host->attempt.picks.count || host->event.created.count)
        qs_rt_blame(
            host,
            "picks or mints, and a run has only one first state, with nothing in it but the first actor");
}

/* An optimised run keeps no set of what the program holds, so that is made if a user's code reads it. NULL if
 * there is nothing to make. */
static qs_set *offer_holdings(qs_rt_context *host)
{
    const qs_rt_rules *own = host->runtime->own;
    if (host->collector->is_checked || own->base == QS_RT_GCS || host->self == host->runtime->service)
        return NULL;
    qs_set *holdings = (void *)((unsigned char *)qs_rt_rule_state(host, host->self) + own->program_offset);
    *holdings = (qs_set){(unsigned char *)host, 0, QS_NATIVE_UNFILLED};
    return holdings;
}

static void withdraw_holdings(qs_rt_context *host, qs_set *holdings)
{
    if (holdings && holdings->bytes == QS_NATIVE_UNFILLED)
        *holdings = (qs_set){0};
    else if (holdings)
        qs_rt_map_clear(host, holdings);
}

static bool fire_in_place(qs_rt_context *host, int rule, qs_rt_args args, void *message)
{
    host->attempt.rule = rule;
    host->attempt.given = args;
    qs_set *holdings = offer_holdings(host);
    const qs_args chosen = {args.x, args.y, args.set ? *args.set : (qs_set){0}};
    const bool fired =
        host->runtime->own->rules[rule].fire(host, qs_rt_rule_state(host, host->self), &chosen, message);
    withdraw_holdings(host, holdings);
    return fired;
}

typedef struct firing {
    qs_rt_context *host;
    int rule;
    qs_rt_args args;
    void *message;
    bool has_fired;
} firing;

static void try_firing(void *context)
{
    firing *it = context;
    it->has_fired = it->host->runtime->own->transacts
                        ? transact_somehow(it->host, it->rule, it->args, it->message)
                        : fire_in_place(it->host, it->rule, it->args, it->message);
}

bool qs_rt_fire_own(qs_rt_context *host, int rule, qs_rt_args args, void *message)
{
    if (host->self->is_doomed) {
        host->refusal = "it has been collected";
        return false;
    }
    /* In the model, a rule sees its message in the queue. */
    const bool had_mail_in_hand = host->has_mail_in_hand;
    host->has_mail_in_hand |= message != NULL;
    firing it = {host, rule, args, message, false};
    if (host->collector->is_checked)
        qs_rt_supervise(host, rule, try_firing, &it);
    else
        try_firing(&it);
    host->has_mail_in_hand = had_mail_in_hand;
    if (host->collector->is_checked && message && it.has_fired)
        qs_rt_note_signal(host, rule);
    return it.has_fired;
}

static bool choose_and_step(qs_rt_context *host, int rule, void *message, qs_rt_stepper *step)
{
    const qs_rt_own_rule *own = &host->runtime->own->rules[rule];
    qs_args chosen = {0};
    if (!own->choose)
        return step(host, rule, (qs_rt_args){.set = host->runtime->own->transacts ? NULL : &chosen.set},
                    message);
    begin_picks(host);
    for (size_t tries = 1;; tries++) {
        begin_attempt(host, rule, (qs_rt_args){0});
        chosen = (qs_args){0};
        qs_set *holdings = offer_holdings(host);
        host->attempt.copies_on_write = true;
        own->choose(host, qs_rt_rule_state(host, host->self), &chosen);
        host->attempt.copies_on_write = false;
        /* The arguments may point into the set, so it is kept until the step is over. */
        qs_set kept = holdings ? *holdings : (qs_set){0};
        if (holdings)
            *holdings = (qs_set){0};
        const bool fired = !host->attempt.is_void &&
                           step(host, rule, (qs_rt_args){chosen.x, chosen.y, &chosen.set}, message);
        withdraw_holdings(host, &kept);
        free_scratch(host);
        if (fired || !advance_picks(&host->attempt, tries))
            return fired;
    }
}

bool qs_rt_take_any(qs_rt_context *host, uint64_t rules, void *message, qs_rt_stepper *step)
{
    for (; rules; rules &= rules - 1)
        if (choose_and_step(host, __builtin_ctzll(rules), message, step))
            return true;
    return false;
}

/* A rule of interface 1 writes in place, so only what it does to the state's own bytes is seen. */
static bool changes_state(qs_rt_context *host, int rule, qs_rt_stepper *step, bool *fired)
{
    const size_t size = qs_rt_shape_of(host, host->self)->size;
    const qs_rt_own_rule *own = &host->runtime->own->rules[rule];
    const void *state = qs_rt_rule_state(host, host->self);
    qs_set *holdings = own->is_due ? offer_holdings(host) : NULL;
    const bool is_due = !own->is_due || own->is_due(state);
    withdraw_holdings(host, holdings);
    if (!is_due)
        return *fired = false;
    if (host->runtime->own->transacts)
        return (*fired = choose_and_step(host, rule, NULL, step)) && host->attempt.has_changed_state;
    void *before = memcpy(qs_rt_take(host, size + 1), state, size);
    *fired = choose_and_step(host, rule, NULL, step);
    const bool changes = *fired && memcmp(before, state, size) != 0;
    qs_rt_give(host, before, size + 1);
    return changes;
}

void qs_rt_fire_enabled(qs_rt_context *host, uint64_t rules, qs_rt_stepper *step)
{
    size_t steps = 0;
    for (uint64_t left = rules;
         left && !host->self->is_doomed && qs_rt_mailbox_peek(host->self) != QS_RT_BURIED;) {
        const int rule = __builtin_ctzll(left);
        bool fired;
        if (changes_state(host, rule, step, &fired)) {
            left = rules;
        } else {
            left &= left - 1;
            rules &= ~((uint64_t)fired << rule);
        }
        if (++steps == MOST_STEPS_IN_A_ROW)
            qs_rt_blame(host, "never stops being enabled; give it a policy with `is_due`, or QS_NEVER");
    }
}
