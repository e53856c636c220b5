/* Taking the picks of a rule of interface 2 from a log that has them all. */
#include "model/arguments.h"
#include "model/guard.h"
#include "traces/conform/naming.h"

typedef struct logged_source {
    qs_pick_source source;
    const qs_naming *naming;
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
    return qs_read_logged(own->naming, host, field, item, value);
}

const char *qs_read_logged_picks(const qs_naming *naming, const qs_world *world, const qs_item *array,
                                 qs_step *step)
{
    logged_source given = {
        {read_argument, is_used_up}, naming, array ? array + 1 : NULL, array ? array + array->span : NULL};
    return qs_take_picks(world, naming->scratch, &given.source, step);
}
