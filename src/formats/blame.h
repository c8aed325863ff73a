/* Adding the place in a file to an error that lacks it, such as one of the scene builder's. */
#ifndef AG_FORMATS_BLAME_H
#define AG_FORMATS_BLAME_H

#include "base/io/json.h"

/* Both return false, so a call reads `ag_builder_add_...(..., err) || ag_blame_json(value, err)`. */
static inline bool ag_blame_json(ag_json value, ag_error *err) {
    return err && ag_json_fail(value, err, "%s", err->message);
}

static inline bool ag_blame_line(const char *file, uint32_t line, ag_error *err) {
    return err && ag_fail_at_line(err, file, line, "%s", err->message);
}

/* Puts the place that refers to a file before an error about that file. Returns false. */
static inline bool ag_blame_source(ag_json reference, ag_error *err) {
    char cause[AG_ERROR_TEXT_SIZE];
    if (err)
        ag_json_fail(reference, err, "%s", ag_error_format(err, cause, sizeof cause));
    return false;
}

#endif
