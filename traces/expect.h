/* A script's `expect` lines: "holds NAME", "violated NAME [because WORDS]", "reached NAME", "loop STEP
 * [breaks NAME]" and "NAME.FIELD = VALUE". */
#ifndef QS_TRACES_EXPECT_H
#define QS_TRACES_EXPECT_H

#include "traces/trace.h"

/* `complaint` gains the reason if the claim is false. `*announced` gains a property that is violated as
 * claimed. */
bool qs_expect(qs_recorder *recorder, const char *claim, uint32_t *announced, qs_text *complaint,
               qs_error *error);

#endif
