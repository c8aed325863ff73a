/* argali diff */
#include "cli/file_names.h"
#include "cli/values.h"

#include <stdio.h>
#include <stdlib.h>

enum { AGREE = 0, DIFFER = 1, TROUBLE = 2 }; /* As diff(1). */

static int compare(const char *image, const char *reference, const ag_compare_options *options, bool json) {
    const char *const pictures[] = {options->picture, options->flip_picture};
    for (size_t i = 0; i < CLI_COUNT_OF(pictures); i++)
        if (pictures[i] && (cli_same_file(pictures[i], image) || cli_same_file(pictures[i], reference)))
            return cli_say(TROUBLE, "%s is being compared, so the picture cannot replace it", pictures[i]);
    if (pictures[0] && pictures[1] && cli_same_file(pictures[0], pictures[1]))
        return cli_say(TROUBLE, "%s: two outputs have this name", pictures[0]);
    ag_error err;
    ag_comparison *result = ag_compare(image, reference, options, &err);
    char *report = result ? ag_comparison_report(result, json ? AG_REPORT_JSON : AG_REPORT_TEXT, &err) : NULL;
    int status = report ? (result->agree ? AGREE : DIFFER) : cli_say_error(TROUBLE, &err);
    if (report && (fputs(report, stdout) < 0 || fflush(stdout) != 0))
        status = TROUBLE; /* main names the cause. */
    free(report);
    ag_comparison_free(result);
    return status;
}

static int run(int argc, char **argv) {
    ag_compare_options chosen = {.size = sizeof chosen};
    bool json = false;
    // clang-format off
    const cli_option options[] = {
        {"--tolerance", "RELATIVE", "a difference that does not count (default 0.001)", cli_number,
         &chosen.tolerance, &chosen.has_tolerance},
        CLI_FLAG("--ignore-variance", "judge by the tolerance alone", &chosen.ignore_variance),
        CLI_FLAG("--denoised", "compare A's denoised layer, not its raw picture", &chosen.denoised),
        CLI_OPTION("-o, --output", "FILE", "a false-colour picture: red where A is brighter,\nblue where it is darker",
                   cli_text, &chosen.picture),
        CLI_OPTION("--flip-map", "FILE", "FLIP's error in each pixel: false colour in .png\nand .jpg, the values in other formats",
                   cli_text, &chosen.flip_picture),
        CLI_FLAG("--json", "print JSON, for scripts", &json),
        CLI_OPTION("-j, --threads", "N", "default: the CPUs that this process may use", cli_count, &chosen.threads),
    };
    // clang-format on
    cli_arguments arguments;
    if (!cli_parse(&cli_diff, options, CLI_COUNT_OF(options), argc, argv, &arguments))
        return arguments.status;
    return compare(arguments.operands[0], arguments.operands[1], &chosen, json);
}

const cli_command cli_diff = {
    .name = "diff",
    .operands = "A B",
    .summary = "compare two images, and tell noise from bias",
    .description = "Compares the image A with the reference B. If either has a variance layer\n"
                   "(render --aov variance), it tests whether noise explains the difference.\n"
                   "It also reports FLIP, a measure of how different they look.\n"
                   "The exit status is 0 if they agree or there are too few samples to tell,\n"
                   "1 if they differ and 2 after trouble.\n",
    .min_operands = 2,
    .max_operands = 2,
    .run = run};
