/* A user's own collector on the runtime. */
#include "tests/support/command.h"

#include <criterion/criterion.h>

TestSuite(collectors, .init = enter_copy_of_rules, .fini = leave_scratch_directory);

#define CASE "export QUIESCE_CFLAGS=-DCASE=%d; "
#define RUNNABLE "$SOURCE_DIR/examples/protocols/runnable.c"

Test(collectors, a_harmless_change_holds_agrees_and_collects_all)
{
    for (int number = 1; number <= 4; number++) {
        assert_shell(0, "no divergence",
                     CASE "quiesce check changes.c --property sound --property complete && quiesce diff "
                          "changes.c --programs 60",
                     number);
        assert_shell(0, "DONE", CASE "quiesce run %s --divide 500 --gc changes.c", number,
                     number == 1 ? "objects" : "churn");
    }
}

Test(collectors, a_harmful_change_diverges_and_its_counterexample_does_harm)
{
    static const struct {
        int number;
        const char *options, *harm;
    } cases[] = {
        {10, "--property sound", "use after free"}, {11, "--property complete", "leak"},
        {12, "--property sound", "use after free"}, {13, "--property complete", "leak"},
        {14, "--property sound", "use after free"}, {15, "--property complete", "leak"},
        {16, "--property sound", "use after free"}, {17, "--property complete --delivery causal", "leak"}};
    for (size_t at = 0; at < sizeof cases / sizeof *cases; at++) {
        const int number = cases[at].number;
        assert_shell(1, "violated", CASE "quiesce check changes.c %s --db %d.db", number, cases[at].options,
                     number);
        assert_shell(0, cases[at].harm, CASE "quiesce replay 1 --on runtime --db %d.db", number, number);
        assert_shell(1, "diverges",
                     CASE "quiesce diff changes.c --programs 5000 --threads 1 --shrink-runs 50 --db %d.db",
                     number, number);
    }
    assert_shell(1, "use after free",
                 CASE "quiesce run objects --divide 500 --threads 1 --gc changes.c --checked", 14);
    assert_shell(1, "leak", CASE "quiesce run churn --divide 1000 --gc changes.c", 11);
}

Test(collectors, a_whole_protocol_agrees_runs_and_is_compared)
{
    assert_shell(0, "no divergence",
                 "quiesce diff crgc-collect --programs 100 && quiesce diff " RUNNABLE " --programs 100");
    assert_shell(0, "protocol messages",
                 "quiesce run ring --divide 1000 --gc mac --gc crgc-collect --gc " RUNNABLE);
    assert_shell(0, "\"runs\"", "quiesce run tree --divide 32 --gc " RUNNABLE " --gc crgc-collect --json");
    const json_t *runs = json_object_get(output_json(), "runs");
    cr_assert_eq(json_integer_value(json_object_get(json_array_get(runs, 0), "collected")), 0);
    cr_assert(output_number("collected") == 16383 && output_number("protocol_messages") >= 16383);
    cr_assert_gt(json_number_value(json_object_get(output_json(), "longest_wait")), 0);
}

Test(collectors, a_send_rule_picks_in_either_order_and_drops_may_come_before_idling)
{
    assert_shell(0, "no divergence",
                 "sed -e '/const qs_ref b = qs_pick(host, &known)/{h;d}' -e '/qs_pick_subset/G' " RUNNABLE
                 " > swapped.c && quiesce diff swapped.c --programs 100");
    assert_shell(0, "no divergence",
                 "sed 's/.drops_while_idle = true, //' " RUNNABLE
                 " > busy.c && quiesce diff busy.c --programs 500");
}

Test(collectors, a_faulty_whole_protocol_is_caught)
{
    const char *const variants[] = {"no-counts", "no-created", "no-deactivated"};
    for (size_t at = 0; at < sizeof variants / sizeof *variants; at++)
        assert_shell(1, "diverges",
                     "quiesce diff crgc-collect --variant %s --programs 20000 --threads 3 --shrink-runs 0",
                     variants[at]);
    assert_shell(1, "violated",
                 "sed 's/a->count == 0 && //' " RUNNABLE " > early.c && quiesce check early.c --db early.db");
    assert_shell(0, "use after free", "quiesce replay 1 --db early.db --on runtime");
    assert_shell(1, "use after free", "quiesce run ring --divide 1000 --gc early.c --checked");
    assert_shell(1, "never freed",
                 "sed 's/QS_WHEN_IDLE/QS_NEVER/' " RUNNABLE " > never.c && quiesce diff never.c");
}

Test(collectors, a_rule_that_crashes_or_never_stops_is_named)
{
    static const char *const edits[][2] = {
        {"a->count -= *(volatile qs_int *)(dec->weight >> 40);", "the rule RECVDEC"},
        {"for (volatile qs_int n = dec->weight; n;) a->count = n;", "has not returned after 1 s"},
        {"(void)a; QS_SEND(host, qs_self(host), DEC, dec->weight);", "do not stop"}};
    for (size_t at = 0; at < sizeof edits / sizeof *edits; at++)
        assert_shell(2, edits[at][1],
                     "sed 's/a->count -= dec->weight;/%s/' " RUNNABLE
                     " > edited.c && quiesce run churn --divide 50000 --checked --call-time 1 --gc edited.c",
                     edits[at][0]);
}

Test(collectors, what_cannot_run_is_refused_with_the_reason)
{
    static const char *const edits[][2] = {
        {"s/QS_CAUSAL/QS_ATOMIC/", "its delivery is atomic"},
        {"s/[.]actors = 3/.shared = QS_TYPE(actor)/", "it uses shared state"},
        {"s/[.]actors = 3/.nodes = 2/", "it has nodes"},
        {"s/\"DROP\"/\"FORGET\"/", "FORGET for `.drop`, and it has no such rule"},
        {"s/{\"COLLECT\"/{\"SEND\"/", "its policy names SEND"},
        {"s/QS_SEND(host, b, APP, weights);/(void)b;/", "does not send the receiver a message"},
        {"s/a->count -= dec->weight;/QS_GUARD(host, dec->weight < 0);/",
         "cannot take its next message, DEC"}};
    for (size_t at = 0; at < sizeof edits / sizeof *edits; at++)
        assert_shell(2, edits[at][1],
                     "sed '%s' " RUNNABLE " > edited.c && quiesce run counter --divide 1000 --gc edited.c",
                     edits[at][0]);
    assert_shell(2, "does not say which of its rules",
                 "quiesce diff $SOURCE_DIR/examples/protocols/refcount.c");
    assert_shell(2, "cannot run crgc-resnapshot",
                 "quiesce diff $SOURCE_DIR/examples/protocols/crgc_resnapshot.c");
    assert_shell(2, "needs a protocol's C source", "quiesce run churn --gc rules.so");
}
