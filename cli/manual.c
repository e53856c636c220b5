#include "cli/manual.h"
#include "cli/protocols.h"
#include "runtime/workloads/list.h"

#include <string.h>

static void print_roff(const char *before, const char *text, const char *after)
{
    fputs(before, stdout);
    for (; *text; text++)
        printf(*text == '-'    ? "\\-"
               : *text == '\\' ? "\\e"
               : *text == '\'' ? "\\(aq"
               : *text == '`'  ? "\\(ga"
                               : "%c",
               *text);
    fputs(after, stdout);
}

static void print_flags(const cli_flag *flags)
{
    for (; flags && flags->name; flags++) {
        print_roff(".TP\n\\fB\\-\\-", flags->name, "\\fR");
        print_roff(" \\fI", flags->value ? flags->value : "", "\\fR\n");
        print_roff("\\&", flags->help, "\n");
    }
}

void cli_print_man_page(void)
{
    puts(".TH QUIESCE 1 \"\" \"quiesce " QS_VERSION
         "\"\n.SH NAME\nquiesce \\- check, explain and run garbage\\-collection protocols for actors\n"
         ".SH SYNOPSIS\n.B quiesce\n.I command\n.RI [ options ]\n.SH DESCRIPTION\n"
         "Quiesce explores every interleaving of a protocol within stated bounds, stores counterexamples and "
         "replays them,\n"
         "and runs the same rules in a native runtime. A bounded check is no proof.\n.SH COMMANDS");
    for (const cli_command *const *command = cli_commands; *command; command++) {
        print_roff(".SS \"", (*command)->name, " ");
        print_roff("", (*command)->operands, "\"\n");
        print_roff("", (*command)->summary,
                   (*command)->takes_model_options ? " It takes the model's options too.\n" : "\n");
        print_flags((*command)->flags);
        print_roff(".PP\nExample:\n.EX\n", (*command)->example, "\n.EE\n");
    }
    puts(".SH \"THE MODEL'S OPTIONS\"");
    print_flags(cli_model_flags);
    puts(".SH \"OPTIONS OF EVERY COMMAND\"");
    print_flags(cli_common_flags);
    puts(".SH PROTOCOLS");
    for (const qs_spec *const *spec = cli_protocols(); *spec; spec++) {
        print_roff(".TP\n.B ", (*spec)->protocol->name, "\n");
        print_roff("", (*spec)->protocol->summary, "\n");
    }
    puts(".TP\n.IR file .c\", \" file .so\na protocol of your own\n.SH ENVIRONMENT\n.TP\n.B NO_COLOR\nturns "
         "colour off\n.TP\n.B CC\ncompiles a protocol of your own\n"
         ".SH \"EXIT STATUS\"\n.TP\n0\nholds, reproduced, conforms, or done\n.TP\n1\nviolated, not "
         "reproduced, or diverged\n"
         ".TP\n2\nbad usage or input, or an I/O failure\n.TP\n3\nincomplete: stopped by time, memory or a "
         "signal");
}

static void print_flag_names(const cli_flag *flags)
{
    for (; flags && flags->name; flags++)
        printf(" --%s", flags->name);
}

static void print_operands(const cli_command *command)
{
    for (const qs_spec *const *spec = cli_protocols(); strstr(command->operands, "PROTOCOL") && *spec; spec++)
        printf(" %s", (*spec)->protocol->name);
    for (const qs_workload *const *workload = qs_workloads;
         strstr(command->operands, "WORKLOAD") && *workload; workload++)
        printf(" %s", (*workload)->name);
}

static void print_protocol_cases(const qs_spec *spec)
{
    printf("    %s) bounds='", spec->protocol->name);
    for (const qs_bound_info *bound = spec->protocol->bounds; bound->name; bound++)
        printf(" --%s", bound->name);
    fputs("' variants='none", stdout);
    for (const qs_variant_info *variant = spec->protocol->variants; variant && variant->name; variant++)
        printf(" %s", variant->name);
    fputs("' properties='settles", stdout);
    for (const qs_property *property = spec->properties; property->name; property++)
        printf(" %s", property->name);
    puts("' ;;");
}

void cli_print_completion(void)
{
    puts("_quiesce() {\n  local word=${COMP_WORDS[COMP_CWORD]} bounds= variants= properties= flags= "
         "operands= words=\n  case ${COMP_WORDS[2]-} in");
    for (const qs_spec *const *spec = cli_protocols(); *spec; spec++)
        print_protocol_cases(*spec);
    puts("  esac\n  case ${COMP_WORDS[1]-} in");
    for (const cli_command *const *command = cli_commands; *command; command++) {
        printf("    %s) flags=\"%s", (*command)->name,
               (*command)->takes_model_options
                   ? "$bounds --delivery --variant --lose --crash --property --reach"
                   : "");
        print_flag_names((*command)->flags);
        print_flag_names(cli_common_flags);
        fputs("\" operands='", stdout);
        print_operands(*command);
        puts("' ;;");
    }
    fputs("  esac\n  case $COMP_CWORD:${COMP_WORDS[COMP_CWORD - 1]} in\n    1:*) words='", stdout);
    for (const cli_command *const *command = cli_commands; *command; command++)
        printf(" %s", (*command)->name);
    fputs("' ;;\n    *:--gc) words='", stdout);
    for (qs_rt_gc gc = 0; gc < QS_RT_GCS; gc++)
        printf(" %s", qs_rt_gc_name(gc));
    puts("' ;;\n    *:--variant) words=$variants ;;\n    *:--property) words=$properties ;;\n    "
         "*:--delivery) words='atomic causal fifo unordered' ;;\n"
         "    *) if [[ $word == -* ]]; then words=$flags; elif ((COMP_CWORD == 2)); then words=$operands; fi "
         ";;\n  esac\n"
         "  mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n}\ncomplete -o default -F _quiesce "
         "quiesce");
}
