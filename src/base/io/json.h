/* Reading JSON, with errors that name the value: `scene.json:9: lights.key.flux[2]: expected a number, found
 * a string`. Comments and trailing commas are accepted. Of two equal keys the later wins, with a warning. A
 * document and its values are for one thread at a time. */
#ifndef AG_BASE_IO_JSON_H
#define AG_BASE_IO_JSON_H

#include "base/dvec.h"
#include "base/error.h"

typedef struct ag_json_document ag_json_document;

/* A value, or the absence of one. Passed by value; valid, like its strings, until the document is freed. */
typedef struct ag_json {
    ag_json_document *document;
    const struct cJSON *node;   /* NULL if absent. */
    const struct cJSON *parent; /* With missing_key, lets an error name an absent member. */
    const char *missing_key;
} ag_json;

typedef enum ag_json_kind {
    AG_JSON_ABSENT,
    AG_JSON_NULL,
    AG_JSON_BOOL,
    AG_JSON_NUMBER,
    AG_JSON_STRING,
    AG_JSON_ARRAY,
    AG_JSON_OBJECT
} ag_json_kind;

/* Both return NULL and fill *err on failure. The document copies `path` and *notes; `text` is decoded. */
ag_json_document *ag_json_read(const char *path, const ag_notes *notes, ag_error *err);
ag_json_document *ag_json_parse(const char *text, const char *path, const ag_notes *notes, ag_error *err);
void ag_json_free(ag_json_document *document); /* Accepts NULL. */
ag_json ag_json_root(ag_json_document *document);
const char *ag_json_file(ag_json value);

/* Moving about never fails: what does not exist is absent. */
ag_json_kind ag_json_kind_of(ag_json value);
ag_json ag_json_get(ag_json object, const char *key); /* `key` must outlive the result. */
ag_json ag_json_at(ag_json array, size_t index);      /* Takes time in proportion to the index. */
size_t ag_json_count(ag_json container);              /* Likewise. 0 for anything but an array or object. */
ag_json ag_json_first(ag_json container);
ag_json ag_json_next(ag_json item);
const char *ag_json_key(ag_json member); /* NULL if it is not a member of an object. */

static inline bool ag_json_exists(ag_json value) {
    return value.node != NULL;
}

/* Declares `ag_json item` and visits the elements or members in file order. */
#define AG_JSON_FOR_EACH(item, container)                                                                    \
    for (ag_json item = ag_json_first(container); ag_json_exists(item); (item) = ag_json_next(item))

/* These fail if the value is absent or of another kind. Numbers are finite. */
bool ag_json_expect(ag_json value, ag_json_kind kind, ag_error *err);
bool ag_json_bool(ag_json value, bool *out, ag_error *err);
bool ag_json_double(ag_json value, double *out, ag_error *err);
bool ag_json_float(ag_json value, float *out, ag_error *err);
bool ag_json_float_in(ag_json value, float low, float high, float *out, ag_error *err); /* Inclusive. */
/* From 0 to 1e18, so that the product of two is finite. */
bool ag_json_amount(ag_json value, float *out, ag_error *err);
bool ag_json_uint(ag_json value, uint32_t *out, ag_error *err);
bool ag_json_uint64(ag_json value, uint64_t *out, ag_error *err); /* Up to 2^53. */
bool ag_json_string(ag_json value, const char **out, ag_error *err);
bool ag_json_floats(ag_json array, size_t count, float *out, ag_error *err); /* Exactly `count`. */
bool ag_json_vec3(ag_json array, ag_vec3 *out, ag_error *err);
/* A point, less `origin` before it is rounded. */
bool ag_json_point(ag_json array, ag_dvec3 origin, ag_vec3 *out, ag_error *err);
bool ag_json_rgb(ag_json array, ag_rgb *out, ag_error *err);
/* The index of a string among `names`; the error gives the nearest name or the list. */
bool ag_json_choice(ag_json value, const char *const *names, size_t count, size_t *out, ag_error *err);

/* Applies an accessor only if the member exists, so that *out keeps its default otherwise:
 * AG_JSON_OPTIONAL(ag_json_float, light, "radius", &radius, err). */
#define AG_JSON_OPTIONAL(accessor, object, key, ...)                                                         \
    (!ag_json_exists(ag_json_get(object, key)) || accessor(ag_json_get(object, key), __VA_ARGS__))

/* The message follows the file's name and the value's path. */
bool ag_json_fail(ag_json value, ag_error *err, const char *format, ...) AG_PRINTF(3, 4);
/* Likewise, but the document gives each distinct message only once, for the first value. */
void ag_json_warn(ag_json value, const char *format, ...) AG_PRINTF(2, 3);
/* Warns of each member whose key is not among `known`, with the nearest match. */
void ag_json_warn_unknown_keys(ag_json object, const char *const *known, size_t count);

#endif
