/* Telling how far a verdict can be trusted: what was tested, what proved false, and what was left unchecked.
 */
#ifndef QS_CLI_ASSURANCE_H
#define QS_CLI_ASSURANCE_H

#include "explorer/driver/details.h"
#include "traces/json.h"

/* Warns of each claim that proved false, and of what is likely to be a slip. */
void cli_print_warnings(const qs_model *model, const qs_details *details);

/* Where the reductions came from if they were not declared, and why any was not used. */
void cli_print_choice_of_reductions(const qs_details *details);
void cli_print_unchecked(const qs_model *model);
void cli_print_never_evaluated(const qs_model *model, const qs_details *details);
void cli_print_testing(const qs_model *model, const qs_details *details);

/* Adds all of those to a result. */
void cli_add_assurance(bool *ok, json_t *json, const qs_model *model, const qs_details *details);

#endif
