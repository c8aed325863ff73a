/* argali merge */
#include "cli/denoising.h"

static bool check(const cli_outputs *outputs, const cli_arguments *arguments, ag_error *err) {
    for (int i = 0; i < arguments->operand_count; i++)
        if (!cli_outputs_spare(outputs, arguments->operands[i], err))
            return false;
    return cli_outputs_check(outputs, err);
}

/* `denoiser` may be NULL. */
static int merge(cli_outputs *outputs, const cli_arguments *arguments, ag_denoiser *denoiser, bool quiet) {
    ag_error err;
    ag_film *film = ag_film_merge((const char *const *)arguments->operands, (size_t)arguments->operand_count,
                                  &cli_notes, &err);
    if (!film)
        return cli_say_error(CLI_FAILURE, &err);
    if (denoiser && !ag_film_has_denoising_guides(film)) {
        ag_film_free(film);
        return cli_say(CLI_FAILURE, "no checkpoint has the guides that --denoise needs; run one part's "
                                    "command again with --resume --denoise");
    }
    outputs->sheet = ag_film_aovs(film) & AG_AOV_STRATEGIES;
    ag_stats stats = {.size = sizeof stats};
    ag_film_stats(film, &stats);
    const bool written = (denoiser ? cli_write_denoised(outputs, film, denoiser, quiet)
                                   : cli_outputs_write_film(outputs, film)) &&
                         cli_outputs_write_stats(outputs, &stats);
    ag_film_free(film);
    if (written && !quiet)
        cli_outputs_summarise(outputs, &stats, "");
    return written ? CLI_SUCCESS : CLI_FAILURE;
}

static int run(int argc, char **argv) {
    cli_outputs outputs = {.tone.size = sizeof outputs.tone};
    bool denoise = false, quiet = false;
    uint32_t threads = 0;
    const cli_option options[] = {
        CLI_OPTION("-o, --output", "FILE", ".png, .jpg, .exr, .pfm or .hdr; may be repeated", cli_texts,
                   &outputs.images),
        CLI_TONE_OPTIONS(&outputs.tone),
        CLI_DENOISE_OPTION(&denoise),
        CLI_OPTION("--checkpoint", "FILE", "also save the sum, to resume or merge again", cli_text,
                   &outputs.checkpoint),
        CLI_OPTION("--stats", "FILE.json", "counts of samples and rays", cli_text_output, &outputs.stats),
        CLI_OPTION("-j, --threads", "N", "of the denoiser", cli_count, &threads),
        CLI_FLAG("-q, --quiet", "no summary", &quiet)};
    cli_arguments arguments;
    if (!cli_parse(&cli_merge, options, CLI_COUNT_OF(options), argc, argv, &arguments))
        return arguments.status;
    if (outputs.images.count == 0 && !outputs.checkpoint)
        return cli_misuse(&cli_merge, "merge needs -o FILE");
    ag_error err;
    if (!ag_tone_options_check(&outputs.tone, &err))
        return cli_say_error(CLI_USAGE, &err);
    if (!check(&outputs, &arguments, &err))
        return cli_say_error(CLI_FAILURE, &err);
    ag_denoiser *denoiser = denoise ? cli_denoiser_create(&outputs, threads, &err) : NULL;
    if (denoise && !denoiser)
        return cli_say_error(CLI_FAILURE, &err);
    const int status = merge(&outputs, &arguments, denoiser, quiet);
    ag_denoiser_free(denoiser);
    return status;
}

const cli_command cli_merge = {
    .name = "merge",
    .operands = "CHECKPOINT...",
    .summary = "add up checkpoints of different sample ranges",
    .description = "Adds up checkpoints that `argali render --sample-range` made of one scene with\n"
                   "the same settings. Overlaps are refused, and gaps are reported.\n",
    .min_operands = 1,
    .max_operands = INT_MAX,
    .run = run};
