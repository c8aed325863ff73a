/* argali paths */
#include "cli/file_names.h"
#include "cli/values.h"

#include <stdio.h>

enum { LISTED_BY_DEFAULT = 3 };

typedef struct request {
    const char *file;
    ag_path_filter filter;
    const char *obj, *html, *scene_path, *image;
    ag_scene_options scene;
    bool json, has_pixel, has_region, has_frame;
} request;

static const char *parse_pixel(const char *text, void *target) {
    char region[64];
    snprintf(region, sizeof region, "%s,1,1", text);
    return cli_rectangle(region, target) ? "X,Y in whole pixels, such as 120,80" : NULL;
}

static const char *parse_lengths(const char *text, void *target) {
    cli_pair range = {0};
    if (!cli_count(text, &range.first))
        range.second = range.first;
    else if (cli_range(text, &range) || range.second == 0)
        return "a number of segments such as 3, or a range such as 3:8";
    ((ag_path_filter *)target)->min_length = range.first;
    ((ag_path_filter *)target)->max_length = range.second;
    return NULL;
}

static bool read_arguments(int argc, char **argv, request *asked, cli_arguments *arguments) {
    ag_path_filter *filter = &asked->filter;
    // clang-format off
    const cli_option options[] = {
        CLI_HEADING("Filters"),
        {"--pixel", "X,Y", "from the top left", parse_pixel, &filter->region, &asked->has_pixel},
        {"--region", "X,Y,W,H", "a rectangle of pixels", cli_rectangle, &filter->region, &asked->has_region},
        CLI_OPTION("--light", "NAME", "paths that start there", cli_text, &filter->light),
        CLI_OPTION("--object", "NAME", "paths that scatter there", cli_text, &filter->object),
        CLI_OPTION("--length", "N|A:B", "in segments: 2 is direct light", parse_lengths, filter),
        CLI_OPTION("--top", "N", "the N brightest, listed in full", cli_count, &filter->top),

        CLI_HEADING("Output"),
        CLI_FLAG("--json", "print the summary and every path as JSON", &asked->json),
        CLI_OPTION("--obj", "FILE", "write polylines, for Blender and others", cli_text_output, &asked->obj),
        CLI_OPTION("--html", "FILE", "write a viewer that works offline", cli_text_output, &asked->html),

        CLI_HEADING("With --html"),
        CLI_OPTION("--image", "IMAGE", "the render to click on", cli_text, &asked->image),
        CLI_OPTION("--scene", "SCENE", "the shapes to draw the paths over", cli_text, &asked->scene_path),
        CLI_SELECTION_OPTIONS(&asked->scene, &asked->has_frame),
    };
    // clang-format on
    return cli_parse(&cli_paths, options, CLI_COUNT_OF(options), argc, argv, arguments);
}

static int check(const request *asked) {
    const ag_scene_options *scene = &asked->scene;
    if (asked->has_pixel && asked->has_region)
        return cli_misuse(&cli_paths, "give only one of --pixel and --region");
    if (asked->has_frame && scene->has_time)
        return cli_misuse(&cli_paths, "give only one of --frame and --time");
    if (!asked->html && (asked->scene_path || asked->image))
        return cli_misuse(&cli_paths, "%s needs --html FILE", asked->image ? "--image" : "--scene");
    if (!asked->scene_path && (scene->scenario || scene->camera || scene->has_time || asked->has_frame))
        return cli_misuse(&cli_paths, "choosing a scenario, camera, frame or time needs --scene SCENE");
    const char *files[] = {asked->obj, asked->html, asked->file, asked->scene_path, asked->image};
    for (size_t output = 0; output < 2; output++)
        for (size_t other = output + 1; other < CLI_COUNT_OF(files); other++)
            if (files[output] && files[other] && cli_same_file(files[output], files[other]))
                return cli_say(CLI_USAGE, "the output would overwrite %s", files[other]);
    return CLI_SUCCESS;
}

static bool write_page(const ag_paths *paths, const request *asked, ag_error *err) {
    ag_scene *scene =
        asked->scene_path ? ag_scene_load(asked->scene_path, &asked->scene, &cli_notes, err) : NULL;
    const bool written =
        (scene || !asked->scene_path) && ag_paths_write_html(paths, scene, asked->image, asked->html, err);
    ag_scene_free(scene);
    return written;
}

static bool answer(ag_paths *paths, const request *asked, ag_error *err) {
    if (!ag_paths_select(paths, &asked->filter, err) ||
        (asked->obj && !ag_paths_write_obj(paths, asked->obj, err)) ||
        (asked->html && !write_page(paths, asked, err)))
        return false;
    if (asked->json)
        return ag_paths_report(paths, AG_REPORT_JSON, UINT32_MAX, stdout, err);
    const uint32_t listed = asked->filter.top > 0 ? asked->filter.top : LISTED_BY_DEFAULT;
    return asked->obj || asked->html || ag_paths_report(paths, AG_REPORT_TEXT, listed, stdout, err);
}

static int run(int argc, char **argv) {
    request asked = {.filter.size = sizeof asked.filter, .scene.size = sizeof asked.scene};
    cli_arguments arguments;
    if (!read_arguments(argc, argv, &asked, &arguments))
        return arguments.status;
    asked.file = arguments.operands[0];
    if (check(&asked) != CLI_SUCCESS)
        return CLI_USAGE;
    ag_error err;
    ag_paths *paths = ag_paths_load(asked.file, &cli_notes, &err);
    const bool done = paths && answer(paths, &asked, &err);
    ag_paths_free(paths);
    return done ? CLI_SUCCESS : cli_say_error(CLI_FAILURE, &err);
}

const cli_command cli_paths = {
    .name = "paths",
    .operands = "FILE.aspaths",
    .summary = "examine, export or view recorded light paths",
    .description = "Summarises the light paths that `argali render --paths` or appleseed recorded,\n"
                   "and lists the brightest. The filters apply to every kind of output.\n",
    .min_operands = 1,
    .max_operands = 1,
    .run = run};
