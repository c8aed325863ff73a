/* The notes of a picture that a thread decodes, kept so that they come in the order of asking. */
#ifndef AG_IMAGE_TEXTURE_KEPT_NOTES_H
#define AG_IMAGE_TEXTURE_KEPT_NOTES_H

#include "base/error.h"
#include "base/list.h"

#include <stdlib.h>

typedef AG_LIST(char) ag_kept_notes; /* Terminated lines, one after the other. */

/* For an ag_notes whose user is an ag_kept_notes. */
static inline void ag_keep_note(void *user, const char *line) {
    ag_kept_notes *kept = user;
    const size_t size = strlen(line) + 1;
    if (!AG_LIST_RESERVE(*kept, size))
        return;
    memcpy(kept->items + kept->count, line, size);
    kept->count += size;
}

/* Leaves *kept empty. `notes` may be NULL. */
static inline void ag_give_kept_notes(ag_kept_notes *kept, const ag_notes *notes) {
    for (size_t at = 0; at < kept->count; at += strlen(kept->items + at) + 1)
        ag_note(notes, "%s", kept->items + at);
    free(kept->items);
    *kept = (ag_kept_notes){0};
}

#endif
