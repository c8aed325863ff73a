/* The inside of a render. */
#ifndef AG_RENDER_RENDER_H
#define AG_RENDER_RENDER_H

#include "render/options.h"
#include "render/scene.h"
#include "render/tracing/crew.h"
#include "render/tracing/schedule.h"

struct ag_render {
    const ag_scene *scene;
    ag_recipe recipe;
    ag_notes notes;
    ag_task task;
    ag_film *film;
    ag_schedule schedule;
    ag_crew *crew;
    struct ag_recorder *recorder; /* NULL unless paths are recorded. */

    uint64_t resumed_samples;
    double seconds;       /* Spent in ag_render_run. */
    double error;         /* When it was last measured; negative if it never was. */
    double error_samples; /* Per pixel, at that time. */
    uint32_t all_threads; /* Of all processes. */
    bool has_begun, has_failed;
};

#define AG_REPORT_SECONDS 0.05 /* Between calls of the progress callback. */

static inline bool ag_render_follows(const ag_render *render) {
    return render->recipe.cluster.rank > 0;
}

#endif
