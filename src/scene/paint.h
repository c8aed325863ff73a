/* A material's textures and alpha at surface points. Only a point's uvs, position, normal and material are
 * read. */
#ifndef AG_SCENE_PAINT_H
#define AG_SCENE_PAINT_H

#include "image/texture/formula_lookup.h"
#include "image/texture/lookup.h"
#include "image/texture/view.h"
#include "scene/material.h"
#include "scene/surface.h"

AG_INLINE vrgb ag_texture_at(const ag_texture *texture, const ag_surface *surface, vmask active) {
    if (texture->formula)
        return ag_formula_lookup(
            texture, &(ag_texture_point){surface->uv, surface->second_uv, surface->position, surface->normal},
            active);
    return ag_texture_lookup(texture, ag_uses_second_uvs(texture) ? surface->second_uv : surface->uv, active);
}

/* Removes from *left the lanes that share the material of its first lane, and returns them. */
AG_INLINE vmask ag_take_material(const ag_surface *surface, vmask *left, uint32_t *material) {
    *material = surface->material[vfirst(*left)];
    const vmask same = *left & (surface->material == *material);
    *left &= ~same;
    return same;
}

/* The chance that a ray meets the surface at the point, by its material's alpha; 1 in inactive lanes. */
vfloat ag_coverage_at(const ag_material *materials, const ag_surface *surface, vfloat vertex_alpha,
                      vmask active);

/* What the camera sees of an unlit material; black in inactive lanes. Also reads the point's colour. */
vrgb ag_unlit_color_at(const ag_material *materials, const ag_surface *surface, vmask active);

#endif
