#include "explorer/steps/stepper.h"
#include "explorer/steps/choices.h"

enum { FIRST_SAMPLED = 256, SAMPLE_PERIOD = 32 };

void qs_step_cache_init(qs_step_cache *cache, qs_thread *thread, qs_rigour rigour)
{
    const qs_model *model = thread->layout->model;
    *cache = (qs_step_cache){qs_new_cache(thread), rigour};
    for (int rule = 0; rule < model->rule_count; rule++)
        cache->is_housekeeping[rule] = model->protocol->rules[rule].flags & QS_HOUSEKEEPING;
    cache->is_housekeeping[qs_common_rule(model, QS_FLUSH)] = true;
}

void qs_stepper_free(qs_stepper *stepper)
{
    qs_buffer_free(&stepper->moves);
    qs_buffer_free(&stepper->new_situations);
}

static void require_same_effects(qs_thread *thread, qs_effects first, qs_effects again)
{
    for (;;) {
        const qs_effect *left = qs_next_effect(&first), *right = qs_next_effect(&again);
        if (!left && !right)
            return;
        if (left && right && qs_same_effect(left, right))
            continue;
        const uint32_t rule = !right || (left && left->rule < right->rule) ? left->rule : right->rule;
        qs_thread_fail(
            thread, QS_BAD_INPUT,
            "the rule %s is not deterministic: it gave two results in one situation. A rule may read "
            "only its process's state, its arguments, its message and the host",
            qs_rule_name(thread->layout->model, (int)rule));
    }
}

static qs_id run_rules(qs_stepper *stepper, qs_situation_ids ids)
{
    qs_thread *thread = stepper->thread;
    const uint64_t number = stepper->situations++;
    const bool is_tested =
        stepper->cache->rigour != QS_SAMPLED || number < FIRST_SAMPLED || number % SAMPLE_PERIOD == 0;
    qs_situation situation = qs_unpack_situation(thread, ids);
    if (ids.shared)
        situation.idle_rules = ~qs_reads_of(
            qs_effects_in(stepper, (qs_situation_ids){ids.occasion, ids.state, ids.commons, ids.envelope}));
    const qs_effects effects = qs_find_effects(thread, ids, &situation, is_tested);
    if (is_tested) {
        require_same_effects(thread, effects, qs_find_effects(thread, ids, &situation, false));
        qs_test_choices(thread, ids, &situation, effects);
        QS_APPEND(&thread->pool, &stepper->new_situations, qs_situation_ids, ids);
        stepper->tested_situations++;
    }
    return qs_intern(thread, QS_WORDS, effects.next - 1, (size_t)(effects.end - effects.next) + 1);
}

/* The cache may forget, so the answer is also kept for good beside the question. */
qs_id qs_learn_situation(qs_stepper *stepper, qs_situation_ids ids)
{
    qs_thread *thread = stepper->thread;
    const uint32_t question[] = {ids.occasion, ids.state, ids.commons, ids.envelope, ids.shared};
    _Atomic uint32_t *note =
        qs_answer_note(thread->interner, qs_intern(thread, QS_QUESTION, question, ids.shared ? 5 : 4));
    qs_id record = atomic_load_explicit(note, memory_order_acquire);
    if (record)
        return record;
    const qs_id found = run_rules(stepper, ids);
    /* If another thread was quicker, the situation should not count twice. */
    if (!atomic_compare_exchange_strong(note, &record, found) && stepper->cache->rigour != QS_SAMPLED) {
        stepper->situations--;
        stepper->tested_situations--;
    }
    return found;
}
