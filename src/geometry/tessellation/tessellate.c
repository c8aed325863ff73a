/* Chooses the meshes to refine, and levels that fit the budget. */
#include "geometry/tessellation/tessellate.h"

#include "base/limits.h"
#include "geometry/tessellation/subdivide.h"

#define DEFAULT_SPLITS_PER_PIXEL 0.5f
#define MAX_SPLITS_PER_PIXEL 4.0f

typedef struct plan { /* For one mesh. */
    bool wanted, adaptive;
    bool has_own_level; /* Otherwise it has the default, and the smaller budget. */
    float level;
    ag_box bounds;
    ag_edge_metric metric;
} plan;

static float highest_level(ag_tessellation asked) {
    return asked.adaptive ? MAX_SPLITS_PER_PIXEL : AG_MAX_EDGE_SEGMENTS - 1;
}

static plan plan_for(const ag_mesh *mesh, const ag_material *materials) {
    const ag_tessellation asked = mesh->tessellation;
    plan p = {.adaptive = true, .level = DEFAULT_SPLITS_PER_PIXEL, .bounds = ag_box_empty()};
    p.has_own_level = asked.level > 0.0f;
    if (p.has_own_level) {
        p.adaptive = asked.adaptive;
        p.level = ag_min(asked.level, highest_level(asked));
    }
    p.wanted = mesh->triangle_count + mesh->quad_count > 0 &&
               (p.has_own_level || ag_mesh_is_displaced(mesh, materials));
    for (uint32_t i = 0; p.wanted && i < mesh->vertex_count; i++)
        p.bounds = ag_box_include(p.bounds, mesh->positions[i]);
    return p;
}

/* NULL when memory runs out. */
static plan *make_plans(const ag_description *description, ag_arena *scratch) {
    plan *plans = ag_arena_alloc(scratch, description->mesh_count, sizeof *plans);
    if (!plans)
        return NULL;
    for (uint32_t i = 0; i < description->mesh_count; i++)
        plans[i] = plan_for(&description->meshes[i], description->materials);
    for (uint32_t i = 0; i < description->instance_count; i++) {
        plan *p = &plans[description->instances[i].mesh];
        if (p->wanted)
            ag_edge_metric_add_instance(&p->metric, description, &description->instances[i], p->bounds);
    }
    for (uint32_t i = 0; i < description->mesh_count; i++) {
        plan *p = &plans[i];
        p->wanted = p->metric.instance_count > 0;
        if (p->wanted && p->adaptive &&
            !ag_edge_metric_find_detail(&p->metric, &description->meshes[i], description->materials, scratch))
            return NULL;
    }
    return plans;
}

static uint64_t subdivide(const ag_mesh *mesh, const plan *p, float fineness, uint64_t limit,
                          ag_fine_mesh *out) {
    const float level = p->level * fineness;
    return p->adaptive ? ag_subdivide_adaptively(mesh, &p->metric, level, limit, out)
                       : ag_subdivide_uniformly(mesh, (uint32_t)level + 1, out);
}

/* Stops counting once it is past the budget. */
static uint64_t count_added(const ag_description *description, const plan *plans, bool own_levels,
                            float fineness, uint64_t budget) {
    uint64_t total = 0;
    for (uint32_t i = 0; i < description->mesh_count && total <= budget; i++) {
        if (!plans[i].wanted || plans[i].has_own_level != own_levels)
            continue;
        const uint64_t added = subdivide(&description->meshes[i], &plans[i], fineness, budget - total, NULL);
        total = added == AG_SUBDIVISION_OUT_OF_MEMORY ? added : total + added;
    }
    return total;
}

/* The factor for the levels that share a budget. Each step about halves the number of triangles. False when
 * memory runs out. */
static bool choose_fineness(const ag_description *description, const plan *plans, bool own_levels,
                            float *fineness) {
    const uint64_t budget = own_levels ? AG_TESSELLATION_BUDGET : AG_DEFAULT_TESSELLATION_BUDGET;
    *fineness = 1.0f;
    while (*fineness > 0.0f) {
        const uint64_t added = count_added(description, plans, own_levels, *fineness, budget);
        if (added <= budget || added == AG_SUBDIVISION_OUT_OF_MEMORY)
            return added <= budget;
        *fineness = *fineness > 1e-4f ? 0.7f * *fineness : 0.0f;
    }
    return true;
}

static bool refine_all(ag_description *description, const plan *plans, const ag_notes *notes, ag_error *err) {
    float of_default = 0.0f, of_own = 0.0f;
    if (!choose_fineness(description, plans, false, &of_default) ||
        !choose_fineness(description, plans, true, &of_own))
        return ag_fail_out_of_memory(err, description->file);
    if (of_own < 1.0f)
        ag_note(notes,
                "%s: tessellation is coarser than asked for, to stay within the budget of %u triangles",
                description->file, AG_TESSELLATION_BUDGET);
    bool refined = true;
    for (uint32_t i = 0; refined && i < description->mesh_count; i++) {
        if (!plans[i].wanted)
            continue;
        ag_fine_mesh fine = {.description = description};
        subdivide(&description->meshes[i], &plans[i], plans[i].has_own_level ? of_own : of_default,
                  UINT64_MAX, &fine);
        refined = ag_fine_mesh_finish(&fine, &description->meshes[i], err);
        ag_fine_mesh_free(&fine);
    }
    return refined;
}

static void note_displaced_spheres(const ag_description *description, const ag_notes *notes) {
    for (const ag_mesh *mesh = description->meshes;
         mesh && mesh < description->meshes + description->mesh_count; mesh++)
        for (uint32_t i = 0; i < mesh->sphere_count; i++)
            if (description->materials[mesh->spheres[i].material].displacement.map) {
                ag_note(notes, "%s: exact spheres, such as in \"%s\", have no vertices to displace",
                        description->file, mesh->name);
                return;
            }
}

static void note_high_levels(const ag_description *description, const ag_notes *notes) {
    for (uint32_t i = 0; i < description->mesh_count; i++) {
        const ag_mesh *mesh = &description->meshes[i];
        if (mesh->tessellation.level > highest_level(mesh->tessellation)) {
            ag_note(notes, "%s: levels of tessellation, such as that of \"%s\", stop at %g",
                    description->file, mesh->name, (double)highest_level(mesh->tessellation));
            return;
        }
    }
}

bool ag_tessellate(ag_description *description, const ag_notes *notes, ag_error *err) {
    note_displaced_spheres(description, notes);
    note_high_levels(description, notes);
    ag_arena scratch = {0};
    const plan *plans = make_plans(description, &scratch);
    const bool refined =
        plans ? refine_all(description, plans, notes, err) : ag_fail_out_of_memory(err, description->file);
    ag_arena_free(&scratch);
    return refined;
}
