/* argali bsdf */
#include "cli/file_names.h"
#include "cli/values.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct angle_list {
    float degrees[AG_PLOT_MAX_ANGLES];
    size_t count;
} angle_list;

typedef struct request {
    const char *directions, *plot;
    angle_list angles;
    double azimuth;
    bool has_azimuth;
} request;

static const char *parse_angles(const char *text, void *target) {
    angle_list *angles = target;
    char *end = NULL;
    for (angles->count = 0; angles->count < AG_PLOT_MAX_ANGLES; text = end + 1) {
        const float degrees = strtof(text, &end);
        if (end == text || !(degrees >= 0.0f && degrees <= 90.0f) || (*end != ',' && *end != '\0'))
            break;
        angles->degrees[angles->count++] = degrees;
        if (*end == '\0')
            return NULL;
    }
    return "up to 16 angles from 0 to 90, such as 0,45,80";
}

static bool print_values(const ag_tabulated *table, const char *directions, ag_error *err) {
    char *rows = ag_tabulated_eval_csv(table, directions, err);
    if (!rows)
        return false;
    fputs(rows, stdout);
    free(rows);
    return true;
}

static int examine(const char *path, const request *asked) {
    const ag_plot_options plot = {.size = sizeof plot,
                                  .polar_angles = asked->angles.degrees,
                                  .polar_angle_count = asked->angles.count,
                                  .azimuth = (float)fmod(asked->azimuth, 360.0)};
    ag_error err;
    ag_tabulated *table = ag_tabulated_load(path, &cli_notes, &err);
    const bool done = table && (!asked->directions || print_values(table, asked->directions, &err)) &&
                      (!asked->plot || ag_tabulated_plot(table, &plot, asked->plot, &err));
    ag_tabulated_free(table);
    return done ? CLI_SUCCESS : cli_say_error(CLI_FAILURE, &err);
}

static int run(int argc, char **argv) {
    request asked = {0};
    // clang-format off
    const cli_option options[] = {
        CLI_OPTION("--eval", "DIRECTIONS.csv", "print r,g,b for rows of\ntype,wi_x,wi_y,wi_z,wo_x,wo_y,wo_z", cli_text,
                   &asked.directions),
        CLI_OPTION("--plot", "FILE.png", "draw the lobe for several angles of incidence", cli_text, &asked.plot),
        CLI_OPTION("--angles", "LIST", "those angles (default 0,30,45,60,75)", parse_angles, &asked.angles),
        {"--azimuth", "DEGREES", "of the light in the plot (default 0)", cli_number, &asked.azimuth, &asked.has_azimuth},
    };
    // clang-format on
    cli_arguments arguments;
    if (!cli_parse(&cli_bsdf, options, CLI_COUNT_OF(options), argc, argv, &arguments))
        return arguments.status;
    if (!asked.plot && (asked.angles.count > 0 || asked.has_azimuth))
        return cli_misuse(&cli_bsdf, "%s needs --plot FILE.png",
                          asked.has_azimuth ? "--azimuth" : "--angles");
    if (!asked.plot && !asked.directions)
        return cli_misuse(&cli_bsdf, "give --eval DIRECTIONS.csv or --plot FILE.png");
    if (asked.plot && cli_same_file(asked.plot, arguments.operands[0]))
        return cli_say(CLI_USAGE, "the plot would overwrite %s", arguments.operands[0]);
    return examine(arguments.operands[0], &asked);
}

const cli_command cli_bsdf = {
    .name = "bsdf",
    .operands = "FILE.ssdd",
    .summary = "evaluate or plot a tabulated BSDF",
    .description = "Evaluates or plots an SSDD table as rendering sees it. wi leads to the light and\n"
                   "wo to the viewer; the normal is +z and the tangent +x.\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run};
