#include "explorer/reduce/numbering_test.h"
#include "explorer/reduce/renaming_test.h"

enum {
    EVERY_NUMBER_UNTIL = 260,
    NUMBERS_BEFORE_A_ROUND_ONE = 4, /* so that the serial, or a token, takes that one and those beside it */
    ALL_UNTIL = 1000000,            /* numberings in a search; they take a few seconds */
    FEW_NUMBERS = 24,               /* are tried after that */
};

static bool could_read_numbers(const qs_numbering_test *test, qs_thread *thread, qs_situation_ids ids)
{
    const qs_model *model = thread->layout->model;
    const qs_situation situation = qs_unpack_situation(thread, ids);
    bool fits = false;
    for (uint64_t left = ids.occasion > QS_BY_RULE_ON_EMPTY ? 0 : test->changed_rules; left; left &= left - 1)
        fits = fits || qs_rule_fits(model, &model->protocol->rules[__builtin_ctzll(left)], &situation);
    bool has_numbers = qs_serial_in(qs_record_of(model->protocol, situation.self), situation.process.state);
    const qs_set mentioned = qs_mentions_in(thread, &situation);
    QS_MEMBERS(ref, &mentioned)
        has_numbers |= qs_sort_of(ref) == QS_SORT_TOKEN;
    return fits && has_numbers;
}

static void try_numbers(qs_numbering_test *test, qs_stepper *stepper, qs_situation_ids ids, unsigned first,
                        unsigned last)
{
    atomic_fetch_add(&test->tried, last - first + 1);
    for (; first <= last; first++) {
        const char *rule = qs_rule_that_knows_names(
            stepper, ids, &(qs_other_names){.first_number = first, .has_no_gaps = true});
        if (rule)
            qs_thread_fail(stepper->thread, QS_BAD_INPUT,
                           "%s depends on the numbers of tokens, or on its serial", rule);
        qs_pool_reset(&stepper->thread->pool);
    }
}

void qs_test_numberings(qs_numbering_test *test, qs_system *system, qs_stepper *stepper, qs_situation_ids ids)
{
    static const unsigned round_numbers[] = {500,   512,   1000,   1024,    2048,    4096,   10000,
                                             32768, 65536, 100000, 1000000, 1 << 20, 1 << 24};
    if (!test->changed_rules || !could_read_numbers(test, stepper->thread, ids))
        return;
    const bool has_time = stepper->cache->rigour == QS_EXHAUSTIVE || atomic_load(&test->tried) < ALL_UNTIL;
    try_numbers(test, stepper, ids, 1, has_time ? EVERY_NUMBER_UNTIL : FEW_NUMBERS);
    for (size_t at = 0; has_time && at < sizeof round_numbers / sizeof *round_numbers; at++)
        try_numbers(test, stepper, ids, round_numbers[at] - NUMBERS_BEFORE_A_ROUND_ONE, round_numbers[at]);
    if (!has_time)
        atomic_store(&system->is_tested_in_part, true);
}
