/* The members of a line of a log of version 2. */
#ifndef QS_TRACES_CONFORM_PARTIAL_LINES_H
#define QS_TRACES_CONFORM_PARTIAL_LINES_H

#include "traces/conform/shapes.h"

/* Each item is NULL if the line leaves it out. */
typedef struct qs_partial_line {
    const qs_item *process, *n, *rule, *x, *y, *set, *args, *took, *empty, *created, *sent, *collected,
        *state, *note;
    uint64_t rules; /* a bit for each that the step may be of; 0 if the line is a fragment */
} qs_partial_line;

typedef struct qs_partial_message {
    const qs_item *process; /* "to" in `sent`, and "from" in `took` */
    const qs_item *kind, *body, *id;
} qs_partial_message;

static inline uint64_t qs_rule_bit(int rule)
{
    return (uint64_t)1 << rule;
}

static inline bool qs_is_null(const qs_item *item)
{
    return item && item->kind == QS_J_NULL;
}

/* Whether the line only gives its process's state. */
static inline bool qs_is_observation(const qs_partial_line *line)
{
    return !line->rules && !line->took && !qs_item_count(line->created) && !qs_item_count(line->sent) &&
           !qs_item_count(line->collected);
}

/* Whether it cannot be a later fragment of a step. */
static inline bool qs_begins_step(const qs_partial_line *line)
{
    return line->rules || line->took || line->empty;
}

bool qs_read_partial_line(const qs_item *object, const qs_model *model, qs_partial_line *line,
                          qs_error *error);
/* Checks the rest of the line's form. */
bool qs_check_partial_line(const qs_partial_line *line, const qs_log *log, qs_error *error);
/* The item is NULL, a rule's name or an array of those. */
bool qs_read_rule_names(const qs_item *item, const qs_model *model, uint64_t *rules, qs_error *error);

/* These take a member of "sent", and a "took" that is an object, from a line that has been checked. */
qs_partial_message qs_sent_message(const qs_item *object);
qs_partial_message qs_taken_message(const qs_item *object);

#endif
