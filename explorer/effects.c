#include "explorer/effects.h"
#include "explorer/dead.h"
#include "explorer/judge.h"

#include <string.h>

typedef struct question {
    uint32_t occasion;
    qs_id state, commons, envelope;
} question;

/* The process's situation, decoded. */
typedef struct scene {
    qs_process process;
    qs_commons commons;
    qs_envelope envelope;
    qs_host host;
} scene;

typedef struct answering {
    qs_worker *worker;
    question asked;
    qs_ref self;
    int rule;
    uint32_t *words;
    size_t length, bytes;
    size_t effect; /* where the latest effect starts */
} answering;

static void set_scene(const answering *answer, scene *now)
{
    qs_worker *worker = answer->worker;
    now->process = qs_unpack_process(worker, answer->asked.state);
    now->commons = qs_unpack_commons(worker, answer->asked.commons);
    now->envelope =
        answer->asked.envelope ? qs_unpack_envelope(worker, answer->asked.envelope) : (qs_envelope){0};
    now->host = (qs_host){.pool = &worker->pool,
                          .model = worker->space->model,
                          .self = answer->self,
                          .commons = &now->commons,
                          .queue_looks_empty = answer->asked.occasion == QS_BY_RULE_ON_EMPTY};
}

static void append(answering *answer, const void *value, size_t size)
{
    answer->words = qs_pool_grow(&answer->worker->pool, answer->words, &answer->bytes,
                                 answer->length * sizeof(uint32_t) + size);
    memcpy(answer->words + answer->length, value, size);
    answer->length += size / sizeof(uint32_t);
}

static void begin_effect(answering *answer, int rule, const qs_host *host)
{
    const qs_effect effect = {(uint16_t)rule, false, host->witnesses, qs_object_mask(&host->unshared), 0};
    answer->effect = answer->length;
    append(answer, &effect, sizeof effect);
}

static void add_edit(answering *answer, qs_edit_kind kind, unsigned slot, qs_id id)
{
    const unsigned by = kind == QS_EDIT_RETIRE ? qs_position_of(answer->worker->space, answer->self) : 0;
    append(answer, &(qs_edit){kind & 0xffU, slot & 0xffU, by & 0xffffU, id}, sizeof(qs_edit));
    ((qs_effect *)(answer->words + answer->effect))->edit_count++;
}

static unsigned slot_of(const answering *answer, qs_ref process)
{
    return qs_slot_of(answer->worker->space, qs_position_of(answer->worker->space, process));
}

/* Returns the commons' id. */
static qs_id add_local_edits(answering *answer, scene *now)
{
    const qs_id state = qs_pack_live_state(answer->worker, answer->self, &now->process);
    const qs_id commons = qs_pack_commons(answer->worker, &now->commons);
    if (state != answer->asked.state)
        add_edit(answer, QS_EDIT_SET, slot_of(answer, answer->self), state);
    if (commons != answer->asked.commons)
        add_edit(answer, QS_EDIT_SET, QS_COMMONS_SLOT, commons);
    return commons;
}

/* An actor that collects itself may touch the commons as it retires. */
static bool retire_in_place(answering *answer, scene *now, qs_ref actor)
{
    if (actor != answer->self)
        return false;
    qs_retire(&now->host, now->process.state);
    now->process.collected = true;
    return true;
}

static bool is_silent(const answering *answer, const qs_effect *effect)
{
    qs_worker *worker = answer->worker;
    const qs_space *space = worker->space;
    const question *asked = &answer->asked;
    if (!(space->silent_rules & QS_RULE_BIT(effect->rule)) || !space->is_housekeeping[effect->rule] ||
        answer->self != QS_SERVICE || !asked->envelope || effect->unshared || effect->edit_count > 1 ||
        (effect->edit_count && effect->edits[0].slot != slot_of(answer, QS_SERVICE)))
        return false;
    const qs_id after = effect->edit_count ? effect->edits[0].id : asked->state;
    for (unsigned left = space->views; left; left &= left - 1) {
        const unsigned view = (unsigned)__builtin_ctz(left);
        if (!qs_is_hidden(worker, asked->envelope, view) ||
            qs_blurred(worker, after, view) != qs_blurred(worker, asked->state, view))
            return false;
    }
    return true;
}

static bool add_choice(void *context, const qs_args *args)
{
    answering *answer = context;
    qs_worker *worker = answer->worker;
    const qs_rule *rule = &worker->space->model->protocol->rules[answer->rule];
    scene now;
    set_scene(answer, &now);
    if (!qs_fire(&now.host, rule, now.process.state, args, now.envelope.message))
        qs_abandon(&now.host, QS_BAD_INPUT, "%s is not deterministic: its guard was true, and then false",
                   rule->name);
    begin_effect(answer, answer->rule, &now.host);
    const qs_queue sent = now.host.sent;
    qs_stack others = {0};
    for (size_t at = 0; at < now.host.collected.count; at++)
        if (!retire_in_place(answer, &now, now.host.collected.items[at]))
            qs_push(&now.host, &others, now.host.collected.items[at]);
    const qs_id commons = add_local_edits(answer, &now);
    QS_EACH(const qs_child, child, &now.host.children)
        add_edit(answer, QS_EDIT_SET, slot_of(answer, child->actor),
                 qs_pack_live_state(worker, child->actor, &(qs_process){.state = child->state}));
    const unsigned outbox = worker->space->outbox;
    for (size_t at = 0; at < sent.count; at++) {
        const qs_id envelope = qs_pack_envelope(worker, sent.items[at]);
        add_edit(answer, QS_EDIT_PUSH,
                 outbox ? slot_of(answer, answer->self) + outbox : qs_destination_of(worker, envelope),
                 envelope);
    }
    for (size_t at = 0; at < others.count; at++)
        add_edit(answer, QS_EDIT_RETIRE, slot_of(answer, others.items[at]), commons);
    qs_effect *effect = (qs_effect *)(answer->words + answer->effect);
    effect->is_silent = is_silent(answer, effect);
    return true;
}

static void add_rules(answering *answer, scene *now)
{
    qs_worker *worker = answer->worker;
    const qs_model *model = worker->space->model;
    const qs_id envelope = answer->asked.envelope;
    for (answer->rule = 0; answer->rule < model->rule_count; answer->rule++) {
        const qs_rule *rule = &model->protocol->rules[answer->rule];
        const bool fits = rule->flags & QS_TAKES
                              ? envelope && rule->message == qs_message_kind_in(qs_summary(worker, envelope))
                              : !envelope;
        if (fits && qs_rule_is_for(rule, answer->self) && !qs_is_dead_rule(worker->space, answer->rule))
            qs_each_enabled_choice(&now->host, rule, now->process.state, now->envelope.message, QS_CHOOSE_ALL,
                                   NULL, add_choice, answer);
    }
    if (qs_pack_process(worker, answer->self, &now->process) != answer->asked.state ||
        qs_pack_commons(worker, &now->commons) != answer->asked.commons ||
        (envelope && qs_pack_envelope(worker, now->envelope) != envelope))
        qs_abandon(&now->host, QS_BAD_INPUT, "a rule of %s changes something before QS_EFFECT",
                   model->protocol->name);
}

static void add_common_step(answering *answer, scene *now)
{
    const qs_occasion occasion = answer->asked.occasion;
    const int which = occasion == QS_BY_FLUSH ? QS_FLUSH : occasion == QS_BY_LOSE ? QS_LOSE : QS_CRASH;
    begin_effect(answer, qs_common_rule(now->host.model, which), &now->host);
    if (which == QS_FLUSH) {
        add_edit(answer, QS_EDIT_PUSH, qs_destination_of(answer->worker, answer->asked.envelope),
                 answer->asked.envelope);
        return;
    }
    if (which == QS_LOSE)
        now->commons.lost = true;
    else
        now->commons.crashed = now->process.crashed = true;
    add_local_edits(answer, now);
}

static qs_id find_answer(qs_worker *worker, question asked)
{
    answering answer = {.worker = worker, .asked = asked, .self = qs_process_in(worker, asked.state)};
    answer.words = qs_pool_grow(&worker->pool, NULL, &answer.bytes, sizeof(qs_effect));
    scene now;
    set_scene(&answer, &now);
    if (asked.occasion <= QS_BY_RULE_ON_EMPTY)
        add_rules(&answer, &now);
    else
        add_common_step(&answer, &now);
    return qs_intern(worker, QS_WORDS, answer.words, answer.length);
}

qs_id qs_shared_answer(qs_worker *worker, qs_occasion occasion, qs_id state, qs_id commons, qs_id envelope)
{
    const uint32_t words[] = {occasion, state, commons, envelope};
    _Atomic uint32_t *note =
        qs_answer_note(worker->interner, qs_intern(worker, QS_EFFECTS_QUESTION, words, 4));
    qs_id answer = atomic_load_explicit(note, memory_order_acquire);
    if (!answer) {
        answer = find_answer(worker, (question){occasion, state, commons, envelope});
        atomic_store_explicit(note, answer, memory_order_release);
    }
    return answer;
}

static qs_id retired(qs_worker *worker, qs_id state, qs_edit edit)
{
    const qs_key key = qs_pair(state, edit.id);
    const uint32_t tag = QS_MEMO_RETIRE | (uint32_t)edit.by << 8;
    qs_memo *memo = qs_memo_for(worker, key, tag);
    if (qs_memo_answers(memo, key, tag))
        return memo->value;
    qs_host host = qs_lone_host(worker, qs_ref_at(worker->space, edit.by));
    *host.commons = qs_unpack_commons(worker, edit.id);
    qs_process process = qs_unpack_process(worker, state);
    qs_retire(&host, process.state);
    if (qs_pack_commons(worker, host.commons) != edit.id)
        qs_abandon(&host, QS_BAD_INPUT,
                   "the `retire` of %s changes objects; the rule that collects must do that",
                   host.model->protocol->name);
    process.collected = true;
    return qs_remember(memo, key, tag, qs_pack_live_state(worker, qs_process_in(worker, state), &process));
}

void qs_apply_edits(qs_worker *worker, qs_vector *vector, const qs_edit *edits, size_t count)
{
    for (const qs_edit *edit = edits; edit < edits + count; edit++) {
        const unsigned slot = edit->slot;
        if (edit->kind == QS_EDIT_SET)
            vector->at[slot] = edit->id;
        else if (edit->kind == QS_EDIT_PUSH)
            vector->at[slot] = qs_queue_with(worker, vector->at[slot], edit->id);
        else
            vector->at[slot] = retired(worker, vector->at[slot], *edit);
    }
}
