/* Values and steps as people read them. */
#ifndef QS_MODEL_PRINT_H
#define QS_MODEL_PRINT_H

#include "model/step.h"

/* a1, o0, n0, a service's name, t0 (a token of the first service), a0.1 (a token of a0), null, or a plain
 * number. */
void qs_print_ref(qs_text *text, const qs_protocol *protocol, qs_ref ref);
/* The inverse, in any letter case. It does not check that the thing named exists. */
bool qs_parse_ref(const qs_protocol *protocol, const char *name, size_t length, qs_ref *ref);

void qs_print_set(qs_text *text, const qs_protocol *protocol, const qs_set *set);
/* "a1", or with its fields "a1: 2". */
void qs_print_entry(qs_text *text, const qs_protocol *protocol, const qs_record *shape, const void *entry);
/* The value of one field of `record`. */
void qs_print_field(qs_text *text, const qs_protocol *protocol, const qs_field *field, const void *record);
/* A value of a type from model/types.h: "3", "none", "[1, 2]" or "(from a0, to a1)". */
void qs_print_value(qs_text *text, const qs_protocol *protocol, const qs_record *shape, const void *value);
/* "status running, count 1, external {a1}". */
void qs_print_record(qs_text *text, const qs_protocol *protocol, const qs_record *shape, const void *record);
/* "BLK(a1, 1, {a0})" or "INC". */
void qs_print_message(qs_text *text, const qs_protocol *protocol, const void *message);
/* "SEND(a0, a1, {a0})" or "RECVBLK": the actor comes first, and a rule of the service leaves it out. */
void qs_print_step(qs_text *text, const qs_model *model, const qs_step *step);

#endif
