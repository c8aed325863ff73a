#include "render/techniques.h"

#include "base/number.h"

#include <argali/stats.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

static const char *const NAMES[] = {"guiding", "light paths", "connections", "merging"};

const char *ag_technique_name(uint32_t technique) {
    for (uint32_t bit = 0; bit < AG_COUNT_OF(NAMES); bit++)
        if (technique == UINT32_C(1) << bit)
            return NAMES[bit];
    return NULL;
}

/* One sample's splats and camera paths may be traced by different processes, and their MIS weights add up to
 * 1 only if all have the same focus and allocation. */
static bool record_pilot(ag_film *film, const ag_task *task) {
    uLong sum = crc32(task->allocation.light_bits, task->allocation.camera_bits, AG_ALLOCATION_CELLS);
    sum =
        crc32(sum, (const Bytef *)task->focus.spheres, task->focus.count * (uInt)sizeof *task->focus.spheres);
    char text[24];
    snprintf(text, sizeof text, "%08lx", sum);
    return ag_film_add_setting(film, "pilot", text);
}

bool ag_record_techniques(ag_film *film, const ag_task *task, bool chosen) {
    const ag_techniques techniques = task->techniques;
    const bool used[AG_COUNT_OF(NAMES)] = {techniques.guiding, techniques.light_paths, techniques.connections,
                                           techniques.merging};
    char list[96] = "camera paths", radius[48];
    for (size_t i = 0; i < AG_COUNT_OF(NAMES); i++)
        if (used[i])
            snprintf(list + strlen(list), sizeof list - strlen(list), ", %s", NAMES[i]);
    const bool is_set = task->merge_radius > 0.0f;
    snprintf(radius, sizeof radius, "%s%s",
             ag_format_float(is_set ? task->merge_radius : AG_MERGE_PIXELS).text, is_set ? "" : " pixels");
    return (!chosen || ag_film_add_setting(film, "techniques", list)) &&
           (!chosen || !techniques.light_paths || record_pilot(film, task)) &&
           (!techniques.guiding || ag_film_add_setting(film, "guiding", "on")) &&
           (!techniques.merging || (ag_film_add_setting(film, "bias", "merging") &&
                                    ag_film_add_setting(film, "merge_radius", radius)));
}

uint32_t ag_film_techniques(const ag_film *film) {
    const char *integrator = ag_film_setting(film, "integrator"),
               *chosen = ag_film_setting(film, "techniques");
    const bool connects =
        chosen ? strstr(chosen, "connections") != NULL
               : integrator && (strcmp(integrator, "bdpt") == 0 || strcmp(integrator, "vcm") == 0);
    return (ag_film_setting(film, "guiding") ? AG_TECHNIQUE_GUIDING : 0u) |
           (film->layout.splats ? AG_TECHNIQUE_LIGHT_PATHS : 0u) |
           (connects ? AG_TECHNIQUE_CONNECTIONS : 0u) |
           (ag_film_setting(film, "bias") ? AG_TECHNIQUE_MERGING : 0u);
}
