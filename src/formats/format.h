/* What every scene format provides. A document is a scene's files, read once; it describes any frame. */
#ifndef AG_FORMATS_FORMAT_H
#define AG_FORMATS_FORMAT_H

#include "base/error.h"
#include "formats/format_kinds.h"
#include "scene/builder.h"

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
    bool one_sided;   /* Follow the format's rule on which surfaces are seen from their front only. */
    uint32_t threads; /* How many the loader may use; 0 means 1. */
} ag_selection;

typedef struct ag_file_start { /* Up to 4 KiB, which may end anywhere. */
    const uint8_t *bytes;
    size_t size;
    const char *text; /* The same, decoded to UTF-8 and terminated. */
} ag_file_start;

/* The highest grade wins; among equals, the format that has the file's extension. */
typedef enum ag_match {
    AG_MATCH_REFUTED,   /* It is something else, whatever its extension. */
    AG_MATCH_UNKNOWN,   /* Only the extension can tell. */
    AG_MATCH_PLAUSIBLE, /* It looks right, but another format could look the same. */
    AG_MATCH_CERTAIN    /* It has the format's signature. */
} ag_match;

enum { AG_MAX_FORMAT_EXTENSIONS = 4 };

typedef struct ag_format {
    const char *name;
    const char *extensions[AG_MAX_FORMAT_EXTENSIONS]; /* Lower case, with the dot. The unused are NULL. */
    bool may_be_compressed; /* With gzip. The start that it is shown, and the extension, are then the inner
                               ones. */
    ag_match (*recognises)(const ag_file_start *start);
    /* Returns NULL and fills *err on failure. The document copies *notes and `path`. */
    void *(*open)(const char *path, const ag_notes *notes, ag_error *err);
    /* Fills a builder that is just started. The caller frees that, also after a failure. For a far scene it
     * is called again, with an origin in the description. */
    bool (*describe)(void *document, const ag_selection *selection, ag_builder *builder, ag_error *err);
    void (*close)(void *document);
} ag_format;

#define AG_FORMAT_DECLARATION(name) extern const ag_format ag_format_##name;
AG_FORMAT_KINDS(AG_FORMAT_DECLARATION)
#undef AG_FORMAT_DECLARATION

#endif
