/* A step as one line of a script: RULE(arguments) [takes MESSAGE] [from PROCESS] [at POSITION]. */
#ifndef QS_TRACES_NOTATION_H
#define QS_TRACES_NOTATION_H

#include "model/step.h"

/* The step as `world`, which has yet to take it, would read it back. */
void qs_write_step(qs_text *text, const qs_world *world, const qs_step *step);

/* Appends the step to `steps`. If the line is well formed but names no message that can be taken, or picks
 * that its rule does not allow, it appends nothing and sets `*refusal`. `is_lenient` lets the only message
 * that could be taken stand for another. */
bool qs_parse_step(const qs_world *world, const char *line, bool is_lenient, qs_steps *steps,
                   const char **refusal, qs_error *error);

/* The enabled steps, each on its own line after `indent`. Past `most`, it only counts them. */
bool qs_write_enabled(qs_text *text, const qs_world *world, const char *indent, size_t most, qs_error *error);

/* Equal, but for blanks and letter case. */
bool qs_reads_as(const char *left, size_t left_length, const char *right);

#endif
