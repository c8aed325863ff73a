#include "formats/pbrt/view/camera.h"

#include "formats/pbrt/core/axes.h"
#include "formats/pbrt/view/lens.h"

typedef struct optics { /* In the camera's own space, where it looks along z. */
    bool is_orthographic;
    double half_width, half_height; /* Of the picture on the plane z = 1. A negative one mirrors it. */
    double middle_x, middle_y;
    double lens_radius, focus_distance;
    double offset; /* Of the lens along z. */
} optics;

/* Of the resolution that will be rendered, so that `fov` stays on its shorter side. */
static float aspect_of(const ag_builder *builder) {
    const ag_description *description = builder->description;
    return builder->staging.aspect > 0.0f ? builder->staging.aspect
                                          : (float)description->width / (float)description->height;
}

static void scale_window(optics *camera, double factor) {
    camera->half_width *= factor;
    camera->half_height *= factor;
    camera->middle_x *= factor;
    camera->middle_y *= factor;
}

static optics read_window_and_lens(ag_pbrt_params *params) {
    const double aspect = ag_pbrt_float(params, "frameaspectratio", aspect_of(params->loader->builder));
    if (!(aspect > 0.0))
        ag_pbrt_fail(params, "\"frameaspectratio\" must be above 0");
    optics camera = {.half_width = fmax(aspect, 1.0),
                     .half_height = fmax(1.0 / aspect, 1.0),
                     .lens_radius = ag_max(ag_pbrt_float(params, "lensradius", 0.0f), 0.0f),
                     .focus_distance = ag_pbrt_float(params, "focaldistance", 1e6f)};
    if (camera.lens_radius > 0.0 && camera.focus_distance <= 0.0)
        ag_pbrt_fail(params, "\"focaldistance\" must be above 0");
    const ag_pbrt_parameter *window = ag_pbrt_tuple(params, "screenwindow", AG_PBRT_TYPE_FLOAT, 4);
    if (!window)
        return camera;
    const float *edges = window->floats;
    if (edges[0] == edges[1] || edges[2] == edges[3])
        ag_pbrt_fail_at(params, window, "has no area");
    camera.half_width = 0.5 * edges[1] - 0.5 * edges[0];
    camera.half_height = 0.5 * edges[3] - 0.5 * edges[2];
    camera.middle_x = 0.5 * edges[1] + 0.5 * edges[0];
    camera.middle_y = 0.5 * edges[3] + 0.5 * edges[2];
    return camera;
}

static optics read_perspective(ag_pbrt_params *params) {
    optics camera = read_window_and_lens(params);
    const bool is_halved = !ag_pbrt_has(params, "fov") && ag_pbrt_has(params, "halffov");
    const float degrees =
        is_halved ? 2.0f * ag_pbrt_float(params, "halffov", 0.0f) : ag_pbrt_float(params, "fov", 90.0f);
    if (!(degrees > 0.0f && degrees < 180.0f))
        ag_pbrt_fail(params, "\"fov\" is %g, not between 0 and 180", (double)degrees);
    scale_window(&camera, tan(degrees * (M_PI / 360.0)));
    return camera;
}

/* With a lens, pbrt starts every ray on one disc around the axis. That is a perspective view, whose plane of
 * focus holds the window. */
static optics read_orthographic(ag_pbrt_params *params) {
    optics camera = read_window_and_lens(params);
    camera.is_orthographic = camera.lens_radius == 0.0;
    if (!camera.is_orthographic)
        scale_window(&camera, 1.0 / camera.focus_distance);
    return camera;
}

/* The film lies at z = 0, and the scene is in metres. pbrt records the irradiance on the film, which is the
 * radiance times the pupil's solid angle. */
static optics read_realistic(ag_pbrt_params *params, double diagonal) {
    const char *path = ag_pbrt_path(params, "lensfile");
    const double aperture = ag_pbrt_float(params, "aperturediameter", 1.0f);
    const double to_subject = 1000.0 * ag_pbrt_float(params, "focusdistance", 10.0f);
    ag_pbrt_ignore(params, "aperture");
    const bool is_simply_weighted =
        params->loader->document->is_version_3 && ag_pbrt_bool(params, "simpleweighting", true);
    ag_pbrt_lens lens;
    if (!(path || ag_pbrt_fail(params, "needs a \"lensfile\"")) ||
        !(ag_pbrt_read_lens(path, aperture, &lens, params->loader->err) || ag_pbrt_blame(params)) ||
        !(to_subject >= 4.0 * lens.focal_length || ag_pbrt_fail(params, "the lens cannot focus so near")))
        return (optics){0};
    /* 1 / to_film + 1 / (to_subject - to_film) = 1 / focal_length */
    const double to_film = 2.0 * lens.focal_length / (1.0 + sqrt(1.0 - 4.0 * lens.focal_length / to_subject));
    const double aspect = aspect_of(params->loader->builder);
    const double half_height = 0.5 * diagonal / hypot(aspect, 1.0) / to_film;
    if (!is_simply_weighted)
        params->loader->exposure *= (float)(M_PI * pow(lens.pupil_radius / to_film, 2.0));
    ag_pbrt_warn(params, "rendered as a thin lens of %.3g mm at f/%.3g, with no distortion or vignetting",
                 lens.focal_length, 0.5 * lens.focal_length / lens.pupil_radius);
    return (optics){.half_width = aspect * half_height,
                    .half_height = half_height,
                    .lens_radius = 1e-3 * lens.pupil_radius,
                    .focus_distance = 1e-3 * (to_subject - to_film),
                    .offset = 1e-3 * to_film};
}

/* Any matrix leaves a picture that is a parallelogram. A perspective view faces its plane, and an
 * orthographic one looks along its rays. */
static void place_optics(const ag_pbrt_params *params, const optics *camera, const ag_dtransform *to_world,
                         ag_view *view) {
    const ag_dvec3 x = ag_dtransform_column(to_world, 0), y = ag_dtransform_column(to_world, 1),
                   z = ag_dtransform_column(to_world, 2);
    const ag_dvec3 across = ag_dscale(x, camera->half_width), upwards = ag_dscale(y, camera->half_height);
    const ag_dvec3 normal = ag_dcross(x, y);
    const ag_pbrt_axes axes = ag_pbrt_axes_around(
        across, upwards, camera->is_orthographic ? z : ag_dscale(normal, copysign(1.0, ag_ddot(normal, z))));
    const ag_dvec3 right = ag_widen(axes.x), up = ag_widen(axes.y);
    const double depth = camera->is_orthographic ? 1.0 : ag_ddot(z, ag_widen(axes.z));
    const ag_dvec3 middle = ag_dadd(ag_dscale(x, camera->middle_x), ag_dscale(y, camera->middle_y));
    view->right = axes.x;
    view->up = axes.y;
    view->forward = axes.z;
    view->half_width = (float)(ag_ddot(across, right) / depth);
    view->half_height = (float)(ag_ddot(upwards, up) / depth);
    view->skew = (float)(ag_ddot(upwards, right) / ag_ddot(upwards, up));
    if (camera->is_orthographic) {
        view->projection = AG_PROJECTION_ORTHOGRAPHIC;
        view->position = ag_narrow(ag_dadd(ag_dtransform_column(to_world, 3), middle));
        return;
    }
    view->position = ag_narrow(ag_dtransform_point(to_world, (ag_dvec3){0.0, 0.0, camera->offset}));
    view->shift = (ag_vec2){(float)(ag_ddot(ag_dadd(z, middle), right) / depth),
                            (float)(ag_ddot(ag_dadd(z, middle), up) / depth)};
    if (camera->lens_radius == 0.0)
        return;
    const double area = ag_dlength(normal);
    if (ag_ddot(x, x) + ag_ddot(y, y) > 2.001 * area)
        ag_pbrt_warn(params, "its matrix makes the lens oval; a round one of that area is used");
    view->lens_radius = (float)(camera->lens_radius * sqrt(area));
    view->focus_distance = (float)(camera->focus_distance * depth);
}

/* In the middle of the picture is the camera's -x if it is equirectangular, and otherwise its y. */
static void place_panorama(const ag_pbrt_params *params, bool is_equal_area, ag_view *view) {
    const ag_pbrt_axes axes = ag_pbrt_rigid_axes(params);
    const ag_vec3 back = ag_scale(axes.z, -1.0f);
    view->projection = is_equal_area ? AG_PROJECTION_EQUAL_AREA : AG_PROJECTION_EQUIRECTANGULAR;
    view->right = is_equal_area ? axes.x : back;
    view->up = is_equal_area ? back : axes.y;
    view->forward = is_equal_area ? axes.y : ag_scale(axes.x, -1.0f);
    view->half_width = view->half_height = 0.5f * AG_PI;
}

/* The format has no up axis. Cameras seldom roll, so one that is level with the camera's x is preferred. */
static ag_vec3 guess_up(ag_pbrt_axes camera) {
    const ag_vec3 up = camera.y, right = camera.x;
    const float level = 0.02f;
    const ag_vec3 kept = {fabsf(right.x) < level ? up.x : 0.0f, fabsf(right.y) < level ? up.y : 0.0f,
                          fabsf(right.z) < level ? up.z : 0.0f};
    return ag_nearest_axis(ag_length(kept) > 0.1f ? kept : up);
}

bool ag_pbrt_read_camera(ag_pbrt_params *params, float film_diagonal_mm) {
    enum { PERSPECTIVE, ORTHOGRAPHIC, REALISTIC, SPHERICAL, ENVIRONMENT };
    static const char *const TYPES[] = {"perspective", "orthographic", "realistic", "spherical",
                                        "environment"};
    static const char *const MAPPINGS[] = {"equalarea", "equirectangular"};
    ag_pbrt_loader *loader = params->loader;
    const size_t type = params->type ? ag_pbrt_type_among(params, TYPES, AG_COUNT_OF(TYPES)) : PERSPECTIVE;
    if (type == AG_NOT_FOUND)
        return false;
    const float open = ag_pbrt_float(params, "shutteropen", 0.0f);
    const float close = ag_pbrt_float(params, "shutterclose", 1.0f);
    if (!loader->document->is_version_3) /* There the shutter only blurs motion. */
        loader->exposure *= fabsf(close - open);

    const ag_dtransform to_world = ag_builder_to_world(loader->builder, &params->transform);
    ag_view view = {.name = "camera",
                    .framing = AG_FRAMING_STRETCH,
                    .position = ag_narrow(ag_dtransform_column(&to_world, 3)),
                    .far = INFINITY};
    if (type >= SPHERICAL) {
        read_window_and_lens(params); /* pbrt accepts them, to no effect. */
        place_panorama(params, type == SPHERICAL && ag_pbrt_choice(params, "mapping", MAPPINGS, 2, 0) == 0,
                       &view);
    } else {
        const optics camera = type == PERSPECTIVE    ? read_perspective(params)
                              : type == ORTHOGRAPHIC ? read_orthographic(params)
                                                     : read_realistic(params, film_diagonal_mm);
        place_optics(params, &camera, &to_world, &view);
    }
    if (loader->has_failed)
        return false;
    ag_description *description = loader->builder->description;
    description->up =
        guess_up(ag_pbrt_axes_around(ag_dtransform_column(&to_world, 0), ag_dtransform_column(&to_world, 1),
                                     ag_dtransform_column(&to_world, 2)));
    description->is_left_handed = ag_dot(ag_cross(view.forward, view.up), view.right) < 0.0f;
    return ag_builder_set_view(loader->builder, &view, loader->err) || ag_pbrt_blame(params);
}
