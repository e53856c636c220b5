/* Scripts: a protocol and its options, then one step a line. docs/formats.md has the form. */
#ifndef QS_TRACES_SCRIPT_H
#define QS_TRACES_SCRIPT_H

#include "traces/trace.h"

enum { QS_SCRIPT_VERSION = 1, QS_MOST_SCRIPT_BYTES = 64 << 20, QS_MOST_SCRIPT_STEPS = 1000000 };
/* Release 0.1.0 reads no more than these. */
enum { QS_LARGEST_SCRIPT = 4 << 20, QS_LONGEST_SCRIPT = 20000 };

/* The caller sets the first four members, and zeroes the rest. It must not move once it has run. */
typedef struct qs_script {
    const char *path;    /* for errors, and for the files that the script names */
    const char *variant; /* replaces the script's; may be NULL */
    /* Finds the protocol that the first line names. A path comes relative to the current directory. */
    const qs_spec *(*find)(const char *name, qs_error *error);
    bool reads_no_files;

    qs_model model;
    qs_recorder recorder;
    size_t expectations; /* those met */
    qs_text complaint;   /* empty if the script ran as it says */
} qs_script;

/* A step that is not enabled is an error, unless the variant was replaced. Free the script in any case. */
bool qs_script_run(qs_script *script, const char *text, qs_error *error);
void qs_script_free(qs_script *script);

#endif
