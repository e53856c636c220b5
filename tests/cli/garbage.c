#include "tests/support/command.h"

#include <criterion/criterion.h>

TestSuite(garbage, .init = enter_scratch_directory, .fini = leave_scratch_directory);

#define EXAMPLE "$SOURCE_DIR/examples/kafura.dot"
#define SORTED " | sort | tr -d '\\n'; echo ."

Test(garbage, each_algorithm_and_each_way_of_saving_gives_the_answer)
{
    const char *const algorithms[] = {"rules", "push-pull", "is-black", "transform", "push-pull --steps 3"};
    const char *const ways[] = {"sed 's/$/\\r/'", "sed '1s/^/\\xef\\xbb\\xbf/'", "iconv -f utf-8 -t utf-16",
                                "sed 's/=root/=ROOT/; s/digraph/DiGraph/'",
                                "sed 's/E -> F -> G/subgraph s { \"E\" -> F -> G }/'"};
    for (size_t at = 0; at < 5; at++)
        assert_shell(0, "EJKLM.", "%s < " EXAMPLE " | quiesce garbage - --algorithm %s" SORTED, ways[at],
                     algorithms[at]);
    assert_shell(0, "\"garbage\": [\"E\"]", "quiesce garbage " EXAMPLE " --algorithm quiescent --json");
}

Test(garbage, says_why)
{
    assert_shell(0, "F is live: it is active, and refers to G.\nG is live: B refers to it.",
                 "quiesce garbage " EXAMPLE " --why F");
    assert_shell(0, "no active actor can reach it", "quiesce garbage " EXAMPLE " --why E");
    assert_shell(2, "no node \"Z\"", "quiesce garbage " EXAMPLE " --why Z");
}

Test(garbage, draws_and_keeps_names_as_text)
{
    write_text("g.dot", "digraph { r [state=root]; node [state=blocked]; \"<script>&amp;\\\"é\\N\"; "
                        "\"a\\\\\"; r -> \"two\nlines\" }");
    assert_shell(0, "same",
                 "quiesce garbage g.dot --output c.dot && cmp <(quiesce garbage g.dot --json) <(quiesce "
                 "garbage c.dot --json) && echo same");
    assert_shell(0, "&lt;script&gt;&amp;amp;&quot;é\\N",
                 "ASAN_OPTIONS=detect_leaks=0 quiesce garbage g.dot --format svg");
    assert_shell(0, "μ(r)", "quiesce garbage g.dot --transformed | dot -Tplain");
    assert_shell(2, "overwrite", "quiesce garbage g.dot --output g.dot");
}

Test(garbage, refuses_bad_graphs)
{
    const char *const cases[][2] = {{"digraph { a [state=root]; a -> b }", "node \"b\" has no state"},
                                    {"digraph { a [state=asleep] }", "\"asleep\""},
                                    {"graph { a [state=root] }", "undirected"},
                                    {"digraph {\n a -> -> b }", "line 2"},
                                    {"", "no graph"},
                                    {"digraph {} digraph {}", "more than one"}};
    for (size_t at = 0; at < sizeof cases / sizeof *cases; at++) {
        write_text("g.dot", cases[at][0]);
        assert_shell(2, cases[at][1], "ASAN_OPTIONS=detect_leaks=0 quiesce garbage g.dot");
    }
    assert_shell(0, "no root, so everything is garbage",
                 "echo 'digraph { a [state=active] }' | quiesce garbage -");
}

Test(garbage, reads_a_state_of_a_trace)
{
    assert_shell(0, "\"actors\": 2",
                 "quiesce check mac --variant no-confirm >/dev/null; quiesce show 1 --format graph --step 3 "
                 "| quiesce garbage - --json");
}
