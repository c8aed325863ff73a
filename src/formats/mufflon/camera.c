#include "formats/mufflon/camera.h"

#include "formats/mufflon/values.h"

#define COMMON_KEYS "type", "path", "viewDir", "up", "near", "far"

static bool read_pinhole(ag_json camera, ag_view *view, ag_error *err) {
    AG_MUFFLON_KNOWN_KEYS(camera, COMMON_KEYS, "fov");
    float degrees = 25.0f;
    if (!AG_JSON_OPTIONAL(ag_json_float, camera, "fov", &degrees, err))
        return false;
    if (!(degrees > 0.0f && degrees < 180.0f))
        return ag_json_fail(ag_json_get(camera, "fov"), err, "must be above 0 and below 180 degrees");
    view->half_height = tanf(degrees * (AG_PI / 360.0f));
    return true;
}

static bool read_focus(ag_json camera, ag_view *view, ag_error *err) {
    AG_MUFFLON_KNOWN_KEYS(camera, COMMON_KEYS, "focalLength", "chipHeight", "focusDistance", "aperture");
    const float metres_per_mm = 1e-3f;
    float focal_mm = 35.0f;
    float chip_mm = 24.0f;
    float f_number = 1.0f;
    if (!AG_JSON_OPTIONAL(ag_mufflon_positive, camera, "focalLength", &focal_mm, err) ||
        !AG_JSON_OPTIONAL(ag_mufflon_positive, camera, "chipHeight", &chip_mm, err) ||
        !AG_JSON_OPTIONAL(ag_mufflon_positive, camera, "aperture", &f_number, err) ||
        !ag_mufflon_positive(ag_json_get(camera, "focusDistance"), &view->focus_distance, err))
        return false;
    view->lens_radius = focal_mm * metres_per_mm / (2.0f * f_number);
    view->half_height = 0.5f * chip_mm * (1.0f / focal_mm + metres_per_mm / view->focus_distance);
    return true;
}

static bool read_ortho(ag_json camera, ag_view *view, ag_error *err) {
    AG_MUFFLON_KNOWN_KEYS(camera, COMMON_KEYS, "width", "height");
    float width = 0.0f;
    float height = 0.0f;
    if (!ag_mufflon_positive(ag_json_get(camera, "width"), &width, err) ||
        !ag_mufflon_positive(ag_json_get(camera, "height"), &height, err))
        return false;
    view->projection = AG_PROJECTION_ORTHOGRAPHIC;
    view->framing = AG_FRAMING_STRETCH;
    view->half_width = 0.5f * width;
    view->half_height = 0.5f * height;
    return true;
}

static bool read_placement(ag_json camera, uint32_t frame, ag_dvec3 origin, ag_view *view, ag_error *err) {
    const ag_json given_up = ag_mufflon_in_frame(camera, "up", frame);
    ag_vec3 up = {0.0f, 1.0f, 0.0f};
    if (!ag_json_point(ag_mufflon_in_frame(camera, "path", frame), origin, &view->position, err) ||
        !ag_mufflon_direction(ag_mufflon_in_frame(camera, "viewDir", frame), &view->forward, err) ||
        (ag_json_exists(given_up) && !ag_mufflon_direction(given_up, &up, err)))
        return false;
    if (ag_length(ag_cross(view->forward, up)) < 1e-6f) {
        const bool vertical = fabsf(view->forward.y) > 0.5f;
        up = vertical ? (ag_vec3){0.0f, 0.0f, -1.0f} : (ag_vec3){0.0f, 1.0f, 0.0f};
        ag_json_warn(given_up, "is parallel to viewDir; using %s instead", vertical ? "-Z" : "+Y");
    }
    /* Twice, because the first product of nearly parallel vectors is not quite perpendicular to them. */
    view->up = ag_normalize(ag_cross(ag_cross(view->forward, up), view->forward));
    view->right = ag_normalize(ag_cross(view->forward, view->up));
    return true;
}

static bool read_clipping(ag_json camera, ag_view *view, ag_error *err) {
    if (!AG_JSON_OPTIONAL(ag_mufflon_non_negative, camera, "near", &view->near, err) ||
        !AG_JSON_OPTIONAL(ag_json_float, camera, "far", &view->far, err))
        return false;
    return view->far > view->near || ag_json_fail(ag_json_get(camera, "far"), err, "must be beyond near");
}

bool ag_mufflon_camera(ag_json camera, uint32_t frame, ag_dvec3 origin, ag_view *out, ag_error *err) {
    static const char *const types[] = {"pinhole", "focus", "ortho"};
    static bool (*const readers[])(ag_json, ag_view *, ag_error *) = {read_pinhole, read_focus, read_ortho};
    *out = (ag_view){.name = ag_json_key(camera), .focus_distance = 1.0f, .far = INFINITY};
    size_t type = 0;
    return ag_json_expect(camera, AG_JSON_OBJECT, err) &&
           ag_mufflon_kind(ag_json_get(camera, "type"), types, AG_COUNT_OF(types), "using a pinhole", &type,
                           err) &&
           readers[type](camera, out, err) && read_placement(camera, frame, origin, out, err) &&
           read_clipping(camera, out, err);
}
