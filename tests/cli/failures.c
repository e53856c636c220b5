/* A user's code that crashes or hangs is named, with the steps that lead there. */
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(failures, .init = enter_copy_of_rules, .fini = leave_scratch_directory);

static const char steps[] = "These steps lead there:\n   1. TICK(a0, a0)\n   2. TICK(a0, a0)\n";

enum { CHECK, SIMULATE, STEP, REPLAY, COMMANDS };
static const char *const commands[COMMANDS] = {"check fails.c", "simulate fails.c", "step fails.c < typed",
                                               "replay --script run.script"};

static void assert_named(const char *place, const char *name, const char *way, const char *deed, int command)
{
    /* Only the endless loop gets a short limit, which a busy machine could make any other call pass. */
    const ran result = assert_shell(2, deed, "FAILS_IN=%s FAILS_BY=%s quiesce %s %s", place, way,
                                    commands[command], strcmp(way, "loop") == 0 ? "--call-time 0.2" : "");
    cr_assert(strstr(result.err, name) && strstr(result.err, steps), "%s by %s in %s:\n%s", place, way,
              commands[command], result.err);
}

/* `last` is the last of the commands that call the function. */
static void assert_each_way_named(const char *place, const char *name, int last)
{
    const char *const ways[][2] = {
        {"null", "crashed: it followed a null pointer"},   {"abort", "aborted (SIGABRT)"},
        {"assert", "aborted: assert(!is_set_to("},         {"exit", "calls exit"},
        {"recursion", "crashed: it overflowed the stack"}, {"loop", "has not returned after 0.2 s"},
    };
    write_text("typed", "TICK\nTICK\nTICK\n");
    write_text("run.script", "fails.c\nTICK(a0, a0)\nTICK(a0, a0)\nTICK(a0, a0)\n");
    for (int command = CHECK; command <= last; command++) {
        assert_shell(0, "", "quiesce %s", commands[command]);
        for (size_t at = 0; at < sizeof ways / sizeof *ways; at++)
            assert_named(place, name, ways[at][0], ways[at][1], command);
    }
}

Test(failures, in_a_rule)
{
    assert_each_way_named("rule", "the rule TICK", REPLAY);
}

Test(failures, in_a_choose)
{
    assert_each_way_named("choose", "the `choose` of TICK", STEP);
}

Test(failures, in_a_view)
{
    assert_each_way_named("view", "the view whole", CHECK);
}

Test(failures, in_a_property)
{
    assert_each_way_named("property", "the property anything", REPLAY);
}

Test(failures, in_the_replay_of_a_stored_trace)
{
    write_text("run.script", "fails.c\nTICK(a0, a0)\nTICK(a0, a0)\nTICK(a0, a0)\n");
    assert_shell(0, "trace 1", "quiesce replay --script run.script --save");
    const ran replay =
        assert_shell(2, "the rule TICK aborted", "FAILS_IN=rule FAILS_BY=abort quiesce replay 1");
    cr_assert(strstr(replay.err, steps), "%s", replay.err);
}

Test(failures, the_json_has_the_error_and_the_steps)
{
    assert_shell(2, "\"path\": [\"TICK(a0, a0)\", \"TICK(a0, a0)\"]",
                 "FAILS_IN=rule FAILS_BY=exit quiesce check fails.c --json");
    cr_assert_str_eq(output_string("error"), "the rule TICK calls exit");
}

Test(failures, a_rule_that_allocates_without_end_is_stopped)
{
    const ran check = assert_shell(
        2, "has taken over 1 GiB",
        "FAILS_IN=rule FAILS_BY=hoarding timeout -s KILL 300 quiesce check fails.c --call-time 600");
    cr_assert(strstr(check.err, "the rule TICK") && strstr(check.err, steps), "%s", check.err);
}

static void assert_stopped(ran result, const char *cause)
{
    cr_assert(strstr(result.err, "the rule TICK") && strstr(result.err, steps), "%s", result.err);
    cr_assert_str_eq(output_string("verdict"), "incomplete");
    cr_assert_str_eq(output_string("stopped_by"), cause);
}

Test(failures, time_and_signals_stop_a_rule_that_hangs)
{
#define HANG "FAILS_IN=rule FAILS_BY=loop quiesce %s --call-time 600 --json"
    const char *words = "had not returned when the command was stopped";
    const char *const signals[] = {"INT", "TERM"};
    for (int command = CHECK; command <= SIMULATE; command++) {
        /* Without job control, the shell would start the command with SIGINT ignored. */
        for (size_t at = 0; at < 2; at++)
            assert_stopped(
                assert_shell(
                    3, words,
                    "set -m; rm -f hanging; " HANG
                    " & until [ -e hanging ] || ! kill -0 $!; do sleep 0.01; done; kill -%s $!; wait $!",
                    commands[command], signals[at]),
                "interrupt");
        assert_stopped(assert_shell(3, words, HANG " --time 1", commands[command]), "time");
    }
}
