#include "cli/options.h"

#include <stdio.h>
#include <string.h>

enum { HELP_COLUMN = 32, MAX_OPTIONS = 128 };

typedef struct parser {
    const cli_command *command;
    const cli_option *options;
    size_t option_count;
    char **next, **end;
} parser;

static const char *long_name(const cli_option *option) {
    return strstr(option->name, "--");
}

static void print_option(const cli_option *option) {
    const int width = printf("  %s%s %s", option->name == long_name(option) ? "    " : "", option->name,
                             option->value ? option->value : "");
    int gap = HELP_COLUMN - width;
    if (gap < 2) {
        putchar('\n');
        gap = HELP_COLUMN;
    }
    for (const char *line = option->help; *line; gap = HELP_COLUMN) {
        const int length = (int)strcspn(line, "\n");
        printf("%*s%.*s\n", gap, "", length, line);
        line += length + (line[length] == '\n');
    }
}

static void print_help(const parser *self) {
    const cli_command *command = self->command;
    printf("Usage: argali %s %s [options]\n\n%s", command->name, command->operands, command->description);
    if (self->option_count == 0 || self->options[0].name)
        puts("\nOptions:");
    for (size_t i = 0; i < self->option_count; i++)
        if (self->options[i].name)
            print_option(&self->options[i]);
        else
            printf("\n%s:\n", self->options[i].help);
    print_option(&(cli_option){.name = "-h, --help", .help = "print this help"});
}

/* `typed` starts with `length` characters that are "--name" or "-n". */
static const cli_option *find(const parser *self, const char *typed, size_t length) {
    for (size_t i = 0; i < self->option_count; i++) {
        const cli_option *option = &self->options[i];
        if (!option->name)
            continue;
        const char *name = typed[1] == '-' ? long_name(option) : option->name;
        if (strncmp(name, typed, length) == 0 && (name[length] == '\0' || name[length] == ','))
            return option;
    }
    return NULL;
}

static int refuse_unknown(const parser *self, const char *typed) {
    const char *names[MAX_OPTIONS] = {"--help"};
    size_t count = 1;
    for (size_t i = 0; i < self->option_count && count < MAX_OPTIONS; i++)
        if (self->options[i].name)
            names[count++] = long_name(&self->options[i]);
    char name[128];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(typed, "="), typed);
    const char *nearest = ag_suggest_nearest(name, names, count);
    return nearest ? cli_say(CLI_USAGE, "there is no option %s; did you mean %s?", name, nearest)
                   : cli_misuse(self->command, "there is no option %s", name);
}

/* "-spp" is a slip for "--spp", not -s with the value "pp". */
static bool lacks_a_dash(const parser *self, const char *typed) {
    for (size_t i = 0; i < self->option_count; i++)
        if (self->options[i].name && strcmp(long_name(&self->options[i]) + 1, typed) == 0)
            return true;
    return false;
}

static int parse_option(parser *self, const char *typed) {
    const size_t length = typed[1] == '-' ? strcspn(typed, "=") : 2;
    const cli_option *option = find(self, typed, length);
    if (!option || lacks_a_dash(self, typed))
        return refuse_unknown(self, typed);
    const char *name = long_name(option);
    const char *value = typed[length] == '\0' ? NULL : typed + length + (typed[length] == '=');
    if (option->given)
        *option->given = true;
    if (!option->value)
        return value ? cli_misuse(self->command, "%s takes no value", name) : CLI_SUCCESS;
    if (!value && (self->next == self->end || strncmp(*self->next, "--", 2) == 0))
        return cli_misuse(self->command, "%s needs a value: %s", name, option->value);
    if (!value)
        value = *self->next++;
    const char *expected = option->parse(value, option->target);
    return expected ? cli_say(CLI_USAGE, "%s needs %s, not \"%s\"", name, expected, value) : CLI_SUCCESS;
}

static int check_operands(const cli_command *command, const cli_arguments *arguments) {
    if (arguments->operand_count < command->min_operands)
        return cli_misuse(command, "%s needs %s", command->name, command->operands);
    if (arguments->operand_count > command->max_operands)
        return cli_misuse(command, "\"%s\" is one argument too many: %s takes %s",
                          arguments->operands[command->max_operands], command->name, command->operands);
    return CLI_SUCCESS;
}

bool cli_parse(const cli_command *command, const cli_option *options, size_t option_count, int argc,
               char **argv, cli_arguments *arguments) {
    parser self = {command, options, option_count, argv + 1, argv + argc};
    *arguments = (cli_arguments){.operands = argv + 1};
    for (bool options_ended = false; self.next < self.end && arguments->status == CLI_SUCCESS;) {
        char *typed = *self.next++;
        if (options_ended || typed[0] != '-' || typed[1] == '\0') {
            arguments->operands[arguments->operand_count++] = typed;
        } else if (strcmp(typed, "--") == 0) {
            options_ended = true;
        } else if (strcmp(typed, "--help") == 0 || strcmp(typed, "-h") == 0) {
            print_help(&self);
            return false;
        } else {
            arguments->status = parse_option(&self, typed);
        }
    }
    if (arguments->status == CLI_SUCCESS)
        arguments->status = check_operands(command, arguments);
    return arguments->status == CLI_SUCCESS;
}
