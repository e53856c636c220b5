/* Taking the picks of a rule of interface 2 from a log that has them all. */
#include "model/arguments.h"
#include "model/guard.h"
#include "traces/conform/naming.h"
#include "traces/conform/shapes.h"

const char qs_ill_formed_pick[] = "an argument is not of the type that the rule picks";

typedef struct logged_source {
    qs_pick_source source;
    const qs_naming *naming;
    const qs_item *next, *end;
    bool is_ill_formed;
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
    const bool is_read = qs_read_logged(own->naming, host, field, item, value);
    own->is_ill_formed |= !is_read && !qs_has_form_of(item, field);
    return is_read;
}

const char *qs_read_logged_picks(const qs_naming *naming, const qs_world *world, const qs_item *array,
                                 qs_step *step)
{
    logged_source given = {
        {read_argument, is_used_up}, naming, array ? array + 1 : NULL, array ? array + array->span : NULL};
    const char *refusal = qs_take_picks(world, naming->scratch, &given.source, step);
    return refusal && given.is_ill_formed ? qs_ill_formed_pick : refusal;
}
