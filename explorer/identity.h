/* Whether two searches are the same search: for a checkpoint, and among ranks. */
#ifndef QS_EXPLORER_IDENTITY_H
#define QS_EXPLORER_IDENTITY_H

#include "explorer/check.h"

/* The options that decide which states there are and what is asked of them, as one line of flags. */
void qs_print_question(qs_text *text, const qs_model *model, const qs_world *from, unsigned reductions);

/* A hash of the files from which the explorer and the protocol were loaded. 0 if one cannot be read. */
uint64_t qs_code_identity(const qs_model *model);

#endif
