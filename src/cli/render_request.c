#include "cli/render_request.h"

#include "cli/denoising.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { DEFAULT_CHECKPOINT_SECONDS = 60, AOV_BITS = 32, HELP_COLUMNS = 48 };

typedef struct typed_values { /* Those that the request holds in another form. */
    cli_pair resolution, sample_range;
    double clamp, merge_radius, checkpoint_interval;
    cli_list aovs;
    const char *shadows, *environment;
    bool has_sample_range, has_interval, has_strength, has_rotation;
} typed_values;

/* In the order of their bits. Gives their number. */
static size_t list_aovs(const char *names[AOV_BITS]) {
    size_t count = 0;
    while (count < AOV_BITS && (names[count] = ag_aov_name(UINT32_C(1) << count)))
        count++;
    return count;
}

static const char *describe_aovs(char *text, size_t size) {
    const char *names[AOV_BITS];
    size_t used = (size_t)snprintf(text, size, "EXR layers:"), line = 0;
    for (size_t i = 0, count = list_aovs(names); i < count && used < size; i++) {
        const bool wraps = used - line + strlen(names[i]) + 2 > HELP_COLUMNS;
        line = wraps ? used + 1 : line;
        used += (size_t)snprintf(text + used, size - used, "%c%s%s", wraps ? '\n' : ' ', names[i],
                                 i + 1 < count ? "," : "");
    }
    return text;
}

static const char *parse_depth(const char *text, void *target) {
    if (strcmp(text, "unlimited") != 0)
        return cli_index(text, target) ? "a whole number from 0 to 4294967295, or \"unlimited\"" : NULL;
    *(uint32_t *)target = AG_UNLIMITED_DEPTH;
    return NULL;
}

static bool read_arguments(int argc, char **argv, cli_render_request *request, typed_values *typed,
                           cli_arguments *arguments) {
    ag_scene_options *scene = &request->scene;
    ag_render_options *render = &request->render;
    char aov_help[512];
    // clang-format off
    const cli_option options[] = {
        CLI_HEADING("Rendering"),
        CLI_OPTION("-i, --integrator", "NAME", "path (default), bdpt, vcm, auto, light or\nwhitted", cli_text,
                   &render->integrator),
        CLI_FLAG("--guiding", "learn where the light comes from", &render->guiding),
        CLI_FLAG("--unbiased", "auto may not merge photons", &render->unbiased),
        CLI_OPTION("--merge-radius", "LENGTH", "of vcm's first sample (default: 2 pixels)", cli_positive, &typed->merge_radius),
        CLI_OPTION("-s, --spp", "N", "samples per pixel (default: the scene's, or 64)", cli_count, &render->samples_per_pixel),
        CLI_OPTION("-r, --resolution", "WxH", "default: the scene's", cli_resolution, &typed->resolution),
        CLI_OPTION("--crop", "X,Y,W,H", "only this part, from the top left", cli_rectangle, &render->crop),
        CLI_OPTION("--seed", "N", "of the random numbers (default 0)", cli_seed, &render->seed),
        CLI_OPTION("--filter", "NAME", "box, triangle, gaussian, blackman-harris or\nmitchell (default: the scene's, or box)",
                   cli_text, &render->filter),
        {"--max-depth", "N|unlimited", "scattering events: 0 is emitters only, 1 is\ndirect light (default: the scene's, or none)",
         parse_depth, &render->max_depth, &render->has_max_depth},
        CLI_OPTION("--clamp", "VALUE", "limit each sample; this adds bias", cli_positive, &typed->clamp),

        CLI_HEADING("Output"),
        CLI_OPTION("-o, --output", "FILE", ".png, .jpg, .exr, .pfm or .hdr; may be repeated\n"
                   "(default: the scene's name + .png, here)", cli_texts, &request->outputs.images),
        CLI_TONE_OPTIONS(&request->outputs.tone),
        CLI_DENOISE_OPTION(&request->denoise),
        CLI_FLAG("--alpha", "a transparent background", &render->alpha),
        CLI_OPTION("--aov", "LIST", describe_aovs(aov_help, sizeof aov_help), cli_texts, &typed->aovs),
        CLI_OPTION("--strategy-length", "N", "longest path with strategy layers (default 5)", cli_count,
                   &render->strategy_length),
        CLI_OPTION("--stats", "FILE.json", "counts of samples and rays, times and memory", cli_text_output, &request->outputs.stats),
        CLI_OPTION("--display", "HOST:PORT", "show the picture in the tev viewer as it renders", cli_host_and_port,
                   &request->display),

        CLI_HEADING("Scene"),
        CLI_SELECTION_OPTIONS(scene, &request->has_frame),
        {"--frames", "A:B", "frames A to B; #### in a file name is the number", cli_range, &request->frames,
         &request->is_sequence},
        CLI_OPTION("--shadows", "all|spec", "which Scene'72 lights cast shadows", cli_text, &typed->shadows),
        CLI_FLAG("--one-sided", "see through the backs of NFF and glTF surfaces", &scene->one_sided),
        CLI_OPTION("--material", "NAME=FILE.ssdd", "replace a material by a table; may be repeated", cli_replacement,
                   &request->replacements),

        CLI_HEADING("Camera and light"),
        CLI_VIEW_OPTIONS(scene, request->view_vectors),
        CLI_OPTION("--environment", "FILE|R,G,B", "an equirectangular image or a radiance, in\nplace of the scene's sky", cli_text,
                   &typed->environment),
        {"--environment-strength", "FACTOR", "multiplies it (default 1)", cli_number, &scene->environment_strength,
         &typed->has_strength},
        {"--environment-rotation", "DEGREES", "turns it counterclockwise, seen from above", cli_number,
         &scene->environment_degrees, &typed->has_rotation},

        CLI_HEADING("Light paths"),
        CLI_OPTION("--paths", "FILE.aspaths", "record them, for `argali paths`", cli_text, &request->outputs.paths),
        CLI_OPTION("--paths-region", "X,Y,W,H", "only for these pixels", cli_rectangle, &request->recording.region),
        CLI_OPTION("--paths-per-pixel", "N", "keep the N brightest (default: an equal share\nof a million paths)",
                   cli_count, &request->recording.paths_per_pixel),

        CLI_HEADING("Long renders"),
        CLI_OPTION("--time-limit", "SECONDS", "stop when the time is up", cli_positive, &render->time_limit),
        CLI_OPTION("--target-error", "RELATIVE", "stop at this error, such as 0.01", cli_positive, &render->target_error),
        CLI_FLAG("--adaptive", "spend samples where the error is; this adds bias", &render->adaptive),
        CLI_OPTION("--batches", "N", "that the error is measured from (default 16)", cli_count, &render->batches),
        CLI_OPTION("--checkpoint", "FILE", "saved at intervals, on a signal and at the end", cli_text,
                   &request->outputs.checkpoint),
        {"--checkpoint-interval", "SECONDS", "between checkpoints (default 60)", cli_positive,
         &typed->checkpoint_interval, &typed->has_interval},
        CLI_FLAG("--resume", "go on from the checkpoint, if there is one", &request->resume),
        {"--sample-range", "A:B", "only samples A to B - 1, for `argali merge`", cli_range, &typed->sample_range,
         &typed->has_sample_range},
        CLI_FLAG("--mpi", "share the work among mpirun's processes", &request->mpi),

        CLI_HEADING("General"),
        CLI_OPTION("-j, --threads", "N", "default: the CPUs that this process may use", cli_count, &render->threads),
        CLI_OPTION("--lanes", "N", "widest packet: 4 (portable), 8 (AVX2) or 16", cli_count, &render->max_lanes),
        CLI_FLAG("-q, --quiet", "no progress bar and no summary", &request->quiet),
    };
    // clang-format on
    return cli_parse(&cli_render, options, CLI_COUNT_OF(options), argc, argv, arguments);
}

/* Gives the index of the name that is the first `length` characters of `text`. */
static int choose(const char *option, const char *text, size_t length, const char *const *names, size_t count,
                  size_t *index) {
    char name[128], hint[256];
    snprintf(name, sizeof name, "%.*s", (int)length, text);
    for (*index = 0; *index < count; ++*index)
        if (strcmp(name, names[*index]) == 0)
            return CLI_SUCCESS;
    return cli_say(CLI_USAGE, "%s has no choice \"%s\"; %s", option, name,
                   ag_suggest(name, names, count, hint, sizeof hint));
}

static int read_aovs(const cli_list *lists, uint32_t *aovs) {
    const char *names[AOV_BITS];
    const size_t count = list_aovs(names);
    for (size_t i = 0; i < lists->count; i++)
        for (const char *name = lists->items[i]; *name; name += strspn(name, ", ")) {
            const size_t length = strcspn(name, ", ");
            size_t bit = 0;
            if (choose("--aov", name, length, names, count, &bit) != CLI_SUCCESS)
                return CLI_USAGE;
            *aovs |= UINT32_C(1) << bit;
            name += length;
        }
    return CLI_SUCCESS;
}

static int read_shadows(const char *name, ag_shadows *shadows) {
    static const char *const NAMES[] = {"all", "spec"};
    size_t index = 0;
    if (!name)
        return CLI_SUCCESS;
    const int status = choose("--shadows", name, strlen(name), NAMES, CLI_COUNT_OF(NAMES), &index);
    *shadows = index == 0 ? AG_SHADOWS_ALL : AG_SHADOWS_SPEC;
    return status;
}

/* Text with nothing but the characters of numbers is meant as a colour. */
static int read_environment(cli_render_request *request, const typed_values *typed) {
    static const double BLACK[3] = {0.0, 0.0, 0.0};
    ag_scene_options *scene = &request->scene;
    const char *text = typed->environment;
    if (!text)
        return typed->has_strength || typed->has_rotation
                   ? cli_misuse(&cli_render, "--environment-%s needs --environment FILE|R,G,B",
                                typed->has_strength ? "strength" : "rotation")
                   : CLI_SUCCESS;
    if (text[strspn(text, "0123456789+-.,eE ")] != '\0')
        scene->environment_file = text;
    else if (cli_vector(text, cli_bind(&request->environment_color, &scene->environment_color)))
        return cli_say(CLI_USAGE, "--environment needs a file or three numbers, such as 1,1,1, not \"%s\"",
                       text);
    if (typed->has_strength && scene->environment_strength == 0.0) /* Which the library takes for 1. */
        scene->environment_color = BLACK;
    return CLI_SUCCESS;
}

static void choose_default_output(cli_render_request *request) {
    const char *name = cli_file_name(request->scene_path);
    snprintf(request->default_output, sizeof request->default_output, "%.*s%s.png",
             (int)cli_stem_length(name), name, request->is_sequence ? "_####" : "");
    request->outputs.images = (cli_list){{request->default_output}, 1};
}

static int complete(cli_render_request *request, const typed_values *typed) {
    request->scene.width = typed->resolution.first;
    request->scene.height = typed->resolution.second;
    request->scene.threads = request->render.threads;
    request->scene.replacements = request->replacements.items;
    request->scene.replacement_count = request->replacements.count;
    request->render.first_sample = typed->sample_range.first;
    request->render.end_sample = typed->sample_range.second;
    request->render.clamp = (float)typed->clamp;
    request->render.merge_radius =
        typed->merge_radius > 0.0 ? fmaxf((float)typed->merge_radius, FLT_MIN) : 0.0f;
    request->render.advise = !request->quiet;
    request->render.pause_interval = request->outputs.checkpoint ? typed->checkpoint_interval : 0.0;

    if (!request->is_sequence)
        request->frames = (cli_pair){request->scene.frame, request->scene.frame};
    /* The jobs of an array would all write one picture of their own few samples. */
    if (request->outputs.images.count == 0 && !(typed->has_sample_range && request->outputs.checkpoint))
        choose_default_output(request);
    int status = read_aovs(&typed->aovs, &request->render.aovs);
    status = status ? status : read_environment(request, typed);
    request->outputs.sheet = request->render.aovs & AG_AOV_STRATEGIES;
    return status ? status : read_shadows(typed->shadows, &request->scene.shadows);
}

static int check_sequence(const cli_render_request *request, const char *pattern) {
    if (request->frames.first == request->frames.second || !pattern || cli_is_numbered(pattern))
        return CLI_SUCCESS;
    return cli_say(CLI_USAGE, "every frame would overwrite %s; put #### in its name", pattern);
}

/* A pbrt file has its own number of samples, so only it can tell whether a sample range is too long. */
static bool check_render_options(const cli_render_request *request, ag_error *err) {
    ag_render_options options = request->render;
    const bool is_pbrt =
        cli_has_extension(request->scene_path, ".pbrt") || cli_has_extension(request->scene_path, ".gz");
    if (is_pbrt && options.samples_per_pixel == 0)
        options.samples_per_pixel = AG_MAX_SAMPLES;
    return ag_render_options_check(&options, err);
}

static int check(const cli_render_request *request, const typed_values *typed) {
    if (request->has_frame + request->scene.has_time + request->is_sequence > 1)
        return cli_misuse(&cli_render, "give only one of --frame, --time and --frames");
    if (!request->outputs.checkpoint && (request->resume || typed->has_interval))
        return cli_misuse(&cli_render, "%s needs --checkpoint FILE",
                          request->resume ? "--resume" : "--checkpoint-interval");
    if (!request->outputs.paths &&
        (request->recording.region.width > 0 || request->recording.paths_per_pixel > 0))
        return cli_misuse(&cli_render, "--paths-region and --paths-per-pixel need --paths FILE");
    if (check_sequence(request, request->outputs.paths) != CLI_SUCCESS)
        return CLI_USAGE;
    if (typed->has_sample_range && typed->sample_range.second == 0)
        return cli_say(CLI_USAGE, "the sample range 0:0 is empty");
    if (request->render.strategy_length > 0 && !(request->render.aovs & AG_AOV_STRATEGIES))
        return cli_misuse(&cli_render, "--strategy-length needs --aov strategies");
    for (size_t i = 0; i < request->outputs.images.count; i++)
        if (check_sequence(request, request->outputs.images.items[i]) != CLI_SUCCESS)
            return CLI_USAGE;
    ag_error err;
    if (!ag_scene_options_check(&request->scene, &err) || !check_render_options(request, &err) ||
        !ag_tone_options_check(&request->outputs.tone, &err))
        return cli_say_error(CLI_USAGE, &err);
    return check_sequence(request, request->outputs.checkpoint);
}

bool cli_render_parse(int argc, char **argv, cli_render_request *request, int *status) {
    *request = (cli_render_request){.scene.size = sizeof request->scene,
                                    .render.size = sizeof request->render,
                                    .recording.size = sizeof request->recording,
                                    .outputs.tone.size = sizeof request->outputs.tone};
    typed_values typed = {.checkpoint_interval = DEFAULT_CHECKPOINT_SECONDS};
    cli_arguments arguments;
    if (!read_arguments(argc, argv, request, &typed, &arguments)) {
        *status = arguments.status;
        return false;
    }
    request->scene_path = arguments.operands[0];
    *status = complete(request, &typed);
    if (*status == CLI_SUCCESS)
        *status = check(request, &typed);
    return *status == CLI_SUCCESS;
}
