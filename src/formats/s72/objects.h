/* The top-level array, and references into it: by name, or in version 1 by position. */
#ifndef AG_FORMATS_S72_OBJECTS_H
#define AG_FORMATS_S72_OBJECTS_H

#include "formats/s72/document.h"

bool ag_s72_index_objects(ag_s72_document *document, ag_error *err);
ag_s72_object *ag_s72_resolve(ag_s72_document *document, ag_json reference, ag_s72_type type, ag_error *err);

/* Appends to the document's list for its type and sets object->index, or warns and leaves that. */
typedef bool ag_s72_reader(ag_s72_document *document, ag_s72_object *object, ag_error *err);
/* Reads what an optional reference leads to, the first time that it is met, and gives its index. */
bool ag_s72_use(ag_s72_document *document, ag_json reference, ag_s72_type type, ag_s72_reader *read,
                uint32_t *index, ag_error *err);

/* Adds the object's type and name to an error about one of its values. Returns false. */
bool ag_s72_blame(const ag_s72_object *object, ag_error *err);
/* The same for an error of the builder's, which has no place yet. */
bool ag_s72_blame_refused(const ag_s72_object *object, ag_error *err);
/* Which of `kinds` the object has as a key: AG_NOT_FOUND for none, and an error for several. */
bool ag_s72_find_kind(ag_json object, const char *const *kinds, size_t count, size_t *kind, ag_error *err);
/* The path of the file that `src` names, to be released with free(). */
char *ag_s72_source_path(ag_s72_document *document, ag_json src, ag_error *err);

#endif
