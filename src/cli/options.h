/* Parsing a subcommand's arguments from a table, which also gives its --help. */
#ifndef AG_CLI_OPTIONS_H
#define AG_CLI_OPTIONS_H

#include "cli/cli.h"

/* Stores the value and returns NULL, or says what is expected instead: "a whole number". */
typedef const char *cli_parser(const char *text, void *target);

typedef struct cli_option {
    const char *name;  /* "--spp", or "-s, --spp" with a letter. NULL makes `help` a heading. */
    const char *value; /* "N". NULL if it takes none. */
    const char *help;
    cli_parser *parse;
    void *target;
    bool *given; /* May be NULL. */
} cli_option;

/* Rows of a table. A flag sets a bool. */
#define CLI_HEADING(text)                                                                                    \
    { .help = (text) }
#define CLI_FLAG(name, help, flag)                                                                           \
    { (name), NULL, (help), NULL, NULL, (flag) }
#define CLI_OPTION(name, value, help, parse, target)                                                         \
    { (name), (value), (help), (parse), (target), NULL }

typedef struct cli_arguments {
    char **operands; /* What is not an option, in order. They stay in argv. */
    int operand_count;
    int status; /* To exit with, if cli_parse returned false. */
} cli_arguments;

/* Takes "--name value", "--name=value", "-n value" and "-nvalue" anywhere before "--". Returns false when the
 * command is over: after wrong usage or --help. */
bool cli_parse(const cli_command *command, const cli_option *options, size_t option_count, int argc,
               char **argv, cli_arguments *arguments);

#endif
