/* The subcommands, and how they talk to the user. */
#ifndef AG_CLI_CLI_H
#define AG_CLI_CLI_H

#include <argali/argali.h>

#define CLI_COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

enum { CLI_SUCCESS = 0, CLI_FAILURE = 1, CLI_USAGE = 2, CLI_SIGNALLED = 128 };

typedef struct cli_command {
    const char *name;
    const char *operands;    /* For the usage line: "SCENE". */
    const char *summary;     /* One line, for `argali --help`. */
    const char *description; /* Whole lines, for its own --help. */
    int min_operands, max_operands;
    int (*run)(int argc, char **argv); /* argv[0] is its name. Returns the exit status. */
} cli_command;

extern const cli_command cli_render, cli_info, cli_merge, cli_diff, cli_bsdf, cli_paths;

/* Writes "argali: " and one line to standard error, and returns `status`. */
int cli_say(int status, const char *format, ...) __attribute__((format(printf, 2, 3)));
int cli_say_error(int status, const ag_error *err);

/* Fills *err, for a failure of the command's own, and returns false. `file` may be empty. */
bool cli_fail(ag_error *err, const char *file, const char *message);

/* Says that the command was used wrongly and where to find help. Returns CLI_USAGE. */
int cli_misuse(const cli_command *command, const char *format, ...) __attribute__((format(printf, 2, 3)));

extern const ag_notes cli_notes; /* Prints the library's notes. */

#endif
