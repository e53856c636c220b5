/* The search for a run that explains a log of version 2. docs/partial-logs.md describes the method.
 *
 * It has no world. Each process has its own *candidates*: the states that it can be in, given its facts so
 * far. A *silent* step changes nothing but that state. An *option* is one way to go on. It has the effects of
 * one step, and every candidate that some silent steps and then such a step lead to. A *frame* holds the
 * options at one point, so that the search can come back for another.
 *
 * Everything here runs under qs_guarded on the search's `pool`. */
#ifndef QS_TRACES_CONFORM_PARTIAL_SEARCH_H
#define QS_TRACES_CONFORM_PARTIAL_SEARCH_H

#include "model/arguments.h"
#include "traces/conform/found.h"
#include "traces/conform/naming.h"
#include "traces/conform/partial/facts.h"

/* How hard one attempt tries. */
typedef struct qs_effort {
    size_t picks;      /* ways to pick that are gone through, before the rest are guessed */
    size_t candidates; /* that a process keeps */
    size_t streak;     /* steps in a row that no line calls for */
    bool is_lazy;      /* it infers no more silent steps than the next fact needs */
    bool looks_ahead;  /* it is lazy only for a process with many silent steps, and reads its later lines */
    bool is_wide;      /* every process may move at every point */
} qs_effort;

typedef struct qs_candidate {
    struct qs_candidate *next;
    qs_bytes state;
    uint64_t hash;
    const qs_found_step *last; /* of the steps that lead here */
    const qs_found_step *base; /* the latest of those that it shares with an earlier candidate */
    size_t empty_queues;       /* how many of them need one; the fewer, the more orders allow them */
} qs_candidate;

typedef struct qs_track {
    qs_ref process; /* QS_NONE for the outside */
    qs_candidate *candidates;
    qs_mail *oldest, *newest; /* of its inbox */
    uint32_t sent;
    bool is_collected, has_ended; /* the second, if it collected itself */
    uint32_t parent;              /* the identity that created it, or 0 */
    size_t born;                  /* the depth of the frame in which that did */
} qs_track;

/* Where the search has got to with an identity. */
typedef struct qs_progress {
    qs_ref ref;
    uint32_t next;    /* of its facts */
    bool is_deferred; /* until it gets a message, or is created */
    bool shares_name; /* when it was created, the name's earlier holder had not been freed */
} qs_progress;

typedef struct qs_binding {
    uint32_t identity;
    qs_ref ref;
} qs_binding;

typedef struct qs_option {
    struct qs_option *next;
    qs_track *track; /* NULL if it only binds a name, or defers the frame's subject */
    qs_candidate *candidates, *shared;
    qs_candidate **children;
    qs_effects *effects;
    qs_stack collected;
    qs_binding *bindings;
    size_t binding_count;
    qs_commons commons;
    uint64_t signature;    /* a hash of all that others can see of it */
    uint64_t objects_hash; /* 0 unless it changes the objects, and so owns those in `commons` */
    uint32_t first_fact, fact_count;
    int64_t rank;        /* the lower, the sooner it is tried */
    bool is_unprompted;  /* no line calls for it */
    bool is_seen_by_all; /* what it does may matter to processes that get no message from it */
    size_t bytes;
} qs_option;

/* The kinds of option, in the order in which a frame lists them. */
typedef enum qs_tier { QS_EARLIER_TAKE, QS_LOGGED_STEP, QS_UNLOGGED_STEP, QS_DEFERRAL } qs_tier;

/* A failure may be due to an identity's frames up to a depth, or to any frame. */
typedef struct qs_causes {
    qs_map depths; /* of qs_count */
    bool is_all;
} qs_causes;

typedef struct qs_frame {
    struct qs_frame *older, *newer;
    size_t depth;
    size_t number;    /* among all that the search has made */
    uint32_t subject; /* the identity that is to move; 0 if any may */
    uint32_t fact;    /* its next, or 0 if that cannot come now */
    uint32_t waiter;  /* the fact that waits for the subject, or 0 */
    unsigned tiers;   /* QS_BIT of each that is yet to be listed */
    qs_option *options, *taken;
    qs_causes causes;
    /* What `taken` has changed. */
    struct qs_change *trail;
    size_t trail_length, trail_bytes;
    qs_commons commons_before;
    qs_candidate *replaced, *replaced_shared;
    size_t bytes;
} qs_frame;

/* How far a search had got when it found no step for a fact. */
typedef struct qs_impasse {
    uint32_t cursor, done, fact;
    size_t frame_number;
} qs_impasse;

typedef struct qs_search {
    qs_naming naming;
    const qs_facts *facts;
    const qs_model *model;
    qs_effort effort;
    bool needs_order; /* the model has no causal delivery, so every step must keep its place */
    bool keeps_order; /* the lines' order gives each inbox exactly */
    uint64_t limit;   /* of the tries that it has made and not earned */
    uint64_t tries, tries_earned, latest_run_cost;

    /* These last for the search, for one listing of options, for one rule, and for one run of that. */
    qs_pool pool, scratch, offers, trial;
    qs_host host; /* on `pool` */
    qs_line parsed;
    qs_text encoding;
    qs_conformance difference;
    qs_error error;

    /* The state. A frame's trail undoes the changes to it. */
    qs_progress *progress; /* by identity */
    bool *is_done;         /* by fact */
    uint32_t cursor;       /* the first fact that is not */
    uint32_t done, deferred, streak;
    qs_track **tracks; /* the services and the nodes, and then the actors */
    size_t service_count, tracks_bytes;
    qs_track outside;
    qs_commons commons;
    qs_word_table identities; /* by ref */
    qs_word_table channels;   /* the latest message from one track to another */
    uint64_t hash, objects_hash;

    qs_frame *oldest, *newest;
    size_t depth, frame_count, frame_bytes;
    qs_causes causes;
    qs_word_table visited;
    uint64_t silent_rules; /* those that have been seen to take a silent step */
    uint32_t naming_line;
    bool has_met_old_name; /* the comparison under way has taken a name for an earlier holder */
    qs_stack bound;        /* the identities that the comparison under way has bound */

    bool is_cut;           /* it has passed over something, so failing proves nothing */
    bool has_met_streak;   /* and a longer streak would have passed over less */
    bool has_met_a_repeat; /* of a state that it had visited */
    uint32_t best_cursor, best_done;
    qs_impasse furthest;
    size_t stop_at; /* the number of a frame at which to stop and say why it has no logged step; or 0 */
    bool is_explaining;
    int closeness; /* of the miss that `why` tells of */
    qs_text why;
} qs_search;

/* A fact, read. It lasts for one listing of options. */
typedef struct qs_ahead {
    uint32_t fact;
    const qs_item *object;
    qs_partial_line line;
    struct qs_ahead *next;
    struct qs_guesses *guesses;
} qs_ahead;

/* One enabled run of a rule. */
typedef struct qs_trial {
    int rule;
    qs_host *host;             /* has what it sent, created and collected */
    const qs_args *args;       /* for interface 1 */
    const qs_arguments *picks; /* for interface 2 */
    const void *before;
    void *state, *shared; /* the second is NULL unless the rule used it */
    qs_mail *taken;
} qs_trial;

/* How a trial fits the log. */
typedef struct qs_fit {
    uint32_t fact_count;
    struct qs_leaving {
        size_t position; /* among the host's messages */
        uint32_t fact, place;
        bool is_claimed;
    } * sent;
    uint32_t token_lines; /* the last fragments, which only name tokens, and might be another step's */
    bool is_truncated;    /* the log was cut before it had all the effects */
} qs_fit;

static inline void qs_search_require(qs_search *search, bool ok)
{
    if (!ok)
        qs_give_up(&search->pool, &search->error);
}

static inline bool qs_is_out_of_tries(qs_search *search)
{
    const bool is_out = search->tries - search->tries_earned > search->limit;
    search->is_cut |= is_out;
    return is_out;
}

static inline size_t qs_track_count(const qs_search *search)
{
    return search->service_count + search->commons.actor_count;
}

/* tracks.c */
size_t qs_track_index(const qs_search *search, qs_ref process);
/* NULL if the identity is no process that has been created. */
qs_track *qs_track_of(qs_search *search, uint32_t identity);
/* 0 if it has no name. QS_NONE is the outside. */
uint32_t qs_identity_at(const qs_search *search, qs_ref process);
qs_track *qs_new_track(qs_search *search, qs_ref process, qs_candidate *state);
/* The result lasts until the next encoding. */
qs_bytes qs_encoded_state(qs_search *search, qs_ref process, const void *state);
qs_bytes qs_encoded_envelope(qs_search *search, const qs_envelope *envelope);
qs_bytes qs_copy_bytes(qs_pool *pool, qs_bytes bytes);
uint64_t qs_hash_bytes(qs_bytes bytes, uint64_t seed);
void *qs_decoded_state(const qs_search *search, qs_pool *pool, qs_ref process, qs_bytes state);
void *qs_decoded_message(const qs_search *search, qs_pool *pool, const qs_mail *mail);
qs_candidate *qs_new_candidate(qs_search *search, qs_bytes state);
/* Without their steps, which later candidates may share. */
void qs_free_candidates(qs_search *search, qs_candidate *candidates);
/* The rules that a process can take at all. */
uint64_t qs_rules_of(const qs_search *search, qs_ref process);
/* Those that may be taken with no line though they are not silent. */
uint64_t qs_unlogged_rules(const qs_search *search, qs_ref process);
/* Those among `rules` that take this kind of message or, with QS_ANY_KIND, that take any. */
uint64_t qs_rules_taking(const qs_search *search, uint64_t rules, int kind);

/* naming.c */
void qs_begin_naming(qs_search *search);
/* False if either is bound otherwise, or if the identity has facts and the ref is no process. The binding
 * lasts until it is retracted. */
bool qs_bind_for_now(qs_search *search, uint32_t identity, qs_ref ref);
/* Reads a fact, whose line then gives the names their meaning. NULL for the fact 0. */
qs_ahead *qs_read_ahead(qs_search *search, uint32_t fact);
qs_ahead *qs_next_ahead(qs_search *search, qs_ahead *ahead);
static inline void qs_name_as_in(qs_search *search, const qs_ahead *ahead)
{
    search->naming_line = search->facts->items[ahead->fact].line;
}

/* inbox.c */
bool qs_is_first_in_line(const qs_search *search, const qs_mail *mail);
bool qs_inbox_looks_empty(const qs_search *search, const qs_track *track, const qs_mail *taken);
/* The next message after `mail`, or the first if that is NULL, that the line's "took" can mean. */
qs_mail *qs_next_meant(qs_search *search, const qs_track *track, const qs_ahead *ahead, const qs_mail *mail);
/* Whether it can mean this one. That may bind names. */
bool qs_is_meant(qs_search *search, const qs_ahead *ahead, const qs_mail *mail);
/* The oldest message that only an unlogged step can take, if it came before any that the line can mean. */
qs_mail *qs_earlier_mail(qs_search *search, const qs_track *track, const qs_ahead *ahead);

/* guesses.c: the arguments that the lines of a step suggest. */
typedef struct qs_guesses {
    qs_set refs;
    qs_set *sets;
    size_t set_count;
} qs_guesses;
/* All that their messages and collections mention, however many. */
qs_set qs_mentions(qs_search *search, qs_ahead *ahead);
const qs_guesses *qs_guess(qs_search *search, qs_ahead *ahead, qs_ref process);

/* trial.c */
typedef struct qs_question {
    const qs_track *track;
    qs_bytes encoded;
    const void *state, *shared;
    int rule;
    qs_mail *mail;   /* to be taken, or NULL */
    qs_ahead *ahead; /* the step's first line, or NULL if it has none */
    qs_ref only_ref; /* unless QS_NONE, what each pick of one ref must be */
    bool knows_queue;
    void (*visit)(void *context, const qs_trial *trial);
    void *context;
} qs_question;
/* Visits each enabled run of the rule that may fit the line's arguments. */
void qs_try_rule(qs_search *search, const qs_question *question);

/* fit.c. `ahead` is NULL for a step with no line. The names that it binds are left bound. */
bool qs_fits(qs_search *search, const qs_trial *trial, qs_ahead *ahead, uint32_t most_token_lines,
             qs_fit *fit);
bool qs_fits_state(qs_search *search, const qs_ahead *ahead, qs_ref process, const void *state);
bool qs_fits_picks(qs_search *search, const qs_arguments *picks, const qs_item *array);
/* Notes who takes a message that is about to be sent. False if a line has another process take it. */
bool qs_claim(qs_search *search, qs_ref from, uint32_t number, const qs_envelope *envelope,
              struct qs_leaving *leaving);

/* misses.c. While the search is explaining, these keep the reason that came closest. Both return false. */
enum {
    QS_MISSED_MESSAGE = 1,
    QS_MISSED_GUARD,
    QS_MISSED_COUNT,
    QS_MISSED_NAME,
    QS_MISSED_BODY,
    QS_MISSED_STATE
};
bool qs_miss(qs_search *search, int closeness, int rule, const char *format, ...) QS_PRINTF(4, 5);
/* After a comparison has filled in the search's `difference`. */
bool qs_miss_in_value(qs_search *search, int closeness, int rule, const char *outer);
/* Says why the frame has no logged step. */
void qs_explain_frame(qs_search *search, qs_frame *frame);

/* expand.c */
void qs_list_options(qs_search *search, qs_frame *frame, qs_tier tier);

/* options.c. A path is the steps that lead from a candidate to a state, from the last back to the first. */
typedef struct qs_path {
    const struct qs_path *before; /* NULL at the candidate, which has no step */
    const qs_candidate *origin;
    qs_found_step step;
    size_t empty_queues;
} qs_path;
qs_option *qs_new_option(qs_search *search, qs_frame *frame, qs_track *track, int64_t rank);
/* The frame's option with the trial's effects and the names that are bound. It is added if it is new. */
qs_option *qs_option_for(qs_search *search, qs_frame *frame, qs_track *track, const qs_trial *trial,
                         const qs_fit *fit);
/* The same, for a fact that only gives a state. */
qs_option *qs_option_for_observation(qs_search *search, qs_frame *frame, qs_track *track);
void qs_keep_bindings(qs_search *search, qs_option *option);
void qs_keep_mail(qs_search *search, qs_option *option, const qs_queue *sent, const qs_fit *fit);
/* If the option has effects, they are those of the path's last step. */
void qs_add_candidate(qs_search *search, qs_frame *frame, qs_option *option, qs_bytes state,
                      const qs_path *path);
/* `is_kept`: it has been taken for good, so its steps and its candidates live on. */
void qs_free_option(qs_search *search, qs_frame *frame, qs_option *option, bool is_kept);
void qs_free_objects(qs_search *search, qs_commons *commons);

/* outside.c */
void qs_list_outside(qs_search *search, qs_frame *frame, qs_ahead *ahead);

/* moves.c */
void qs_take_option(qs_search *search, qs_frame *frame, qs_option *option);
void qs_undo_option(qs_search *search, qs_frame *frame);
/* Whether the identity is an actor or an object that is alive now, or is yet to be created. */
bool qs_awaits_freeing(qs_search *search, uint32_t identity);

/* focus.c: sets the subject and the tiers of a new frame. */
void qs_focus(qs_search *search, qs_frame *frame);
void qs_add_cause(qs_search *search, qs_causes *causes, uint32_t identity, size_t depth);

/* search.c. The first is false if the header does not fit this first state. */
bool qs_begin_search(qs_search *search, const qs_world *first, const qs_step *start);
/* Goes on until every fact is explained, or to the frame `stop_at`. False if it cannot. */
bool qs_find_run(qs_search *search);
/* Leaves a run that was found, to look for another. False if there is none. */
bool qs_reject_run(qs_search *search);
void qs_search_free(qs_search *search);

/* assemble.c: the steps so far. All that the run points to is in the search's `scratch` or `pool`. */
void qs_assemble_run(qs_search *search, qs_found_run *run);

#endif
