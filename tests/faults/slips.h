/* False declarations, and breaches of the interface. The true verdict is that of the protocol without them.
 */
#ifndef QS_TESTS_FAULTS_SLIPS_H
#define QS_TESTS_FAULTS_SLIPS_H

#include "tests/faults/specimen.h"

/* The target is a member, or for a message "KIND.member". */
planter message_omits, actor_omits, service_omits, actor_calls_it_a_bool, actor_calls_it_a_set,
    message_calls_it_an_int;

/* The target is a rule. */
planter choose_skips_a1, choose_skips_self, choose_skips_others, choose_skips_empty_sets,
    choose_skips_full_sets, choose_writes;
planter guard_writes, alternates;
planter is_called_dead, is_called_deferrable;

/* The target is a member of the actor. */
planter forget_erases, views_hide;

/* These have no target. */
planter forget_erases_nothing, all_is_symmetric, stale_tokens_are_alike, channel_is_by_kind;
planter views_hide_messages, views_hide_the_service, digests_are_empty;
planter screen_skips_processes, screen_skips_messages, screen_skips_objects;

#endif
