/* The test that `choose` offers every step that the guard accepts. A script can take any such step, so a
 * search that missed one could say "holds" of a protocol that the script breaks. */
#ifndef QS_EXPLORER_STEPS_CHOICES_H
#define QS_EXPLORER_STEPS_CHOICES_H

#include "explorer/steps/effects.h"

/* Gives up, and names the step, if a guard accepts arguments that are not offered, and that step does
 * something that none of `offered` does. */
void qs_test_choices(qs_thread *thread, qs_situation_ids ids, const qs_situation *situation,
                     qs_effects offered);

#endif
