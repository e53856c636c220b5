/* Whatever fault is planted, a default check gives the true verdict, or an error with the cause. */
#include "explorer/driver/details.h"
#include "model/random.h"
#include "tests/faults/bugs.h"
#include "tests/faults/slips.h"
#include "tests/support/models.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct change {
    planter *plant; /* may be NULL */
    const char *target;
} change;

typedef struct fault {
    const char *protocol, *options;
    change bug, slip;
    qs_verdict truth;
    unsigned dropped;  /* the claim that must be turned off, or REFUSED for an error, or 0 for neither */
    const char *words; /* of the warning or the error */
} fault;

enum {
    SYMMETRY = QS_REDUCE_SYMMETRY,
    DEAD = QS_REDUCE_DEAD_STATE,
    ORDER = QS_REDUCE_PARTIAL_ORDER,
    MAILBOX = QS_REDUCE_MAILBOX,
    VIEWS = QS_CLAIM_VIEWS,
    SCREEN = QS_CLAIM_SCREEN,
    REFUSED = 1 << QS_CLAIM_BITS,
};

typedef struct outcome {
    qs_verdict verdict;
    unsigned dropped;
    char told[4096];
} outcome;

/* The truth comes from the correct shapes and `choose`, with no claims and with every test on every state. */
static outcome check(const fault *planted, bool finds_truth, unsigned threads, qs_engine engine)
{
    static specimen copy;
    copy_protocol(&copy, planted->protocol);
    if (planted->bug.plant)
        planted->bug.plant(&copy, planted->bug.target);
    if (finds_truth)
        remove_claims(&copy);
    else if (planted->slip.plant)
        planted->slip.plant(&copy, planted->slip.target);

    outcome result = {QS_INCOMPLETE, REFUSED};
    qs_model model;
    qs_error error;
    if (!qs_model_init(&model, &copy.spec, &error)) {
        snprintf(result.told, sizeof result.told, "%s", error.message);
        return result;
    }
    model = model_of(&copy.spec, planted->options);
    const qs_check_options options = {
        .reductions = finds_truth ? 0 : QS_REDUCE_ALL, .verify = finds_truth, .threads = threads};
    qs_report report;
    qs_details details;
    qs_text told = {0};
    if (qs_check_in_detail(&model, &options, &(qs_extra_options){.engine = engine}, &report, &details,
                           &error))
        result = (outcome){report.verdict, details.false_claims};
    else
        qs_text_put(&told, error.message);
    for (unsigned left = details.false_claims; left; left &= left - 1)
        qs_text_printf(&told, " [%s: %s]", qs_claim_name(left & -left),
                       details.why_false[__builtin_ctz(left)]);
    snprintf(result.told, sizeof result.told, "%s", qs_text_string(&told));
    qs_text_free(&told);
    qs_report_free(&report);
    qs_details_free(&details);
    return result;
}

static void expect_outcomes(const fault *faults, size_t count)
{
    for (size_t at = 0; at < count; at++) {
        const fault *planted = &faults[at];
        const outcome truth = check(planted, true, 1, QS_BREADTH_ENGINE),
                      got = check(planted, false, 1 + at % 2, QS_BREADTH_ENGINE),
                      by_sets = check(planted, false, 2 - at % 2, QS_SETS_ENGINE);
        cr_expect(by_sets.dropped == REFUSED ? planted->dropped == REFUSED : by_sets.verdict == truth.verdict,
                  "row %zu, %s %s: sets gave %s %s", at, planted->protocol, planted->options,
                  qs_verdict_name(by_sets.verdict), by_sets.told);
        cr_expect(!truth.dropped && truth.verdict == planted->truth, "row %zu, %s %s: the truth is %s %s", at,
                  planted->protocol, planted->options, qs_verdict_name(truth.verdict), truth.told);
        cr_expect((got.dropped == REFUSED || got.verdict == truth.verdict) &&
                      (got.dropped & planted->dropped) == planted->dropped &&
                      (got.dropped == REFUSED) == (planted->dropped == REFUSED) &&
                      strstr(got.told, planted->words),
                  "row %zu, %s %s: got %s %s", at, planted->protocol, planted->options,
                  qs_verdict_name(got.verdict), got.told);
    }
}

#define EXPECT_OUTCOMES(faults) expect_outcomes(faults, sizeof(faults) / sizeof *(faults))

Test(faults, in_rules)
{
    const fault faults[] = {
        {"mac", "", {does_nothing, "RECVUNB"}, {0}, QS_VIOLATED, 0, ""},
        {"mac", "", {does_nothing, "RECVACK"}, {0}, QS_VIOLATED, 0, ""},
        {"orca", "", {acts_twice, "RECVDEC"}, {0}, QS_VIOLATED, 0, ""},
        {"drl", "--actors 1", {does_nothing, "RELEASE"}, {0}, QS_VIOLATED, 0, ""},
        {"refcount", "", {does_nothing, "RECVINC"}, {0}, QS_VIOLATED, 0, ""},
        {"mac", "", {0}, {guard_writes, "BLOCK"}, QS_HOLDS, REFUSED, "before QS_EFFECT"},
        {"orca", "", {0}, {guard_writes, "IDLE"}, QS_HOLDS, REFUSED, "before QS_EFFECT"},
        {"mac", "", {0}, {alternates, "RECVDEC"}, QS_HOLDS, REFUSED, "not deterministic"},
        {"refcount", "", {0}, {alternates, "RECVDEC"}, QS_HOLDS, REFUSED, "not deterministic"},
    };
    EXPECT_OUTCOMES(faults);
}

Test(faults, in_shapes)
{
    const fault faults[] = {
        {"mac",
         "--variant counted-self-send",
         {0},
         {message_omits, "APP.actors"},
         QS_VIOLATED,
         REFUSED,
         "sends APP with a value in the member"},
        {"mac",
         "--variant no-confirm",
         {0},
         {message_omits, "BLK.count"},
         QS_VIOLATED,
         REFUSED,
         "sends BLK with a value in the member"},
        {"mac",
         "",
         {0},
         {message_omits, "ACK.token"},
         QS_HOLDS,
         REFUSED,
         "sends ACK with a value in the member"},
        {"orca",
         "",
         {0},
         {message_omits, "DEC.count"},
         QS_HOLDS,
         REFUSED,
         "sends DEC with a value in the member"},
        {"refcount",
         "--delivery fifo",
         {0},
         {message_omits, "REF.target"},
         QS_VIOLATED,
         REFUSED,
         "sends REF with a value in the member"},
        {"refcount", "--delivery fifo", {0}, {actor_omits, "holds"}, QS_VIOLATED, REFUSED, "member"},
        {"mac", "--property printed-refcount", {0}, {actor_omits, "heap"}, QS_VIOLATED, REFUSED, "member"},
        {"mac", "--variant no-confirm", {0}, {service_omits, "cycles"}, QS_VIOLATED, REFUSED, "member"},
        {"drl", "--actors 1", {0}, {actor_omits, "has_snapshot"}, QS_HOLDS, REFUSED, "member"},
        {"refcount", "", {0}, {actor_calls_it_a_bool, "count"}, QS_HOLDS, 0, ""},
        {"orca", "", {0}, {actor_calls_it_a_set, "counts"}, QS_HOLDS, REFUSED, "`counts`"},
        {"mac",
         "--variant no-confirm",
         {0},
         {message_calls_it_an_int, "UNB.actor"},
         QS_VIOLATED,
         SYMMETRY,
         "names are swapped"},
    };
    EXPECT_OUTCOMES(faults);
}

Test(faults, in_choose)
{
    const char *const missed = "its `choose` does not offer";
    const fault faults[] = {
        {"mac",
         "--variant counted-self-send",
         {0},
         {choose_skips_self, "SEND"},
         QS_VIOLATED,
         REFUSED,
         missed},
        {"mac",
         "--variant counted-self-send",
         {0},
         {choose_skips_full_sets, "SEND"},
         QS_VIOLATED,
         REFUSED,
         missed},
        {"mac",
         "--variant no-confirm",
         {0},
         {choose_skips_full_sets, "DETECT"},
         QS_VIOLATED,
         REFUSED,
         missed},
        {"mac",
         "--variant no-confirm --property sound",
         {0},
         {choose_skips_others, "COLLECT"},
         QS_VIOLATED,
         REFUSED,
         missed},
        {"mac", "", {0}, {choose_skips_empty_sets, "SEND"}, QS_HOLDS, REFUSED, missed},
        {"mac", "", {0}, {choose_skips_a1, "GC"}, QS_HOLDS, REFUSED, missed},
        {"mac", "", {0}, {choose_skips_a1, "DELREF"}, QS_HOLDS, REFUSED, missed},
        {"orca", "--variant racy-write", {0}, {choose_skips_others, "LINK"}, QS_VIOLATED, REFUSED, missed},
        {"drl",
         "--sends 1 --external 0 --snapshots 0",
         {0},
         {choose_skips_a1, "SEND"},
         QS_HOLDS,
         REFUSED,
         missed},
        {"refcount", "--delivery fifo", {0}, {choose_skips_others, "DROP"}, QS_VIOLATED, REFUSED, missed},
        {"refcount", "--delivery fifo", {0}, {choose_skips_others, "SHARE"}, QS_VIOLATED, REFUSED, missed},
        {"mac", "", {0}, {choose_writes, "SEND"}, QS_HOLDS, REFUSED, "in its `choose`"},
    };
    EXPECT_OUTCOMES(faults);
}

Test(faults, in_symmetry)
{
    const char *const swapped = "when names are swapped";
    const fault faults[] = {
        {"mac", "", {does_nothing_at_a1, "RECVDEC"}, {0}, QS_VIOLATED, SYMMETRY, swapped},
        {"mac", "", {refuses_a1, "RECVCNF"}, {0}, QS_VIOLATED, SYMMETRY, swapped},
        {"mac", "", {refuses_a1, "SEND"}, {0}, QS_HOLDS, SYMMETRY, swapped},
        {"mac-weighted", "--delivery atomic", {refuses_a1, "SEND"}, {0}, QS_HOLDS, SYMMETRY, swapped},
        {"mac",
         "--actors 3 --sends 0 --delivery causal",
         {0},
         {all_is_symmetric},
         QS_HOLDS,
         SYMMETRY,
         "`symmetric_under_causal`"},
        {"mac", "", {adds_property, "a0-goes-last"}, {0}, QS_VIOLATED, 0, ""},
        {"refcount",
         "--actors 4",
         {does_nothing_at_a1, "RECVINC"},
         {all_is_symmetric},
         QS_VIOLATED,
         SYMMETRY,
         swapped},
    };
    EXPECT_OUTCOMES(faults);
}

Test(faults, in_dead_state)
{
    const fault faults[] = {
        {"mac", "", {delref_sends_dec, "DELREF"}, {0}, QS_VIOLATED, DEAD, "DELREF is among the `dead_rules`"},
        {"mac", "", {recvdec_reads_the_heap, "RECVDEC"}, {0}, QS_VIOLATED, DEAD, "RECVDEC"},
        {"mac", "", {adds_property, "empty-heaps"}, {0}, QS_VIOLATED, DEAD, "empty-heaps"},
        {"mac",
         "--variant counted-self-send",
         {0},
         {is_called_dead, "SEND"},
         QS_VIOLATED,
         DEAD,
         "SEND is among the `dead_rules`"},
        {"mac",
         "--variant no-confirm",
         {0},
         {is_called_dead, "BLOCK"},
         QS_VIOLATED,
         DEAD,
         "BLOCK is among the `dead_rules`"},
        {"mac",
         "--variant no-confirm",
         {0},
         {is_called_dead, "DETECT"},
         QS_VIOLATED,
         DEAD,
         "DETECT is among the `dead_rules`"},
        {"mac", "", {0}, {forget_erases_nothing}, QS_HOLDS, DEAD, "ADDREF is among the `dead_rules`"},
        {"mac", "--variant no-confirm", {0}, {forget_erases, "status"}, QS_VIOLATED, DEAD, "`forget`"},
        {"orca", "--variant racy-write", {0}, {forget_erases, "roots"}, QS_VIOLATED, DEAD, "`forget`"},
        {"refcount", "--delivery fifo", {0}, {forget_erases, "holds"}, QS_VIOLATED, DEAD, "`forget`"},
        {"refcount", "--delivery fifo", {0}, {forget_erases, "count"}, QS_VIOLATED, DEAD, "`forget`"},
    };
    EXPECT_OUTCOMES(faults);
}

Test(faults, in_stale_tokens)
{
    const char *const alike = "`stale_tokens_are_alike`";
    const fault faults[] = {
        {"mac", "--sends 2", {recvack_reads_a_stale_token, "RECVACK"}, {0}, QS_VIOLATED, DEAD, alike},
        {"mac", "--sends 2", {recvunb_reads_the_serial, "RECVUNB"}, {0}, QS_VIOLATED, DEAD, alike},
        {"mac", "", {adds_property, "one-token"}, {0}, QS_VIOLATED, DEAD, "one-token"},
        {"drl", "--actors 1", {0}, {stale_tokens_are_alike}, QS_HOLDS, 0, ""},
    };
    EXPECT_OUTCOMES(faults);
}

Test(faults, in_the_mailbox_and_in_deferred_steps)
{
    const fault faults[] = {
        {"mac", "", {adds_property, "no-interleaving"}, {0}, QS_VIOLATED, MAILBOX, "no-interleaving"},
        {"mac", "", {0}, {channel_is_by_kind}, QS_HOLDS, 0, ""},
        {"mac", "--variant no-confirm", {0}, {channel_is_by_kind}, QS_VIOLATED, 0, ""},
        {"mac", "", {recvunb_reads_its_queue, "RECVUNB"}, {0}, QS_VIOLATED, ORDER, "looks empty"},
        {"mac",
         "--variant no-confirm",
         {0},
         {is_called_deferrable, "DETECT"},
         QS_VIOLATED,
         ORDER,
         "DETECT is among the `deferrable_rules`"},
        {"mac",
         "",
         {0},
         {is_called_deferrable, "RECVDEC"},
         QS_HOLDS,
         ORDER,
         "RECVDEC is among the `deferrable_rules`"},
    };
    EXPECT_OUTCOMES(faults);
}

Test(faults, in_views_and_digests)
{
    const char *const hidden = "depends on more than its views show";
    const fault faults[] = {
        {"mac", "", {adds_viewed_property, "empty-heaps"}, {0}, QS_VIOLATED, VIEWS, hidden},
        {"mac", "", {adds_viewed_property, "one-perceived"}, {0}, QS_VIOLATED, VIEWS, hidden},
        {"mac", "", {adds_viewed_property, "no-sends"}, {0}, QS_VIOLATED, 0, ""},
        {"mac",
         "--variant counted-self-send --property refcount",
         {0},
         {views_hide, "count"},
         QS_VIOLATED,
         0,
         ""},
        {"mac", "--lose DEC --property refcount", {0}, {views_hide_messages}, QS_VIOLATED, 0, ""},
        {"mac",
         "--variant no-confirm --property true-cycle",
         {0},
         {views_hide_the_service},
         QS_VIOLATED,
         VIEWS,
         hidden},
        {"mac", "", {adds_viewed_property, "no-interleaving"}, {0}, QS_VIOLATED, VIEWS, hidden},
        {"drl",
         "--external 0 --variant early-release --property sound",
         {0},
         {digests_are_empty},
         QS_VIOLATED,
         VIEWS,
         hidden},
    };
    EXPECT_OUTCOMES(faults);
}

Test(faults, in_screens)
{
    const char *const passed = "that the screen lets through";
    const fault faults[] = {
        {"orca",
         "--variant no-owner --property wf2",
         {0},
         {screen_skips_processes},
         QS_VIOLATED,
         SCREEN,
         passed},
        {"orca",
         "--property wf1",
         {acts_twice, "RECVDEC"},
         {screen_skips_processes},
         QS_VIOLATED,
         SCREEN,
         passed},
        {"orca",
         "--delivery unordered --property wf3",
         {0},
         {screen_skips_messages},
         QS_VIOLATED,
         SCREEN,
         passed},
        {"orca",
         "--objects 2 --variant racy-write --property sound",
         {0},
         {screen_skips_objects},
         QS_VIOLATED,
         0,
         ""},
    };
    EXPECT_OUTCOMES(faults);
}

static const char *draw_rule(uint64_t *random, const specimen *copy, unsigned flags, bool needs_choose)
{
    const char *drawn = NULL;
    uint64_t suitable = 0;
    for (const qs_rule *rule = copy->rules; rule->name; rule++)
        if ((rule->flags & flags) == flags && (rule->choose || !needs_choose) &&
            qs_random_below(random, ++suitable) == 0)
            drawn = rule->name;
    return drawn;
}

static const char *draw_member(uint64_t *random, const specimen *copy)
{
    const char *drawn = NULL;
    uint64_t count = 0;
    for (const qs_field *field = copy->protocol.actor.fields; field->name; field++)
        drawn = qs_random_below(random, ++count) == 0 ? field->name : drawn;
    return drawn;
}

#define DRAW(random, list) (list)[qs_random_below(random, sizeof(list) / sizeof *(list))]

/* DRL is left out, as a lost fact makes its rules crash, and only the command survives that. */
static fault draw_fault(uint64_t *random)
{
    static const char *const protocols[] = {"mac", "mac-weighted", "orca", "orca-mac", "refcount"};
    static const char *const deliveries[] = {"", "--delivery causal", "--delivery fifo"};
    static planter *const bugs[] = {does_nothing, does_nothing_at_a1, refuses_a1};
    static specimen copy;
    fault drawn = {DRAW(random, protocols)};
    drawn.options = DRAW(random, deliveries);
    copy_protocol(&copy, drawn.protocol);
    drawn.bug.plant = DRAW(random, bugs);
    drawn.bug.target = draw_rule(random, &copy, QS_TAKES, false);
    const char *rule = draw_rule(random, &copy, 0, false), *choosing = draw_rule(random, &copy, 0, true),
               *member = draw_member(random, &copy);
    const change slips[] = {{is_called_dead, rule},      {is_called_deferrable, rule},
                            {choose_skips_a1, choosing}, {choose_skips_others, choosing},
                            {forget_erases, member},     {views_hide, member},
                            {all_is_symmetric},          {stale_tokens_are_alike},
                            {views_hide_messages}};
    drawn.slip = DRAW(random, slips);
    return drawn;
}

Test(faults, in_seeded_pairs_of_a_bug_and_a_slip)
{
    const size_t draws = slow_sweep_size(40);
    uint64_t random = 2013;
    size_t violations = 0;
    for (size_t draw = 0; draw < draws; draw++) {
        const fault drawn = draw_fault(&random);
        const outcome truth = check(&drawn, true, 1, QS_BREADTH_ENGINE),
                      got = check(&drawn, false, 1, QS_BREADTH_ENGINE),
                      by_sets = check(&drawn, false, 1, QS_SETS_ENGINE);
        cr_expect(by_sets.dropped == REFUSED ? got.dropped == REFUSED : by_sets.verdict == truth.verdict,
                  "draw %zu: sets gave %s %s", draw, qs_verdict_name(by_sets.verdict), by_sets.told);
        cr_expect(got.dropped == REFUSED ? *got.told != '\0'
                                         : got.verdict == truth.verdict && truth.dropped != REFUSED,
                  "draw %zu, %s %s: the truth is %s %s, but got %s %s", draw, drawn.protocol, drawn.options,
                  qs_verdict_name(truth.verdict), truth.told, qs_verdict_name(got.verdict), got.told);
        violations += got.verdict == QS_VIOLATED;
    }
    cr_assert_geq(violations, draws / 4);
}
