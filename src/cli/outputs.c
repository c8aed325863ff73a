#include "cli/outputs.h"

#include "cli/progress.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

cli_path cli_frame_path(const char *pattern, const uint32_t *frame) {
    cli_path path = {""};
    for (size_t used = 0; *pattern && used < sizeof path.text;) {
        const int digits = frame ? (int)strspn(pattern, "#") : 0;
        char *end = path.text + used;
        const size_t room = sizeof path.text - used;
        used += (size_t)(digits ? snprintf(end, room, "%0*u", digits, *frame)
                                : snprintf(end, room, "%c", *pattern));
        pattern += digits ? digits : 1;
    }
    return path;
}

static const char *name_of(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

size_t cli_stem_length(const char *path) {
    const char *name = name_of(path), *dot = strrchr(name, '.');
    return dot && dot > name ? (size_t)(dot - path) : strlen(path);
}

bool cli_has_extension(const char *path, const char *extension) {
    return strcasecmp(path + cli_stem_length(path), extension) == 0;
}

static bool same_node(const char *a, const char *b, mode_t kind) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino && (first.st_mode & S_IFMT) == kind;
}

static cli_path folder_of(const char *path) {
    cli_path folder;
    snprintf(folder.text, sizeof folder.text, "%.*s.", (int)(name_of(path) - path), path);
    return folder;
}

bool cli_same_file(const char *a, const char *b) {
    struct stat existing;
    if (stat(a, &existing) == 0)
        return same_node(a, b, S_IFREG);
    return strcmp(name_of(a), name_of(b)) == 0 && same_node(folder_of(a).text, folder_of(b).text, S_IFDIR);
}

cli_path cli_sheet_path(const cli_list *images, const uint32_t *frame) {
    const cli_path first = cli_frame_path(images->items[0], frame);
    cli_path sheet;
    snprintf(sheet.text, sizeof sheet.text, "%.*s.strategies.png", (int)cli_stem_length(first.text),
             first.text);
    return sheet;
}

bool cli_write_images(const ag_film *film, const cli_list *images, const uint32_t *frame,
                      const ag_tone_options *tone) {
    ag_error err;
    int status = CLI_SUCCESS;
    for (size_t i = 0; i < images->count; i++)
        if (!ag_film_write(film, cli_frame_path(images->items[i], frame).text, tone, &err))
            status = cli_say_error(CLI_FAILURE, &err);
    return status == CLI_SUCCESS;
}

void cli_print_summary(const char *name, const ag_stats *stats, const char *ending) {
    const double samples = (double)stats->samples / ((double)stats->width * stats->height);
    char error[48] = "";
    if (stats->error >= 0.0)
        snprintf(error, sizeof error, ", relative error %.3g", stats->error);
    cli_say(CLI_SUCCESS, "%s: %u x %u, %.*f spp in %s, %.3g Mrays/s%s%s", name, stats->width, stats->height,
            samples == floor(samples) ? 0 : 1, samples, cli_format_duration(stats->render_seconds).text,
            1e-6 * (double)stats->total_rays / fmax(stats->render_seconds, 1e-9), error, ending);
}
