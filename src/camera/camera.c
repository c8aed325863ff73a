#include "camera/camera.h"

ag_camera ag_camera_fit(const ag_view *view, uint32_t width, uint32_t height) {
    const ag_vec2 stretched = {2.0f * view->half_width / (float)width,
                               2.0f * view->half_height / (float)height};
    ag_camera camera = {*view, width, height, {stretched.y, stretched.y}, {INFINITY, INFINITY}};
    if (ag_is_panorama(view)) {
        const float side = sqrtf(4.0f * AG_PI);
        camera.pixel_size = view->projection == AG_PROJECTION_EQUAL_AREA
                                ? (ag_vec2){side / (float)width, side / (float)height}
                                : (ag_vec2){2.0f * AG_PI / (float)width, AG_PI / (float)height};
    } else if (view->framing == AG_FRAMING_STRETCH) {
        camera.pixel_size = stretched;
    } else if (view->framing == AG_FRAMING_PIXEL_CENTRES && height > 1) {
        const float size = 2.0f * view->half_height / (float)(height - 1);
        camera.pixel_size = (ag_vec2){size, size};
    } else if (view->framing == AG_FRAMING_LETTERBOX) {
        const float size = ag_max(stretched.x, stretched.y);
        camera.pixel_size = (ag_vec2){size, size};
        /* A bar under half a pixel wide comes from rounding the image's size, and is left out. */
        if (0.5f * (float)width - view->half_width / size >= 0.5f)
            camera.half_gate.x = view->half_width / size;
        if (0.5f * (float)height - view->half_height / size >= 0.5f)
            camera.half_gate.y = view->half_height / size;
    }
    return camera;
}
