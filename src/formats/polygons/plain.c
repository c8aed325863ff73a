#include "formats/polygons/plain.h"

#include "scene/principled.h"

bool ag_check_model_selection(const ag_selection *selection, const char *file, ag_error *err) {
    const char *name = selection->camera ? selection->camera : selection->scenario;
    return !name || ag_fail(err, file, "there is no %s \"%s\"; the format has none",
                            selection->camera ? "camera" : "scenario", name);
}

bool ag_builder_add_plain_material(ag_builder *builder, const char *name, const ag_texture *texture,
                                   bool has_colors, ag_error *err) {
    ag_principled principled = ag_principled_defaults();
    ag_material material = ag_material_named(name);
    material.uses_vertex_color = has_colors && !texture;
    if (texture || has_colors)
        principled.inputs[AG_PRINCIPLED_BASE_COLOR] = (ag_input){ag_grey(1.0f), texture};
    if (!ag_principled_apply(&principled, &builder->description->arena, &material))
        return ag_fail_out_of_memory(err, builder->description->file);
    return ag_builder_add_material(builder, &material, NULL, err);
}
