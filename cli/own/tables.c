#include "cli/own/tables.h"
#include "cli/own/debug_info.h"
#include "cli/own/statics.h"

/* The first member of each element is its name. */
static bool check_table(const char *what, const void *table, size_t stride, qs_error *error)
{
    size_t bytes;
    if (!cli_is_in_protocol(table) || !cli_find_size(table, &bytes) || bytes % stride != 0)
        return true;
    const size_t count = bytes / stride;
    size_t end = count;
    for (size_t at = 0; at < count; at++) {
        const char *name = *(const char *const *)(const void *)((const char *)table + at * stride);
        if (name && end < at)
            return QS_FAIL(error, QS_BAD_INPUT,
                           "its table of %s has a gap at index %zu, so %s would be left out", what, end,
                           name);
        end = !name && at < end ? at : end;
    }
    return end < count || QS_FAIL(error, QS_BAD_INPUT, "its table of %s does not end with {0}", what);
}

bool cli_check_tables(const qs_spec *spec, qs_error *error)
{
    const qs_protocol *protocol = spec->protocol;
    return !protocol || (check_table("rules", protocol->rules, sizeof(qs_rule), error) &&
                         check_table("messages", protocol->messages, sizeof(qs_message_kind), error) &&
                         check_table("bounds", protocol->bounds, sizeof(qs_bound_info), error) &&
                         check_table("variants", protocol->variants, sizeof(qs_variant_info), error) &&
                         check_table("properties", spec->properties, sizeof(qs_property), error) &&
                         check_table("views", spec->views, sizeof(qs_view), error));
}
