/* A run's log, checked for form and indexed by process. docs/conformance.md gives the format. */
#ifndef QS_TRACES_CONFORM_LOG_H
#define QS_TRACES_CONFORM_LOG_H

#include "traces/conform/event.h"
#include "traces/conform/names.h"

/* A log of the first version has every step. One of the second may leave some out. */
enum { QS_LOG_VERSION = 1, QS_PARTIAL_LOG_VERSION = 2 };
static const size_t QS_LARGEST_LOG = (size_t)8 << 30;

/* What the ordering needs to know of an event, without reading its line again. */
typedef struct qs_logged {
    const char *text;
    uint32_t line, process, n;
    uint32_t sender, number; /* of the message that it took; `sender` is 0 for none */
    bool saw_empty_queue;
} qs_logged;

typedef struct qs_log {
    const char *name;
    qs_model model; /* as the header has it, with no bound that the header does not set */
    qs_names names;
    uint32_t first; /* a name */
    uint32_t
        service; /* the first service's name, or 0. The other services and the nodes have the next names */
    const char *header;
    uint32_t header_line;
    bool is_ordered;   /* the lines are in the order of the steps, and the delivery is the model's own */
    bool is_partial;   /* it is of version 2 */
    bool owns_text;    /* `header` is the start of a copy of the text */
    qs_logged *events; /* by process, and then by `n`; if the log is partial, by line */
    size_t count;
    size_t *starts;    /* by name: where its events start. They end where the next name's start */
    uint32_t end_line; /* 0 if the log was cut short */
    int64_t claimed_count;
} qs_log;

typedef const qs_spec *qs_spec_finder(const char *name, qs_error *error);

/* `text`, which is UTF-8 with "\n", must outlive the log. The protocol is `spec` or, if that is NULL, what
 * `find` makes of the header's. Errors name the line. Free the log even after one. */
bool qs_log_read(qs_log *log, const char *name, const char *text, const qs_spec *spec, qs_spec_finder *find,
                 qs_error *error);
void qs_log_free(qs_log *log);
/* A member of a line's object; or NULL if it is left out, or is null. */
const qs_item *qs_log_member(const qs_item *object, const char *key);
/* The header's "new", from its line; or NULL. */
const qs_item *qs_log_header_names(const qs_item *header);

#endif
