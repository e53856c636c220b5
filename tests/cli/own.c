/* A user's own protocol. */
#include "tests/support/command.h"

#include <criterion/criterion.h>

static void set_up(void)
{
    enter_scratch_directory();
    run_shell("cp $SOURCE_DIR/examples/protocols/refcount.c .");
}

TestSuite(own, .init = set_up, .fini = leave_scratch_directory);

Test(own, works_with_every_command_and_is_shown_without_its_source)
{
    assert_shell(0, "holds", "quiesce check ./refcount.c");
    assert_shell(1, "was collected", "quiesce check ./refcount.c --delivery fifo");
    assert_shell(0, "SHARE",
                 "quiesce replay 1 && quiesce list ./refcount.c && echo list | quiesce step ./refcount.c");
    assert_shell(1, "violated", "quiesce simulate ./refcount.c --delivery fifo --actors 6");
    assert_shell(0, "holds",
                 "XDG_CACHE_HOME=$PWD/own quiesce list refcount.c && cp own/quiesce/*.so ready.so && quiesce "
                 "check ./ready.so");
    assert_shell(0, "SHARE",
                 "rm -r refcount.c own; quiesce show 1 && quiesce show 1 --format html >/dev/null");
}

Test(own, simulate_goes_on_with_a_rule_that_has_spawned_all_that_it_may)
{
    assert_shell(1, "small fails", "quiesce simulate $SOURCE_DIR/tests/cli/rules/sometimes_spawns.c");
}

Test(own, a_path_is_never_given_to_a_shell_and_an_edit_is_noticed)
{
    const char *name = "'./a b;$(touch hacked) \"q\" -o.c'";
    assert_shell(0, "holds", "cp refcount.c %s && quiesce check %s && [ ! -e hacked ]", name, name);
    assert_shell(1, "violated", "sed -i 's/b)->count = 1/b)->count = 0/' %s && quiesce check %s", name, name);
}

Test(own, compiler_errors_and_a_wrong_version_come_through)
{
    assert_shell(2, "broken.c:3",
                 "sed '3s/^/nonsense here;/' refcount.c > broken.c; quiesce check ./broken.c");
    assert_shell(2, "version",
                 "echo 'const int qs_exported_version = 99; void qs_exported_spec(void) {}' | cc -shared "
                 "-fPIC -xc - -o old.so; quiesce check ./old.so");
}

Test(own, verify_catches_a_rule_that_is_not_deterministic)
{
    assert_shell(2, "determin",
                 "sed 's/b)->count = 1;/& static int calls; a->count += calls++ %% 2;/' refcount.c > "
                 "moody.c; quiesce check ./moody.c --verify");
}
