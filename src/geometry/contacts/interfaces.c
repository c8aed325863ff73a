#include "geometry/contacts/interfaces.h"

#include "geometry/contacts/layering.h"

#include <stdlib.h>
#include <string.h>

static int by_bits(const void *a, const void *b) {
    _Static_assert(sizeof(ag_interface) == 5 * sizeof(uint32_t), "it has no padding");
    return memcmp(a, b, sizeof(ag_interface));
}

uint32_t ag_interface_material(const ag_geometry *geometry, uint32_t material, const ag_medium *outside) {
    if (geometry->interface_count == 0)
        return material;
    const ag_interface *found = bsearch(&(ag_interface){material, *outside}, geometry->interfaces,
                                        geometry->interface_count, sizeof *found, by_bits);
    const uint32_t first = geometry->description->material_count - geometry->interface_count;
    return found ? first + (uint32_t)(found - geometry->interfaces) : material;
}

/* Returns how many there are, repeats included. `out` may be NULL. */
static size_t list_interfaces(const ag_layering *layering, ag_interface *out) {
    const ag_geometry *geometry = layering->geometry;
    size_t count = 0;
    for (size_t i = 0; i < 2 * layering->overlaps->count; i++) {
        const ag_overlap *overlap = &layering->overlaps->items[i / 2];
        const ag_contact *own = &geometry->contacts[ag_contact_at(layering, &overlap->sides[i % 2])];
        const ag_contact *other = &geometry->contacts[ag_contact_at(layering, &overlap->sides[1 - i % 2])];
        const ag_material *others = ag_contact_material(geometry, other);
        const ag_medium *outside = overlap->opposed ? &others->inside : &others->outside;
        if (own->opacity != AG_BOUNDARY || other->opacity != AG_BOUNDARY ||
            ag_same_medium(outside, &ag_contact_material(geometry, own)->outside))
            continue;
        if (out)
            out[count] = (ag_interface){own->material, *outside};
        count++;
    }
    return count;
}

static bool add_materials(ag_geometry *geometry) {
    const ag_description *given = geometry->description;
    ag_material *materials =
        calloc((size_t)given->material_count + geometry->interface_count, sizeof *materials);
    if (!materials)
        return false;
    memcpy(materials, given->materials, given->material_count * sizeof *materials);
    geometry->resolved.materials = geometry->all_materials = materials;
    for (uint32_t i = 0; i < geometry->interface_count; i++) {
        ag_material *added = &materials[geometry->resolved.material_count++];
        *added = materials[geometry->interfaces[i].material];
        added->outside = geometry->interfaces[i].outside;
    }
    return true;
}

bool ag_make_interfaces(const ag_layering *layering) {
    ag_geometry *geometry = layering->geometry;
    const size_t count = list_interfaces(layering, NULL);
    if (count == 0)
        return true;
    ag_interface *all = geometry->interfaces = calloc(count, sizeof *all);
    if (!all)
        return false;
    list_interfaces(layering, all);
    qsort(all, count, sizeof *all, by_bits);
    for (size_t i = 0; i < count; i++)
        if (i == 0 || by_bits(&all[i], &all[geometry->interface_count - 1]) != 0)
            all[geometry->interface_count++] = all[i];
    ag_interface *distinct = realloc(all, geometry->interface_count * sizeof *all);
    if (distinct)
        geometry->interfaces = distinct;
    return add_materials(geometry);
}
