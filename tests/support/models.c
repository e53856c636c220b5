#include "tests/support/models.h"
#include "properties/crgc_collect.h"
#include "properties/drl.h"
#include "properties/drl_collect.h"
#include "properties/graph.h"
#include "properties/mac.h"
#include "properties/orca.h"
#include "properties/weighted.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

/* Criterion reports every passed assertion to its runner, which is too slow for an inner loop. */
#define MUST(condition, error)                                                                               \
    do {                                                                                                     \
        if (!(condition))                                                                                    \
            cr_assert_fail("%s", (error)->message);                                                          \
    } while (0)

const qs_spec *const built_in[] = {&qs_mac,          &qs_orca,         &qs_drl,
                                   &qs_mac_weighted, &qs_orca_mac,     &qs_drl_collect,
                                   &qs_graph,        &qs_crgc_collect, NULL};

const qs_spec *find_built_in(const char *name, qs_error *error)
{
    for (const qs_spec *const *spec = built_in; *spec; spec++)
        if (strcmp((*spec)->protocol->name, name) == 0)
            return *spec;
    qs_error_set(error, QS_BAD_INPUT, "there is no such protocol");
    return NULL;
}

qs_model model_of(const qs_spec *spec, const char *options)
{
    qs_model model;
    qs_error error;
    MUST(qs_model_init(&model, spec, &error), &error);
    char *words = strdup(options), *rest = NULL;
    for (char *flag = strtok_r(words, " ", &rest); flag; flag = strtok_r(NULL, " ", &rest)) {
        const char *value = strcmp(flag, "--crash") == 0 ? "1" : strtok_r(NULL, " ", &rest);
        MUST(qs_model_set(&model, flag + 2, value ? value : "", &error), &error);
    }
    free(words);
    return model;
}

typedef struct seen_set {
    qs_text *slots;
    size_t capacity, count;
} seen_set;

static qs_text *slot_for(const seen_set *seen, const qs_text *bytes)
{
    for (size_t at = XXH3_64bits(bytes->bytes, bytes->length);; at++) {
        qs_text *slot = &seen->slots[at & (seen->capacity - 1)];
        if (!slot->length ||
            (slot->length == bytes->length && !memcmp(slot->bytes, bytes->bytes, bytes->length)))
            return slot;
    }
}

static bool is_new(seen_set *seen, const qs_world *world)
{
    if (2 * seen->count >= seen->capacity) {
        seen_set larger = {.capacity = seen->capacity ? 2 * seen->capacity : 1024, .count = seen->count};
        larger.slots = calloc(larger.capacity, sizeof *larger.slots);
        for (size_t at = 0; at < seen->capacity; at++)
            if (seen->slots[at].length)
                *slot_for(&larger, &seen->slots[at]) = seen->slots[at];
        free(seen->slots);
        *seen = larger;
    }
    qs_text bytes = {0};
    qs_world_encode(&bytes, world);
    qs_text *slot = slot_for(seen, &bytes);
    if (slot->length) {
        qs_text_free(&bytes);
        return false;
    }
    *slot = bytes;
    seen->count++;
    return true;
}

typedef struct level {
    struct level *next;
    qs_world *world;
} level;

static level *prepend(level *list, qs_world *world)
{
    level *node = malloc(sizeof *node);
    *node = (level){list, world};
    return node;
}

static uint32_t violations(const qs_world *world)
{
    uint32_t violated = 0;
    qs_error error;
    for (int failed = 0; failed >= 0;) {
        MUST(qs_world_check(world, world->model->properties & ~violated, &failed, NULL, &error), &error);
        violated |= failed >= 0 ? QS_BIT(failed) : 0;
    }
    return violated;
}

static level *expand(const qs_world *world, seen_set *seen, level *next, plain_result *result)
{
    qs_error error;
    qs_steps steps = {0};
    MUST(qs_world_enabled(world, &steps, &error), &error);
    for (size_t at = 0; at < steps.count; at++) {
        qs_outcome outcome;
        qs_world *after = qs_world_copy(world, world->model, &error);
        MUST(after && qs_world_apply(after, &steps.items[at], &outcome, &error), &error);
        if (outcome.refusal)
            cr_assert_fail("a listed step was refused: %s", outcome.refusal);
        result->transitions++;
        result->fired[steps.items[at].rule]++;
        result->witnesses |= outcome.witnesses;
        if (is_new(seen, after))
            next = prepend(next, after);
        else
            qs_world_free(after);
    }
    qs_steps_free(&steps);
    return next;
}

plain_result plain_search(const qs_model *model)
{
    qs_error error;
    plain_result result = {0};
    seen_set seen = {0};
    qs_world *first = qs_world_start(model, &error);
    MUST(first, &error);
    is_new(&seen, first);
    for (level *current = prepend(NULL, first); current;) {
        for (const level *at = current; at; at = at->next)
            result.violated |= violations(at->world);
        level *next = NULL;
        while (current) {
            level *done = current;
            next = result.violated ? NULL : expand(done->world, &seen, next, &result);
            current = done->next;
            qs_world_free(done->world);
            free(done);
        }
        current = next;
        result.depth += next != NULL;
    }
    result.states = seen.count;
    for (size_t at = 0; at < seen.capacity; at++)
        qs_text_free(&seen.slots[at]);
    free(seen.slots);
    return result;
}

size_t sweep_size(size_t usual)
{
    const char *asked = getenv("QUIESCE_SWEEP");
    return asked ? strtoull(asked, NULL, 10) : usual;
}

size_t slow_sweep_size(size_t usual)
{
#ifdef __SANITIZE_ADDRESS__
    usual = (usual + 2) / 3;
#endif
    return sweep_size(usual);
}
