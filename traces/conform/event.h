/* The members of a log's line. */
#ifndef QS_TRACES_CONFORM_EVENT_H
#define QS_TRACES_CONFORM_EVENT_H

#include "model/model.h"
#include "traces/conform/line.h"

/* Each is NULL if the line leaves it out. */
typedef struct qs_event {
    const qs_item *process, *n, *rule_name, *x, *y, *set, *took, *empty, *created, *sent, *collected, *state,
        *note;
    int rule;
} qs_event;

typedef struct qs_sending {
    const qs_item *to, *kind, *body;
} qs_sending;

typedef struct qs_member_rule {
    const char *key;
    unsigned kinds; /* QS_BIT of each qs_json_kind that it may have */
    const char *expected;
    bool is_required;
} qs_member_rule;

/* Finds an object's members, in the order of `rules`, which end with {0}. Any other member is refused.
 * A null counts as left out, unless the member may be null. */
bool qs_read_members(const qs_item *object, const qs_member_rule *rules, const qs_item **members,
                     qs_error *error);

/* Checks all of the line's form but for the values in `state` and in messages' bodies. */
bool qs_read_event(const qs_item *object, const qs_model *model, qs_event *event, qs_error *error);
bool qs_read_sending(const qs_item *object, qs_sending *sending, qs_error *error);
/* NULL for a null, where the rule has no such parameter. */
static inline const qs_item *qs_argument_given(const qs_item *item, bool is_parameter)
{
    return item && item->kind == QS_J_NULL && !is_parameter ? NULL : item;
}
bool qs_all_are_names(const qs_item *array, const char *key, qs_error *error);

#endif
