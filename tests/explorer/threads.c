#include "tests/explorer/checks.h"

#include <criterion/criterion.h>

Test(threads, their_number_changes_nothing)
{
    const char *const lines[] = {"mac --sends 2", "mac --actors 3 --sends 0",
                                 "mac --sends 2 --lose INC --property sound"};
    for (size_t at = 0; at < sizeof lines / sizeof *lines; at++) {
        const qs_model model = model_from(lines[at]);
        for (unsigned reductions = 0; reductions <= QS_REDUCE_ALL; reductions += QS_REDUCE_ALL) {
            qs_report alone = checked(
                &model, (qs_check_options){.threads = 1, .reductions = reductions, .memory = 1 << 28});
            assert_same_report(&alone, checked(&model, (qs_check_options){.threads = 7,
                                                                          .reductions = reductions,
                                                                          .memory = 1 << 28}));
            qs_report_free(&alone);
        }
    }
}
