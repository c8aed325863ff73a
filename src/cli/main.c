#include "cli/cli.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

static const cli_command *const COMMANDS[] = {
    &cli_render, &cli_info, &cli_merge, &cli_diff, &cli_bsdf, &cli_paths,
};

static void print_help(FILE *stream) {
    fputs("Usage: argali COMMAND [options]\n\n"
          "Argali is a CPU path tracer for glTF, pbrt, OBJ, PLY, Mufflon, Scene'72, NFF and SSDD.\n\n"
          "Commands:\n",
          stream);
    for (size_t i = 0; i < CLI_COUNT_OF(COMMANDS); i++)
        fprintf(stream, "  %-9s%s\n", COMMANDS[i]->name, COMMANDS[i]->summary);
    fputs("\n`argali COMMAND --help` lists a command's options, and `argali --version` gives the version.\n",
          stream);
}

static int run_command(const char *name, int argc, char **argv) {
    const char *names[CLI_COUNT_OF(COMMANDS)];
    for (size_t i = 0; i < CLI_COUNT_OF(COMMANDS); i++) {
        if (strcmp(name, COMMANDS[i]->name) == 0)
            return COMMANDS[i]->run(argc, argv);
        names[i] = COMMANDS[i]->name;
    }
    if (strpbrk(name, "./"))
        return cli_say(CLI_USAGE, "there is no command \"%s\"; did you mean `argali render %s`?", name, name);
    char hint[256];
    return cli_say(CLI_USAGE, "there is no command \"%s\"; %s", name,
                   ag_suggest(name, names, CLI_COUNT_OF(names), hint, sizeof hint));
}

static int dispatch(int argc, char **argv) {
    static const char *const OPTIONS[] = {"--help", "--version"};
    if (argc < 2) {
        print_help(stderr);
        return CLI_USAGE;
    }
    const char *first = argv[1];
    if (strcmp(first, "--help") == 0 || strcmp(first, "-h") == 0 || strcmp(first, "help") == 0) {
        if (argc > 2 && argv[2][0] != '-' && strcmp(argv[2], "help") != 0)
            return run_command(argv[2], 2, (char *[]){argv[2], (char[]){"--help"}, NULL});
        print_help(stdout);
        return CLI_SUCCESS;
    }
    if (strcmp(first, "--version") == 0) {
        printf("argali %s (%s)\n", ag_version(), ag_instruction_set());
        return CLI_SUCCESS;
    }
    char hint[256];
    if (first[0] == '-')
        return cli_say(CLI_USAGE, "there is no option %s before a command; %s", first,
                       ag_suggest(first, OPTIONS, CLI_COUNT_OF(OPTIONS), hint, sizeof hint));
    return run_command(first, argc - 1, argv + 1);
}

int main(int argc, char **argv) {
    signal(SIGXFSZ, SIG_IGN); /* A file that grows too large is then an error like a full disk. */
    const int status = dispatch(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout))
        return cli_say(status ? status : CLI_FAILURE, "cannot write to standard output: %s", strerror(errno));
    return status;
}
