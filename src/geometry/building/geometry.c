#include "geometry/building/fill_tables.h"
#include "geometry/contacts/contacts.h"
#include "geometry/embree/bvh.h"
#include "scene/bounds.h"

#include <stdlib.h>

ag_geometry *ag_geometry_build(const ag_description *description, uint32_t threads, const ag_notes *notes,
                               ag_error *err) {
    ag_geometry *geometry = calloc(1, sizeof *geometry);
    if (!geometry) {
        ag_fail_out_of_memory(err, description->file);
        return NULL;
    }
    geometry->description = description;
    pthread_mutex_init(&geometry->lock, NULL);
    if (ag_geometry_fill_tables(geometry, err) && ag_check_reach(geometry->bounds, description->file, err) &&
        ag_resolve_contacts(geometry, notes, err) && ag_geometry_hold(geometry, threads, err))
        return geometry;
    ag_geometry_free(geometry);
    return NULL;
}

void ag_geometry_free(ag_geometry *geometry) {
    if (!geometry)
        return;
    ag_bvh_free(geometry);
    pthread_mutex_destroy(&geometry->lock);
    free(geometry->vertices);
    free(geometry->extras);
    free(geometry->second_uvs);
    free(geometry->faces);
    free(geometry->parts);
    free(geometry->shapes);
    free(geometry->models);
    free(geometry->placements);
    free(geometry->emitters);
    free(geometry->contact_of);
    free(geometry->contacts);
    free(geometry->interfaces);
    free(geometry->all_materials);
    free(geometry);
}

const ag_description *ag_geometry_description(const ag_geometry *geometry) {
    return geometry->description;
}

ag_box ag_geometry_bounds(const ag_geometry *geometry) {
    return geometry->bounds;
}

const ag_emitter *ag_geometry_emitters(const ag_geometry *geometry, uint32_t *count) {
    *count = geometry->emitter_count;
    return geometry->emitters;
}
