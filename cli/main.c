#include "cli/limits.h"
#include "cli/manual.h"
#include "cli/output.h"
#include "cli/own/watchdog.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>

static void print_overview(FILE *stream)
{
    fputs("Quiesce checks, explains and runs garbage-collection protocols for actors.\n\n"
          "usage: quiesce COMMAND [options]\n\n",
          stream);
    for (const cli_command *const *command = cli_commands; *command; command++)
        fprintf(stream, "  %-9s %s\n", (*command)->name, (*command)->summary);
    fputs("\n`quiesce COMMAND --help` gives a command's options and an example.\n"
          "Exit status: 0 holds or done, 1 violated or diverged, 2 bad input, 3 incomplete.\n",
          stream);
}

static void print_flags(const cli_flag *flags)
{
    enum { HELP_COLUMN = 22 };
    for (; flags && flags->name; flags++) {
        const int width = printf("  --%s %s", flags->name, flags->value ? flags->value : "");
        printf("%*s %s\n", width < HELP_COLUMN ? HELP_COLUMN - width : 0, "", flags->help);
    }
}

static void print_help(const cli_command *command)
{
    printf("usage: quiesce %s %s%s[options]\n\n%s\n\n", command->name, command->operands,
           *command->operands ? " " : "", command->summary);
    if (command->takes_model_options)
        print_flags(cli_model_flags);
    print_flags(command->flags);
    print_flags(cli_common_flags);
    printf("\nexample: %s\n", command->example);
}

static const cli_command *find_command(const char *name)
{
    const cli_command *const *command = cli_commands;
    while (*command && strcmp((*command)->name, name) != 0)
        command++;
    return *command;
}

static bool has_word(int count, char *const *words, const char *word)
{
    for (int at = 0; at < count && strcmp(words[at], "--") != 0; at++)
        if (strcmp(words[at], word) == 0)
            return true;
    return false;
}

static int dispatch(int count, char *const *words)
{
    if (count == 0) {
        print_overview(stderr);
        return CLI_BAD_INPUT;
    }
    if (strcmp(words[0], "--version") == 0) {
        puts("quiesce " QS_VERSION);
        return CLI_DONE;
    }
    if (strcmp(words[0], "--man-page") == 0 || strcmp(words[0], "--bash-completion") == 0) {
        (words[0][2] == 'm' ? cli_print_man_page : cli_print_completion)();
        return CLI_DONE;
    }
    const bool asks_help = strcmp(words[0], "help") == 0;
    const bool wants_help = asks_help || has_word(count, words, "--help") || has_word(count, words, "-h");
    const cli_command *command = find_command(words[asks_help && count > 1]);
    if (wants_help && command) {
        print_help(command);
        return CLI_DONE;
    }
    if (wants_help && count == 1) {
        print_overview(stdout);
        return CLI_DONE;
    }
    if (!command) {
        cli_warn("there is no command '%s'\n", words[asks_help && count > 1]);
        print_overview(stderr);
        return CLI_BAD_INPUT;
    }
    cli_call call;
    qs_error error;
    const bool json = has_word(count, words, "--json");
    double call_seconds = cli_call_seconds();
    const bool parsed = cli_parse(command, count - 1, words + 1, &call, &error) &&
                        cli_seconds(&call, "call-time", &call_seconds, &error);
    cli_set_call_seconds(call_seconds);
    call.json = call.json || json;
    cli_start_limits(&call);
    const int status = parsed ? command->run(&call) : cli_fail(&call, &error);
    cli_call_free(&call);
    return status;
}

int main(int argc, char **argv)
{
    signal(SIGXFSZ, SIG_IGN); /* a file that cannot grow is an error to report */
    cli_filter_streams();
    const int status = dispatch(argc - 1, argv + 1);
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    cli_warn("cannot write to standard output");
    return CLI_BAD_INPUT;
}
