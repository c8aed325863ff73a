/* appleseed's light paths file: a header, an index of the pixels, a table of names, and the paths. */
#ifndef AG_FORMATS_ASPATHS_ASPATHS_H
#define AG_FORMATS_ASPATHS_ASPATHS_H

#include "base/io/file.h"
#include "base/memory.h"
#include "base/vec.h"

#define AG_ASPATHS_SIGNATURE "ASPATHS"
#define AG_ASPATHS_NO_OFFSET UINT64_MAX /* In the index, for a pixel without paths. */

enum {
    AG_ASPATHS_VERSION = 1,
    AG_ASPATHS_MAX_COUNT = UINT16_MAX, /* Of names, bytes in a name, paths in a pixel, vertices in a path. */
    AG_ASPATHS_SIGNATURE_BYTES = sizeof AG_ASPATHS_SIGNATURE - 1,
    AG_ASPATHS_HEADER_BYTES = 17,
    AG_ASPATHS_ENTRY_BYTES = 10,
    AG_ASPATHS_PATH_BYTES = 10, /* Before its vertices. */
    AG_ASPATHS_VERTEX_BYTES = 26
};

typedef struct ag_aspaths_vertex {
    uint32_t name;
    ag_vec3 position;
    ag_rgb radiance; /* What arrives. appleseed's own files may hold NaN here. */
} ag_aspaths_vertex;

/* Reading */

typedef struct ag_aspaths_path {
    const uint8_t *bytes;
    uint16_t x, y;         /* The pixel that the index files it under. */
    uint16_t vertex_count; /* At least 2. */
    bool is_indexed;       /* Always, once the file is read. */
} ag_aspaths_path;

typedef struct ag_aspaths {
    const char *file;
    uint32_t width, height;
    const char **names; /* UTF-8. */
    ag_aspaths_path *paths;
    uint32_t name_count, path_count;
    ag_bytes bytes;
    ag_arena arena;
} ag_aspaths;

/* Checks every count, offset and name number. Release *out with ag_aspaths_free, also after a failure. */
bool ag_aspaths_read(const char *path, ag_aspaths *out, const ag_notes *notes, ag_error *err);
void ag_aspaths_free(ag_aspaths *file);

/* Vertex 0 is on the light, and the last is at the camera. */
ag_aspaths_vertex ag_aspaths_vertex_of(const ag_aspaths_path *path, uint32_t index);
ag_vec2 ag_aspaths_film_of(const ag_aspaths_path *path); /* From (0, 0) at the top left to (1, 1). */

/* Writing: call these in this order, with counts that fit. The stream's error flag records failures. */

void ag_aspaths_put_header(FILE *stream, uint32_t path_count, uint32_t width, uint32_t height);
void ag_aspaths_put_entry(FILE *stream, uint64_t offset, uint32_t path_count); /* Row by row, from the top. */
void ag_aspaths_put_names(FILE *stream, const char *const *names, size_t count);
void ag_aspaths_put_path(FILE *stream, ag_vec2 film, uint32_t vertex_count);
void ag_aspaths_put_vertex(FILE *stream, const ag_aspaths_vertex *vertex);

/* Where the paths start. A name that is too long counts as it is written: cut between two characters. */
uint64_t ag_aspaths_first_offset(uint32_t width, uint32_t height, const char *const *names, size_t count);

static inline size_t ag_aspaths_path_size(uint32_t vertex_count) {
    return AG_ASPATHS_PATH_BYTES + (size_t)vertex_count * AG_ASPATHS_VERTEX_BYTES;
}

/* What paths are ranked by. Unlike luminance, it misses no blue firefly. */
static inline float ag_path_brightness(ag_rgb contribution) {
    return ag_rgb_mean(contribution);
}

#endif
