#include "geometry/contacts/contacts.h"

#include "geometry/contacts/layering.h"

#include <stdlib.h>

/* The first and the last face of the primitive's emitter: two for a parallelogram, else itself. */
static void find_halves(const ag_geometry *geometry, uint32_t primitive, uint32_t halves[2]) {
    const ag_part *part = ag_part_of_primitive(geometry, primitive);
    halves[0] = halves[1] = primitive;
    if (part->emitter == AG_NO_EMITTER || geometry->emitters[part->emitter].shape != AG_EMITTER_PARALLELOGRAM)
        return;
    halves[0] = ag_part_of_primitive(geometry, primitive - 1) == part ? primitive - 1 : primitive;
    halves[1] = halves[0] + 1;
}

static void number_contacts(ag_geometry *geometry, const ag_overlaps *overlaps) {
    geometry->contact_count = 1;
    for (size_t i = 0; i < 2 * overlaps->count; i++) {
        uint32_t halves[2];
        find_halves(geometry, overlaps->items[i / 2].sides[i % 2].primitive, halves);
        for (uint32_t primitive = halves[0]; primitive <= halves[1]; primitive++)
            if (geometry->contact_of[primitive] == 0)
                geometry->contact_of[primitive] = geometry->contact_count++;
    }
}

static void start_contacts(const ag_layering *layering, uint32_t member) {
    const ag_geometry *geometry = layering->geometry;
    const uint32_t material = ag_part_of_primitive(geometry, member)->material;
    uint32_t halves[2];
    find_halves(geometry, member, halves);
    for (uint32_t primitive = halves[0]; primitive <= halves[1]; primitive++) {
        const uint32_t index = geometry->contact_of[primitive];
        geometry->contacts[index] =
            (ag_contact){.region = ag_region_empty(),
                         .material = material,
                         .opacity = ag_opacity_of(&geometry->description->materials[material])};
        layering->sources[index] =
            (ag_contact_source){.primitive = primitive, .leader = geometry->contact_of[halves[0]]};
    }
}

static void add_overlap(const ag_layering *layering, const ag_overlap *overlap) {
    ag_contact *contacts = layering->geometry->contacts;
    for (const ag_overlap_side *side = overlap->sides; side < overlap->sides + 2; side++)
        if (layering->sources[ag_contact_at(layering, side)].leader == 0)
            start_contacts(layering, side->primitive);
    const uint32_t indices[2] = {ag_contact_at(layering, &overlap->sides[0]),
                                 ag_contact_at(layering, &overlap->sides[1])};
    for (int i = 0; i < 2; i++) {
        ag_contact_source *source = &layering->sources[indices[i]];
        contacts[indices[i]].region = ag_region_union(contacts[indices[i]].region, overlap->sides[i].region);
        source->area = overlap->sides[i].area;
        if (contacts[indices[0]].opacity == contacts[indices[1]].opacity)
            source->covered += overlap->sides[i].covered;
    }
}

static void warn_of_deep_stacks(const ag_layering *layering) {
    const ag_overlaps *overlaps = layering->overlaps;
    for (size_t i = 0; i < 2 * overlaps->count; i++) {
        const ag_overlap *overlap = &overlaps->items[i / 2];
        const ag_contact_source *source = &layering->sources[ag_contact_at(layering, &overlap->sides[i % 2])];
        if (source->covered > (AG_MAX_LAYERS - 0.5f) * source->area) {
            ag_warn_of_overlap(layering, overlap, "in too many layers to tell which is on top");
            return;
        }
    }
}

static bool fill_contacts(ag_layering *layering) {
    ag_geometry *geometry = layering->geometry;
    geometry->resolved = *geometry->description;
    geometry->resolved.revision++;
    geometry->description = &geometry->resolved;
    geometry->contact_of = calloc((size_t)geometry->face_count + geometry->shape_count, sizeof(uint32_t));
    if (!geometry->contact_of)
        return false;
    number_contacts(geometry, layering->overlaps);
    geometry->contacts = calloc(geometry->contact_count, sizeof *geometry->contacts);
    layering->sources = calloc(geometry->contact_count, sizeof *layering->sources);
    if (!geometry->contacts || !layering->sources)
        return false;
    for (size_t i = 0; i < layering->overlaps->count; i++)
        add_overlap(layering, &layering->overlaps->items[i]);
    warn_of_deep_stacks(layering);
    return true;
}

bool ag_resolve_contacts(ag_geometry *geometry, const ag_notes *notes, ag_error *err) {
    const char *file = geometry->description->file;
    ag_overlaps overlaps;
    ag_layering layering = {.geometry = geometry, .overlaps = &overlaps, .notes = notes};
    const bool ok = ag_search_overlaps(geometry, &overlaps) &&
                    (overlaps.count == 0 || (fill_contacts(&layering) && ag_rank_contacts(&layering) &&
                                             ag_open_gaps(&layering) && ag_make_interfaces(&layering)));
    if (ok && overlaps.incomplete)
        ag_note(notes,
                "%s: warning: too many faces are crowded together to find all that lie in one another; light "
                "may leak where they do",
                file);
    free(layering.sources);
    ag_overlaps_free(&overlaps);
    return ok || ag_fail_out_of_memory(err, file);
}
