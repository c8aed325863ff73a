/* Reading a scene's first file and all that it includes, each once. */
#ifndef AG_FORMATS_PBRT_FILES_H
#define AG_FORMATS_PBRT_FILES_H

#include "formats/pbrt/core/loader.h"

typedef struct ag_pbrt_stores { /* One for each thread. */
    struct ag_pbrt_store *items;
    uint32_t count;
} ag_pbrt_stores;

/* For a document that has only its path. Refuses cycles, and scenes that including would blow up. */
bool ag_pbrt_read_files(ag_pbrt_document *document, ag_pbrt_stores *stores, uint32_t threads, ag_error *err);
void ag_pbrt_free_files(ag_pbrt_document *document, ag_pbrt_stores *stores); /* Also after a failure. */

#endif
