/* At the root, each lane holds a reference point and the children take turns. Below it the lanes have parted
 * ways, so there each lane holds a child and the points take turns. Neither needs a gather. */
#include "lights/selection/tree_walk.h"

#include "base/simd/gather.h"

#define LARGEST_WEIGHT 1e36f /* So that sums of weights stay finite. */

/* The nearest of a box's sources give most of its light, so distance is measured to a core that has this
 * fraction of its size. */
#define CORE 0.3f
/* A box that the reference point's horizon cuts counts as this fraction of its top's height above it. */
#define LOWEST_HEIGHT 0.4f

typedef enum spread_over { POINTS, CHILDREN } spread_over;

AG_INLINE vfloat load(const float field[AG_TREE_WIDTH], uint32_t child, spread_over lanes) {
    return lanes == CHILDREN ? *(const vfloat *)&field[child] : vfloat_of(field[child]);
}

AG_INLINE vvec3 load_vector(const float field[3][AG_TREE_WIDTH], uint32_t child, spread_over lanes) {
    return (vvec3){load(field[0], child, lanes), load(field[1], child, lanes), load(field[2], child, lanes)};
}

AG_INLINE vvec3 in_all_lanes(const vvec3 *a, int lane) {
    return v3_of(v3_lane(a, lane));
}

/* Along one axis, to the core of a box. */
AG_INLINE vfloat gap_squared(vfloat offset, vfloat extent) {
    return vsquare(vat_least(vabs(offset) - CORE * extent, 0.0f));
}

/* intensity x the profile x the cosine at the point / distance^2. The two angular terms are carried times the
 * distance, and are 0 only where they are for every source. */
AG_INLINE vfloat estimate(const ag_tree_node *node, uint32_t child, spread_over lanes,
                          const ag_light_sample_context *context) {
    const vvec3 offset = v3_sub(context->position, load_vector(node->centre, child, lanes));
    const vvec3 extent = load_vector(node->extent, child, lanes);
    const vfloat to_centre = v3_length(offset);
    const vfloat distance_squared = load(node->spread_squared, child, lanes) +
                                    gap_squared(offset.x, extent.x) + gap_squared(offset.y, extent.y) +
                                    gap_squared(offset.z, extent.z);
    const vfloat distance = vsqrt(distance_squared), falloff = 1.0f / distance_squared;

    const vfloat profile = load(node->slack, child, lanes) +
                           v3_dot(load_vector(node->axis, child, lanes), offset) +
                           load(node->bias, child, lanes) * to_centre;
    const vfloat depth = v3_dot(context->normal, offset);
    const vfloat middle = -(vfloat)((vint)depth | (context->both_sides & INT32_MIN));
    const vfloat top = middle + v3_dot(v3_abs(context->normal), extent);
    const vfloat facing = vmin(vmax(middle, LOWEST_HEIGHT * top) + AG_GRAZING_COSINE * distance, distance);

    const vfloat weight =
        load(node->intensity, child, lanes) * (vmin(profile, distance) * falloff) * (facing * falloff);
    const vmask in_range = to_centre < load(node->range, child, lanes);
    return vkeep(in_range & (top >= 0.0f), vclamp(weight, 0.0f, LARGEST_WEIGHT));
}

void ag_tree_weigh_root(const ag_light_tree *tree, const ag_light_sample_context *context,
                        ag_tree_weights *root) {
    const ag_light_sample_context at = *context;
    vfloat total = {0};
    root->count = tree->nodes->child_count;
    for (uint32_t child = 0; child < tree->nodes->child_count; child++) {
        root->of_child[child] = estimate(tree->nodes, child, POINTS, &at);
        total += root->of_child[child];
    }
    root->total = total;
}

/* The lanes take turns, so without this each would wait for its own cache misses. */
AG_INLINE void prefetch_nodes(const ag_light_tree *tree, vuint index, vmask active) {
    enum { NODES_IN_CACHE = 256, LINE = 64 };
    AG_FOR_EACH_LANE (lane, active & (index >= NODES_IN_CACHE))
        for (size_t offset = 0; offset < sizeof *tree->nodes; offset += LINE)
            __builtin_prefetch((const char *)&tree->nodes[index[lane]] + offset);
}

static void weigh_nodes(const ag_light_tree *tree, const ag_light_sample_context *context, vuint index,
                        vmask active, ag_tree_weights *out) {
    _Alignas(vfloat) float weights[AG_LANES][AG_TREE_WIDTH];
    uint32_t count = 0;
    prefetch_nodes(tree, index, active);
    AG_FOR_EACH_LANE (lane, active) {
        const ag_tree_node *node = &tree->nodes[index[lane]];
        const ag_light_sample_context at = {in_all_lanes(&context->position, lane),
                                            in_all_lanes(&context->normal, lane),
                                            vint_of(context->both_sides[lane])};
        count = node->child_count > count ? node->child_count : count;
        for (uint32_t child = 0; child < AG_TREE_WIDTH; child += AG_LANES)
            *(vfloat *)&weights[lane][child] =
                child < node->child_count ? estimate(node, child, CHILDREN, &at) : vfloat_of(0.0f);
    }

    const vuint filled = vselect_uint(active, (vuint)vlane_index(), vuint_of((uint32_t)vfirst(active)));
    vfloat total = {0};
    for (uint32_t child = 0; child < count; child += 4) {
        const vrow row = vgather_row(&weights[0][child], sizeof *weights, filled, vmask_of(true));
        memcpy(&out->of_child[child], &row, sizeof row);
        total = total + row.xyz.x + row.xyz.y + row.xyz.z + row.w;
    }
    out->total = total;
    out->count = count;
}

/* Moves the active lanes of `sampled` down to a child of their node, and returns those that found one. */
static vmask descend(const ag_light_tree *tree, const ag_tree_weights *weights, vmask active,
                     ag_sampled_source *sampled) {
    const vfloat target = sampled->u * weights->total;
    vfloat sum = {0}, before = {0}, weight = weights->of_child[0];
    vuint picked = {0};
    for (uint32_t child = 1; child < weights->count; child++) {
        sum += weights->of_child[child - 1];
        const vmask passed = sum <= target;
        before = vselect(passed, sum, before);
        weight = vselect(passed, weights->of_child[child], weight);
        picked -= (vuint)passed;
    }
    const vmask found = active & (weight > 0.0f);
    const vfloat share = vkeep(found, weight / weights->total);
    sampled->pmf = vselect(active, sampled->pmf * share, sampled->pmf);
    sampled->u = vselect(found, vclamp((target - before) / weight, 0.0f, AG_BELOW_ONE), sampled->u);
    AG_FOR_EACH_LANE (lane, found) {
        sampled->source[lane] = tree->nodes[sampled->source[lane]].children[picked[lane]];
    }
    return found;
}

ag_sampled_source ag_tree_sample(const ag_light_tree *tree, const ag_light_sample_context *context,
                                 const ag_tree_weights *root, vfloat u, vmask active) {
    ag_sampled_source sampled = {.pmf = vkeep(active, vfloat_of(1.0f)), .u = u};
    ag_tree_weights below;
    for (const ag_tree_weights *weights = root;; weights = &below) {
        active = descend(tree, weights, active, &sampled);
        active &= (sampled.source & AG_TREE_LEAF) == 0u;
        if (!vany(active))
            break;
        weigh_nodes(tree, context, sampled.source, active, &below);
    }
    sampled.source &= ~AG_TREE_LEAF;
    return sampled;
}

static vfloat share_of(const ag_tree_weights *weights, vuint slot, vmask active) {
    vfloat weight = {0};
    AG_FOR_EACH_LANE (lane, active) {
        weight[lane] = weights->of_child[slot[lane] % AG_TREE_WIDTH][lane];
    }
    return vkeep(weight > 0.0f, weight / weights->total);
}

vfloat ag_tree_pmf(const ag_light_tree *tree, const ag_light_sample_context *context,
                   const ag_tree_weights *root, vuint source, vmask active) {
    vuint slot = vgather_uint(tree->slots, source, active);
    vfloat pmf = vfloat_of(1.0f);
    for (vmask deep = active & (slot >= AG_TREE_WIDTH); vany(deep); deep &= slot >= AG_TREE_WIDTH) {
        ag_tree_weights weights;
        weigh_nodes(tree, context, slot / AG_TREE_WIDTH, deep, &weights);
        pmf = vselect(deep, pmf * share_of(&weights, slot, deep), pmf);
        AG_FOR_EACH_LANE (lane, deep) {
            slot[lane] = tree->nodes[slot[lane] / AG_TREE_WIDTH].slot;
        }
    }
    return pmf * share_of(root, slot, active);
}

/* Bit i: the lane's ray crosses the box of child i. */
static uint32_t boxes_crossed(const ag_tree_node *node, const ag_tree_search *search,
                              const vvec3 *inverse_direction, int lane) {
    const vvec3 origin = in_all_lanes(&search->origin, lane), inverse = in_all_lanes(inverse_direction, lane);
    uint32_t crossed = 0;
    for (uint32_t child = 0; child < node->child_count; child += AG_LANES) {
        const vvec3 middle = v3_mul(v3_sub(load_vector(node->centre, child, CHILDREN), origin), inverse);
        const vvec3 half = v3_mul(load_vector(node->extent, child, CHILDREN), v3_abs(inverse));
        const vfloat enter = vat_least(v3_max(v3_sub(middle, half)), 0.0f);
        const vfloat leave = vat_most(-v3_max(v3_negate(v3_add(middle, half))), search->distance[lane]);
        crossed |= vbits(enter <= leave * (1.0f + 0x1p-20f)) << child;
    }
    return crossed;
}

/* NOLINTNEXTLINE(misc-no-recursion): the build bounds the depth. */
static void search_node(const ag_light_tree *tree, const ag_tree_node *node, const ag_tree_search *search,
                        const vvec3 *inverse_direction, vmask active) {
    vuint crossed = {0};
    uint32_t by_any = 0;
    AG_FOR_EACH_LANE (lane, active) {
        crossed[lane] = boxes_crossed(node, search, inverse_direction, lane);
        by_any |= crossed[lane];
    }
    for (uint32_t left = by_any & node->intersectable; left != 0; left &= left - 1) {
        const int picked = __builtin_ctz(left);
        const uint32_t child = node->children[picked];
        const vmask lanes = (crossed & (1u << picked)) != 0u;
        if (child & AG_TREE_LEAF)
            search->visit(search->user, child & ~AG_TREE_LEAF, lanes);
        else
            search_node(tree, &tree->nodes[child], search, inverse_direction, lanes);
    }
}

static vfloat finite_reciprocal(vfloat x) {
    return 1.0f / vcopy_sign(vat_least(vabs(x), 1e-18f), x);
}

void ag_tree_intersect(const ag_light_tree *tree, const ag_tree_search *search, vmask active) {
    const vvec3 inverse_direction = {finite_reciprocal(search->direction.x),
                                     finite_reciprocal(search->direction.y),
                                     finite_reciprocal(search->direction.z)};
    search_node(tree, tree->nodes, search, &inverse_direction, active);
}
