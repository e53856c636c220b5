/* Files mean what their formats say. */
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(formats, .init = enter_copy_of_cases, .fini = leave_scratch_directory);

Test(formats, any_spelling_in_a_log_is_the_same_value)
{
    assert_shell(
        0, "conforms",
        "for log in escaped-name real-count null-argument; do quiesce conform $log.jsonl || exit; done");
    assert_shell(0, "conforms",
                 "sed 's/2\\.0/200e-2/; s/\"weight\":2/\"weight\":0.2E1/; s/\"n\":1/\"n\":1.0/; "
                 "s/\"end\":4/\"end\":4e0/' real-count.jsonl | quiesce conform -");
    assert_shell(
        0, "conforms",
        "sed 's/\"rule\"/\"r\\\\u0075le\"/; s/busy/bu\\\\u0073y/; "
        "2s/a1/\\\\ud83d\\\\uDE00\\\\\\/\\\\u000A/g; s/a1/😀\\/\\\\n/g' real-count.jsonl | quiesce conform -");
    assert_shell(0, "conforms",
                 "sed 's/\"IDLE\"/\"IDLE\",\"took\":null,\"sent\":null,\"state\":{\"roots\":null}/; "
                 "s/\"weight\":2/&,\"variant\":null/' real-count.jsonl | quiesce conform -");
    assert_shell(1, "diverges", "sed 's/2\\.0/3.0/' real-count.jsonl | quiesce conform -");
}

Test(formats, a_malformed_log_is_bad_input)
{
    assert_shell(2, "extra-field.jsonl:2: this process's state has no field \"mailbox_len\"",
                 "quiesce conform extra-field.jsonl");
    assert_shell(2, "fifo-header.jsonl:1: a log that is not \"ordered\"",
                 "quiesce conform fifo-header.jsonl");
    assert_shell(0, "under fifo delivery",
                 "sed '1s/\"first\"/\"ordered\":true,&/' fifo-header.jsonl | quiesce conform -");
    assert_shell(2, ":2: in \"counts\", 2.5 is not",
                 "sed 's/2\\.0/2.5/' real-count.jsonl | quiesce conform -");
    assert_shell(2, ":2: this is not JSON", "sed 's/2\\.0/2.0.0/' real-count.jsonl | quiesce conform -");
    assert_shell(2, ":2: this is not JSON", "sed 's/busy/b\\\\qsy/' real-count.jsonl | quiesce conform -");
    assert_shell(2, ":2: in \"status\"", "sed 's/busy/asleep/' real-count.jsonl | quiesce conform -");
    assert_shell(2, ":2: in \"status\"", "sed 's/busy/?/' real-count.jsonl | quiesce conform -");
    assert_shell(2, ":3: orca-mac has no kind of message",
                 "sed 's/\"APP\"/\"MAIL\"/' real-count.jsonl | quiesce conform -");
    assert_shell(2, ":3: APP has no field", "sed 's/addresses/addr/' real-count.jsonl | quiesce conform -");
    assert_shell(2, ":3: a set has a name twice",
                 "sed 's/\"set\":\\[\"a0\"/&,\"a0\"/' real-count.jsonl | quiesce conform -");
}

Test(formats, any_spelling_in_a_configuration_is_the_same_value)
{
    assert_shell(0, "4 states",
                 "sed 's/\"sends\":1/\"sends\":10e-1/; s/\"a1\"/\"\\\\u00611\"/; "
                 "s/^{/{\"version\":1.0,\"objects\":null,/; s/\"collected\"/\"inbox\":null,&/' late.json | "
                 "quiesce check mac --variant no-confirm --from -");
    assert_shell(2, "a whole number",
                 "sed 's/\"sends\":1/\"sends\":1.5/' late.json | quiesce check mac --from -");
    assert_shell(2, ":1: a string cannot hold",
                 "echo '{\"comment\":\"\\u0000\"}' | quiesce check mac --from -");
    assert_shell(2, "a protocol that has objects",
                 "echo '{\"processes\":{\"a0\":{}},\"objects\":{\"o0\":{\"owner\":\"a0\"}}}' | quiesce check "
                 "mac --from -");
    assert_shell(0, "o0",
                 "echo '{\"processes\":{\"a0\":{}},\"objects\":{\"o0\":{\"owner\":\"a0\"}}}' > o.json; echo "
                 "state | quiesce step $SOURCE_DIR/examples/protocols/refcount.c --from o.json");
}

Test(formats, dot_means_what_graphviz_draws)
{
    assert_shell(2, "line 2: Graphviz would split", "quiesce garbage pointers.dot");
    assert_shell(0, "0 of 2", "quiesce garbage both.dot");
    assert_shell(2, "line 5: syntax error: a string",
                 "(cat both.dot; echo '\" digraph {}') | quiesce garbage -");
    assert_shell(0, "%worker\n", "quiesce garbage percent.dot --output o.dot; quiesce garbage o.dot");
    assert_shell(0, "\"garbage\": [\"b\"]",
                 "echo 'digraph { node [state=blocked]; r [state=root]; a -> r [dir=back]; r -> b [dir=back] "
                 "}' | ASAN_OPTIONS=detect_leaks=0 quiesce garbage - --json");
    assert_shell(0, "\"garbage\": [\"b\"]",
                 "echo 'digraph { node [state=blocked]; r [state=root]; edge [dir=both]; a -> r; b -> r "
                 "[arrowtail=none] }' | ASAN_OPTIONS=detect_leaks=0 quiesce garbage - --json");
    assert_shell(0, "1 edge is invisible",
                 "echo 'digraph { node [state=blocked]; r [state=root]; r -> a [style=invis] }' | "
                 "ASAN_OPTIONS=detect_leaks=0 quiesce garbage - --json");
    cr_assert(json_array_size(json_object_get(output_json(), "garbage")) == 1);
    assert_shell(2, "drawn with no arrow",
                 "echo 'digraph { node [state=blocked]; r [state=root]; r -> a [dir=none] }' | "
                 "ASAN_OPTIONS=detect_leaks=0 quiesce garbage - --json");
    assert_shell(0, "warning: -: attribute macros not implemented",
                 "echo 'digraph { node [state=blocked]; r [state=root]; node m = [color=red] }' | "
                 "ASAN_OPTIONS=detect_leaks=0 quiesce garbage - --json");
    assert_shell(
        0, "0 of 2",
        "echo 'graph { r [state=root]; a [state=blocked]; r -- a [dir=forward] }' | quiesce garbage -");
}

Test(formats, no_name_drives_the_terminal)
{
    assert_shell(0, "one\\ntwo\n\\u001b[31mred\n", "quiesce garbage control.dot");
    assert_shell(2, "state.\\u001b[2J", "quiesce step mac --from escape-key.json");
    assert_shell(2, "'a\\nb\\u009b\\u007f'",
                 "echo '{\"a\\nb\\u009b\\u007f\":1}' | quiesce step mac --from -");
    assert_shell(2, "\\u001b]0;x\\u0007", "printf 'mac\\n\\033]0;x\\a(a0)\\n' | quiesce replay --script -");
    assert_shell(
        0, "\\u001b\\n",
        "quiesce check mac; sqlite3 quiesce.db \"update runs set arguments = char(27, 10)\"; quiesce traces");
}

Test(formats, a_suffix_picks_the_format)
{
    assert_shell(1, "Stored", "quiesce check mac --variant no-confirm");
    const char *const cases[][2] = {{"t.HTML", "<script"},
                                    {"t.itf.json", "#meta"},
                                    {"t.gv", "digraph trace"},
                                    {"t.mmd", "sequenceDiagram"},
                                    {"t.script", "expect violated"},
                                    {"t.json", "\"processes\""},
                                    {"t.svg", "<svg"},
                                    {"t.txt", "At the end"}};
    for (size_t at = 0; at < sizeof cases / sizeof *cases; at++)
        assert_shell(0, cases[at][1], "ASAN_OPTIONS=detect_leaks=0 quiesce show 1 --output %s && cat %s",
                     cases[at][0], cases[at][0]);
    assert_shell(0, "At the end", "quiesce show 1 --format text --output t.html; cat t.html");
    assert_shell(0, "PNG",
                 "ASAN_OPTIONS=detect_leaks=0 quiesce garbage both.dot --output o.png; head -c4 o.png");
    assert_shell(0, "<svg",
                 "export ASAN_OPTIONS=detect_leaks=0; quiesce check tiny.c --state-graph s.svg; cat s.svg");
}

Test(formats, long_exports_can_be_read_or_say_why_not)
{
    assert_shell(0, "Mermaid draws only 50,000",
                 "./make.py script 3000 > s; quiesce replay --script s --save > /dev/null; quiesce show 1 "
                 "--output t.mmd");
    assert_shell(0, "3003", "quiesce show 1 --format dot | gc -n");
}
