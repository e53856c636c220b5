/* What a log of version 2 says, before any search. A *fact* is one of its events. An *identity* is one use of
 * a name, from the line that creates it to the next that does. Both are numbered from 1. */
#ifndef QS_TRACES_CONFORM_PARTIAL_FACTS_H
#define QS_TRACES_CONFORM_PARTIAL_FACTS_H

#include "traces/conform/partial/lines.h"
#include "traces/conform/partial/table.h"

typedef struct qs_fact {
    const char *text;
    uint32_t line;
    uint32_t subject;       /* the identity of its process */
    uint32_t next;          /* that process's next fact */
    uint32_t sender;        /* the identity that sent what it takes, if it says */
    uint32_t source, place; /* if it takes by id: the fact that sends that, and the place in its "sent" */
    uint64_t rules;
} qs_fact;

typedef struct qs_identity {
    uint32_t name;
    uint32_t first;   /* of its facts */
    uint32_t creator; /* the fact that has it in "new" */
    bool is_created;  /* by that fact, or in the first state */
} qs_identity;

typedef struct qs_facts {
    const qs_log *log;
    qs_fact *items;
    uint32_t count;
    qs_identity *identities;
    uint32_t outside;         /* the last identity, which sends the messages from outside */
    uint32_t *first_identity; /* by name; they end where the next name's start */
    bool reuses_names;
    bool has_gaps;          /* in some process's "n" */
    bool hides_effects;     /* the header has hidden rules, or a line has null for what its step did */
    bool hides_collections; /* the same, for what a step collected */
    uint64_t hidden;        /* the rules that may have been taken with no line, whatever they did */
    uint64_t unnamed;       /* the rules that no line names, and the hidden ones */
    /* The fact that takes a message: by its sender's identity and its number, and by `source` and `place`. */
    qs_word_table takers_by_number, takers_by_place;
    qs_line header;
    qs_pool pool;
} qs_facts;

/* The log must outlive the facts. Free them even after an error. */
bool qs_facts_read(qs_facts *facts, const qs_log *log, qs_error *error);
void qs_facts_free(qs_facts *facts);

/* What a string stands for on this line, or 0 if it is no name. */
uint32_t qs_identity_named(const qs_facts *facts, const qs_item *string, uint32_t line);

/* For "%.*s". */
#define QS_IDENTITY_TEXT(facts, identity)                                                                    \
    QS_ITEM_TEXT(&(facts)->log->names.names[(facts)->identities[identity].name])

/* The holders of one name are numbered in a row, so the earlier one is `identity - 1`. */
static inline bool qs_has_earlier_holder(const qs_facts *facts, uint32_t identity)
{
    return identity > 1 && facts->identities[identity - 1].name == facts->identities[identity].name;
}

#endif
