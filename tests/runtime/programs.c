/* Random programs against the oracle, in this process, so that ThreadSanitizer sees both builds. */
#include "runtime/programs/program.h"

#include <criterion/criterion.h>

Test(programs, every_collector_frees_exactly_the_garbage)
{
    for (uint64_t seed = 0; seed < 400; seed++) {
        qs_program program;
        qs_program_generate(&program, seed);
        qs_text complaint = {0};
        qs_error error;
        FILE *log = seed % 5 != QS_RT_SNAPSHOT && seed / 5 % 2 ? tmpfile() : NULL;
        const qs_rt_options options = {seed % 5, .threads = seed / 10 % 2 ? 8 : 2, .record = log};
        cr_assert(qs_program_run(&program, NULL, options,
                                 (qs_rt_trial){.seed = seed + 1, .weight = 2, .optimised = true}, &complaint,
                                 &error),
                  "%s", error.message);
        cr_assert_eq(complaint.length, 0, "seed %d: %s", (int)seed, complaint.bytes);
        if (log)
            fclose(log);
    }
}
