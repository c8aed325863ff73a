/* Writing the outputs of `render` and `merge` with --denoise. */
#ifndef AG_CLI_DENOISING_H
#define AG_CLI_DENOISING_H

#include "cli/outputs.h"

#define CLI_DENOISE_OPTION(flag)                                                                             \
    CLI_FLAG("--denoise",                                                                                    \
             "PNG and JPEG get a denoised picture, and EXR\na layer; needs Open Image Denoise 2", flag)

/* Also warns of the outputs that will stay raw. */
ag_denoiser *cli_denoiser_create(const cli_outputs *outputs, uint32_t threads, ag_error *err);

/* As cli_outputs_write_film, for a film that has guides. If denoising fails, the raw files stand. */
bool cli_write_denoised(const cli_outputs *outputs, ag_film *film, ag_denoiser *denoiser, bool quiet);

void cli_say_undenoised(const ag_error *why);

#endif
