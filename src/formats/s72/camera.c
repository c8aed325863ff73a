#include "formats/s72/camera.h"

static bool read_perspective(ag_json json, ag_view *view, ag_error *err) {
    static const char *const keys[] = {"aspect", "vfov", "near", "far"};
    float aspect = 0.0f, vfov = 0.0f;
    if (!ag_json_expect(json, AG_JSON_OBJECT, err) ||
        !ag_json_float_in(ag_json_get(json, "aspect"), 0.001f, 1000.0f, &aspect, err) ||
        !ag_json_float(ag_json_get(json, "vfov"), &vfov, err) ||
        !ag_json_float_in(ag_json_get(json, "near"), 0.0f, INFINITY, &view->near, err) ||
        !AG_JSON_OPTIONAL(ag_json_float, json, "far", &view->far, err))
        return false;
    ag_json_warn_unknown_keys(json, keys, AG_COUNT_OF(keys));
    if (!(vfov >= 1e-8f && vfov < AG_PI))
        return ag_json_fail(ag_json_get(json, "vfov"), err, "expected radians above 0 and below pi, found %g",
                            (double)vfov);
    if (view->far <= view->near)
        return ag_json_fail(ag_json_get(json, "far"), err, "%g is not beyond near, which is %g",
                            (double)view->far, (double)view->near);
    view->half_height = tanf(0.5f * vfov);
    view->half_width = aspect * view->half_height;
    return true;
}

bool ag_s72_read_camera(ag_s72_document *document, ag_s72_object *object, ag_error *err) {
    static const char *const keys[] = {"type", "name", "perspective"};
    ag_json_warn_unknown_keys(object->json, keys, AG_COUNT_OF(keys));
    const ag_json perspective = ag_json_get(object->json, "perspective");
    if (!ag_json_exists(perspective)) { /* The exporter writes this for an orthographic camera. */
        ag_json_warn(object->json, "skipping cameras that have no \"perspective\"");
        return true;
    }
    object->index = document->camera_count++;
    ag_view *view = &document->cameras[object->index];
    *view = (ag_view){
        .name = object->name, .framing = AG_FRAMING_LETTERBOX, .focus_distance = 1.0f, .far = INFINITY};
    return read_perspective(perspective, view, err);
}
