/* What each NFF keyword adds to a document. */
#ifndef AG_FORMATS_NFF_ENTITIES_H
#define AG_FORMATS_NFF_ENTITIES_H

#include "formats/nff/document.h"
#include "formats/nff/statement.h"

#define AG_NFF_NO_FILL UINT32_MAX

typedef struct ag_nff_parser {
    ag_nff_statement statement;
    ag_nff_document *document;
    struct {           /* The fields of `v`. */
        uint32_t line; /* 0 if there is no view. */
        ag_vec3 from, at, up;
        ag_dvec3 exact_from, exact_at;
        float angle, hither;
        bool has_from, has_at, has_up;
    } view;
    bool has_background;
    uint32_t fill, inside_out_fill; /* The current one and its copy, or AG_NFF_NO_FILL. */
    uint32_t given_fill_count;
    bool in_lamp; /* Shapes belong to the document's last lamp. */
} ag_nff_parser;

typedef struct ag_nff_entity {
    const char *keyword, *name;
    size_t least, most; /* How many numbers it takes. */
    bool (*add)(ag_nff_parser *parser, const float *numbers, size_t count);
    /* Where its points are among the numbers; `add` gets them in world space. A stride of 0 means none. */
    size_t first_point, point_stride;
} ag_nff_entity;

#define AG_NFF_RESERVE(parser, list, extra)                                                                  \
    (AG_LIST_RESERVE(list, extra) || ag_fail_out_of_memory((parser)->statement.err, (parser)->document->path))
#define AG_NFF_APPEND(parser, list, item)                                                                    \
    (AG_NFF_RESERVE(parser, list, 1) && ((list).items[(list).count++] = (item), true))

static inline ag_vec3 ag_nff_vec3(const float *numbers) {
    return (ag_vec3){numbers[0], numbers[1], numbers[2]};
}

/* The statement's point that starts at this number, in world space but not rounded. */
static inline ag_dvec3 ag_nff_exact_point(const ag_nff_parser *parser, size_t first) {
    const double *numbers = parser->statement.exact + first;
    return ag_dsub((ag_dvec3){numbers[0], numbers[1], numbers[2]}, parser->document->origin);
}

/* These three give NULL for any other keyword. */
static inline const ag_nff_entity *ag_nff_find_entity(ag_token keyword, const ag_nff_entity *entities,
                                                      size_t count) {
    for (size_t i = 0; i < count; i++)
        if (ag_token_is(keyword, entities[i].keyword))
            return &entities[i];
    return NULL;
}
const ag_nff_entity *ag_nff_shape_of(ag_token keyword);
const ag_nff_entity *ag_nff_setting_of(ag_token keyword);

/* The material of the last `f`, or its copy for a negative radius. */
bool ag_nff_current_fill(ag_nff_parser *parser, bool inside_out, uint32_t *material);

/* Once all of its fields are known, turns `v` into the document's view. */
bool ag_nff_finish_view(ag_nff_parser *parser);

#endif
