/* Reading the parameters of one directive.
 *
 * A look-up gives its fallback if the parameter is absent. If that has the wrong type or count, the look-up
 * fails the loader and gives the fallback too, so a reader need not test each one: its caller sees the
 * failure. A parameter that no look-up asked for draws a warning, with the nearest name that one did ask for.
 * What `Attribute` set stands in for absent parameters. Names must outlive the ag_pbrt_params. */
#ifndef AG_FORMATS_PBRT_CORE_PARAMETERS_H
#define AG_FORMATS_PBRT_CORE_PARAMETERS_H

#include "base/limits.h"
#include "formats/pbrt/core/loader.h"

typedef enum ag_pbrt_color_space {
    AG_PBRT_SRGB,
    AG_PBRT_DCI_P3,
    AG_PBRT_REC2020,
    AG_PBRT_ACES2065_1
} ag_pbrt_color_space;

typedef struct ag_pbrt_fallback { /* A parameter that `Attribute` has set. */
    const ag_pbrt_parameter *parameter;
    const char *file;
    const struct ag_pbrt_fallback *older;
} ag_pbrt_fallback;

enum { AG_PBRT_MAX_ASKED = 64 };

typedef struct ag_pbrt_params {
    ag_pbrt_loader *loader;
    const char *type; /* Such as "sphere". NULL for a directive that the scene lacks. */
    const char *name; /* Of a texture, a material or a medium; it lasts as long as the description. */
    /* The current matrix. It leads to the file's coordinates: see ag_builder_to_world. */
    ag_dtransform transform;
    ag_pbrt_color_space color_space;
    bool is_only_checked; /* Nothing will use what is read, so its textures are not built. */

    const char *file;
    const ag_pbrt_statement *statement;
    const ag_pbrt_fallback *fallbacks;
    bool is_used[AG_MAX_PBRT_PARAMETERS];
    const char *asked[AG_PBRT_MAX_ASKED];
    uint32_t asked_count;
} ag_pbrt_params;

/* Of any type, or NULL. It counts as used. */
const ag_pbrt_parameter *ag_pbrt_find(ag_pbrt_params *params, const char *name);
/* With any count, or NULL. A point2 may be given as floats, as in pbrt-v3. */
const ag_pbrt_parameter *ag_pbrt_array(ag_pbrt_params *params, const char *name, ag_pbrt_type type);
/* With exactly `count` single values, or NULL. */
const ag_pbrt_parameter *ag_pbrt_tuple(ag_pbrt_params *params, const char *name, ag_pbrt_type type,
                                       uint32_t count);

float ag_pbrt_float(ag_pbrt_params *params, const char *name, float fallback);
int32_t ag_pbrt_integer(ag_pbrt_params *params, const char *name, int32_t fallback);
bool ag_pbrt_bool(ag_pbrt_params *params, const char *name, bool fallback);
const char *ag_pbrt_string(ag_pbrt_params *params, const char *name, const char *fallback);
ag_dvec3 ag_pbrt_point(ag_pbrt_params *params, const char *name, ag_dvec3 fallback);
ag_vec3 ag_pbrt_vector(ag_pbrt_params *params, const char *name, ag_vec3 fallback);
/* The index of a string among `choices`. Another string is a failure, with the nearest. */
size_t ag_pbrt_choice(ag_pbrt_params *params, const char *name, const char *const *choices, size_t count,
                      size_t fallback);
/* The same for the directive's type, or AG_NOT_FOUND. */
size_t ag_pbrt_type_among(ag_pbrt_params *params, const char *const *types, size_t count);
/* A string as by ag_pbrt_resolve. NULL if it is absent or empty. */
const char *ag_pbrt_path(ag_pbrt_params *params, const char *name);

bool ag_pbrt_has(const ag_pbrt_params *params, const char *name); /* Does not count as a use. */
/* `name`, unless only pbrt-v3's `old_name` is there: ag_pbrt_float(p, ag_pbrt_either(p, "eta", "index"), 1).
 */
const char *ag_pbrt_either(const ag_pbrt_params *params, const char *name, const char *old_name);
/* For parameters that do not change the picture, and for all those of a directive that is skipped. */
void ag_pbrt_ignore(ag_pbrt_params *params, const char *name);
void ag_pbrt_ignore_rest(ag_pbrt_params *params);

/* Failures return false, and read `scene.pbrt:12: Shape "sphere": ` and then the cause. */
bool ag_pbrt_fail(const ag_pbrt_params *params, const char *format, ...) AG_PRINTF(2, 3);
/* At the parameter's own line. The cause continues `"float radius" `. */
bool ag_pbrt_fail_at(const ag_pbrt_params *params, const ag_pbrt_parameter *parameter, const char *format,
                     ...) AG_PRINTF(3, 4);
/* `expected` is such as "float or texture". */
bool ag_pbrt_fail_type(const ag_pbrt_params *params, const ag_pbrt_parameter *parameter,
                       const char *expected);
bool ag_pbrt_fail_out_of_memory(const ag_pbrt_params *params);
/* For an error that something else left in *loader->err, such as the builder or the reader of another file:
 * `ag_builder_add_light(..., loader->err) || ag_pbrt_blame(params)`. */
bool ag_pbrt_blame(const ag_pbrt_params *params);

/* Says what was skipped or altered. Equal texts are given once, with the first place and their count. */
void ag_pbrt_warn(const ag_pbrt_params *params, const char *format, ...) AG_PRINTF(2, 3);

/* Zeroed, in the description's arena. NULL if memory runs out, which fails the loader. */
void *ag_pbrt_alloc(const ag_pbrt_params *params, size_t count, size_t size);

/* Whoever called a reader ends with this, which warns of unused parameters. False if anything has failed. */
bool ag_pbrt_finish(const ag_pbrt_params *params);

#endif
