/* Deciding which properties a state breaks. Where the protocol's views and screen are in use, a property is
 * evaluated once for all the states that look alike, or not at all. */
#ifndef QS_EXPLORER_JUDGE_JUDGE_H
#define QS_EXPLORER_JUDGE_JUDGE_H

#include "explorer/judge/screen.h"
#include "explorer/judge/views.h"
#include "explorer/state/worlds.h"
#include "model/evaluate.h"

/* All threads share one. Each set of properties has those that are checked, by how they are decided. */
typedef struct qs_judge {
    uint32_t by_view[QS_MAX_VIEWS], by_digests, screened, when_quiet, always;
    /* Those sets also have the predicates of the goal and of the witnesses, which "fail" where they are true;
     * see qs_defined. `checked` is all of them but the witnesses. The constraints are in none of them. */
    uint32_t checked, witnesses, constraints;
    _Atomic uint32_t seen_witnesses; /* are not evaluated again */
    unsigned digested_views;
    qs_views views;
    qs_cache *verdicts, *shown_parts, *needs;
    /* The properties that have called qs_refute and then returned true, which is likely to be a slip. */
    _Atomic uint32_t ignored_refutations;
} qs_judge;

/* All that the judge needs to know of one part of a state. */
typedef struct qs_appearance {
    qs_id in_view[QS_MAX_VIEWS];
    qs_needs needs;
} qs_appearance;

void qs_judge_init(qs_judge *judge, qs_thread *thread, bool uses_views, bool uses_screen);

static inline uint32_t qs_seen_witnesses(const qs_judge *judge)
{
    return atomic_load_explicit(&judge->seen_witnesses, memory_order_relaxed);
}

/* Whether any checked property would use views, or the screen. */
bool qs_can_use_views(const qs_model *model);
bool qs_can_use_screen(const qs_model *model);
/* Whether some checked property must be evaluated in every state. */
bool qs_judges_every_state(const qs_model *model, bool uses_views, bool uses_screen);

/* It sets `*is_new` if the views have not seen the part before. */
qs_appearance qs_appearance_of(const qs_judge *judge, qs_thread *thread, unsigned part, uint32_t number,
                               qs_id commons, bool *is_new);

/* A hint that qs_appearance_of is about to be called. */
static inline void qs_prefetch_appearance(const qs_judge *judge, unsigned part, uint32_t number)
{
    for (unsigned left = judge->views.used; left; left &= left - 1)
        qs_cache_prefetch(judge->shown_parts, qs_pair(part, number), (unsigned)__builtin_ctz(left));
}

/* The checked properties that the state breaks. `asserts` is not among them: the commons tell that. */
uint32_t qs_judge_state(qs_judge *judge, qs_thread *thread, qs_decoded *decoded, qs_key key,
                        const qs_appearance *const parts[QS_PARTS], bool is_quiet);

/* A hint that a state with these parts is about to be judged. */
static inline void qs_prefetch_verdicts(const qs_judge *judge, const qs_appearance *first,
                                        const qs_appearance *second, const qs_appearance *third)
{
    for (unsigned left = judge->views.used; left; left &= left - 1) {
        const int view = __builtin_ctz(left);
        qs_cache_prefetch(judge->verdicts, qs_pair(first->in_view[view], second->in_view[view]),
                          third->in_view[view]);
    }
}

/* The id of a record of one word, and then the view's digest of the world. */
qs_id qs_digest_of(qs_thread *thread, const qs_world *world, unsigned view, uint32_t first_word);

/* Those of these properties that are false, found by evaluating each. */
uint32_t qs_judge_world(qs_judge *judge, qs_thread *thread, const qs_world *world, uint32_t properties);

#endif
