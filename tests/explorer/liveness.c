/* The search for fair cycles, held against a brute-force one on random graphs. The shared state is a vertex,
 * and each of two actors has two rules that follow edges. */
#include "explorer/check.h"
#include "model/actions.h"
#include "model/random.h"
#include "tests/support/models.h"

#include <criterion/criterion.h>

enum { VERTICES = 7, ACTORS = 2, RULES = 2, P = 100, Q, OUTSIDE };

QS_STRUCT(place, (qs_int, vertex));
QS_CONSTANT(seed, 0, 0, QS_MOST_STEPS, "picks the graph");

static bool is_drawn(qs_int graph, int what, qs_int from, qs_int to, unsigned one_in)
{
    return qs_mix((uint64_t)(((graph * 128 + what) * VERTICES + from) * VERTICES + to + 1)) % one_in == 0;
}

static bool has_edge(qs_int graph, int actor, int rule, qs_int from, qs_int to)
{
    return is_drawn(graph, actor * RULES + rule, from, to, 4 + (unsigned)graph % 8);
}

static bool is_inside(qs_int graph, qs_int vertex)
{
    return vertex == 0 || !is_drawn(graph, OUTSIDE, vertex, 0, 8);
}

static void follow(qs_host *host, int rule)
{
    qs_int *vertex = &QS_SHARED(host, place)->vertex;
    const qs_int to = qs_pick_int(host, 0, VERTICES - 1);
    QS_GUARD(host, has_edge(qs_value(host, seed), (int)qs_index(qs_self(host)), rule, *vertex, to));
    *vertex = to;
}

QS_RULE(JOINT, qs_plain_actor, a, "is fair for the actors together")
{
    follow(host, 0);
}

QS_RULE(SINGLE, qs_plain_actor, a, "is fair for each actor")
{
    follow(host, 1);
}

static bool p_is_true(qs_host *host, const qs_world *world)
{
    (void)world;
    return is_drawn(qs_value(host, seed), P, QS_SHARED(host, place)->vertex, 0, 2);
}

static bool q_is_true(qs_host *host, const qs_world *world)
{
    (void)world;
    return is_drawn(qs_value(host, seed), Q, QS_SHARED(host, place)->vertex, 0, 2);
}

QS_CONSTRAINT(inside, "")
{
    return is_inside(qs_value(host, seed), QS_SHARED(host, place)->vertex);
}

QS_FAIR(together, JOINT);
QS_FAIR_FOR_EACH(apart, SINGLE);
QS_LEADS_TO(live, p_is_true, q_is_true, "");

static const qs_definition graphs = {
    "graphs", .declarations = QS_DECLARATIONS(seed, JOINT, SINGLE, inside, together, apart, live),
    .shared = QS_TYPE(place), .all_actors_exist = true};

/* Sets of vertices have a bit for each. The duty 0 is JOINT's, and 1 and 2 are SINGLE's. */
static unsigned targets(qs_int graph, int duty, int from)
{
    unsigned found = 0;
    for (int to = 0; to < VERTICES; to++)
        if (to != from && (duty ? has_edge(graph, duty - 1, 1, from, to)
                                : has_edge(graph, 0, 0, from, to) || has_edge(graph, 1, 0, from, to)))
            found |= QS_BIT(to);
    return found;
}

static unsigned reach(qs_int graph, unsigned from, unsigned within)
{
    for (int round = 0; round < VERTICES; round++)
        for (int vertex = 0; vertex < VERTICES; vertex++)
            for (int duty = 0; duty <= ACTORS && from & QS_BIT(vertex); duty++)
                from |= targets(graph, duty, vertex) & within;
    return from;
}

static bool is_fair_cycle(qs_int graph, unsigned set)
{
    unsigned met = 0;
    for (int vertex = 0; vertex < VERTICES; vertex++) {
        if (!(set & QS_BIT(vertex)))
            continue;
        if (reach(graph, QS_BIT(vertex), set) != set)
            return false;
        for (int duty = 0; duty <= ACTORS; duty++)
            met |= !targets(graph, duty, vertex) || targets(graph, duty, vertex) & set ? QS_BIT(duty) : 0;
    }
    return met == QS_BIT(ACTORS + 1) - 1;
}

static bool fails_by_brute_force(qs_int graph)
{
    unsigned allowed = 0, asking = 0, answering = 0;
    for (int vertex = 0; vertex < VERTICES; vertex++) {
        allowed |= is_inside(graph, vertex) ? QS_BIT(vertex) : 0;
        asking |= is_drawn(graph, P, vertex, 0, 2) ? QS_BIT(vertex) : 0;
        answering |= is_drawn(graph, Q, vertex, 0, 2) ? QS_BIT(vertex) : 0;
    }
    const unsigned waiting =
        reach(graph, reach(graph, 1, allowed) & asking & ~answering, allowed & ~answering);
    for (unsigned set = waiting; set; set = (set - 1) & waiting)
        if (is_fair_cycle(graph, set))
            return true;
    return false;
}

Test(liveness, agrees_with_brute_force)
{
    qs_error error;
    const qs_spec *spec = qs_define(&graphs, NULL, NULL, &error);
    cr_assert(spec, "%s", error.message);
    qs_model model = model_of(spec, "");
    const size_t count = sweep_size(400);
    size_t failures = 0, loops = 0;
    for (qs_int graph = 0; graph < (qs_int)count; graph++) {
        qs_report report;
        model.bounds[qs_model_bound(&model, "seed")] = graph;
        cr_assert(qs_check(&model, &(qs_check_options){.threads = 1, .memory = 64 << 20}, &report, &error),
                  "%s", error.message);
        cr_assert_eq(report.verdict, fails_by_brute_force(graph) ? QS_VIOLATED : QS_HOLDS, "seed %d",
                     (int)graph);
        failures += report.verdict == QS_VIOLATED;
        loops += report.verdict == QS_VIOLATED && report.loop < report.path.count;
        qs_report_free(&report);
    }
    cr_assert(loops > count / 10 && failures > loops && failures < count * 3 / 4, "%zu %zu", loops, failures);
    qs_undefine(spec);
}
