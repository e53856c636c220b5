/* A subcommand, and one call of it. */
#ifndef QS_CLI_COMMAND_H
#define QS_CLI_COMMAND_H

#include "model/model.h"

#include <jansson.h>
#include <string.h>

enum cli_exit { CLI_DONE, CLI_REFUTED, CLI_BAD_INPUT, CLI_INCOMPLETE };

typedef struct cli_flag {
    const char *name;  /* without its dashes */
    const char *value; /* "FILE"; NULL for a switch */
    const char *help;
} cli_flag;

typedef struct cli_setting {
    const char *name;
    const char *value; /* "1" for a switch */
    bool is_model_option;
} cli_setting;

typedef struct cli_call {
    const struct cli_command *command;
    const char **operands;
    cli_setting *settings;
    size_t operand_count, setting_count;
    bool json;
    const char *db;
} cli_call;

typedef struct cli_command {
    const char *name;
    const char *operands; /* "PROTOCOL" */
    const char *summary;
    const char *example;
    const cli_flag *flags; /* ends with {0}; the common flags go without saying */
    size_t least_operands, most_operands;
    bool takes_model_options; /* a protocol's bounds, --delivery, --variant, --lose, --crash and --property */
    int (*run)(const cli_call *call);
} cli_command;

/* Ends with NULL. */
extern const cli_command *const cli_commands[];
extern const cli_flag cli_common_flags[];
extern const cli_flag cli_model_flags[];

/* `words` are those after the subcommand's name. Free the call even after an error. */
bool cli_parse(const cli_command *command, int count, char *const *words, cli_call *call, qs_error *error);
void cli_call_free(cli_call *call);

/* The flag's last value, or NULL. */
const char *cli_value(const cli_call *call, const char *flag);

/* Each appends to a command line, with the quotes that a shell needs. `value` is NULL for a switch. */
void cli_put_word(qs_text *text, const char *word);
void cli_put_flag(qs_text *text, const char *name, const char *value);
/* The operands and flags, but for the common ones. */
void cli_print_call(qs_text *text, const cli_call *call);

/* Each leaves its result alone if the flag is absent. */
bool cli_number(const cli_call *call, const char *flag, uint64_t least, uint64_t most, uint64_t *number,
                qs_error *error);
bool cli_seconds(const cli_call *call, const char *flag, double *seconds, qs_error *error);
/* "512M", "2G", "1.5GiB" or a number of bytes. */
bool cli_size(const cli_call *call, const char *flag, size_t *bytes, qs_error *error);
/* `names` ends with NULL. */
bool cli_choice(const cli_call *call, const char *flag, const char *const *names, int *index,
                qs_error *error);

/* A protocol may have had a bound of this name before the command had such a flag, and it keeps the name. */
static inline bool cli_yields_to_bound(const char *flag)
{
    return strcmp(flag, "depth") == 0 || strcmp(flag, "engine") == 0;
}

/* Applies the call's model options. */
bool cli_configure(const cli_call *call, qs_model *model, qs_error *error);

#endif
