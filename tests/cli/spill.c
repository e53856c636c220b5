/* With --spill, a search goes on past its memory, on the disk. */
#include "tests/support/command.h"
#include "tests/support/sampling.h"

#include <criterion/criterion.h>

TestSuite(spill, .init = enter_copy_of_rules, .fini = leave_scratch_directory);

#define HOLDING "quiesce check counters.c --engine breadth --json"
#define FAILING HOLDING " --property unfinished"
#define ENDLESS HOLDING " --most 99"
#define LITTLE " --memory 3M"

static void assert_same_as_in_memory(const char *check, int status)
{
    const char *const keys[] = {"verdict", "states", "transitions", "depth", "fired", "witnesses", "path"};
    assert_shell(status, "", "%s", check);
    json_t *plain = json_incref(output_json());
    assert_shell(3, "\"stopped_by\": \"memory\"", "%s" LITTLE " --threads 1", check);
    for (int threads = 1; threads <= 2; threads++) {
        assert_shell(status, "", "%s" LITTLE " --spill room --threads %d", check, threads);
        for (size_t at = 0; at < sizeof keys / sizeof *keys; at++) {
            const json_t *wanted = json_object_get(plain, keys[at]),
                         *got = json_object_get(output_json(), keys[at]);
            cr_assert(wanted == got || json_equal(wanted, got), "%s differs", keys[at]);
        }
        cr_assert_eq(output_number("threads"), threads);
        cr_assert_leq(output_number("peak_bytes"), 3 << 20);
        cr_assert_str_empty(assert_shell(0, "", "ls -A room").out);
    }
    json_decref(plain);
}

Test(spill, keeps_the_counts)
{
    assert_same_as_in_memory(HOLDING, 0);
}

LARGE_TEST(spill, keeps_the_trace)
{
    assert_same_as_in_memory(FAILING, 1);
}

Test(spill, leaves_nothing_after_a_kill)
{
    assert_shell(128 + 9, "",
                 ENDLESS LITTLE
                 " --spill room & until [ -n \"$(find /proc/$!/fd -lname \"$(pwd -P)/room/*\" -exec test -s "
                 "{} ';' -print)\" ] || ! kill -0 $!; do sleep 0.01; done; kill -9 $!; wait $!");
    cr_assert_str_empty(assert_shell(0, "", "ls -A room").out);
}

Test(spill, a_full_disk_is_incomplete)
{
    assert_shell(3, "\"verdict\": \"incomplete\"",
                 HOLDING " --most 1 >/dev/null; ulimit -f 256; " ENDLESS LITTLE " --spill room");
    cr_assert_str_eq(output_string("stopped_by"), "disk");
    cr_assert_str_empty(assert_shell(0, "", "ls -A room").out);
}

Test(spill, a_bad_directory_is_refused)
{
    assert_shell(2, "cannot spill to missing/room", "quiesce check mac --spill missing/room");
    assert_shell(2, "cannot spill to notes", "echo mine > notes; quiesce check mac --spill notes");
    cr_assert_str_eq(run_shell("cat notes").out, "mine\n");
}
