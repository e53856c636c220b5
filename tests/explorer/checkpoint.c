#include "tests/explorer/checks.h"
#include "tests/support/command.h"

#define XXH_INLINE_ALL
#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>
#include <xxhash.h>

TestSuite(checkpoint, .init = enter_scratch_directory, .fini = leave_scratch_directory);

static const atomic_bool interrupted = true;

/* Each call gets about one level further. */
static qs_report advance(const qs_model *model, unsigned threads, unsigned reductions)
{
    return checked(model, (qs_check_options){.checkpoint = "saved",
                                             .interrupt = &interrupted,
                                             .threads = threads,
                                             .reductions = reductions});
}

Test(checkpoint, a_search_resumed_at_every_level_is_the_same_search)
{
    const char *const lines[] = {"mac", "mac --variant no-confirm --property sound",
                                 "mac --actors 3 --sends 0"};
    for (unsigned at = 0; at < 3; at++) {
        const qs_model model = model_from(lines[at]);
        const unsigned reductions = at == 2 ? QS_REDUCE_ALL : 0;
        qs_report plain = checked(&model, (qs_check_options){.reductions = reductions}), resumed;
        unsigned runs = 0;
        remove("saved");
        while ((resumed = advance(&model, 1 + runs++ % 3, reductions)).verdict == QS_INCOMPLETE)
            cr_assert(resumed.is_saved);
        cr_assert_gt(runs, 5);
        cr_assert_gt(resumed.resumed_states, 0);
        assert_same_report(&plain, resumed);
        qs_report_free(&plain);
    }
}

Test(checkpoint, a_search_out_of_memory_resumes_with_more)
{
    const qs_model model = model_from("mac --sends 2");
    const qs_report starved =
        checked(&model, (qs_check_options){.checkpoint = "saved", .memory = 1 << 20, .threads = 1});
    cr_assert(starved.verdict == QS_INCOMPLETE && starved.is_saved);
    const qs_report plain = checked(&model, (qs_check_options){0});
    assert_same_report(&plain, checked(&model, (qs_check_options){.checkpoint = "saved"}));
}

typedef struct file_copy {
    unsigned char bytes[1 << 16];
    size_t length;
} file_copy;

static file_copy *saved_at_depth_eight(const qs_model *model)
{
    static file_copy copy;
    while (advance(model, 1, 0).depth < 8)
        continue;
    FILE *file = fopen("saved", "rb");
    copy.length = fread(copy.bytes, 1, sizeof copy.bytes, file);
    cr_assert(feof(file));
    fclose(file);
    return &copy;
}

Test(checkpoint, damage_anywhere_is_refused)
{
    const qs_model model = model_from("mac");
    const qs_check_options resuming = {.checkpoint = "saved", .threads = 1, .memory = 1 << 20};
    file_copy *copy = saved_at_depth_eight(&model);
    for (size_t at = 1; at < copy->length; at += 1 + at / 8) {
        write_file("saved", copy->bytes, at);
        assert_refused(&model, resuming, "saved: ");
        copy->bytes[at] ^= 4;
        write_file("saved", copy->bytes, copy->length);
        assert_refused(&model, resuming, "saved: ");
        copy->bytes[at] ^= 4;
    }
    write_file("saved", copy->bytes, copy->length - 16);
    assert_refused(&model, resuming, "cut short");
}

Test(checkpoint, other_files_and_options_are_refused_and_left_alone)
{
    const qs_model model = model_from("mac"), other = model_from("mac --property sound");
    advance(&model, 1, 0);
    assert_refused(&other, (qs_check_options){.checkpoint = "saved"}, "other options");
    assert_refused(&model, (qs_check_options){.checkpoint = "saved", .reductions = QS_REDUCE_ALL},
                   "other options");
    assert_refused(&model, (qs_check_options){.checkpoint = "missing/saved"}, "cannot write");
    write_text("saved", "Quiesce checkpoint 4\n");
    assert_refused(&model, (qs_check_options){.checkpoint = "saved"}, "version 4");
    write_text("saved", "my notes");
    assert_refused(&model, (qs_check_options){.checkpoint = "saved"}, "not a Quiesce checkpoint");
    cr_assert_str_eq(run_shell("cat saved").out, "my notes");
}

/* Changes the hash of the code, which starts the second block, and mends the checksums. */
static void pretend_other_code_wrote(file_copy *copy)
{
    uint64_t hash = 0, length;
    size_t block = 0;
    for (unsigned char *at = (unsigned char *)memchr(copy->bytes, '\n', copy->length) + 1;
         at < copy->bytes + copy->length; at += 16 + length) {
        memcpy(&length, at, sizeof length);
        at[16] ^= block++ == 1;
        hash = XXH3_64bits_withSeed(at + 16, length, hash);
        memcpy(at + 8, &hash, sizeof hash);
    }
    write_file("saved", copy->bytes, copy->length);
}

Test(checkpoint, one_from_other_code_is_retraced_and_refused_if_the_rules_differ)
{
    const qs_model model = model_from("mac");
    pretend_other_code_wrote(saved_at_depth_eight(&model));

    qs_rule rules[QS_MAX_RULES] = {0};
    memcpy(rules, model.protocol->rules, (size_t)model.rule_count * sizeof *rules);
    rules[model.rule_count - 1].message = rules[model.rule_count - 2].message;
    qs_protocol changed = *model.protocol;
    changed.rules = rules;
    qs_model edited = model;
    edited.protocol = &changed;
    assert_refused(&edited, (qs_check_options){.checkpoint = "saved"}, "other rules");

    const qs_report retraced = checked(&model, (qs_check_options){.checkpoint = "saved"});
    cr_assert_eq(retraced.resumed_states, 0);
    cr_assert_eq(retraced.states, 2372);
}
