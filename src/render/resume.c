/* Starting a render from a checkpoint. */
#include "film/checkpoint/match.h"
#include "film/checkpoint/packing.h"
#include "film/estimator.h"
#include "render/render.h"

#include <string.h>

static bool check_range(const ag_render *render, const ag_film *saved, const char *path, ag_error *err) {
    const ag_render_options *options = &render->config.options;
    if (saved->span_count > 1)
        return ag_fail(err, path, "cannot be resumed, since there are gaps between its sample ranges");
    if (saved->spans[0].first != options->first_sample)
        return ag_fail(err, path, "does not match this render: its sample range starts at %u, not %u",
                       saved->spans[0].first, options->first_sample);
    const uint32_t most = ag_film_sample_counts(saved).most;
    if (!options->adaptive && most > options->end_sample - options->first_sample)
        ag_note(&render->notes,
                "%s already holds %u samples per pixel, more than were asked for; all are kept", path, most);
    return true;
}

static bool adopt(ag_render *render, const ag_packed_film *packed, ag_error *err) {
    ag_film *film = render->film;
    const ag_film *saved = packed->outline;
    memcpy(film->spans[0].counts, saved->spans[0].counts, film->tiling.count * sizeof(uint32_t));
    memcpy(film->goals, saved->goals, film->tiling.count * sizeof(uint32_t));
    film->goal_mean = saved->goal_mean;
    film->counters = saved->counters;
    film->seconds = saved->seconds;
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++)
        film->planes[kind].exponent = saved->planes[kind].exponent;
    render->resumed_samples = ag_film_sample_counts(film).total;
    render->has_begun = true;
    /* The cache of a mixture could be of either revision. */
    render->has_failed =
        !ag_packed_film_add_sums(packed, film, err) || !ag_packed_film_offer_guides(packed, film, err) ||
        !(ag_film_note_mixture(film, &render->notes) || ag_packed_film_offer_cache(packed, film, err));
    return !render->has_failed;
}

bool ag_render_resume(ag_render *render, const char *path, ag_error *err) {
    if (render->has_begun || ag_render_follows(render))
        return ag_fail(err, path, "only a render that has not begun can resume, and only on rank 0");
    ag_packed_film packed;
    const bool resumed = ag_checkpoint_open(path, &packed, err) &&
                         ag_films_match(render->film, "this render", packed.outline, path, err) &&
                         check_range(render, packed.outline, path, err) &&
                         ag_film_add_revisions(render->film, packed.outline, path, err) &&
                         ag_film_join_hashes(render->film, packed.outline, path, &render->notes, err) &&
                         adopt(render, &packed, err);
    ag_packed_film_close(&packed);
    return resumed;
}
