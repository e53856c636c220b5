/* How each algorithm's time grows, on random graphs and on the worst cases of Push-Pull and Is_Black. */
#include "model/clock.h"
#include "model/graph/graph.h"
#include "model/random.h"

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>

typedef enum shape { RANDOM, CHAIN, SHUFFLED_CHAIN, ZIGZAG } shape;
static const char *const shape_names[] = {"random, 4 edges an actor", "chain", "Push-Pull's worst case",
                                          "Is_Black's worst case"};

static void make_random(size_t actors, size_t edge_count, uint8_t *activities, qs_edge *edges)
{
    uint64_t random = 1;
    for (size_t at = 0; at < actors; at++)
        activities[at] = at % 1000 == 0 ? QS_ROOT : at % 10 == 0 ? QS_ACTIVE : QS_BLOCKED;
    for (size_t at = 0; at < edge_count; at++)
        edges[at] = (qs_edge){(uint32_t)(at / 4), (uint32_t)qs_random_below(&random, actors)};
}

/* Taken from alternate ends, the chain is out of order in whichever direction the Pusher goes. */
static uint32_t place(shape kind, size_t actors, size_t link)
{
    return (uint32_t)(kind != SHUFFLED_CHAIN ? link : link % 2 ? actors - 1 - link / 2 : link / 2);
}

static void make_chain(shape kind, size_t actors, uint8_t *activities, qs_edge *edges)
{
    for (size_t link = 0; link < actors; link++) {
        const bool is_active = kind == ZIGZAG ? (actors - link) % 2 == 0 : link == 0;
        activities[place(kind, actors, link)] = link == actors - 1 ? QS_ROOT
                                                : is_active        ? QS_ACTIVE
                                                                   : QS_BLOCKED;
        const uint32_t here = place(kind, actors, link), next = place(kind, actors, link + 1);
        if (link + 1 < actors)
            edges[link] = kind == ZIGZAG && !is_active ? (qs_edge){next, here} : (qs_edge){here, next};
    }
}

/* The least of three. Negative if memory ran out. */
static double seconds_for(shape kind, size_t edge_count, qs_algorithm algorithm)
{
    const size_t actors = kind == RANDOM ? edge_count / 4 : edge_count + 1;
    uint8_t *activities = malloc(actors);
    qs_edge *edges = malloc(edge_count * sizeof *edges);
    bool *is_garbage = malloc(actors), ok = activities && edges && is_garbage;
    if (ok && kind == RANDOM)
        make_random(actors, edge_count, activities, edges);
    else if (ok)
        make_chain(kind, actors, activities, edges);
    double least = -1;
    for (int run = 0; ok && run < 3; run++) {
        const double start = qs_now();
        ok = qs_find_garbage(&(qs_actor_graph){actors, activities, edge_count, edges}, algorithm, is_garbage,
                             &(qs_error){0});
        const double seconds = qs_now() - start;
        least = run == 0 || seconds < least ? seconds : least;
    }
    free(activities);
    free(edges);
    free(is_garbage);
    return ok ? least : -1;
}

int main(void)
{
    /* Otherwise malloc would keep the pages of small graphs, and only large ones would pay for fresh ones. */
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, INT32_MAX);
    const struct {
        shape kind;
        size_t edges;
    } rows[] = {{CHAIN, 1000000},   {CHAIN, 10000000},       {RANDOM, 1000000},
                {RANDOM, 10000000}, {SHUFFLED_CHAIN, 30000}, {ZIGZAG, 30000}};
    printf("\nMilliseconds, and their ratio to a graph of a tenth the size\n\n| graph | edges |");
    for (qs_algorithm algorithm = 0; algorithm < QS_ALGORITHMS; algorithm++)
        printf(" %s |", qs_algorithm_names[algorithm]);
    puts("\n| --- | --- | --- | --- | --- | --- | --- |");
    for (size_t at = 0; at < sizeof rows / sizeof *rows; at++) {
        printf("| %s | %zu |", shape_names[rows[at].kind], rows[at].edges);
        for (qs_algorithm algorithm = 0; algorithm < QS_ALGORITHMS; algorithm++) {
            const double small = seconds_for(rows[at].kind, rows[at].edges / 10, algorithm),
                         large = seconds_for(rows[at].kind, rows[at].edges, algorithm);
            if (small < 0 || large < 0)
                return 1;
            printf(" %.1f, ×%.0f |", large * 1e3, large / small);
        }
        puts("");
    }
    return 0;
}
