#include "render/advice.h"

#include "base/denormals.h"
#include "film/estimate.h"

/* A check traces this share of the render's rays, each of which costs it about twice as much. With fewer than
 * the least it would overlook a caustic in a narrow view; they take a few hundredths of a second. */
static const double CHECK_SHARE = 0.012, LEAST_CHECK_RAYS = 1.5e5, MOST_CHECK_RAYS = 2e6;
/* Missing light is noticeable from the stated error on, within these bounds. */
static const double LEAST_NOTICEABLE = 0.01, ALWAYS_NOTICEABLE = 0.05;

static const double LONG_SAMPLES = 3e6, LONG_SECONDS = 2.0, ADVICE_RAYS = 2.5e5, SEVERAL_TIMES = 3.0;

static bool assess(const ag_render *render, const ag_assessment_request *request, ag_assessment *out) {
    const uint64_t mode = ag_flush_denormals();
    const bool assessed = render->config.kernels->assess(request, out);
    ag_set_float_mode(mode);
    return assessed;
}

static bool may_merge(const ag_render *render) {
    return !render->config.options.unbiased && !render->config.options.adaptive;
}

void ag_advise_on_speed(ag_render *render, const ag_progress *progress) {
    const ag_integrator *integrator = render->config.integrator;
    const ag_techniques techniques = render->task.techniques;
    const bool is_plain = techniques.camera_paths && !ag_is_bidirectional(techniques) &&
                          !techniques.guiding && !integrator->chooses;
    const double seconds = progress->seconds + fmax(progress->seconds_left, 0.0);
    const double samples = progress->samples_per_pixel * ag_tiling_pixels(&render->film->tiling);
    if (!render->config.options.advise || render->has_advised || !is_plain ||
        progress->seconds < 0.25 * LONG_SECONDS || seconds < LONG_SECONDS ||
        samples * seconds < LONG_SAMPLES * progress->seconds)
        return;
    render->has_advised = true;
    const ag_assessment_request request = {.task = &render->task,
                                           .rays = ADVICE_RAYS,
                                           .compares = true,
                                           .may_merge = may_merge(render),
                                           .threads = 1};
    ag_assessment assessment;
    if (assess(render, &request, &assessment) && assessment.speed_up >= SEVERAL_TIMES)
        ag_note(
            &render->notes,
            "paths from the camera suit this scene badly; -i auto would reach the same error %s times sooner",
            assessment.speed_up >= 10.0 * SEVERAL_TIMES ? "many" : "several");
}

static const char *remedy_for(const ag_render *render, const ag_assessment *assessment) {
    const ag_techniques techniques = render->task.techniques;
    const double most_left = assessment->missing.share / 3.0;
    if (assessment->missing_by_bdpt < most_left)
        return render->config.integrator->chooses ? "-i bdpt finds it" : "-i bdpt or -i auto finds it";
    if (!may_merge(render) && fmax(assessment->missing.unreachable,
                                   assessment->missing.share - assessment->missing_by_vcm) > most_left)
        return render->config.options.adaptive ? "-i vcm finds it, without --adaptive"
                                               : "-i vcm finds it, without --unbiased";
    if (assessment->missing_by_vcm < most_left)
        return render->config.integrator->chooses ? "-i vcm finds it" : "-i vcm or -i auto finds it";
    if (assessment->missing.unreachable > most_left)
        return "-i vcm with more samples finds it";
    if (render->config.options.clamp > 0.0f)
        return "more samples find it, without --clamp";
    return render->config.integrator->chooses || techniques.guiding
               ? "more samples find it"
               : "more samples find it, and sooner with -i auto";
}

void ag_check_for_missing_light(ag_render *render) {
    const ag_render_options *options = &render->config.options;
    const ag_film *film = render->film;
    if (!(options->aovs & AG_AOV_VARIANCE || options->target_error > 0.0) ||
        render->config.integrator->classical)
        return;
    const bool is_part = options->first_sample > 0 || options->end_sample < options->samples_per_pixel;
    const double samples = (double)ag_film_sample_counts(film).total / ag_tiling_pixels(&film->tiling);
    const ag_assessment_request request = {
        .task = &render->task,
        .shared = ag_worker_pool_epochs(render->pool)->state,
        .samples_per_pixel = is_part ? fmax(samples, options->samples_per_pixel) : samples,
        .rays = fmin(fmax(CHECK_SHARE * (double)ag_total_rays(&film->counters.rays), LEAST_CHECK_RAYS),
                     MOST_CHECK_RAYS),
        .threads = options->threads};
    ag_assessment assessment;
    if (!assess(render, &request, &assessment)) {
        ag_note(&render->notes, "warning: out of memory, so the render was not checked for missing light");
        return;
    }
    const ag_missing_light *missing = &assessment.missing;
    /* One or two paths of the pilot are no evidence. */
    const double surely = missing->share - 1.5 * missing->uncertainty;
    render->missing_light = 0.0;
    if (missing->share < LEAST_NOTICEABLE || surely < 0.5 * LEAST_NOTICEABLE)
        return;
    const double noticeable =
        fmin(fmax(ag_film_error(film, options->threads, NULL), LEAST_NOTICEABLE), ALWAYS_NOTICEABLE);
    if (missing->share < noticeable || surely < 0.5 * noticeable)
        return;
    render->missing_light = missing->share;
    ag_note(&render->notes,
            "warning: this render %s about %.0f %% of the light, and its stated error leaves that out; %s",
            missing->unreachable > 0.5 * missing->share ? "cannot find" : "has hardly sampled",
            100.0 * missing->share, remedy_for(render, &assessment));
}
