/* Checkpoints, ranks and stored traces know which rules they are of. */
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(identity, .init = enter_copy_of_rules, .fini = leave_scratch_directory);

static void assert_edit_noticed(const char *checked, const char *edited)
{
    assert_shell(0, "holds", "quiesce check %s --sends 2 --checkpoint saved", checked);
    assert_shell(0, "resumed_states", "quiesce check %s --sends 2 --checkpoint saved --json", checked);
    assert_shell(2, "a checkpoint of other rules",
                 "sed -i '/EDIT \\*/d' %s; quiesce check %s --sends 2 --checkpoint saved", edited, checked);
    assert_shell(1, "violated", "rm saved; quiesce check %s --sends 2 --checkpoint saved", checked);
}

Test(identity, a_checkpoint_of_an_edited_file_is_refused)
{
    assert_edit_noticed("edited.c", "edited.c");
}

Test(identity, a_checkpoint_of_an_edited_include_is_refused)
{
    assert_shell(0, "", "mv edited.c rules.h && echo '#include \"rules.h\"' > outer.c");
    assert_edit_noticed("outer.c", "rules.h");
}

Test(identity, replay_warns_when_the_source_has_changed)
{
    assert_shell(1, "violated",
                 "cp edited.c right.c; sed -i '/EDIT \\*/d' edited.c; quiesce check edited.c --sends 2");
    cr_assert_str_empty(assert_shell(0, "\"rules_changed\": false", "quiesce replay 1 --json").err);
    assert_shell(1, "edited.c is not as it was when the trace was stored",
                 "cp right.c edited.c; quiesce replay 1 --json");
    cr_assert(json_is_true(json_object_get(output_json(), "rules_changed")));
}

#ifdef HAS_MPI
Test(identity, ranks_with_different_rules_are_refused)
{
    const char *check = "quiesce check edited.c --sends 2 --threads 1";
    assert_shell(0, "holds", "mkdir other; cp edited.c other; " MPIRUN " 1 %s : -n 1 --wdir other %s", check,
                 check);
    const ran ranks = assert_shell(
        2, "other rules", "sed -i '/EDIT \\*/d' other/edited.c; " MPIRUN " 1 %s : -n 1 --wdir other %s",
        check, check);
    cr_assert_null(strstr(ranks.out, "holds"));
}
#endif
