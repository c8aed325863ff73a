#include "cli/outputs.h"

#include "cli/progress.h"

#include <math.h>
#include <stdio.h>

/* The outputs are numbered: these, and then the images. */
enum { CHECKPOINT, PATHS, STATS, SHEET, FIRST_IMAGE };

/* Empty if that one is not wanted. */
static cli_path path_of(const cli_outputs *outputs, size_t index) {
    if (index == CHECKPOINT)
        return cli_frame_path(outputs->checkpoint ? outputs->checkpoint : "", outputs->frame);
    if (index == PATHS)
        return cli_frame_path(outputs->paths ? outputs->paths : "", outputs->frame);
    if (index == STATS)
        return cli_frame_path(outputs->stats ? outputs->stats : "", outputs->frame);
    if (index >= FIRST_IMAGE)
        return cli_frame_path(outputs->images.items[index - FIRST_IMAGE], outputs->frame);
    cli_path sheet = {""};
    if (outputs->sheet && outputs->images.count > 0) {
        const cli_path first = path_of(outputs, FIRST_IMAGE);
        snprintf(sheet.text, sizeof sheet.text, "%.*s.strategies.png", (int)cli_stem_length(first.text),
                 first.text);
    }
    return sheet;
}

static bool overwritten_by(const cli_outputs *outputs, size_t count, const char *file) {
    for (size_t i = 0; i < count; i++) {
        const cli_path path = path_of(outputs, i);
        if (path.text[0] && cli_same_file(file, path.text))
            return true;
    }
    return false;
}

bool cli_outputs_check(const cli_outputs *outputs, ag_error *err) {
    for (size_t i = 0; i < FIRST_IMAGE + outputs->images.count; i++) {
        const cli_path path = path_of(outputs, i);
        if (!path.text[0])
            continue;
        if (!(i < SHEET ? ag_check_file_output(path.text, err) : ag_check_image_output(path.text, err)))
            return false;
        if (overwritten_by(outputs, i, path.text))
            return cli_fail(err, path.text, "two outputs have this name");
    }
    return true;
}

bool cli_outputs_spare(const cli_outputs *outputs, const char *input, ag_error *err) {
    return !overwritten_by(outputs, FIRST_IMAGE + outputs->images.count, input) ||
           cli_fail(err, input, "an output would overwrite this input");
}

static bool succeeded(bool result, const ag_error *err) {
    return result || cli_say_error(CLI_FAILURE, err) == CLI_SUCCESS;
}

bool cli_outputs_write_film(const cli_outputs *outputs, const ag_film *film) {
    const cli_path checkpoint = path_of(outputs, CHECKPOINT), sheet = path_of(outputs, SHEET);
    ag_error err;
    bool all = !checkpoint.text[0] || succeeded(ag_film_save(film, checkpoint.text, &err), &err);
    for (size_t i = FIRST_IMAGE; i < FIRST_IMAGE + outputs->images.count; i++)
        all &= succeeded(ag_film_write(film, path_of(outputs, i).text, &outputs->tone, &err), &err);
    if (sheet.text[0])
        all &= succeeded(ag_film_write_strategies(film, sheet.text, &outputs->tone, &err), &err);
    return all;
}

bool cli_outputs_write_paths(const cli_outputs *outputs, ag_render *render, ag_progress_callback *callback,
                             void *user) {
    ag_error err;
    return !outputs->paths ||
           succeeded(ag_render_write_paths(render, path_of(outputs, PATHS).text, callback, user, &err), &err);
}

bool cli_outputs_write_stats(const cli_outputs *outputs, const ag_stats *stats) {
    ag_error err;
    return !outputs->stats || succeeded(ag_stats_write(stats, path_of(outputs, STATS).text, &err), &err);
}

void cli_outputs_summarise(const cli_outputs *outputs, const ag_stats *stats, const char *ending) {
    const double samples = (double)stats->samples / ((double)stats->width * stats->height);
    char error[48] = "", missing[64] = "", depth[32] = "";
    if (stats->error >= 0.0)
        snprintf(error, sizeof error, ", relative error %.3g", stats->error);
    if (stats->missing_light > 0.0)
        snprintf(missing, sizeof missing, " without the missing %.0f %% of the light",
                 100.0 * stats->missing_light);
    if (stats->has_max_depth)
        snprintf(depth, sizeof depth, ", depth limited to %u", stats->max_depth);
    cli_say(CLI_SUCCESS, "%s: %u x %u, %.*f spp in %s, %.3g Mrays/s%s%s%s%s%s",
            path_of(outputs, outputs->images.count ? FIRST_IMAGE : CHECKPOINT).text, stats->width,
            stats->height, samples == floor(samples) ? 0 : 1, samples,
            cli_format_duration(stats->render_seconds).text,
            1e-6 * (double)stats->total_rays / fmax(stats->render_seconds, 1e-9), error, missing, depth,
            stats->is_biased ? ", biased by merging" : "", ending);
}
