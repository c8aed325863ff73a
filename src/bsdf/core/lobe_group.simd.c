#include "bsdf/core/lobe_group.h"

#include "scene/paint.h"

vrgb ag_look_up_maps(const ag_texture *const *first, size_t stride, vuint index, const ag_surface *surface,
                     vmask active) {
    vrgb texels = v3_one();
    while (vany(active)) {
        const uint32_t record = index[vfirst(active)];
        const vmask same = active & (index == record);
        const ag_texture *map = *(const ag_texture *const *)((const char *)first + stride * record);
        texels = v3_select(same, ag_texture_at(map, surface, same), texels);
        active &= ~same;
    }
    return texels;
}
