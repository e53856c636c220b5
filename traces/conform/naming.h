/* Reading and comparing a log's values, whose names are not the model's. */
#ifndef QS_TRACES_CONFORM_NAMING_H
#define QS_TRACES_CONFORM_NAMING_H

#include "model/step.h"
#include "traces/conform/conform.h"

static const qs_ref QS_UNKNOWN = ~(qs_ref)0;

/* How a log's names stand for the model's refs. */
typedef struct qs_naming qs_naming;
struct qs_naming {
    const qs_model *model;
    qs_pool *scratch;
    qs_conformance *result; /* gets the `field`, `logged` and `modelled` of a difference */
    /* QS_NONE if the string stands for nothing yet. */
    qs_ref (*find)(const qs_naming *naming, const qs_item *string);
    void (*put)(const qs_naming *naming, qs_text *text, qs_ref ref);

    /* The rest is for a log of version 2, in which what is left out is not compared. */
    bool is_partial;
    /* Whether a string that `find` does not resolve to this ref may stand for it. It may add a binding. */
    bool (*accepts)(qs_naming *naming, const qs_item *string, qs_ref ref);
    /* Removes the latest bindings, until this many are left. */
    void (*retract)(qs_naming *naming, size_t count);
    size_t binding_count;
    bool has_guessed; /* a name has been bound to one of several things that it might have meant */
};

/* Whether a log of version 2 leaves this value open. */
static inline bool qs_is_open(const qs_item *item)
{
    return !item || qs_item_is(item, "?");
}

/* Whether a record's member is a null that stands for no value of the field, and so counts as left out. */
static inline bool qs_leaves_out(const qs_item *item, const qs_field *field)
{
    return item->kind == QS_J_NULL && field->type != QS_REF && field->type != QS_OPTIONAL_VALUE;
}

/* Whether no part of the value can have been left out. */
static inline bool qs_is_whole(const qs_item *item)
{
    for (const qs_item *inner = item; inner < item + item->span; inner++)
        if (inner->kind == QS_J_OBJECT || qs_is_open(inner))
            return false;
    return true;
}

/* compare.c. QS_NONE for null, and QS_UNKNOWN for what has not been created. */
qs_ref qs_ref_of_item(const qs_naming *naming, const qs_item *item);
bool qs_item_names(qs_naming *naming, const qs_item *item, qs_ref ref);
/* Each returns false, with `field`, `logged` and `modelled` filled in, if the values differ. */
bool qs_matches_record(qs_naming *naming, const qs_record *shape, const void *record, const qs_item *object,
                       bool may_omit);
bool qs_matches_field(qs_naming *naming, const qs_field *field, const void *record, const qs_item *item);
/* Puts this part before the path in `field`, and returns false. */
bool qs_difference_within(qs_conformance *result, int length, const char *part);
void qs_forget_difference(qs_conformance *result);

/* values.c. It fills a field that is zero, and is false if the item is not of its shape. */
bool qs_read_logged(const qs_naming *naming, qs_host *host, const qs_field *field, const qs_item *item,
                    void *record);

/* picks.c. As qs_take_picks, with the naming's pool. The array may be NULL. The refusal is
 * `qs_ill_formed_pick` itself if a value is not of the pick's type. */
extern const char qs_ill_formed_pick[];
const char *qs_read_logged_picks(const qs_naming *naming, const qs_world *world, const qs_item *array,
                                 qs_step *step);

#endif
