/* Vertex merging: storing photons, and gathering those near a camera vertex. Georgiev et al. 2012, "Light
 * Transport Simulation with Vertex Connection and Merging". */
#include "base/simd/gather.h"
#include "integrators/walks/walk.h"

static const float LEAST_NORMAL_COSINE = 0.7f; /* Between two vertices that count as one surface. */
/* A chord between two such lies less than a tenth of its length below the surface. */
static const float LIFT = 0.15f;

/* A merge's weight is at most (eta / (area connect))^2, by the terms of either vertex. Where that is small,
 * as after most diffuse bounces, roulette spares the work. */
AG_INLINE vfloat chance_of_merging(vfloat mis_eta, vfloat area, vfloat connect) {
    return vselect(connect > 0.0f, vclamp(2.0f * mis_eta / (area * connect), 0x1p-10f, 1.0f),
                   vfloat_of(1.0f));
}

/* Light that passes a surface is stored again on the next, which may lie right behind it, as a table under
 * frosted glass. So such a surface merges only within its own material, and all others are of one sheet. */
AG_INLINE vuint sheet_of(const ag_path_vertex *vertex, const ag_bsdf *bsdf) {
    return (vertex->surface.material % (uint32_t)UINT16_MAX + 1u) &
           (vuint)(bsdf->lets_through | (vertex->surface.coverage < 1.0f));
}

void ag_store_photons(ag_walker *walker, const ag_path *path, const ag_path_vertex *vertex,
                      const ag_bsdf *bsdf, vmask active) {
    const ag_mis_vertex *mis = &vertex->mis;
    const vfloat chance =
        chance_of_merging(ag_mis_eta_at(walker, vertex, vmask_of(true)), mis->area, mis->connect);
    active &= ag_sampler_noise(&path->sampler, ag_dimension(path, AG_DIMENSION_MERGING)) < chance;
    if (!vany(active))
        return;
    /* The camera's ray must meet the surface too, and a path has its coverage only once. */
    const vrgb power = v3_scale(vertex->throughput, 1.0f / (chance * vertex->surface.coverage));
    const vuint bucket = ag_photon_bucket(&walker->grid, walker->photons, &vertex->surface.position);
    const vfloat connect = mis->area * mis->connect, behind = mis->area * mis->behind;
    const vuint tag =
        sheet_of(vertex, bsdf) << 16 | (vuint)vmin_int((vint)vertex->depth, vint_of(UINT16_MAX));
    AG_FOR_EACH_LANE (lane, active) {
        const ag_photon photon = {vrgb_lane(&power, lane),
                                  connect[lane],
                                  v3_lane(&vertex->given, lane),
                                  behind[lane],
                                  v3_lane(&vertex->surface.normal, lane),
                                  tag[lane],
                                  v3_lane(&vertex->surface.position, lane),
                                  path->node[lane]};
        walker->out_of_memory |= !ag_photon_group_add(walker->photon_group, &photon, bucket[lane]);
    }
}

typedef struct candidate { /* One photon in each lane. */
    vuint entry;
    vfloat stands_for;
    vrgb power;
    vvec3 given, normal, position;
    ag_mis_vertex mis;
    vuint depth, sheet;
} candidate;

static void load_photons(const ag_photon_map *map, vmask active, candidate *out) {
    ag_photon photons[AG_LANES];
    const uint32_t spare = out->entry[vfirst(active)];
    for (int lane = 0; lane < AG_LANES; lane++)
        photons[lane] = *ag_photon_at(map, map->handles[active[lane] ? out->entry[lane] : spare]);
    const vuint lanes = (vuint)vlane_index();
    const vmask all = vmask_of(true);
    const vrow power = AG_GATHER_ROW(photons, power, lanes, all),
               given = AG_GATHER_ROW(photons, given, lanes, all);
    const vrow normal = AG_GATHER_ROW(photons, normal, lanes, all);
    out->power = power.xyz;
    out->given = given.xyz;
    out->normal = normal.xyz;
    out->position = AG_GATHER_ROW(photons, position, lanes, all).xyz;
    out->mis = (ag_mis_vertex){vfloat_of(1.0f), power.w, given.w};
    out->depth = (vuint)normal.w & (uint32_t)UINT16_MAX;
    out->sheet = (vuint)normal.w >> 16;
}

typedef struct merging { /* At one camera vertex. */
    const ag_path_vertex *vertex;
    const ag_bsdf *bsdf;
    ag_mis_vertex mis; /* Without merging. */
    vfloat radius, mis_eta;
    vuint sheet;
} merging;

typedef struct merge {
    vrgb reflected; /* Towards the camera vertex's `given`. */
    vfloat weight;  /* All its factors that are no part of the integrand or of the subpaths' densities. */
    ag_bsdf_value scattered;
} merge;

/* The two faces of a thin pane both get photons, so only an opaque surface may be wound either way. */
static vmask evaluate(const ag_walker *walker, const merging *at, const candidate *photon, vmask active,
                      merge *out) {
    const ag_surface *surface = &at->vertex->surface;
    const vfloat alignment = v3_dot(surface->normal, photon->normal);
    const vfloat cosine = v3_dot(surface->normal, photon->given),
                 own_cosine = v3_dot(photon->normal, photon->given);
    active &= (vselect(at->bsdf->transmits, alignment, vabs(alignment)) > LEAST_NORMAL_COSINE) &
              (alignment * cosine * own_cosine > 0.0f) & (photon->sheet == at->sheet) &
              (at->vertex->depth + photon->depth < walker->task->max_depth);
    ag_bsdf_eval(at->bsdf, &photon->given, active, &out->scattered);

    /* Epanechnikov's kernel, which has the least bias for its variance. */
    const vvec3 offset = v3_scale(v3_sub(photon->position, surface->position), 1.0f / at->radius);
    const vfloat kernel = 2.0f * vat_least(1.0f - v3_dot(offset, offset), 0.0f);
    const vfloat mis_weight = ag_mis_merged(at->mis_eta, &at->mis, &photon->mis, out->scattered.pdf_w,
                                            out->scattered.reverse_pdf_w);
    out->weight = mis_weight * kernel * photon->stands_for / ag_merge_eta(&walker->grid, at->radius);
    /* A photon's power holds the cosine already. On a curved surface the smaller one could be near 0. */
    const vrgb irradiance = v3_scale(photon->power, out->weight / vmax(vabs(cosine), vabs(own_cosine)));
    out->reflected = v3_keep(active, v3_mul(irradiance, out->scattered.value));
    return active;
}

/* The photons lie in the order of their paths, so nearly each one misses the cache. GCC drops a call to
 * a function that only prefetches. */
AG_INLINE void prefetch_photons(const ag_photon_map *map, const ag_near_photons *near) {
    for (int lane = 0; lane < AG_LANES; lane++)
        for (uint32_t i = 0; i < near->counts[lane]; i++) {
            const ag_photon *photon = ag_photon_at(map, map->handles[near->found[lane][i].entry]);
            __builtin_prefetch(&photon->power);
            __builtin_prefetch(&photon->parent);
        }
}

/* Keeps one photon in proportion to what it adds (Talbot et al. 2005), so that one short ray can test whether
 * a wall lies between. Returns the factor that makes it stand for all; 0 if there is none. */
static vfloat resample(ag_walker *walker, const merging *at, uint32_t most, vfloat u, candidate *kept) {
    const ag_near_photons *near = walker->near_photons;
    prefetch_photons(walker->photons, near);
    vuint counts;
    memcpy(&counts, near->counts, sizeof counts);
    vfloat total = {0}, kept_worth = {0};
    kept->entry = vuint_of(0);
    kept->stands_for = vfloat_of(0.0f);
    for (uint32_t i = 0; i < most; i++) {
        const vmask listed = counts > i;
        walker->photons_found += vcount(listed);
        const vrow found =
            vgather_row(&near->found[0][i], sizeof near->found[0], (vuint)vlane_index(), listed);
        candidate photon;
        photon.entry = (vuint)found.xyz.x;
        photon.stands_for = found.xyz.y;
        load_photons(walker->photons, listed, &photon);
        merge merged;
        evaluate(walker, at, &photon, listed, &merged);
        const vfloat worth = v3_mean(v3_abs(merged.reflected));
        total += worth;
        const vfloat pmf = vkeep(worth != 0.0f, worth / total);
        const vmask taken = ~(u >= pmf);
        u = vat_most(vselect(taken, u / pmf, (u - pmf) / (1.0f - pmf)), AG_BELOW_ONE);
        kept_worth = vselect(taken, worth, kept_worth);
        kept->entry = vselect_uint(taken, photon.entry, kept->entry);
        kept->stands_for = vselect(taken, photon.stands_for, kept->stands_for);
    }
    return vkeep(kept_worth != 0.0f, total / kept_worth);
}

/* A recorded path passes through the camera's vertex, and leaves out the photon's. */
static vuint record_photon_paths(ag_walker *walker, const candidate *photon, const merge *merged,
                                 vmask recorded) {
    const ag_photon_map *map = walker->photons;
    vuint ends = {0};
    AG_FOR_EACH_LANE (lane, recorded) {
        const ag_photon_handle handle = map->handles[photon->entry[lane]];
        ends[lane] = ag_recorded_paths_copy(&walker->shadow_queue.paths, &map->groups[handle.group].paths,
                                            ag_photon_at(map, handle)->parent);
    }
    const vrgb arriving = v3_scale(photon->power, merged->weight);
    return ag_record_connection(&walker->shadow_queue, ends, &arriving, recorded);
}

static ag_rays ray_to_photon(const ag_surface *surface, const candidate *photon) {
    const vfloat lift = LIFT * v3_length(v3_sub(photon->position, surface->position)) + 4.0f * surface->error;
    const ag_rays ray =
        ag_rays_between(ag_leave_surface(surface->position, surface->normal, lift, photon->given),
                        ag_leave_surface(photon->position, photon->normal, lift, photon->given));
    const vmask apart = ray.far > 4.0f * surface->error;
    return (ag_rays){ray.origin, v3_select(apart, ray.direction, surface->normal), ray.near,
                     vselect(apart, ray.far, vfloat_of(-1.0f))};
}

void ag_merge_with_photons(ag_walker *walker, const ag_path *path, const ag_path_vertex *vertex,
                           const ag_bsdf *bsdf, vmask active) {
    const merging at = {vertex,
                        bsdf,
                        {vertex->mis.area, ag_connection_rate_along(walker, path), vertex->mis.behind},
                        ag_merge_radius(&walker->grid, vertex->surface.position),
                        ag_mis_eta_at(walker, vertex, path->in_view),
                        sheet_of(vertex, bsdf)};
    const vfloat chance = chance_of_merging(at.mis_eta, at.mis.area, at.mis.connect);
    const vvec2 u = ag_sampler_2d(&path->sampler, ag_dimension(path, AG_DIMENSION_MERGING));
    active &= u.x < chance;
    if (!vany(active))
        return;
    const uint32_t most =
        ag_find_photons(&walker->grid, walker->photons, &vertex->surface.position, at.radius,
                        ag_sampler_noise(&path->sampler, ag_dimension(path, AG_DIMENSION_MERGING)), active,
                        walker->near_photons);
    candidate photon;
    const vfloat factor = resample(walker, &at, most, u.y, &photon);
    active &= factor != 0.0f;
    if (!vany(active))
        return;
    photon.stands_for *= factor / chance;
    load_photons(walker->photons, active, &photon);
    merge merged;
    active = evaluate(walker, &at, &photon, active, &merged);
    const vmask recorded = active & (vertex->node != 0u);
    const ag_shadow_test test = {
        ray_to_photon(&vertex->surface, &photon),
        {.radiance = v3_mul(vertex->throughput, merged.reflected),
         .item = path->item,
         .strategy = ag_strategy(photon.depth + 2u, vertex->depth + 2u) | AG_STRATEGY_MERGED,
         .light_end = vany(recorded) ? record_photon_paths(walker, &photon, &merged, recorded) : vuint_of(0),
         .camera_end = ag_connected_node(walker, vertex, bsdf, photon.given, &merged.scattered, merged.weight,
                                         AG_TRANSPORT_RADIANCE, active),
         .record = ag_training_record_of(path)}};
    ag_shadow_queue_push(&walker->shadow_queue, &test, active);
}
