#include "lights/maps/direction_map.h"

#include "lights/sources.h"

#include <stdlib.h>

enum { /* Cells across one layer. */
       FEWEST_POLAR_ROWS = 16,
       MOST_POLAR_ROWS = 1024,
       FEWEST_FACE_ROWS = 8,
       MOST_FACE_ROWS = 512
};

typedef struct axis {
    uint32_t texels, cells;
    bool wraps;
} axis;

typedef struct overlap { /* How much of a texel's value goes to a cell's mean. */
    uint32_t texel, cell;
    float share;
} overlap;

/* Where it can, a cell is a whole number of texels, or a texel a whole number of cells. */
static uint32_t cell_count(uint32_t texels, uint32_t fewest, uint32_t most) {
    uint32_t cells = texels;
    while (cells < fewest)
        cells *= 2;
    while (cells > most)
        cells = (cells + 1) / 2;
    return cells;
}

/* The part of a texel's filter, a box or a tent, that lies below x texels from its middle. */
static double filter_below(double x, bool bilinear) {
    if (!bilinear)
        return fmin(fmax(x + 0.5, 0.0), 1.0);
    const double tail = 0.5 * pow(fmax(1.0 - fabs(x), 0.0), 2.0);
    return x < 0.0 ? tail : 1.0 - tail;
}

static uint32_t texel_at(axis along, int64_t position) {
    if (along.wraps)
        return (uint32_t)((position + along.texels) % along.texels);
    return position < 0 ? 0 : (uint32_t)(position - (position == along.texels));
}

/* In order of cell. Returns NULL if memory runs out. */
static overlap *list_overlaps(axis along, bool bilinear, size_t *count) {
    overlap *overlaps = calloc(along.texels + 4 * (size_t)along.cells, sizeof *overlaps);
    *count = 0;
    for (uint32_t cell = 0; overlaps && cell < along.cells; cell++) {
        const double low = (double)cell * along.texels / along.cells;
        const double high = (cell + 1.0) * along.texels / along.cells;
        for (int64_t position = (int64_t)low - 1; position <= (int64_t)ceil(high); position++) {
            const double middle = (double)position + 0.5;
            const double part = filter_below(high - middle, bilinear) - filter_below(low - middle, bilinear);
            if (part > 0.0)
                overlaps[(*count)++] =
                    (overlap){texel_at(along, position), cell, (float)(part / (high - low))};
        }
    }
    return overlaps;
}

/* Adds each cell's exact mean brightness to the grid. False if memory runs out. */
static bool average_cells(const ag_direction_map *map, ag_rgb color, axis across, axis up,
                          uint32_t grid_width, float *grid) {
    size_t column_count = 0, row_count = 0;
    overlap *columns = list_overlaps(across, map->bilinear, &column_count);
    overlap *rows = list_overlaps(up, map->bilinear, &row_count);
    float *texels = calloc(across.texels, sizeof *texels);
    const bool allocated = columns && rows && texels;
    for (uint32_t layer = 0; allocated && layer < map->texture->layers; layer++) {
        for (const overlap *row = rows; row < rows + row_count; row++) {
            for (uint32_t x = 0; x < across.texels; x++)
                texels[x] =
                    ag_brightness(ag_rgb_mul(color, ag_texture_texel(map->texture, x, row->texel, layer)));
            float *cells = &grid[(layer / 3 * up.cells + row->cell) * grid_width + layer % 3 * across.cells];
            for (const overlap *column = columns; column < columns + column_count; column++)
                cells[column->cell] += row->share * column->share * texels[column->texel];
        }
    }
    free(columns);
    free(rows);
    free(texels);
    return allocated;
}

ag_spherical_distribution *ag_direction_map_tabulate(const ag_direction_map *map, ag_rgb color,
                                                     ag_distribution_use use, ag_arena *arena) {
    const ag_texture *texture = map->texture;
    const bool is_cube = texture->layers > 1, wraps = !is_cube && map->layout == AG_MAP_POLAR;
    const uint32_t fewest = is_cube ? FEWEST_FACE_ROWS : FEWEST_POLAR_ROWS;
    const uint32_t most = is_cube ? MOST_FACE_ROWS : MOST_POLAR_ROWS, aspect = wraps ? 2 : 1;
    const axis across = {texture->width, cell_count(texture->width, aspect * fewest, aspect * most), wraps};
    const axis up = {texture->height, cell_count(texture->height, fewest, most), false};
    const ag_direction_grid grid = {across.cells * (is_cube ? 3 : 1),
                                    up.cells * (is_cube ? 2 : 1),
                                    is_cube ? map->faces : NULL,
                                    map->to_world,
                                    map->layout,
                                    map->half_slide};
    float *brightness = calloc((size_t)grid.width * grid.height, sizeof *brightness);
    ag_spherical_distribution *distribution = NULL;
    if (brightness && average_cells(map, color, across, up, grid.width, brightness))
        distribution = ag_spherical_distribution_build(&grid, brightness, use, arena);
    free(brightness);
    return distribution;
}
