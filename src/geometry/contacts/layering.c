#include "geometry/contacts/layering.h"

void ag_warn_of_overlap(const ag_layering *layering, const ag_overlap *overlap, const char *ending) {
    const ag_geometry *geometry = layering->geometry;
    const ag_contact *a = &geometry->contacts[ag_contact_at(layering, &overlap->sides[0])];
    const ag_contact *b = &geometry->contacts[ag_contact_at(layering, &overlap->sides[1])];
    const bool in_order = a->rank >= b->rank;
    ag_note(layering->notes, "%s: warning: faces of \"%s\" and \"%s\" lie in one another %s",
            geometry->description->file, ag_contact_material(geometry, in_order ? a : b)->name,
            ag_contact_material(geometry, in_order ? b : a)->name, ending);
}
