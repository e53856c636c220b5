/* Reading a command line. */
#include "cli/command.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

const cli_flag cli_common_flags[] = {
    {"json", NULL, "print one JSON object on standard output"},
    {"db", "FILE", "the store of runs and traces (default quiesce.db)"},
    {"no-store", NULL, "store nothing, as in a read-only folder"},
    {"call-time", "SECONDS", "how long one call of your own protocol's code may take (default 10)"},
    {"help", NULL, "print this help"},
    {0},
};

const cli_flag cli_model_flags[] = {
    {"actors", "N", "actors ever created; `quiesce list PROTOCOL` gives the other bounds"},
    {"delivery", "D", "atomic, causal, fifo or unordered"},
    {"variant", "V", "a named change to the rules, or none"},
    {"lose", "KIND", "one message of this kind may be lost"},
    {"crash", NULL, "one actor may crash, and take no further step"},
    {"property", "NAME", "check this property, not the defaults; may repeat"},
    {"reach", "WITNESS", "find a run to this witness, and check no property"},
    {0},
};

static const cli_flag *find_flag(const cli_flag *flags, const char *name)
{
    for (; flags && flags->name; flags++)
        if (strcmp(flags->name, name) == 0)
            return flags;
    return NULL;
}

static void list_flags(qs_text *text, const cli_flag *flags)
{
    for (; flags && flags->name; flags++)
        qs_text_printf(text, "%s--%s", text->length ? ", " : "", flags->name);
}

/* `model`, if there is one, adds its bounds to the valid names. */
static bool refuse_flag(const cli_command *command, const qs_model *model, const char *name, qs_error *error)
{
    qs_text valid = {0};
    for (int bound = 0; model && bound < model->bound_count; bound++)
        qs_text_printf(&valid, "%s--%s", bound ? ", " : "", model->protocol->bounds[bound].name);
    if (command->takes_model_options)
        list_flags(&valid, model ? cli_model_flags + 1 : cli_model_flags);
    list_flags(&valid, command->flags);
    list_flags(&valid, cli_common_flags);
    qs_error_set(error, QS_BAD_INPUT, "%s%s%s has no flag --%.100s; the valid flags are %s", command->name,
                 model ? " " : "", model ? model->protocol->name : "", name, qs_text_string(&valid));
    qs_text_free(&valid);
    return false;
}

static bool is_flag(const char *word)
{
    return word[0] == '-' && word[1] && !isdigit((unsigned char)word[1]);
}

/* Reads the flag at `*at`, and moves past its value. Splits "--name=value" in place. */
static bool parse_flag(cli_call *call, int count, char *const *words, int *at, qs_error *error)
{
    const cli_command *command = call->command;
    char *name = words[*at] + (words[*at][1] == '-' ? 2 : 1), *equals = strchr(name, '=');
    if (equals)
        *equals = '\0';
    const cli_flag *flag = find_flag(command->flags, name);
    flag = flag ? flag : find_flag(cli_common_flags, name);
    cli_setting setting = {name, "1", !flag};
    if (!flag && !command->takes_model_options)
        return refuse_flag(command, NULL, name, error);
    flag = flag ? flag : find_flag(cli_model_flags, name);
    if (flag && !flag->value) {
        if (equals)
            return QS_FAIL(error, QS_BAD_INPUT, "--%s takes no value", name);
    } else if (equals) {
        setting.value = equals + 1;
    } else if (*at + 1 < count && !is_flag(words[*at + 1])) {
        setting.value = words[++*at];
    } else if (flag) {
        return QS_FAIL(error, QS_BAD_INPUT, "--%s needs a value: --%s %s", name, name, flag->value);
    } else {
        setting.value = ""; /* only the protocol can tell whether this is a bound */
    }
    call->settings[call->setting_count++] = setting;
    return true;
}

bool cli_parse(const cli_command *command, int count, char *const *words, cli_call *call, qs_error *error)
{
    *call = (cli_call){.command = command};
    call->operands = calloc((size_t)count + 1, sizeof *call->operands);
    call->settings = calloc((size_t)count + 1, sizeof *call->settings);
    if (!call->operands || !call->settings)
        return QS_FAIL_MEMORY(error);
    bool flags_ended = false;
    for (int at = 0; at < count; at++) {
        if (!flags_ended && strcmp(words[at], "--") == 0)
            flags_ended = true;
        else if (flags_ended || !is_flag(words[at]))
            call->operands[call->operand_count++] = words[at];
        else if (!parse_flag(call, count, words, &at, error))
            return false;
    }
    call->json = cli_value(call, "json") != NULL;
    call->db = cli_value(call, "db") ? cli_value(call, "db") : "quiesce.db";
    if (call->operand_count < command->least_operands)
        return QS_FAIL(error, QS_BAD_INPUT, "%s needs %s, as in: %s", command->name, command->operands,
                       command->example);
    if (call->operand_count > command->most_operands)
        return QS_FAIL(error, QS_BAD_INPUT, "%s does not expect '%.100s'; see quiesce %s --help",
                       command->name, call->operands[command->most_operands], command->name);
    return true;
}

void cli_call_free(cli_call *call)
{
    free(call->operands);
    free(call->settings);
}

const char *cli_value(const cli_call *call, const char *flag)
{
    for (size_t at = call->setting_count; at-- > 0;)
        if (strcmp(call->settings[at].name, flag) == 0)
            return call->settings[at].value;
    return NULL;
}

/* A control character needs the quotes $'…', in which a backslash starts an escape. */
void cli_put_word(qs_text *text, const char *word)
{
    bool is_plain = *word != '\0', has_control = false;
    for (const char *at = word; *at; at++) {
        is_plain &= isalnum((unsigned char)*at) || (unsigned char)*at >= 0x80 || strchr("%+,-./:=@_", *at);
        has_control |= iscntrl((unsigned char)*at) != 0;
    }
    qs_text_printf(text, "%s%s", text->length ? " " : "", is_plain ? "" : has_control ? "$'" : "'");
    for (const char *at = word; *at; at++) {
        if (has_control && (iscntrl((unsigned char)*at) || strchr("\\'", *at)))
            qs_text_printf(text, "\\%03o", (unsigned char)*at);
        else if (*at == '\'')
            qs_text_put(text, "'\\''");
        else
            qs_text_append(text, at, 1);
    }
    qs_text_put(text, is_plain ? "" : "'");
}

void cli_put_flag(qs_text *text, const char *name, const char *value)
{
    qs_text_printf(text, "%s--%s", text->length ? " " : "", name);
    if (value)
        cli_put_word(text, value);
}

void cli_print_call(qs_text *text, const cli_call *call)
{
    for (size_t at = 0; at < call->operand_count; at++)
        cli_put_word(text, call->operands[at]);
    for (const cli_setting *each = call->settings; each < call->settings + call->setting_count; each++) {
        const cli_flag *flag =
            find_flag(each->is_model_option ? cli_model_flags : call->command->flags, each->name);
        if (flag || each->is_model_option)
            cli_put_flag(text, each->name, flag && !flag->value ? NULL : each->value);
    }
}

bool cli_number(const cli_call *call, const char *flag, uint64_t least, uint64_t most, uint64_t *number,
                qs_error *error)
{
    const char *value = cli_value(call, flag);
    if (!value)
        return true;
    char *end;
    errno = 0;
    const uint64_t parsed = strtoull(value, &end, 10);
    if (!isdigit((unsigned char)*value) || *end || errno || parsed < least || parsed > most)
        return QS_FAIL(error, QS_BAD_INPUT,
                       "--%s needs a whole number from %" PRIu64 " to %" PRIu64 ", not '%.100s'", flag, least,
                       most, value);
    *number = parsed;
    return true;
}

bool cli_seconds(const cli_call *call, const char *flag, double *seconds, qs_error *error)
{
    const char *value = cli_value(call, flag);
    if (!value)
        return true;
    char *end;
    const double parsed = strtod(value, &end);
    if (*end || !(parsed > 0 && parsed <= 1e9))
        return QS_FAIL(error, QS_BAD_INPUT, "--%s needs a number of seconds above 0, not '%.100s'", flag,
                       value);
    *seconds = parsed;
    return true;
}

bool cli_size(const cli_call *call, const char *flag, size_t *bytes, qs_error *error)
{
    static const char units[] = "KMGT";
    const char *value = cli_value(call, flag);
    if (!value)
        return true;
    char *end;
    double parsed = strtod(value, &end);
    const char *unit = *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
    if (unit) {
        parsed *= (double)((uint64_t)1 << 10 * (unit - units + 1));
        end += 1 + (end[1] == 'i');
    }
    if ((*end && strcasecmp(end, "B") != 0) || !(parsed >= 1 && parsed <= 1e18))
        return QS_FAIL(error, QS_BAD_INPUT, "--%s needs a size such as 512M or 4G, not '%.100s'", flag,
                       value);
    *bytes = (size_t)parsed;
    return true;
}

bool cli_choice(const cli_call *call, const char *flag, const char *const *names, int *index, qs_error *error)
{
    const char *value = cli_value(call, flag);
    if (!value)
        return true;
    qs_text valid = {0};
    int at = 0;
    for (; names[at] && strcasecmp(names[at], value) != 0; at++)
        qs_text_printf(&valid, "%s%s", at ? ", " : "", names[at]);
    if (names[at])
        *index = at;
    else
        qs_error_set(error, QS_BAD_INPUT, "--%s cannot be '%.100s'; the valid names are %s", flag, value,
                     qs_text_string(&valid));
    qs_text_free(&valid);
    return names[at] != NULL;
}

static bool is_option_of(const qs_model *model, const char *name)
{
    for (int bound = 0; bound < model->bound_count; bound++)
        if (strcmp(model->protocol->bounds[bound].name, name) == 0)
            return true;
    return find_flag(cli_model_flags, name) != NULL;
}

bool cli_configure(const cli_call *call, qs_model *model, qs_error *error)
{
    for (size_t at = 0; at < call->setting_count; at++) {
        const cli_setting *setting = &call->settings[at];
        if (!setting->is_model_option &&
            !(cli_yields_to_bound(setting->name) && qs_model_bound(model, setting->name) >= 0))
            continue;
        if (!is_option_of(model, setting->name))
            return refuse_flag(call->command, model, setting->name, error);
        if (!qs_model_set(model, setting->name, setting->value, error))
            return false;
    }
    return true;
}
