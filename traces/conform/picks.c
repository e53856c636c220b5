/* Taking the picks of a rule of interface 2 from a log of version 1. */
#include "model/arguments.h"
#include "model/guard.h"
#include "traces/conform/retrace.h"

typedef struct logged_source {
    qs_pick_source source;
    const qs_retrace *run;
    const qs_item *next, *end;
} logged_source;

static bool is_used_up(qs_pick_source *source)
{
    return ((logged_source *)source)->next == ((logged_source *)source)->end;
}

static bool read_argument(qs_pick_source *source, qs_host *host, const qs_field *field, void *value)
{
    logged_source *own = (logged_source *)source;
    const qs_item *item = own->next;
    if (is_used_up(source))
        return false;
    own->next += item->span;
    return qs_read_logged(&own->run->naming, host, field, item, value);
}

const char *qs_read_logged_picks(qs_retrace *run, const qs_item *array, qs_step *step)
{
    logged_source given = {
        {read_argument, is_used_up}, run, array ? array + 1 : NULL, array ? array + array->span : NULL};
    return qs_take_picks(run->world, &run->scratch, &given.source, step);
}
