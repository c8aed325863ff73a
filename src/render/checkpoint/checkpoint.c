#include "render/checkpoint/checkpoint.h"

#include "base/limits.h"
#include "render/checkpoint/settings.h"

bool ag_film_save(const ag_film *film, const char *path, ag_error *err) {
    ag_output output;
    if (!ag_output_open(&output, path, err))
        return false;
    ag_film_pack(film, output.stream);
    return ag_output_commit(&output, err);
}

bool ag_checkpoint_open(const char *path, ag_checkpoint *out, ag_error *err) {
    *out = (ag_checkpoint){0};
    return ag_file_read(path, AG_MAX_BINARY_FILE_BYTES, &out->bytes, err) &&
           ag_packed_film_open(out->bytes.data, out->bytes.size, path, &out->packed, err);
}

void ag_checkpoint_close(ag_checkpoint *checkpoint) {
    ag_film_free(checkpoint->packed.outline);
    ag_bytes_free(&checkpoint->bytes);
}

static bool check_range(const ag_render *render, const ag_film *saved, const char *path, ag_error *err) {
    const ag_render_options *options = &render->recipe.options;
    if (saved->span_count > 1)
        return ag_fail(err, path, "cannot be resumed, since there are gaps between its sample ranges");
    if (saved->spans[0].first != options->first_sample)
        return ag_fail(err, path, "does not match this render: its sample range starts at %u, not %u",
                       saved->spans[0].first, options->first_sample);
    const uint32_t most = ag_film_census(saved).most;
    if (!options->adaptive && most > options->end_sample - options->first_sample)
        ag_note(&render->notes,
                "%s already holds %u samples per pixel, more than were asked for; all are kept", path, most);
    return true;
}

static bool adopt(ag_render *render, ag_packed_film *packed, ag_error *err) {
    ag_film *film = render->film;
    const ag_film *saved = packed->outline;
    memcpy(film->spans[0].counts, saved->spans[0].counts, film->tiling.count * sizeof(uint32_t));
    memcpy(film->goals, saved->goals, film->tiling.count * sizeof(uint32_t));
    film->goal_mean = saved->goal_mean;
    film->tally = saved->tally;
    film->seconds = saved->seconds;
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++)
        film->planes[kind].exponent = saved->planes[kind].exponent;
    render->resumed_samples = ag_film_census(film).total;
    render->has_begun = true;
    render->has_failed = !ag_packed_film_add_sums(packed, film, err);
    return !render->has_failed;
}

bool ag_render_resume(ag_render *render, const char *path, ag_error *err) {
    if (render->has_begun || ag_render_follows(render))
        return ag_fail(err, path, "only a render that has not begun can resume, and only on rank 0");
    ag_checkpoint checkpoint;
    const bool resumed = ag_checkpoint_open(path, &checkpoint, err) &&
                         ag_films_match(render->film, "this render", checkpoint.packed.outline, path, err) &&
                         check_range(render, checkpoint.packed.outline, path, err) &&
                         adopt(render, &checkpoint.packed, err);
    ag_checkpoint_close(&checkpoint);
    return resumed;
}
