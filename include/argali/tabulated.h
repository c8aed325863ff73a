/* Examining a tabulated BSDF from an SSDD file. To render with one, see ag_replacement in argali/scene.h.
 *
 * Directions are in the surface's frame, with the normal along +z and the tangent along +x, and point away
 * from the surface. Colours are linear sRGB. Angles are in degrees. */
#ifndef ARGALI_TABULATED_H
#define ARGALI_TABULATED_H

#include <argali/error.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ag_tabulated ag_tabulated; /* Read-only once loaded, so threads may share it. */

typedef enum ag_table_part {
    AG_TABLE_BRDF,                   /* In 1/sr, without a cosine. */
    AG_TABLE_BTDF,                   /* The same. */
    AG_TABLE_SPECULAR_REFLECTANCE,   /* The fraction that goes to the mirror direction. */
    AG_TABLE_SPECULAR_TRANSMITTANCE, /* The fraction that goes straight through. */
    AG_TABLE_PART_COUNT
} ag_table_part;

/* Returns NULL and fills *err on failure. A table that gains energy draws a note. */
AG_API ag_tabulated *ag_tabulated_load(const char *path, const ag_notes *notes, ag_error *err);
AG_API void ag_tabulated_free(ag_tabulated *table); /* Accepts NULL. */

/* The value that rendering uses. The directions may have any length above 0; the specular parts ignore
 * `to_viewer`. It is 0 if the table lacks the part, or the directions are on the wrong sides for it. */
AG_API void ag_tabulated_eval(const ag_tabulated *table, ag_table_part part, const double to_light[3],
                              const double to_viewer[3], float rgb[3]);

/* The same for `count` pairs of directions. Each array holds three numbers for each. */
AG_API void ag_tabulated_eval_many(const ag_tabulated *table, ag_table_part part, size_t count,
                                   const double *to_light, const double *to_viewer, float *rgb);

/* The fraction of the light from one direction that the part scatters. */
AG_API void ag_tabulated_albedo(const ag_tabulated *table, ag_table_part part, float polar, float azimuth,
                                float rgb[3]);

/* Reads CSV rows of type,wi_x,wi_y,wi_z,wo_x,wo_y,wo_z, and returns them under a header, each with its r,g,b.
 * `type` is an SSDD DATA_TYPE, and wi leads to the light. Release the text with free(). */
AG_API char *ag_tabulated_eval_csv(const ag_tabulated *table, const char *path, ag_error *err);

enum { AG_PLOT_MAX_ANGLES = 16 };

typedef struct ag_plot_options {
    size_t size;
    const float *polar_angles; /* Of the light, from 0 to 90: a column for each. */
    size_t polar_angle_count;  /* 0: five angles from 0 to 75. */
    float azimuth;             /* Of the light. */
    uint32_t reserved;         /* 0. Padding could hold anything when a later field takes its place. */
} ag_plot_options;

/* Writes a picture of the lobe, in the format of the path's extension. `options` may be NULL. */
AG_API bool ag_tabulated_plot(const ag_tabulated *table, const ag_plot_options *options, const char *path,
                              ag_error *err);

#ifdef __cplusplus
}
#endif

#endif
