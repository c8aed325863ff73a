#include "formats/pbrt/view/view.h"

bool ag_pbrt_read_view(ag_pbrt_view_directives *directives) {
    ag_pbrt_params *camera = &directives->camera;
    ag_builder *builder = camera->loader->builder;
    builder->description->width = (uint32_t)ag_pbrt_integer(&directives->film, "xresolution", 1280);
    builder->description->height = (uint32_t)ag_pbrt_integer(&directives->film, "yresolution", 720);
    builder->description->up = (ag_vec3){0.0f, 1.0f, 0.0f};
    const ag_dtransform to_world = ag_builder_to_world(builder, &camera->transform);
    const ag_view view = {.name = "camera",
                          .position = ag_narrow(ag_dtransform_column(&to_world, 3)),
                          .right = ag_normalize(ag_narrow(ag_dtransform_column(&to_world, 0))),
                          .up = ag_normalize(ag_narrow(ag_dtransform_column(&to_world, 1))),
                          .forward = ag_normalize(ag_narrow(ag_dtransform_column(&to_world, 2))),
                          .half_height = tanf(ag_pbrt_float(camera, "fov", 90.0f) * AG_PI / 360.0f),
                          .focus_distance = 1.0f,
                          .far = INFINITY};
    return ag_builder_set_view(builder, &view, camera->loader->err) || ag_pbrt_blame(camera);
}
