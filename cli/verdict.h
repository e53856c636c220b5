/* What `check` and `simulate` share: their question, and the telling and storing of their answer. */
#ifndef QS_CLI_VERDICT_H
#define QS_CLI_VERDICT_H

#include "cli/output.h"
#include "explorer/driver/details.h"

typedef struct cli_question {
    qs_model model;
    qs_world *from;  /* may be NULL */
    char *source;    /* the full path of a user's protocol, or NULL */
    json_t *origin;  /* see cli/origin.h */
    qs_text flags;   /* those beyond the model's that the result depends on, as in a command line */
    uint64_t runs;   /* of a simulation, once it is made */
    json_t *answers; /* unless it is NULL, it gains each answer in JSON, which is then not printed */
} cli_question;

/* Reads the protocol, its options and --from, and refuses a --db that is no store. Free it in any case. */
bool cli_ask(const cli_call *call, cli_question *question, qs_error *error);
void cli_question_free(cli_question *question);

/* As qs_check, for a command that tells only the verdict. It prints any warnings. */
bool cli_check(const qs_model *model, const qs_check_options *options, qs_report *report, qs_error *error);

/* Prints the result even if it cannot be stored. `error` is NULL unless the search failed. Returns the exit
 * status. */
int cli_answer(const cli_call *call, const cli_question *question, qs_report *report,
               const qs_details *details, const qs_error *error);
/* As qs_verdict_name, but a search for a goal ends in "reached" or "unreachable". */
const char *cli_verdict_name(const qs_model *model, const qs_report *report);

static inline bool cli_has_reached(const qs_model *model, const qs_report *report)
{
    return report->verdict == QS_VIOLATED && report->property == qs_goal_index(model);
}

/* "symmetry, mailbox", or "none". */
void cli_name_reductions(qs_text *text, unsigned reductions);

#endif
