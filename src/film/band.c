#include "film/band.h"

enum { SUMS_PER_BAND = 1 << 20 };

static uint32_t band_height(const ag_film *film) {
    uint64_t per_pixel = film->spread.per_pixel + (film->spread.squares ? 3U : 0U);
    for (ag_plane_kind kind = 0; kind < AG_PLANE_COUNT; kind++)
        per_pixel += film->planes[kind].per_pixel;
    const uint64_t per_row_of_tiles = per_pixel * film->layout.width * AG_TILE_SIDE;
    return AG_TILE_SIDE * ag_max_u32(1, (uint32_t)(SUMS_PER_BAND / per_row_of_tiles));
}

uint32_t ag_film_band_count(const ag_film *film) {
    return (film->layout.height - 1) / band_height(film) + 1;
}

void ag_film_band(const ag_film *film, uint32_t index, ag_band *band) {
    const uint32_t top = index * band_height(film), first_tile = ag_tile_at(&film->tiling, 0, top);
    const uint32_t height = ag_min_u32(band_height(film), film->layout.height - top);
    *band = (ag_band){*film, {film->spans[0].first, film->spans[0].counts + first_tile}};
    ag_film *rows = &band->film;
    rows->layout.height = height;
    rows->tiling = ag_tiling_of(film->layout.width, height);
    for (ag_plane *plane = rows->planes; plane < rows->planes + AG_PLANE_COUNT; plane++)
        if (plane->sums)
            plane->sums = ag_plane_at(plane, top * film->layout.width);
    if (film->layout.compact)
        rows->spread = ag_spread_rows(&film->spread, top, height);
    rows->spans = &band->span;
    rows->goals += first_tile;
    rows->counters = (ag_counters){0};
    rows->cache = NULL;
}
