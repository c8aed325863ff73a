#include "bsdf/coated/coated.h"

#include "base/memory.h"
#include "bsdf/lobes/conductor.h"

#include <stdio.h>
#include <string.h>

enum { MAPPED_STEPS = 12, MAX_LOBES = 3 };

enum { /* Two of the coat's stored inputs give way to all that is the same at each point. */
       CONSTANTS = AG_COAT_INDEX, /* The index, the bounces, and the first row. */
       ROWS = AG_COAT_DEPTH /* Their least root_sum, the inverse of its range, and whether it is mapped. */
};

ag_coat_range ag_coat_range_of(const ag_bsdf_node *node, const ag_alpha_range *metal) {
    const ag_input *inputs = node->inputs.items;
    const ag_coat coat = {.eta = ag_clamp(inputs[AG_COAT_INDEX].value.r, 1.0f / AG_MAX_ETA, AG_MAX_ETA),
                          .depth = ag_max(inputs[AG_COAT_DEPTH].value.r, 0.0f),
                          .bounces =
                              (uint32_t)ag_clamp(inputs[AG_COAT_BOUNCES].value.r, 0.0f, AG_MAX_COAT_BOUNCES),
                          .is_on_metal = metal != NULL};
    ag_coat_range range = {.smoothest = coat, .roughest = coat};
    if (coat.eta != 1.0f) /* Otherwise there is no surface to be rough. */
        range.alpha = ag_alpha_range_of(&inputs[AG_COAT_ROUGHNESS]);
    range.smoothest.alpha = range.alpha.low;
    range.roughest.alpha = range.alpha.high;
    if (metal != NULL) {
        range.smoothest.metal_alpha = metal->low;
        range.roughest.metal_alpha = metal->high;
    }
    return range;
}

/* Rows are even in this. Where several alphas have maps of their own, the rows let them rise together. */
static vfloat root_sum(vvec2 alpha, vvec2 metal_alpha) {
    return vsqrt(alpha.x) + vsqrt(alpha.y) + vsqrt(metal_alpha.x) + vsqrt(metal_alpha.y);
}

static float root_sum_of(const ag_coat *coat) {
    return root_sum(v2_of(coat->alpha), v2_of(coat->metal_alpha))[0];
}

static ag_vec2 alpha_between(ag_vec2 low, ag_vec2 high, float share) {
    const float x = sqrtf(low.x) + share * (sqrtf(high.x) - sqrtf(low.x)),
                y = sqrtf(low.y) + share * (sqrtf(high.y) - sqrtf(low.y));
    return (ag_vec2){x * x, y * y};
}

static void set_next_row(ag_coat_row *row, const ag_coat_row *next) {
    for (int curve = 0; curve < AG_COAT_CURVE_COUNT; curve++)
        for (int column = 0; column < AG_COAT_COLUMNS; column++)
            row->curves[curve][column][1] = next->curves[curve][column][0];
    row->diffuse_mean[1] = next->diffuse_mean[0];
    row->ratio[1] = next->ratio[0];
}

static void fill_rows(const ag_coat_range *range, ag_coat_row *rows, uint32_t count) {
    const ag_coat *low = &range->smoothest, *high = &range->roughest;
    memset(rows, 0, count * sizeof *rows);
    for (uint32_t i = 0; i < count; i++) {
        ag_coat coat = *low;
        coat.alpha = alpha_between(low->alpha, high->alpha, (float)i / MAPPED_STEPS);
        coat.metal_alpha = alpha_between(low->metal_alpha, high->metal_alpha, (float)i / MAPPED_STEPS);
        ag_integrate_coat(&coat, &rows[i]);
        if (i > 0)
            set_next_row(&rows[i - 1], &rows[i]);
    }
}

/* Returns the first row, or AG_NOT_FOUND if memory runs out. */
static size_t find_table(ag_materials *materials, const ag_coat_range *range, uint32_t count) {
    const ag_coat *low = &range->smoothest, *high = &range->roughest;
    char key[256];
    (void)snprintf(key, sizeof key, "%d %u %a %a %a %a %a %a %a %a %a %a", low->is_on_metal, low->bounces,
                   low->eta, low->depth, low->alpha.x, low->alpha.y, low->metal_alpha.x, low->metal_alpha.y,
                   high->alpha.x, high->alpha.y, high->metal_alpha.x, high->metal_alpha.y);
    const size_t known = ag_name_map_get(&materials->coats, key), first = materials->coat_row_count;
    if (known != AG_NOT_FOUND)
        return known;
    if (!ag_reserve(&materials->coat_rows, &materials->coat_row_capacity, first + count,
                    sizeof(ag_coat_row)) ||
        !ag_name_map_put(&materials->coats, key, first))
        return AG_NOT_FOUND;
    fill_rows(range, &materials->coat_rows[first], count);
    materials->coat_row_count += count;
    return first;
}

bool ag_add_coated_group(ag_flattening *state, const ag_bsdf_node *node, ag_node_weight weight,
                         const ag_coat_range *range, const ag_lobe_record *base, uint32_t base_count) {
    const ag_coat *coat = &range->smoothest;
    const float least = root_sum_of(coat), width = root_sum_of(&range->roughest) - least;
    const size_t first_row = find_table(state->materials, range, width > 0.0f ? MAPPED_STEPS + 1 : 1);
    if (first_row == AG_NOT_FOUND)
        return ag_fail_out_of_memory(state->err, state->file);

    ag_lobe_record lobes[MAX_LOBES];
    memcpy(lobes, base, base_count * sizeof *base);
    lobes[base_count] = ag_make_ggx_lobe(state, AG_BSDF_CONDUCTOR, range->alpha, weight.factor);
    lobes[base_count].flags |= AG_LOBE_FINISH;
    const bool is_mapped = (lobes[base_count - 1].flags | lobes[base_count].flags) & AG_LOBE_ROUGHNESS_INPUTS;

    ag_input inputs[AG_COAT_INPUT_COUNT + AG_METAL_INPUT_COUNT];
    memcpy(inputs, node->inputs.items, node->inputs.count * sizeof *inputs);
    if (coat->eta == 1.0f)
        memset(&inputs[AG_COAT_ROUGHNESS], 0, AG_ROUGHNESS_INPUT_COUNT * sizeof *inputs);
    inputs[CONSTANTS] = (ag_input){.value = {coat->eta, (float)coat->bounces, (float)first_row}};
    inputs[ROWS] = (ag_input){.value = {least, width > 0.0f ? 1.0f / width : 0.0f, is_mapped}};
    return ag_add_lobe_group(state, weight, lobes, base_count + 1, node->kind,
                             (ag_input_list){inputs, node->inputs.count});
}

static void read_maps(const ag_lobe_group *group, bool is_on_metal, vrgb rows, ag_coat_point *point) {
    ag_lobe *top = &group->lobes[group->lobe_count - 1];
    point->alpha = ag_read_alpha(group, AG_COAT_ROUGHNESS);
    if (is_on_metal)
        point->metal_alpha = ag_read_alpha(group, AG_COAT_INPUT_COUNT + AG_METAL_ROUGHNESS);
    ag_set_alpha(top, point->alpha, point->eta, group->lanes & ag_lobe_has(top, AG_LOBE_ROUGHNESS_INPUTS));
    const ag_table_place place =
        ag_place_among((root_sum(point->alpha, point->metal_alpha) - rows.x) * rows.y, MAPPED_STEPS);
    point->row = (ag_table_place){point->row.index + place.index, place.fraction};
}

ag_coat_point ag_read_coat(const ag_lobe_group *group, bool is_on_metal) {
    ag_lobe *diffuse = group->lobes, *top = &group->lobes[group->lobe_count - 1];
    const vrgb constants = ag_read_factor(group, CONSTANTS), rows = ag_read_factor(group, ROWS);
    ag_coat_point point = {.eta = constants.x,
                           .factor = top->color.x,
                           .bounces = vtruncate(vkeep(group->lanes, constants.y)),
                           .row.index = (vuint)vtruncate(vkeep(group->lanes, constants.z)),
                           .is_mapped = group->lanes & (rows.z > 0.0f)};
    if (vany(point.is_mapped))
        read_maps(group, is_on_metal, rows, &point);
    const vrow means =
        AG_GATHER_ROW(group->materials->coat_rows, diffuse_mean, point.row.index, group->lanes);
    point.ratio = vlerp(means.xyz.z, means.w, point.row.fraction);
    ag_set_parameter(group, top, AG_INDEX_PARAMETER, constants);
    ag_set_parameter(group, diffuse, AG_COAT_PARAMETER,
                     (vrgb){(vfloat)point.row.index, point.row.fraction,
                            vlerp(means.xyz.x, means.xyz.y, point.row.fraction)});
    return point;
}

/* Adds a run of 2^k terms for each bit k of the count. */
vrgb ag_geometric_sum(vrgb x, vint count) {
    vrgb sum = v3_zero(), run = v3_one();
    for (; vany(count > 0); count >>= 1) {
        sum = v3_select((count & 1) != 0, v3_add(run, v3_mul(x, sum)), sum);
        run = v3_add(run, v3_mul(x, run));
        x = v3_mul(x, x);
    }
    return sum;
}
