#include "cli/cli.h"
#include "cli/progress.h"

#include <stdarg.h>
#include <stdio.h>

int cli_say(int status, const char *format, ...) {
    char line[2 * AG_ERROR_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    for (char *each = line; *each; each++)
        if ((unsigned char)*each < ' ' || *each == '\x7f')
            *each = '?';
    cli_progress_erase();
    fprintf(stderr, "argali: %s\n", line);
    return status;
}

int cli_say_error(int status, const ag_error *err) {
    char text[AG_ERROR_TEXT_SIZE];
    return cli_say(status, "%s", ag_error_format(err, text, sizeof text));
}

bool cli_fail(ag_error *err, const char *file, const char *message) {
    *err = (ag_error){.offset = AG_NO_OFFSET};
    snprintf(err->file, sizeof err->file, "%s", file);
    snprintf(err->message, sizeof err->message, "%s", message);
    return false;
}

int cli_misuse(const cli_command *command, const char *format, ...) {
    char text[AG_ERROR_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return cli_say(CLI_USAGE, "%s (see `argali %s --help`)", text, command->name);
}

static void say_note(void *user, const char *line) {
    (void)user;
    cli_say(CLI_SUCCESS, "%s", line);
}

const ag_notes cli_notes = {.receive = say_note};
