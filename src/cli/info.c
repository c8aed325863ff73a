/* argali info */
#include "cli/values.h"

#include <stdio.h>
#include <stdlib.h>

static int run(int argc, char **argv) {
    ag_scene_options scene = {.size = sizeof scene};
    bool json = false, has_frame = false;
    cli_triple vectors[3];
    const cli_option options[] = {CLI_FLAG("--json", "print JSON, for scripts", &json),
                                  CLI_SELECTION_OPTIONS(&scene, &has_frame),
                                  CLI_VIEW_OPTIONS(&scene, vectors)};
    cli_arguments arguments;
    if (!cli_parse(&cli_info, options, CLI_COUNT_OF(options), argc, argv, &arguments))
        return arguments.status;
    if (has_frame && scene.has_time)
        return cli_misuse(&cli_info, "give only one of --frame and --time");
    ag_error err;
    char *report =
        ag_inspect(arguments.operands[0], &scene, json ? AG_REPORT_JSON : AG_REPORT_TEXT, &cli_notes, &err);
    if (!report)
        return cli_say_error(CLI_FAILURE, &err);
    fputs(report, stdout);
    free(report);
    return CLI_SUCCESS;
}

const cli_command cli_info = {
    .name = "info",
    .operands = "FILE",
    .summary = "say what a scene, table, checkpoint or image holds",
    .description = "Says what a scene, an .ssdd table, an .aspaths file, a checkpoint or an image\n"
                   "holds.\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run};
