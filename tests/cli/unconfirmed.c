/* A violation that a reduced search finds is reported and stored, even if it cannot be confirmed. */
#include "tests/support/command.h"

#include <criterion/criterion.h>

TestSuite(unconfirmed, .init = enter_copy_of_rules, .fini = leave_scratch_directory);

static void assert_unconfirmed(const char *command, const char *cause)
{
    assert_shell(3, "\"verdict\": \"incomplete\"", "%s --json", command);
    cr_assert_str_eq(output_string("stopped_by"), cause);
    const json_t *found = json_object_get(output_json(), "unconfirmed");
    cr_assert_not_null(found);
    cr_assert_str_eq(json_string_value(json_object_get(found, "property")), "parent-first");
    cr_assert_eq(json_array_size(json_object_get(found, "path")), 4);
    cr_assert_eq(json_integer_value(json_object_get(found, "trace")), 1);
    assert_shell(0, "This is unconfirmed", "quiesce show 1");
}

Test(unconfirmed, when_memory_ends)
{
    const char *check = "quiesce check overtaking.c --actors 6 --sends 3 --memory 2M --threads 1";
    assert_unconfirmed(check, "memory");
    assert_shell(3, "before a violation of parent-first could be confirmed", "%s", check);
}

Test(unconfirmed, when_interrupted)
{
    assert_unconfirmed("touch interrupt-once; quiesce check overtaking.c", "interrupt");
    assert_shell(0, "holds", "quiesce check overtaking.c");
}
