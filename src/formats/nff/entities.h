/* What each NFF keyword adds to a document. */
#ifndef AG_FORMATS_NFF_ENTITIES_H
#define AG_FORMATS_NFF_ENTITIES_H

#include "formats/nff/document.h"
#include "formats/nff/statement.h"

typedef struct ag_nff_parser {
    ag_nff_statement statement;
    ag_nff_document *document;
    struct {           /* The fields of `v`. */
        uint32_t line; /* 0 if there is no view. */
        ag_vec3 from, at, up;
        float angle, hither;
        bool has_from, has_at, has_up;
    } view;
} ag_nff_parser;

typedef struct ag_nff_entity {
    const char *keyword, *name;
    size_t least, most; /* How many numbers it takes. */
    bool (*add)(ag_nff_parser *parser, const float *numbers, size_t count);
} ag_nff_entity;

const ag_nff_entity *ag_nff_entity_of(ag_token keyword); /* NULL if there is none. */

/* Once all of its fields are known, turns `v` into the document's view. */
bool ag_nff_finish_view(ag_nff_parser *parser);

#endif
