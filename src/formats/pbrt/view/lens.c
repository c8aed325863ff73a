#include "formats/pbrt/view/lens.h"

#include "base/io/file.h"
#include "base/io/scan.h"

#include <math.h>

typedef struct surface { /* A row of the file. They go from the scene to the film. */
    float radius;        /* Of curvature; 0 for the stop. */
    float thickness;     /* Up to the next surface. */
    float index;         /* Of what lies behind it; 0 for air. */
    float diameter;
} surface;

static bool read_surface(ag_scanner *in, surface *out, ag_error *err) {
    return ag_scan_float(in, "radius of curvature", &out->radius, err) &&
           ag_scan_float(in, "thickness", &out->thickness, err) &&
           ag_scan_float(in, "index of refraction", &out->index, err) &&
           ag_scan_float(in, "diameter", &out->diameter, err);
}

/* Follows a ray that arrives parallel to the axis at height 1, by the paraxial law of refraction:
 * n' u' = n u - height (n' - n) / radius. */
static bool trace_axis(ag_scanner *in, double aperture, ag_pbrt_lens *lens, ag_error *err) {
    double height = 1.0, slope = 0.0, index = 1.0;
    lens->pupil_radius = INFINITY;
    while (ag_scan_to_word(in)) {
        surface at;
        if (!read_surface(in, &at, err))
            return false;
        const double diameter = at.radius == 0.0f ? fmin(aperture, at.diameter) : at.diameter;
        lens->pupil_radius = fmin(lens->pupil_radius, 0.5 * diameter / fabs(height));
        const double behind = at.index == 0.0f ? 1.0 : at.index;
        if (at.radius != 0.0f)
            slope = (index * slope - height * (behind - index) / at.radius) / behind;
        index = behind;
        height += slope * at.thickness;
    }
    lens->focal_length = -1.0 / slope;
    return (slope < 0.0 && lens->pupil_radius > 0.0) || ag_fail(err, in->file, "the lens forms no image");
}

bool ag_pbrt_read_lens(const char *path, double aperture, ag_pbrt_lens *lens, ag_error *err) {
    enum { MAX_BYTES = 1 << 20 };
    ag_bytes bytes = {0};
    if (!ag_file_read(path, MAX_BYTES, &bytes, err))
        return false;
    ag_scanner in = ag_scanner_of((const char *)bytes.data, bytes.size, path, '#');
    const bool traced = trace_axis(&in, aperture, lens, err);
    ag_bytes_free(&bytes);
    return traced;
}
