#include "model/input.h"
#include "model/random.h"
#include "tests/fuzz/targets.h"
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(fuzz, .init = enter_scratch_directory, .fini = leave_scratch_directory);

/* Each mutation overwrites a few bytes with others of the sample, which often keeps its form. */
static void mutate(const char *path, bool (*target)(const uint8_t *, size_t))
{
    qs_text sample = {0}, copy = {0};
    qs_error error;
    cr_assert(qs_read_text(path, 1 << 20, &sample, &error), "%s", error.message);
    cr_assert(target((const uint8_t *)sample.bytes, sample.length));
    uint64_t random = 2020;
    size_t accepted = 0;
    enum { ROUNDS = 600 };
    for (int round = 0; round < ROUNDS; round++) {
        qs_text_reset(&copy);
        qs_text_append(&copy, sample.bytes, sample.length);
        const size_t length = 1 + qs_random_below(&random, round % 2 ? 1 : 12), room = sample.length - length;
        memcpy(copy.bytes + qs_random_below(&random, room), sample.bytes + qs_random_below(&random, room),
               length);
        accepted +=
            target((const uint8_t *)copy.bytes, round % 7 ? copy.length : qs_random_below(&random, room));
    }
    cr_assert(accepted > 0 && accepted < ROUNDS);
    qs_text_free(&sample);
    qs_text_free(&copy);
}

Test(fuzz, logs)
{
    run_shell("quiesce run counter --divide 50000 --threads 1 --record log");
    mutate("log", fuzz_log);
}

Test(fuzz, partial_logs)
{
    run_shell("quiesce run counter --divide 50000 --gc mac --threads 1 --record whole && "
              "$SOURCE_DIR/tests/traces/thin.py ids x halves -DELREF < whole > log");
    mutate("log", fuzz_log);
}

Test(fuzz, scripts)
{
    mutate(SOURCE_DIR "/examples/mac-examples.script", fuzz_script);
}

Test(fuzz, configurations)
{
    mutate(SOURCE_DIR "/examples/orca/k3.json", fuzz_configuration);
}

Test(fuzz, stores)
{
    run_shell("quiesce check mac --variant no-confirm; quiesce show 1 --json > trace");
    mutate("trace", fuzz_store);
}
