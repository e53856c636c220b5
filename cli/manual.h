/* The man page and the bash completion, made from the table of commands so that they cannot fall behind. */
#ifndef QS_CLI_MANUAL_H
#define QS_CLI_MANUAL_H

void cli_print_man_page(void);
void cli_print_completion(void);

#endif
