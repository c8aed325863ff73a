/* What every scene format provides. A document is a scene's files, read once; it describes any frame. */
#ifndef AG_FORMATS_FORMAT_H
#define AG_FORMATS_FORMAT_H

#include "base/error.h"
#include "scene/description.h"

typedef enum ag_shadow_rule {
    AG_SHADOW_RULE_UNLESS_OFF, /* A light casts shadows unless the file turns them off. */
    AG_SHADOW_RULE_IF_ON,      /* Only if the file turns them on. */
    AG_SHADOW_RULE_ALWAYS
} ag_shadow_rule;

typedef struct ag_selection { /* {0} is the file's default. */
    const char *scenario, *camera;
    uint32_t frame;
    double frames_per_second; /* Turns a frame into a time, or back; 0 means 24. */
    bool has_time;            /* Use `time` instead of `frame`. */
    double time;              /* In seconds. */
    ag_shadow_rule shadows;
    uint32_t threads; /* How many the loader may use; 0 means 1. */
} ag_selection;

typedef struct ag_format {
    const char *name;
    const char *extension; /* Lower case, with the dot. */
    /* Judges by the start of the file: up to 4 KiB, decoded to UTF-8 and terminated. */
    bool (*recognises)(const char *start);
    /* Returns NULL and fills *err on failure. The document copies *notes and `path`. */
    void *(*open)(const char *path, const ag_notes *notes, ag_error *err);
    /* Fills a zeroed *out. The caller frees out->arena, also after a failure. */
    bool (*describe)(void *document, const ag_selection *selection, ag_description *out, ag_error *err);
    void (*close)(void *document);
} ag_format;

extern const ag_format ag_format_mufflon, ag_format_s72, ag_format_nff, ag_format_ssdd;

#endif
