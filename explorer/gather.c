#include "explorer/gather.h"
#include "explorer/key.h"
#include "model/random.h"

enum { GROUPS = 2048, WORTH_GATHERING = 1 << 15 };

typedef struct gathering {
    const qs_worker *worker;
    qs_key *level;
    size_t count;
    unsigned threads;
    uint16_t *groups; /* by the number of the first part */
} gathering;

static inline size_t group_of(const gathering *job, qs_key key)
{
    return job->groups[qs_parts_of(job->worker, key).number[0]];
}

/* Each thread permutes its own stretch, in place. */
static void gather_stretch(void *context, unsigned member)
{
    const gathering *job = context;
    const size_t first = job->count / job->threads * member,
                 count = member + 1 < job->threads ? job->count / job->threads : job->count - first;
    qs_key *keys = job->level + first;
    size_t next[GROUPS], ends[GROUPS] = {0};
    for (size_t at = 0; at < count; at++)
        ends[group_of(job, keys[at])]++;
    for (size_t group = 0, total = 0; group < GROUPS; group++) {
        next[group] = total;
        ends[group] = total += ends[group];
    }
    for (size_t group = 0; group < GROUPS; group++) {
        while (next[group] < ends[group]) {
            const size_t here = next[group];
            const qs_key key = keys[here];
            const size_t place = next[group_of(job, key)]++;
            keys[here] = keys[place];
            keys[place] = key;
        }
    }
}

void qs_gather_by_commons(const qs_worker *worker, qs_crew *crew, unsigned threads, qs_key *level,
                          size_t count)
{
    const qs_interner *interner = worker->interner;
    const size_t parts = atomic_load(&interner->part_counts[0]) + (size_t)1;
    if (!worker->space->has_roots || count < WORTH_GATHERING)
        return;
    gathering job = {worker, NULL, count, threads,
                     qs_budget_allocate(interner->budget, parts * sizeof *job.groups)};
    job.level = level;
    if (!job.groups)
        return;
    for (size_t number = 1; number < parts; number++)
        job.groups[number] = qs_mix(qs_words(interner, interner->parts[0][number])[QS_COMMONS_SLOT]) % GROUPS;
    qs_crew_run(crew, gather_stretch, &job);
    qs_budget_free(interner->budget, job.groups, parts * sizeof *job.groups);
}
