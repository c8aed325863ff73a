#include "cli/denoising.h"

#include "cli/progress.h"

#include <sys/stat.h>

/* These hold one picture of radiance, which programs take for a measurement. */
static bool stays_raw(const char *path) {
    return cli_has_extension(path, ".pfm") || cli_has_extension(path, ".hdr");
}

ag_denoiser *cli_denoiser_create(const cli_outputs *outputs, uint32_t threads, ag_error *err) {
    ag_denoiser *denoiser = ag_denoiser_create(
        &(ag_denoiser_options){.size = sizeof(ag_denoiser_options), .threads = threads}, err);
    for (size_t i = 0; denoiser && i < outputs->images.count; i++)
        if (stays_raw(outputs->images.items[i]))
            cli_say(CLI_SUCCESS,
                    "%s: warning: it gets the raw picture; --denoise is for .png, .jpg and .exr files",
                    outputs->images.items[i]);
    return denoiser;
}

/* A pipe, or a link to standard output, would get both pictures. */
static bool can_be_written_twice(const char *path) {
    struct stat file;
    return lstat(path, &file) != 0 || S_ISREG(file.st_mode);
}

static bool show_progress(void *user, const ag_progress *progress) {
    (void)user;
    cli_progress_draw("denoising ", progress);
    return true;
}

void cli_say_undenoised(const ag_error *why) {
    char text[AG_ERROR_TEXT_SIZE];
    cli_say(CLI_FAILURE, "%s; the outputs hold the raw picture", ag_error_format(why, text, sizeof text));
}

/* The raw files come first, so that a second signal, or a crash of the denoiser, costs no sample. */
bool cli_write_denoised(const cli_outputs *outputs, ag_film *film, ag_denoiser *denoiser, bool quiet) {
    cli_outputs before = *outputs, after = {.tone = outputs->tone, .frame = outputs->frame};
    before.images.count = 0;
    for (size_t i = 0; i < outputs->images.count; i++) {
        const char *name = outputs->images.items[i];
        if (stays_raw(name) || can_be_written_twice(cli_frame_path(name, outputs->frame).text)) {
            before.images.items[before.images.count++] = name;
        } else if (i == 0) { /* The contact sheet is named after it. */
            after.sheet = before.sheet;
            before.sheet = false;
        }
        if (!stays_raw(name))
            after.images.items[after.images.count++] = name;
    }
    const bool written = cli_outputs_write_film(&before, film);
    if (after.images.count == 0)
        return written;

    ag_error err;
    const bool denoised = ag_film_denoise(film, denoiser, quiet ? NULL : show_progress, NULL, &err);
    cli_progress_erase();
    if (!denoised)
        cli_say_undenoised(&err);
    return cli_outputs_write_film(&after, film) && written && denoised;
}
