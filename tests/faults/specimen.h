/* A copy of a protocol in which a fault can be planted. */
#ifndef QS_TESTS_FAULTS_SPECIMEN_H
#define QS_TESTS_FAULTS_SPECIMEN_H

#include "model/model.h"
#include "model/reducible.h"

enum { MOST_FIELDS = 16 };

typedef struct specimen {
    qs_spec spec;
    qs_protocol protocol;
    qs_rule rules[QS_MAX_RULES + 1];
    qs_property properties[QS_MAX_PROPERTIES + 1];
    qs_view views[QS_MAX_VIEWS + 1];
    qs_screen screen;
    qs_reducible reducible;
    qs_message_kind messages[QS_MAX_MESSAGE_KINDS + 1];
    qs_field fields[MOST_FIELDS + 1]; /* of the one record that has been changed */
} specimen;

/* A change to a specimen. `target` names the rule, member or view that it is about. Only one use of each
 * function may be alive at a time. */
typedef void planter(specimen *copy, const char *target);

/* A built-in protocol, or the example "refcount". */
void copy_protocol(specimen *copy, const char *name);
/* Removes all that is declared only for speed. */
void remove_claims(specimen *copy);

qs_rule *rule_named(specimen *copy, const char *name);
const qs_field *field_named(const qs_field *fields, const char *name);

#endif
