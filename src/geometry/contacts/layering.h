/* The steps from a list of overlaps to a geometry's contacts. */
#ifndef AG_GEOMETRY_CONTACTS_LAYERING_H
#define AG_GEOMETRY_CONTACTS_LAYERING_H

#include "geometry/contacts/search.h"

typedef struct ag_contact_source { /* Beside each contact. */
    uint32_t primitive;
    uint32_t leader;     /* The contact that it moves with: both halves of an emitter need one plane. */
    float area, covered; /* As in ag_overlaps. Only faces of its own opacity count as cover. */
} ag_contact_source;

typedef struct ag_layering {
    ag_geometry *geometry;
    const ag_overlaps *overlaps;
    ag_contact_source *sources;
    const ag_notes *notes;
} ag_layering;

static inline uint32_t ag_contact_at(const ag_layering *layering, const ag_overlap_side *side) {
    return layering->geometry->contact_of[side->primitive];
}

static inline const ag_material *ag_contact_material(const ag_geometry *geometry, const ag_contact *contact) {
    return &geometry->description->materials[contact->material];
}

/* Each is false when memory runs out. */
bool ag_rank_contacts(const ag_layering *layering);
bool ag_open_gaps(const ag_layering *layering); /* Needs the ranks. Sets the reaches. */
bool ag_make_interfaces(const ag_layering *layering);

/* Completes the sentence `faces of "a" and "b" lie in one another`. */
void ag_warn_of_overlap(const ag_layering *layering, const ag_overlap *overlap, const char *ending);

#endif
