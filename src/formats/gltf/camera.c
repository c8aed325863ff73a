#include "formats/gltf/camera.h"

#include "base/limits.h"
#include "formats/blame.h"

enum { DEFAULT_HEIGHT = 720 };

static bool read_perspective(ag_json json, ag_view *view, ag_error *err) {
    float yfov = 0.0f, aspect = 0.0f;
    if (!ag_json_float(ag_json_get(json, "yfov"), &yfov, err) ||
        !AG_JSON_OPTIONAL(ag_json_float_in, json, "aspectRatio", 0.0f, 1e6f, &aspect, err))
        return false;
    if (!(yfov >= 1e-8f && yfov < AG_PI))
        return ag_json_fail(ag_json_get(json, "yfov"), err, "expected radians above 0 and below pi, found %g",
                            (double)yfov);
    view->half_height = tanf(0.5f * yfov);
    view->half_width = aspect * view->half_height;
    return true;
}

static bool read_magnification(ag_json json, float *out, ag_error *err) {
    if (!ag_json_float(json, out, err))
        return false;
    if (*out < 0.0f)
        ag_json_warn(json, "the sign of a camera's magnification is ignored");
    *out = fabsf(*out);
    return *out > 0.0f || ag_json_fail(json, err, "must not be 0");
}

bool ag_gltf_read_camera(ag_gltf_document *document, uint32_t index, ag_error *err) {
    static const char *const types[] = {
        [AG_PROJECTION_PERSPECTIVE] = "perspective", [AG_PROJECTION_ORTHOGRAPHIC] = "orthographic"};
    const ag_json camera = ag_gltf_item(document, AG_GLTF_CAMERA, index);
    size_t type = 0;
    if (!ag_json_choice(ag_json_get(camera, "type"), types, AG_COUNT_OF(types), &type, err))
        return false;
    const ag_json json = ag_json_get(camera, types[type]);
    ag_view *view = &document->cameras[index];
    *view = (ag_view){.name = ag_gltf_name(document, AG_GLTF_CAMERA, index),
                      .projection = (ag_projection)type,
                      .focus_distance = 1.0f,
                      .far = INFINITY};
    if (!ag_json_expect(json, AG_JSON_OBJECT, err) ||
        !AG_JSON_OPTIONAL(ag_json_float_in, json, "znear", 0.0f, INFINITY, &view->near, err) ||
        !AG_JSON_OPTIONAL(ag_json_float, json, "zfar", &view->far, err))
        return false;
    if (view->far <= view->near)
        return ag_json_fail(ag_json_get(json, "zfar"), err, "%g is not beyond znear, which is %g",
                            (double)view->far, (double)view->near);
    if (type == AG_PROJECTION_PERSPECTIVE)
        return read_perspective(json, view, err);
    return read_magnification(ag_json_get(json, "xmag"), &view->half_width, err) &&
           read_magnification(ag_json_get(json, "ymag"), &view->half_height, err);
}

/* The node of the scene that has the camera; or for AG_GLTF_NONE, the one whose camera is the earliest. */
static uint32_t node_with_camera(const ag_gltf_frame *frame, uint32_t camera) {
    const ag_gltf_node *nodes = frame->document->nodes;
    uint32_t best = AG_GLTF_NONE;
    for (uint32_t i = 0; i < ag_gltf_count(frame->document, AG_GLTF_NODE); i++)
        if (frame->nodes[i].is_in_scene && nodes[i].camera != AG_GLTF_NONE &&
            (camera == AG_GLTF_NONE || nodes[i].camera == camera) &&
            (best == AG_GLTF_NONE || nodes[i].camera < nodes[best].camera))
            best = i;
    return best;
}

static uint32_t node_called(const ag_gltf_frame *frame, ag_gltf_kind kind, const char *name) {
    const ag_gltf_document *document = frame->document;
    for (uint32_t i = 0; i < ag_gltf_count(document, AG_GLTF_NODE); i++) {
        const uint32_t camera = document->nodes[i].camera;
        if (frame->nodes[i].is_in_scene && camera != AG_GLTF_NONE &&
            ag_equal_names(name, ag_gltf_name(document, kind, kind == AG_GLTF_NODE ? i : camera)))
            return i;
    }
    return AG_GLTF_NONE;
}

static bool find_node(const ag_gltf_frame *frame, const char *name, uint32_t *node, ag_error *err) {
    const ag_gltf_document *document = frame->document;
    const ag_gltf_list *cameras = &document->lists[AG_GLTF_CAMERA];
    const uint32_t numbered = ag_gltf_numbered(document, AG_GLTF_CAMERA, name);
    *node = node_called(frame, AG_GLTF_CAMERA, name);
    if (*node == AG_GLTF_NONE)
        *node = node_called(frame, AG_GLTF_NODE, name);
    if (*node == AG_GLTF_NONE && numbered != AG_GLTF_NONE)
        *node = node_with_camera(frame, numbered);
    if (*node != AG_GLTF_NONE)
        return true;
    if (numbered != AG_GLTF_NONE || ag_name_index(name, cameras->names, cameras->count) != AG_NOT_FOUND)
        return ag_fail(err, document->path, "camera \"%s\" is on no node of this scene", name);
    return ag_fail(err, document->path, "no camera \"%s\"; %s", name,
                   ag_name_hint(name, cameras->names, cameras->count).text);
}

bool ag_gltf_place_camera(const ag_gltf_frame *frame, const char *name, ag_builder *builder, ag_error *err) {
    const ag_gltf_document *document = frame->document;
    uint32_t node = node_with_camera(frame, AG_GLTF_NONE);
    if (name && !find_node(frame, name, &node, err))
        return false;
    if (node == AG_GLTF_NONE)
        return true;
    ag_view view = document->cameras[document->nodes[node].camera];
    const ag_rigid_frame placed = ag_gltf_rigid_frame(frame, node, builder);
    view.position = placed.origin;
    view.right = placed.x;
    view.up = placed.y;
    view.forward = ag_scale(placed.z, -1.0f);
    if (view.half_width > 0.0f) {
        const float width = roundf(DEFAULT_HEIGHT * view.half_width / view.half_height);
        builder->description->height = DEFAULT_HEIGHT;
        builder->description->width = (uint32_t)ag_clamp(width, 1.0f, (float)AG_MAX_IMAGE_SIDE);
    }
    return ag_builder_set_view(builder, &view, err) ||
           ag_blame_json(ag_gltf_item(document, AG_GLTF_NODE, node), err);
}
