/* Logs of version 2. */
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(partial, .init = enter_scratch_directory, .fini = leave_scratch_directory);

/* The lines are written with ' for ", and get their end here. */
static void assert_log(int status, const char *words, const char *flags, const char *header,
                       const char *lines)
{
    qs_text text = {0};
    size_t count = 0;
    for (const char *at = lines; (at = strchr(at, '\n')); at++)
        count++;
    qs_text_printf(&text, "{'version':2,'first':'m',%s}\n%s{'end':%zu}\n", header, lines, count);
    for (char *at = text.bytes; (at = strchr(at, '\'')); at++)
        *at = '"';
    write_text("log", text.bytes);
    qs_text_free(&text);
    assert_shell(status, words, "quiesce conform log %s", flags);
}

static void assert_pony(int status, const char *words, const char *lines)
{
    assert_log(status, words, "", "'protocol':'pony'", lines);
}

#define CREATE_X "{'process':'m','new':['x']}\n"
#define FREE_X_AS(collected)                                                                                 \
    "{'process':'m','sent':[{'id':'r','to':'x','kind':'RELEASE'}]}\n{'process':'x','took':'r'}\n"            \
    "{'process':'x','sent':[{'id':'b','to':'detector','kind':'BLOCK'}]}\n"                                   \
    "{'process':'detector','took':'b','collected':" collected "}\n"
#define FREE_X FREE_X_AS("['x']")

Test(partial, the_runtimes_logs_conform_with_much_left_out)
{
    const char *const gcs[] = {"orca-mac", "mac", "mac-weighted", "drl-collect"};
    const char *const ways[] = {"",           "x y set",       "n ids halves empty",       "senders -IDLE",
                                "unrecorded", "fragments ids", "state -DROP -DELREF -IDLE"};
    for (size_t gc = 0; gc < sizeof gcs / sizeof *gcs; gc++) {
        run_shell("quiesce run churn --divide 50000 --gc %s --threads 1 --record whole", gcs[gc]);
        for (size_t way = 0; way < sizeof ways / sizeof *ways; way++)
            assert_shell(0, "conforms", "$SOURCE_DIR/tests/traces/thin.py %s < whole | quiesce conform -",
                         ways[way]);
    }
}

Test(partial, a_step_that_sends_or_takes_may_be_missing_only_if_its_rule_is_hidden)
{
    const char *const rules[] = {"BLOCK", "RECVBLK", "CREATE", "GC"};
    run_shell("quiesce run churn --divide 50000 --gc mac --threads 1 --record whole");
    for (size_t at = 0; at < sizeof rules / sizeof *rules; at++) {
        assert_shell(0, rules[at], "$SOURCE_DIR/tests/traces/thin.py '~%s' < whole | quiesce conform -",
                     rules[at]);
        const ran refused = run_shell(
            "$SOURCE_DIR/tests/traces/thin.py -%s < whole | quiesce conform - --limit 20000", rules[at]);
        cr_assert(refused.status == 1 || refused.status == 3, "%s: %s%s", rules[at], refused.out,
                  refused.err);
    }
}

Test(partial, a_silent_step_is_inferred_only_if_no_line_names_its_rule)
{
    const char *const call = "{'process':'m','rule':'SEND','sent':[{'id':'1','to':'m','kind':'CALL'}]}\n"
                             "{'process':'m','took':'1'}\n{'process':'m','rule':'FINISH'}\n";
    assert_pony(1, "log:3: ", call);
    assert_log(0, "1 FINISH", "", "'protocol':'pony','hidden':['FINISH']", call);
}

static void assert_report(int status, const char *words, const char *body)
{
    qs_text lines = {0};
    qs_text_printf(&lines, CREATE_X "{'process':'x','sent':[{'to':'detector','kind':'BLOCK','body':%s}]}\n",
                   body);
    assert_pony(status, words, lines.bytes);
    qs_text_free(&lines);
}

Test(partial, only_the_fields_that_a_body_has_are_compared)
{
    assert_report(0, "conforms", "{'actor':'x'}");
    assert_pony(0, "conforms",
                CREATE_X "{'process':'m','rule':'SEND','args':'?','sent':[{'to':'x','kind':'CALL','body':{'"
                         "actors':['?']}}]}\n");
    assert_report(0, "conforms", "{'count':256,'weights':'?'}");
    assert_report(1, "sent[0].count is 0 in the log, and 256 in the model", "{'count':0}");
    assert_report(1, "sent[0].actor is \"m\" in the log", "{'actor':'m'}");
    assert_report(2, "log:3: in \"count\", many is not a whole number", "{'count':'many'}");
    assert_report(2, "log:3: BLOCK has no field \"cuont\"", "{'cuont':256}");
}

Test(partial, a_divergence_is_told_and_stored)
{
    assert_pony(1, "log:3: state.count is 7 in the log, and 256 in the model",
                CREATE_X "{'process':'x','state':{'count':7}}\n");
    assert_shell(0, "SPAWN", "quiesce show 1");
    assert_shell(0, "reproduced", "quiesce replay 1");
    assert_pony(1, "no line sends this process a message with that id", "{'process':'m','took':'1'}\n");
    assert_pony(1, "no earlier step creates this process", "{'process':'y','rule':'FINISH'}\n");
    assert_pony(1, "the length of sent is 2 in the log, and 1 in the model",
                "{'process':'m','rule':'SEND','sent':[{'to':'m','kind':'CALL'},{'to':'m','kind':'CALL'}]}\n");
}

Test(partial, a_name_can_be_used_again_once_its_actor_is_freed)
{
    assert_pony(0, "at 2 collections", CREATE_X FREE_X CREATE_X FREE_X);
    assert_pony(1, "log:3: the new name x is in use already", CREATE_X CREATE_X);
    assert_pony(1, "log:3: the new name x is in use already", CREATE_X CREATE_X FREE_X);
}

Test(partial, where_the_log_is_silent_the_run_must_still_free_a_name_that_is_used_again)
{
    assert_log(3, "the new name x is in use already", "", "'protocol':'pony','hidden':['FINISH']",
               CREATE_X CREATE_X);
    assert_pony(3, "the new name x is in use already", CREATE_X FREE_X_AS("null") CREATE_X CREATE_X);
    assert_pony(0, "at 1 collections", CREATE_X FREE_X_AS("null") CREATE_X);
    assert_pony(0, "at 1 collections", CREATE_X FREE_X_AS("['?']") CREATE_X);
    assert_shell(3, "the log has no end",
                 "sed -e '$d' -e 's/,.collected[^}]*//' log > cut; quiesce conform cut");
}

Test(partial, a_name_is_not_free_if_its_holder_is_freed_only_later)
{
    assert_pony(3, "freed only later",
                CREATE_X "{'process':'x','took':'r'}\n"
                         "{'process':'x','sent':[{'id':'b','to':'detector','kind':'BLOCK'}]}\n"
                         "{'process':'detector','took':'b','collected':['x']}\n" CREATE_X
                         "{'process':'m','sent':[{'id':'r','to':'x','kind':'RELEASE'}]}\n");
}

Test(partial, a_name_is_not_free_if_messages_put_its_freeing_later)
{
#define BOTH_CALL_Y(first, second)                                                                           \
    "{'process':'m','new':['y']}\n" CREATE_X                                                                 \
    "{'process':'m','rule':'SEND','args':['x',['y']],'sent':[{'id':'c','to':'x','kind':'CALL'}]}\n"          \
    "{'process':'m','sent':[{'id':'r','to':'x','kind':'RELEASE'}]}\n{'process':'x','took':'c'}\n"            \
    "{'process':'x','rule':'SEND','args':['y',[]],'sent':[{'id':'p','to':'y','kind':'CALL'}]}\n"             \
    "{'process':'x','took':'r'}\n{'process':'x','sent':[{'id':'b','to':'detector','kind':'BLOCK'}]}\n"       \
    "{'process':'detector','took':'b','collected':['x'],'sent':[{'to':'y','kind':'RELEASE'}]}\n" CREATE_X    \
    "{'process':'m','rule':'SEND','args':['y',[]],'sent':[{'id':'q','to':'y','kind':'CALL'}]}\n"             \
    "{'process':'y','took':'" first "'}\n{'process':'y','took':'" second "'}\n"
    assert_pony(0, "conforms", BOTH_CALL_Y("p", "q"));
    assert_pony(1, "can be freed only later", BOTH_CALL_Y("q", "p"));
}

Test(partial, a_token_cannot_take_the_name_of_a_live_actor)
{
#define SPAWN(names) "{'process':'m','rule':'SPAWN','new':" names "}\n"
    const char *const header = "'protocol':'drl-collect'";
    assert_log(1, "log:3: the new name x is in use already", "", header,
               SPAWN("['x','t']") SPAWN("['y','x']") SPAWN("['x','u']"));
    assert_log(0, "conforms", "", header, SPAWN("['x','t']") SPAWN("['y','t']"));
}

Test(partial, a_name_may_have_been_freed_with_its_creator)
{
#define OUTLIVES_M(creation)                                                                                 \
    creation "{'process':'m','rule':'SPAWN','new':['y']}\n{'process':'m','rule':'FREE','sent':null,'"        \
             "collected':['m']}\n"                                                                           \
             "{'process':null,'sent':[{'id':'a','to':'y','kind':'APP'}]}\n{'process':'y','took':'a'}\n"      \
             "{'process':'y','rule':'ALLOC','new':['x']}\n"
    const char *const header = "'protocol':'orca-mac'";
    assert_log(0, "conforms", "", header, OUTLIVES_M("{'process':'m','rule':'ALLOC','new':['x']}\n"));
    assert_log(1, "never freed", "", header, OUTLIVES_M("{'process':'m','rule':'SPAWN','new':['x']}\n"));
    assert_log(3, "in use already", "", header, OUTLIVES_M(CREATE_X));
}

Test(partial, a_map_may_have_only_earlier_holders_of_a_name)
{
#define FREE_HELD_X                                                                                          \
    "{'process':null,'sent':[{'id':'r','to':'x','kind':'RELEASE','body':{'amount':256}}]}\n"                 \
    "{'process':'x','took':'r'}\n{'process':'x','sent':[{'id':'b','to':'detector','kind':'BLOCK'}]}\n"       \
    "{'process':'detector','took':'b','collected':['x']}\n"
#define THREE_HOLDERS(weights)                                                                               \
    CREATE_X FREE_HELD_X CREATE_X                                                                            \
        "{'process':'m','rule':'SEND','args':['m',['x']],'sent':[{'to':'m','kind':'CALL'}]}\n" FREE_HELD_X   \
            CREATE_X FREE_X "{'process':'m','state':{'weights':" weights "}}\n"
    assert_pony(0, "conforms", THREE_HOLDERS("{'x':255,'x':256}"));
    assert_pony(1, "diverges", THREE_HOLDERS("{'x':256,'x':256}"));
    assert_pony(3, "no run was found", THREE_HOLDERS("{'x':'?','x':256}"));
}

Test(partial, an_object_holds_its_name_as_an_actor_does)
{
#define ALLOC_X "{'process':'m','rule':'ALLOC','new':['x']}\n"
    const char *const header = "'protocol':'orca-mac'";
    assert_log(1, "log:3: the new name x is in use already", "", header, ALLOC_X ALLOC_X);
    assert_log(1, "log:3: the new name x is in use already", "", header, CREATE_X ALLOC_X);
    assert_log(0, "conforms", "", header,
               ALLOC_X "{'process':'m','rule':'GC','collected':['x']}\n"
                       "{'process':null,'sent':[{'id':'a','to':'m','kind':'APP'}]}\n"
                       "{'process':'m','took':'a'}\n" ALLOC_X);
}

Test(partial, two_holders_of_a_name_may_be_in_a_map_in_either_order)
{
    /* The first x is freed while m still holds it, which only `sound` forbids. */
#define TWO_HOLDERS(weights)                                                                                 \
    CREATE_X "{'process':null,'sent':[{'id':'r','to':'x','kind':'RELEASE','body':{'amount':256}}]}\n"        \
             "{'process':'x','took':'r'}\n"                                                                  \
             "{'process':'x','sent':[{'id':'b','to':'detector','kind':'BLOCK'}]}\n"                          \
             "{'process':'detector','took':'b','collected':['x']}\n" CREATE_X                                \
             "{'process':'m','rule':'SEND','args':['m',['x']],'sent':[{'to':'m','kind':'CALL'}]}\n"          \
             "{'process':'m','state':{'weights':" weights "}}\n"
    const char *const header = "'protocol':'pony'";
    assert_log(0, "conforms", "", header, TWO_HOLDERS("{'x':255,'x':256}"));
    assert_log(0, "conforms", "", header, TWO_HOLDERS("{'x':256,'x':255}"));
    assert_log(1, "diverges", "", header, TWO_HOLDERS("{'x':256,'x':256}"));
    assert_log(3, "no run was found", "", header, TWO_HOLDERS("{'x':'?','x':255}"));
}

Test(partial, a_message_may_come_from_outside)
{
#define FROM_OUTSIDE "{'process':null,'sent':[{'to':'m','kind':'ACQUIRE','body':{'amount':3}}]}\n"
    assert_pony(0, "conforms", FROM_OUTSIDE "{'process':'m','took':[null,0],'state':{'count':3}}\n");
    assert_pony(1, "state.count is 4",
                FROM_OUTSIDE "{'process':'m','took':{'from':null},'state':{'count':4}}\n");
    assert_pony(1, "sound fails", CREATE_X FREE_X "{'process':null,'sent':[{'to':'x','kind':'ACQUIRE'}]}\n");
    assert_shell(0, "reproduced", "quiesce replay 2");
}

Test(partial, the_steps_must_have_a_causal_order)
{
    /* The call from m was sent before the one that made y call x. */
#define TRIANGLE                                                                                             \
    "{'process':'m','new':['x']}\n{'process':'m','new':['y']}\n"                                             \
    "{'process':'m','rule':'SEND','args':['x',[]],'sent':[{'id':'1','to':'x','kind':'CALL'}]}\n"             \
    "{'process':'m','rule':'SEND','args':['y',['x']],'sent':[{'id':'2','to':'y','kind':'CALL'}]}\n"          \
    "{'process':'y','took':'2'}\n{'process':'y','rule':'SEND','args':['x',[]],'sent':[{'id':'3','to':'x','"  \
    "kind':'CALL'}]}\n"
    assert_pony(0, "conforms", TRIANGLE "{'process':'x','took':'1'}\n{'process':'x','took':'3'}\n");
    assert_pony(1, "in every causal order another message comes first",
                TRIANGLE "{'process':'x','took':'3'}\n{'process':'x','took':'1'}\n");
}

Test(partial, a_choice_is_revised_when_a_later_line_rules_it_out)
{
    assert_pony(0, "conforms",
                CREATE_X
                "{'process':'m','new':['y']}\n{'process':'m','sent':[{'id':'1','to':'x','kind':'CALL'}]}\n"
                "{'process':'x','took':'1'}\n{'process':'x','sent':[{'to':'y','kind':'CALL'}]}\n");
}

Test(partial, an_ordered_log_gives_each_inbox_exactly)
{
    const char *const header = "'protocol':'pony','ordered':true";
    assert_log(0, "conforms", "", header,
               CREATE_X "{'process':'m','rule':'SEND','sent':null}\n{'process':'x','rule':'RECVCALL'}\n");
    assert_log(1, "the queue is not empty here", "", header,
               "{'process':'m','rule':'SEND','sent':[{'to':'m','kind':'CALL'}]}\n{'process':'m','rule':'"
               "FINISH','empty':true}\n");
    assert_log(0, "conforms", "", header, "{'process':'m','rule':'SPAWN','new':['x'],'empty':false}\n");
    assert_log(1, "the queue is empty here", "", "'protocol':'mac','ordered':true",
               "{'process':'m','rule':'BLOCK','sent':null,'empty':false}\n");
}

Test(partial, the_first_state_may_be_given_or_searched_for)
{
    const char *const flags = "--protocol $SOURCE_DIR/examples/protocols/ewd840.c";
    assert_log(0, "conforms", flags, "'protocol':'ewd840','ordered':true", "");
    assert_log(2, "log:1: no first state fits", flags,
               "'protocol':'ewd840','ordered':true,'start':['nonsense']", "");
}

Test(partial, a_search_that_is_not_exhaustive_is_incomplete_and_no_divergence)
{
    assert_log(3, "\"unexplained\": true", "--limit 2000 --json", "'protocol':'pony','hidden':['SEND']",
               "{'process':'m','state':{'count':1000}}\n");
    assert_log(1, "diverges", "", "'protocol':'pony','hidden':['SEND'],'options':{'sends':2}",
               "{'process':'m','state':{'count':3}}\n");
    assert_log(0, "2 SEND", "", "'protocol':'pony','hidden':['SEND'],'options':{'sends':2}",
               "{'process':'m','state':{'count':2}}\n");
}

Test(partial, nested_values_may_be_partial_and_shared_state_keeps_the_order)
{
    const char *const flags = "--protocol $SOURCE_DIR/examples/protocols/leases.c",
                      *const header = "'protocol':'leases','ordered':true,'new':['b']";
#define TWO_ASK                                                                                              \
    "{'process':'b','sent':[{'to':'registry','kind':'REQUEST'}]}\n{'process':'m','sent':[{'to':'registry','" \
    "kind':'REQUEST'}]}\n"                                                                                   \
    "{'process':'registry','took':{'from':'b'}}\n{'process':'registry','took':{}}\n"
    assert_log(0, "conforms", flags, header,
               TWO_ASK "{'process':'registry','state':{'queue':['b','?'],'holder':null}}\n");
    assert_log(1, "state.queue", flags, header,
               TWO_ASK "{'process':'registry','state':{'queue':['m','?']}}\n");
    assert_shell(0, "reproduced", "quiesce replay 1");
}

Test(partial, any_safety_property_is_checked_at_each_collection)
{
    run_shell("quiesce run churn --divide 5000 --gc mac --threads 1 --record log");
    assert_shell(0, "checked, `sound` at", "quiesce conform log");
    assert_shell(0, "`refcount` `sound` at", "quiesce conform log --property refcount");
    /* With forty more actors, the properties are not checked after each event. */
    qs_text lines = {0};
    for (int at = 0; at < 40; at++)
        qs_text_printf(&lines, "{'process':'m','new':['a%d']}\n", at);
    qs_text_put(
        &lines, CREATE_X
        "{'process':'m','sent':[{'id':'r','to':'x','kind':'RELEASE'}]}\n"
        "{'process':'x','took':'r'}\n"
        "{'process':null,'sent':[{'id':'c','to':'x','kind':'CALL'},{'id':'p','to':'x','kind':'ISBLOCKED'}]}\n"
        "{'process':'x','took':'c'}\n"
        "{'process':'x','rule':'SEND','args':['x',[]],'sent':[{'to':'x','kind':'CALL'}]}\n"
        "{'process':'x','took':'p','sent':[{'id':'b','to':'detector','kind':'BLOCK'}]}\n"
        "{'process':'detector','took':'b','collected':['x']}\n{'process':'m','new':['z']}\n");
    assert_log(1, "log:49: delivered fails", "--property delivered", "'protocol':'pony'", lines.bytes);
    qs_text_free(&lines);
}

Test(partial, malformed_lines_get_their_number_and_cause)
{
    const char *const lines[][2] = {
        {"{'rule':'FINISH'}\n", "log:2: \"process\" is missing"},
        {"{'process':'m','rule':['FINISH','HATCH']}\n", "log:2: pony has no rule \"HATCH\""},
        {"{'process':'m','args':[]}\n", "log:2: a line that has arguments must have a \"rule\""},
        {"{'process':'m','rule':'FINISH','took':'1'}\n", "log:2: FINISH takes no message"},
        {"{'process':'m','sent':[{'to':'m','kind':'RING'}]}\n", "log:2: pony has no kind of message"},
        {"{'process':'m','state':{'colour':1}}\n", "log:2: this process's state has no field"},
        {"{'process':null,'took':'1'}\n", "log:2: a line with no process"},
        {"{'process':'m','n':1}\n{'process':'m','n':1}\n", "log:3: this process has the same"},
        {"{'process':'m','n':1}\n{'process':'m'}\n", "on all of its lines or on none"},
        {"{'process':'m','new':['detector']}\n", "log:2: the new name detector is in use"}};
    for (size_t at = 0; at < sizeof lines / sizeof *lines; at++)
        assert_pony(2, lines[at][1], lines[at][0]);
}

/* examples/pony/recorder.c wrote these from Pony 0.69.1. */
Test(partial, a_run_of_the_real_pony_conforms_until_it_is_altered)
{
    run_shell("xz -dc $SOURCE_DIR/tests/traces/logs/pony-random.jsonl.xz > log");
    assert_shell(0, "conforms", "quiesce conform log");
    assert_shell(3, "the log has no end", "head -c 100000 log | quiesce conform -");
    assert_shell(1, "amount is 255 in the log, and 256",
                 "sed '0,/\"amount\":256/s//\"amount\":255/' log | quiesce conform - --limit 50000");
}

Test(partial, the_crash_of_the_real_pony_breaks_sound)
{
    assert_shell(
        1, "\"property\": \"sound\"",
        "xz -dc $SOURCE_DIR/tests/traces/logs/pony-use-after-free.jsonl.xz | quiesce conform - --json");
    assert_shell(0, "reproduced", "quiesce replay 1");
}
