#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(exports, .init = enter_scratch_directory, .fini = leave_scratch_directory);

Test(exports, itf_has_its_tagged_values)
{
    assert_shell(0, "#bigint",
                 "quiesce check orca --variant no-owner >/dev/null; quiesce show 1 --format itf > t; grep -q "
                 "'#set' t && grep -q '#map' t && cat t");
    cr_assert_gt(json_array_size(json_object_get(output_json(), "states")), 2);
    cr_assert_gt(json_array_size(json_object_get(output_json(), "vars")), 0);
}

Test(exports, hostile_names_stay_text_in_every_format)
{
    write_text("edit.sed",
               "s|\"SHARE\", |\"SH</script><script>alert(1)</script>ARE\", |\n"
               "s|\"%s holds %s, which|\"</script>\\\\\"'; DROP TABLE runs; --\\\\nend %s holds %s, which|\n"
               "s|\"%s is on its way|\"</script>\\\\\"'; DROP TABLE runs; --\\\\nend %s is on its way|\n");
    run_shell("sed -f edit.sed $SOURCE_DIR/examples/protocols/refcount_interface1.c > hostile.c");
    assert_shell(1, "DROP TABLE", "quiesce check ./hostile.c --delivery fifo");
    assert_shell(0, "DROP TABLE", "sqlite3 quiesce.db 'SELECT why FROM traces, runs'");
    assert_shell(0, "DROP TABLE", "quiesce show 1 --format dot | dot -Tsvg");
    assert_shell(0, "DROP TABLE", "quiesce show 1 --format itf");
    output_json();
    assert_shell(0, "reproduced", "quiesce show 1 --format script > s && quiesce replay --script s");
    const ran mermaid = assert_shell(0, "DROP TABLE", "quiesce show 1 --format mermaid");
    cr_assert(!strstr(mermaid.out, "script>") && !strstr(mermaid.out, "\nend") &&
                  !strstr(mermaid.out, "runs;"),
              "%s", mermaid.out);
    cr_assert_null(
        strstr(assert_shell(0, "DROP TABLE", "quiesce show 1 --format html").out, "</script>\\\""));
}
