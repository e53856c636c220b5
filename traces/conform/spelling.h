/* JSON has many ways to write one string, and a log's strings are compared as they are written. So a log
 * that has escapes is first given one spelling for each string. */
#ifndef QS_TRACES_CONFORM_SPELLING_H
#define QS_TRACES_CONFORM_SPELLING_H

/* Leaves escapes only where JSON needs them, each in its shortest form. Blanks after a string make up for
 * what it loses, so all else stays in its column. An invalid escape is left for the parser to refuse. */
void qs_respell_strings(char *text);

#endif
