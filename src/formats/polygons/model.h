/* A soup of polygons, made into one mesh of triangles. */
#ifndef AG_FORMATS_POLYGONS_MODEL_H
#define AG_FORMATS_POLYGONS_MODEL_H

#include "formats/polygons/soup.h"
#include "scene/builder.h"

typedef struct ag_model { /* {0} is empty. */
    ag_soup vertices;     /* It has no faces, and its attributes are by point. */
    ag_index_list triangles;
    ag_index_list materials; /* Of each triangle; empty if all have `material`. */
    uint32_t material;
} ag_model;

/* Uses up the soup, which it leaves empty. Notes polygons that cross themselves. Free the model also after a
 * failure. */
bool ag_model_from_soup(ag_soup *soup, const char *file, const ag_notes *notes, ag_model *out, ag_error *err);

/* Adds it in the file's coordinates, after the materials that it refers to. The model lends its arrays. */
bool ag_builder_add_model(ag_builder *builder, const ag_model *model, ag_tangent_rule tangent_rule,
                          ag_error *err);

void ag_model_free(ag_model *model); /* Leaves it empty. */

#endif
