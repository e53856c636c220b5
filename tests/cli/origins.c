/* A result says what made it, and a folder can be moved. */
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(origins, .init = enter_copy_of_cases, .fini = leave_scratch_directory);

/* The command in the JSON must give the same result again, and so must the one in the store. */
static void assert_repeats(int status, const char *flag, const char *command)
{
    assert_shell(status, flag, "%s > text; status=$?; head -1 text; exit $status", command);
    assert_shell(status, flag, "%s --json", command);
    char *first = strdup(output_string("command"));
    const long long depth = output_number(status ? "steps" : "states");
    assert_shell(status, flag, "%s --json", first);
    cr_assert(output_number(status ? "steps" : "states") == depth &&
              strcmp(output_string("command"), first) == 0);
    assert_shell(0, first + strlen("quiesce "), "quiesce traces | tail -1");
    free(first);
}

Test(origins, the_printed_command_repeats_the_run)
{
    assert_shell(0, "", "cp late.json 'my start.json'");
    assert_repeats(0, "--from 'my start.json'",
                   "quiesce check mac --variant no-confirm --from 'my start.json'");
    assert_shell(0, "\"collected\":true",
                 "sqlite3 quiesce.db \"select value ->> 1 from runs, json_each(options) where value ->> 0 = "
                 "'configuration'\"");
    assert_repeats(0, "--reduce none --engine sets", "quiesce check mac --engine sets --reduce none");
    assert_repeats(1, "--seed 4242",
                   "quiesce simulate mac --variant no-confirm --actors 4 --sends 5 --seed 4242 --time 60");
    assert_shell(0, "", "cp late.json $'a\\nb'");
    assert_repeats(0, "--from $'a\\", "quiesce check mac --from $'a\\nb'");
    assert_repeats(1, "tiny.c --actors 1", "quiesce check tiny.c");
    assert_shell(1, "QUIESCE_CFLAGS=-DTOP=3 quiesce check tiny.c",
                 "QUIESCE_CFLAGS=-DTOP=3 quiesce check tiny.c --json");
}

Test(origins, a_copied_folder_uses_its_own_rules)
{
    assert_shell(0, "../rules/tiny.c",
                 "mkdir -p a/rules a/scripts; cp tiny.c a/rules; cd a; quiesce check rules/tiny.c; quiesce "
                 "show 1 --format script > scripts/x; echo save scripts/y | quiesce step 1; cmp scripts/x "
                 "scripts/y && cat scripts/x");
    assert_shell(0, "", "cp -r a b; sed -i \"s/FIELD == TOP/FIELD == 99/\" b/rules/tiny.c");
    assert_shell(1, "not reproduced", "quiesce replay --script b/scripts/x");
    assert_shell(1, "is not as it was", "quiesce replay 1 --db b/quiesce.db");
    assert_shell(0, "has changed", "quiesce traces --db b/quiesce.db");
    assert_shell(0, "has changed", "quiesce show 1 --db b/quiesce.db");
    assert_shell(0, "reproduced",
                 "mv a c; cd c; quiesce replay --script scripts/x && quiesce replay 1 && ! quiesce traces | "
                 "grep changed");
    assert_shell(0, "reproduced",
                 "quiesce show 1 --db c/quiesce.db --format script | sed \"s|^c/|/gone/|\" > c/rules/old; "
                 "quiesce replay --script c/rules/old");
}
