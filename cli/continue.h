/* `check --continue`: a shortest run for each property that fails. */
#ifndef QS_CLI_CONTINUE_H
#define QS_CLI_CONTINUE_H

#include "cli/verdict.h"

/* Makes one search, tells and stores its answer, and returns its exit status. `*failed` becomes the property
 * that it found to fail, or -1. */
typedef int cli_search(const cli_call *call, const cli_question *question, void *context, int *failed);

/* Searches again without each property that has failed, until none does. Only one that `speaks` prints. */
int cli_search_until_none_fails(const cli_call *call, cli_question *question, bool speaks, cli_search *search,
                                void *context);

#endif
