#include "model/graph/graph.h"
#include "model/random.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static size_t count_garbage(const qs_actor_graph *graph, qs_algorithm algorithm, bool *is_garbage)
{
    qs_error error;
    cr_assert(qs_find_garbage(graph, algorithm, is_garbage, &error), "%s", error.message);
    size_t count = 0;
    for (size_t at = 0; at < graph->actor_count; at++)
        count += is_garbage[at];
    return count;
}

Test(graph, every_small_graph_adds_up_to_the_table)
{
    const size_t table[][4] = {{2, 36, 38, 16}, {3, 1728, 1938, 672}, {4, 331776, 324088, 88064}};
    for (size_t row = 0; row < 3; row++) {
        const uint32_t n = (uint32_t)table[row][0];
        size_t sums[QS_ALGORITHMS] = {0};
        for (size_t number = 0; number < table[row][1]; number++) {
            uint8_t activities[4];
            qs_edge edges[12];
            qs_actor_graph graph = {n, activities, 0, edges};
            size_t digits = number;
            for (uint32_t a = 0; a < n; a++, digits /= 3)
                activities[a] = digits % 3;
            for (uint32_t pair = 0; pair < n * n; pair++) {
                if (pair / n != pair % n && digits % 2)
                    edges[graph.edge_count++] = (qs_edge){pair / n, pair % n};
                digits /= pair / n != pair % n ? 2 : 1;
            }
            bool is_garbage[4];
            for (qs_algorithm algorithm = 0; algorithm < QS_ALGORITHMS; algorithm++) {
                qs_error error;
                if (!qs_find_garbage(&graph, algorithm, is_garbage, &error))
                    cr_assert_fail("%s", error.message);
                for (uint32_t a = 0; a < n; a++)
                    sums[algorithm] += is_garbage[a];
            }
        }
        for (qs_algorithm algorithm = 0; algorithm < QS_ALGORITHMS; algorithm++)
            cr_assert_eq(sums[algorithm], table[row][algorithm == QS_QUIESCENT ? 3 : 2], "%s, %u actors",
                         qs_algorithm_names[algorithm], n);
    }
}

/* `activities` has a letter of "rab" for each actor, and the actors are named from A. */
static void assert_garbage(const char *activities, const char *edges, const char *garbage,
                           const char *quiescent)
{
    uint8_t states[26];
    qs_edge pairs[32];
    qs_actor_graph graph = {strlen(activities), states, (strlen(edges) + 1) / 3, pairs};
    for (size_t at = 0; at < graph.actor_count; at++)
        states[at] = activities[at] == 'r' ? QS_ROOT : activities[at] == 'a' ? QS_ACTIVE : QS_BLOCKED;
    for (size_t at = 0; at < graph.edge_count; at++)
        pairs[at] = (qs_edge){edges[3 * at] - 'A', edges[3 * at + 1] - 'A'};
    for (qs_algorithm algorithm = 0; algorithm < QS_ALGORITHMS; algorithm++) {
        bool is_garbage[26];
        char found[27] = "";
        count_garbage(&graph, algorithm, is_garbage);
        for (size_t at = 0; at < graph.actor_count; at++)
            if (is_garbage[at])
                found[strlen(found)] = (char)('A' + at);
        cr_assert_str_eq(found, algorithm == QS_QUIESCENT ? quiescent : garbage, "%s",
                         qs_algorithm_names[algorithm]);
    }
}

Test(graph, the_papers_figures)
{
    assert_garbage("rbbbbabarabba", "AB BC BD BG EF FG HI JK KL LJ", "EJKLM", "E");
    /* The worst cases of Push-Pull and of Is_Black; then each with the link that keeps it live cut. */
    assert_garbage("abbbr", "AB BC CD DE", "", "");
    assert_garbage("ababar", "AB CB CD ED EF", "", "");
    assert_garbage("bbbbr", "AB BC CD DE", "ABCD", "ABCD");
    assert_garbage("ababar", "AB CB ED EF", "ABC", "");
}

Test(graph, random_graphs_agree_with_the_definition)
{
    enum { MOST = 60 };
    uint64_t random = 1990;
    size_t mixed = 0;
    for (int round = 0; round < 500; round++) {
        uint8_t activities[MOST], colours[MOST];
        qs_edge edges[2 * MOST];
        const size_t n = 1 + qs_random_below(&random, MOST);
        const qs_actor_graph graph = {n, activities, qs_random_below(&random, 2 * n), edges};
        for (size_t at = 0; at < n; at++)
            activities[at] = qs_random_below(&random, 16) == 0  ? QS_ROOT
                             : qs_random_below(&random, 4) == 0 ? QS_ACTIVE
                                                                : QS_BLOCKED;
        for (size_t at = 0; at < graph.edge_count; at++)
            edges[at] = (qs_edge){qs_random_below(&random, n), qs_random_below(&random, n)};
        qs_error error;
        qs_reason reasons[MOST];
        bool is_garbage[MOST];
        for (qs_algorithm algorithm = 0; algorithm < QS_ALGORITHMS; algorithm++) {
            const size_t count = count_garbage(&graph, algorithm, is_garbage);
            mixed += count > 0 && count < n;
            cr_assert(qs_explain_liveness(&graph, algorithm, reasons, &error));
            size_t wrong = 0;
            for (size_t at = 0; at < n; at++)
                wrong += is_garbage[at] != (reasons[at].ground == QS_IS_GARBAGE);
            cr_assert_eq(wrong, 0, "round %d, %s", round, qs_algorithm_names[algorithm]);
        }
        uint8_t expected[MOST];
        cr_assert(qs_colour_graph(&graph, QS_RULES, expected, &error));
        qs_push_pull *marker = qs_push_pull_start(&graph, colours, &error);
        size_t slices = 1;
        while (!qs_push_pull_advance(marker, 3))
            slices++;
        qs_push_pull_free(marker);
        cr_assert_gt(slices, n / 3);
        cr_assert_arr_eq(colours, expected, n);
    }
    cr_assert_gt(mixed, 1000);
}

Test(graph, a_chain_of_a_million_needs_no_stack)
{
    enum { LENGTH = 1000000 };
    uint8_t *activities = malloc(LENGTH);
    qs_edge *edges = malloc(LENGTH * sizeof *edges);
    bool *is_garbage = malloc(LENGTH);
    for (int shape = 0; shape < 4; shape++) {
        const bool rises = shape & 1, root_is_head = shape & 2;
        memset(activities, QS_BLOCKED, LENGTH);
        activities[rises ? 0 : LENGTH - 1] = root_is_head ? QS_ROOT : QS_ACTIVE;
        activities[rises ? LENGTH - 1 : 0] = root_is_head ? QS_BLOCKED : QS_ROOT;
        for (uint32_t at = 0; at + 1 < LENGTH; at++)
            edges[at] = rises ? (qs_edge){at, at + 1} : (qs_edge){at + 1, at};
        for (qs_algorithm algorithm = 0; algorithm < QS_ALGORITHMS; algorithm++)
            cr_assert_eq(count_garbage(&(qs_actor_graph){LENGTH, activities, LENGTH - 1, edges}, algorithm,
                                       is_garbage),
                         0);
    }
    free(activities);
    free(edges);
    free(is_garbage);
}

Test(graph, a_stray_edge_is_refused)
{
    qs_error error;
    bool is_garbage[1];
    for (qs_algorithm algorithm = 0; algorithm < QS_ALGORITHMS; algorithm++)
        cr_assert_not(qs_find_garbage(&(qs_actor_graph){1, (uint8_t[]){QS_ROOT}, 1, &(qs_edge){0, 1}},
                                      algorithm, is_garbage, &error));
}
