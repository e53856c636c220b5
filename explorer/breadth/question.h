/* Whether two searches ask the same question: for a checkpoint, and among ranks. */
#ifndef QS_EXPLORER_BREADTH_QUESTION_H
#define QS_EXPLORER_BREADTH_QUESTION_H

#include "explorer/check.h"

/* The options that decide which states there are and what is asked of them, as one line of flags. */
void qs_print_question(qs_text *text, const qs_model *model, const qs_check_options *options);

#endif
