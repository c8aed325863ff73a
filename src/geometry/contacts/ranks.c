/* Which of two faces lies on top, by what they are and never by their order in the file.
 *
 * A decal lies wholly on its wall, while the wall's faces reach out beyond it. So within a cluster of faces
 * that overlaps link, the material whose faces are more completely covered is on top. Each round takes the
 * lowest out of every cluster, so that a wall no longer links the posters on it. */
#include "geometry/contacts/layering.h"
#include "scene/fingerprint.h"

#include <stdlib.h>

enum { /* In the order in which they decide. The greater is on top. */
       KEY_ROUND,
       KEY_GLOWS_THROUGH, /* Light samples find such a lamp, so rays must. */
       KEY_CUT_OUT,
       KEY_COVERED,
       KEY_EMITS,
       KEY_RARE_MATERIAL,
       KEY_CONTENT, /* From here on the choice is arbitrary. */
       KEY_SMALL_FACE,
       KEY_COUNT
};

typedef struct entry {
    uint32_t contact, cluster, material;
    float keys[KEY_COUNT];
} entry;

static uint32_t root_of(entry *entries, uint32_t index) {
    while (entries[index].cluster != index)
        index = entries[index].cluster = entries[entries[index].cluster].cluster;
    return index;
}

/* Among the entries of the round with this number. They are in the order of the contacts. */
static void find_clusters(const ag_layering *layering, entry *entries, float number) {
    const ag_geometry *geometry = layering->geometry;
    for (uint32_t i = 0; i < geometry->contact_count; i++)
        entries[i].cluster = layering->sources[i].leader;
    for (size_t i = 0; i < layering->overlaps->count; i++) {
        const ag_overlap_side *sides = layering->overlaps->items[i].sides;
        const uint32_t a = ag_contact_at(layering, &sides[0]), b = ag_contact_at(layering, &sides[1]);
        if (geometry->contacts[a].opacity == geometry->contacts[b].opacity &&
            entries[a].keys[KEY_ROUND] == number && entries[b].keys[KEY_ROUND] == number) {
            const uint32_t root = root_of(entries, a);
            entries[root].cluster = root_of(entries, b);
        }
    }
    for (uint32_t i = 0; i < geometry->contact_count; i++)
        entries[i].cluster = root_of(entries, i);
}

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static int by_cluster_and_material(const void *first, const void *second) {
    const entry *a = first, *b = second;
    return a->cluster != b->cluster ? COMPARE(a->cluster, b->cluster) : COMPARE(a->material, b->material);
}

static int compare_keys(const entry *a, const entry *b, int end) {
    for (int key = 0; key < end; key++)
        if (a->keys[key] != b->keys[key])
            return COMPARE(a->keys[key], b->keys[key]);
    return 0;
}

static int by_keys(const void *first, const void *second) {
    const entry *a = first, *b = second;
    const int order = compare_keys(a, b, KEY_COUNT);
    return order != 0 ? order : COMPARE(a->contact, b->contact);
}

/* To about a thousandth, so that rounding breaks no tie. */
static float coarse(double area) {
    return area > 0.0 ? (float)round(512.0 * log2(area)) : -INFINITY;
}

/* Hashes textures, so each material's is kept. It is never 0. */
static float content_of(const ag_description *description, uint32_t material, float *known) {
    if (known[material] == 0.0f) {
        const ag_description alone = {.materials = &description->materials[material], .material_count = 1};
        known[material] = (float)(1 + (ag_fingerprint_of(&alone).materials >> 41));
    }
    return known[material];
}

/* The entries share a cluster and a material. */
static void fill_keys(const ag_layering *layering, entry *entries, uint32_t count) {
    const ag_contact *contact = &layering->geometry->contacts[entries->contact];
    const ag_material *material = ag_contact_material(layering->geometry, contact);
    double area = 0.0, covered = 0.0;
    for (uint32_t i = 0; i < count; i++) {
        area += layering->sources[entries[i].contact].area;
        covered += layering->sources[entries[i].contact].covered;
    }
    for (entry *each = entries; each < entries + count; each++) {
        each->keys[KEY_GLOWS_THROUGH] = material->emission_count > 0 && contact->opacity != AG_OPAQUE;
        each->keys[KEY_CUT_OUT] = material->alpha.mode == AG_ALPHA_MASK;
        each->keys[KEY_COVERED] = coarse(covered / area);
        each->keys[KEY_EMITS] = material->emission_count > 0;
        each->keys[KEY_RARE_MATERIAL] = -coarse(layering->overlaps->material_areas[contact->material]);
        each->keys[KEY_SMALL_FACE] = -coarse(layering->sources[layering->sources[each->contact].leader].area);
    }
}

/* The entries are in the order of the contacts. Returns the first tie that hides a material, or NULL. */
static const ag_overlap *break_ties(const ag_layering *layering, entry *entries, float *contents) {
    const ag_geometry *geometry = layering->geometry;
    const ag_overlap *first = NULL;
    for (size_t i = 0; i < layering->overlaps->count; i++) {
        const ag_overlap *overlap = &layering->overlaps->items[i];
        const entry *a = &entries[ag_contact_at(layering, &overlap->sides[0])];
        const entry *b = &entries[ag_contact_at(layering, &overlap->sides[1])];
        if (a->material == b->material || compare_keys(a, b, KEY_CONTENT) != 0)
            continue;
        const bool differ = content_of(geometry->description, a->material, contents) !=
                            content_of(geometry->description, b->material, contents);
        if (!first && differ && !overlap->opposed && a->keys[KEY_COVERED] >= coarse(0.99) &&
            ag_act_as_one(&geometry->contacts[a->contact], &geometry->contacts[b->contact]))
            first = overlap;
    }
    for (uint32_t i = 1; i < geometry->contact_count; i++)
        entries[i].keys[KEY_CONTENT] = contents[entries[i].material];
    return first;
}

/* The entries are one cluster's, by material. Returns whether any lie above the lowest, and so go on. */
static bool peel_cluster(const ag_layering *layering, entry *entries, uint32_t count) {
    entry lowest = {0};
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        while (end < count && entries[end].material == entries[first].material)
            end++;
        fill_keys(layering, &entries[first], end - first);
        if (first == 0 || compare_keys(&entries[first], &lowest, KEY_CONTENT) < 0)
            lowest = entries[first];
    }
    bool any = false;
    for (entry *each = entries; each < entries + count; each++)
        if (compare_keys(each, &lowest, KEY_CONTENT) > 0) {
            each->keys[KEY_ROUND] += 1.0f;
            any = true;
        }
    return any;
}

/* Leaves the entries in the order of the contacts. Returns whether any go on to the next round. */
static bool peel(const ag_layering *layering, entry *entries, float number) {
    const uint32_t count = layering->geometry->contact_count;
    find_clusters(layering, entries, number);
    qsort(entries + 1, count - 1, sizeof *entries, by_cluster_and_material);
    bool any = false;
    for (uint32_t first = 1, end = 1; first < count; first = end) {
        while (end < count && entries[end].cluster == entries[first].cluster)
            end++;
        if (entries[first].keys[KEY_ROUND] == number)
            any |= peel_cluster(layering, &entries[first], end - first);
    }
    for (uint32_t i = 1; i < count; i++)
        while (entries[i].contact != i) {
            const entry displaced = entries[entries[i].contact];
            entries[entries[i].contact] = entries[i];
            entries[i] = displaced;
        }
    return any;
}

static void rank(const ag_layering *layering, entry *entries, float *contents) {
    const uint32_t count = layering->geometry->contact_count;
    for (uint32_t i = 0; i < count; i++)
        entries[i] = (entry){.contact = i, .material = layering->geometry->contacts[i].material};
    for (int number = 0; number < AG_MAX_LAYERS; number++)
        if (!peel(layering, entries, (float)number))
            break;
    const ag_overlap *tie = break_ties(layering, entries, contents);
    qsort(entries + 1, count - 1, sizeof *entries, by_keys);
    for (uint32_t i = 1; i < count; i++)
        layering->geometry->contacts[entries[i].contact].rank = i;
    if (tie)
        ag_warn_of_overlap(layering, tie, "and nothing says which is on top; showing the first");
}

bool ag_rank_contacts(const ag_layering *layering) {
    entry *entries = malloc(layering->geometry->contact_count * sizeof *entries);
    float *contents = calloc(layering->geometry->description->material_count, sizeof *contents);
    const bool ok = entries && contents;
    if (ok)
        rank(layering, entries, contents);
    free(entries);
    free(contents);
    return ok;
}
