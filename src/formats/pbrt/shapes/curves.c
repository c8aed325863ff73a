/* Curves, as chains of exact cones. */
#include "formats/pbrt/core/positions.h"
#include "formats/pbrt/shapes/readers.h"

enum { CONES_PER_SEGMENT = 4 };

typedef struct curve {
    const ag_vec3 *points;
    uint32_t degree, segment_count;
    bool is_bspline;
} curve;

/* De Boor's algorithm on uniform knots, which for a Bezier segment is de Casteljau's. */
static ag_vec3 point_on(const curve *self, uint32_t step) {
    const uint32_t segment = ag_min_u32(step / CONES_PER_SEGMENT, self->segment_count - 1), n = self->degree;
    const float t = (float)(step - segment * CONES_PER_SEGMENT) / CONES_PER_SEGMENT;
    ag_vec3 p[4];
    memcpy(p, &self->points[self->is_bspline ? segment : segment * n], (n + 1) * sizeof *p);
    for (uint32_t left = n; left > 0; left--)
        for (uint32_t i = 0; i < left; i++) {
            const float share = self->is_bspline ? (t + (float)(left - 1 - i)) / (float)left : t;
            p[i] = ag_add(ag_scale(p[i], 1.0f - share), ag_scale(p[i + 1], share));
        }
    return p[0];
}

static bool read_spine(ag_pbrt_params *params, ag_pbrt_shape *shape, curve *out) {
    static const char *const BASES[] = {"bezier", "bspline"};
    const int32_t degree = ag_pbrt_integer(params, "degree", 3);
    const ag_pbrt_parameter *points = ag_pbrt_array(params, "P", AG_PBRT_TYPE_POINT3);
    out->is_bspline = ag_pbrt_choice(params, "basis", BASES, AG_COUNT_OF(BASES), 0) == 1;
    if (degree != 2 && degree != 3)
        return ag_pbrt_fail_at(params, ag_pbrt_find(params, "degree"), "must be 2 or 3");
    const uint32_t count = points ? points->count / 3 : 0, n = out->degree = (uint32_t)degree;
    if (count <= n || (!out->is_bspline && (count - 1) % n != 0))
        return ag_pbrt_fail(params, "\"P\" needs %u points, and %u more for each further segment", n + 1,
                            out->is_bspline ? 1 : n);
    out->segment_count = out->is_bspline ? count - n : (count - 1) / n;
    out->points = ag_pbrt_positions(params, points, &shape->to_file);
    return true;
}

bool ag_pbrt_read_curve(ag_pbrt_params *params, ag_pbrt_shape *shape) {
    const float width = ag_pbrt_float(params, "width", 1.0f);
    const float first = ag_pbrt_float(params, "width0", width), last = ag_pbrt_float(params, "width1", width);
    ag_pbrt_ignore(params, "type");
    ag_pbrt_ignore(params, "N");
    ag_pbrt_ignore(params, "splitdepth");
    curve spine = {0};
    if (!read_spine(params, shape, &spine) || !spine.points)
        return false;
    if (shape->material->emission_count > 0) {
        ag_pbrt_warn(params, "skipping curves that emit");
        return true;
    }
    ag_pbrt_warn(params, "curves are drawn as round tubes, with %d straight pieces to a segment",
                 CONES_PER_SEGMENT);
    const uint32_t steps = CONES_PER_SEGMENT * spine.segment_count;
    ag_cone *cones = ag_pbrt_alloc(params, steps, sizeof *cones), cone = {0};
    for (uint32_t step = 0; cones && step <= steps; step++) {
        const float along = (float)step / (float)steps;
        cone = (ag_cone){.base = cone.apex,
                         .base_radius = cone.apex_radius,
                         .apex = point_on(&spine, step),
                         .apex_radius = 0.5f * fabsf((1.0f - along) * first + along * last)};
        if (step > 0 && ag_length(ag_sub(cone.apex, cone.base)) > 0.0f)
            cones[shape->mesh.cone_count++] = cone;
    }
    shape->mesh.cones = shape->cones = cones;
    return cones != NULL;
}
