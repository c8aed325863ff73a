/* The forms in which the JSON file writes colours, names of kinds, and values that change with the frame. */
#ifndef AG_FORMATS_MUFFLON_VALUES_H
#define AG_FORMATS_MUFFLON_VALUES_H

#include "base/io/json.h"
#include "base/names.h"

/* Warns of the members of an object whose keys are not among the arguments that follow. */
#define AG_MUFFLON_KNOWN_KEYS(object, ...)                                                                   \
    ag_json_warn_unknown_keys(object, (const char *const[]){__VA_ARGS__},                                    \
                              AG_COUNT_OF(((const char *const[]){__VA_ARGS__})))

/* The keys that count only at the top of a material, whatever its type. */
#define AG_MUFFLON_TOP_KEYS "outerMedium", "alpha", "displacement"

/* Warns if the object has both, since the first overrides the second. */
void ag_mufflon_warn_of_rival(ag_json object, const char *key, const char *rival);

/* A number or three, none negative. */
bool ag_mufflon_color(ag_json value, ag_rgb *out, ag_error *err);
/* The colour of a black body, from its temperature in kelvins. */
bool ag_mufflon_temperature(ag_json value, ag_rgb *out, ag_error *err);
bool ag_mufflon_positive(ag_json value, float *out, ag_error *err);
bool ag_mufflon_non_negative(ag_json value, float *out, ag_error *err);
/* Three numbers, not all 0; the result is unit length. */
bool ag_mufflon_direction(ag_json value, ag_vec3 *out, ag_error *err);

/* The index of a string among `names`. Any other string leaves *out as it is and draws a warning that ends
 * with `consequence`. */
bool ag_mufflon_kind(ag_json value, const char *const *names, size_t count, const char *consequence,
                     size_t *out, ag_error *err);

/* A member of a camera or light in one frame: the entry of its list, or the last if the list is shorter.
 * A bare value, as files before version 1.2 have it, holds in every frame. */
ag_json ag_mufflon_in_frame(ag_json object, const char *key, uint32_t frame);
/* The length of the longest such list of a camera or light; at least 1. */
uint32_t ag_mufflon_frame_count(ag_json object);

typedef struct ag_mufflon_section { /* The members of "cameras", "lights", "materials" or "scenarios". */
    const char *noun;               /* What one of them is, for errors. */
    ag_name_map index;              /* Its names are in the order of `members`. */
    ag_json *members;
} ag_mufflon_section;

/* An absent object is empty. Fills a zeroed *out, which the caller frees, also after a failure. */
bool ag_mufflon_section_read(ag_json object, const char *noun, ag_mufflon_section *out, ag_error *err);
void ag_mufflon_section_free(ag_mufflon_section *section);
/* The index of the member that a string in the file names. */
bool ag_mufflon_section_resolve(const ag_mufflon_section *section, ag_json reference, size_t *out,
                                ag_error *err);

#endif
