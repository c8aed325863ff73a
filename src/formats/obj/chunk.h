/* Parsing some whole lines of an OBJ file, with no knowledge of those before them. Threads do one each. */
#ifndef AG_FORMATS_OBJ_CHUNK_H
#define AG_FORMATS_OBJ_CHUNK_H

#include "base/io/scan.h"
#include "base/text.h"
#include "formats/polygons/soup.h"

enum { AG_OBJ_INDEX_KINDS = AG_CORNER_NORMAL + 1 };

/* A chunk's index that is at least AG_MAX_MODEL_ITEMS, and is not AG_NO_INDEX, counts from the chunk's own
 * first item, which has this number. */
#define AG_OBJ_RELATIVE (UINT32_C(1) << 31)

typedef struct ag_obj_statement { /* One that is rare, and depends on order: the reader deals with it. */
    ag_token keyword, rest;
    uint32_t line;
    size_t face; /* How many came before it. */
} ag_obj_statement;

typedef struct ag_obj_reach { /* The index that goes furthest beyond a list. */
    int64_t needed;           /* How many items it takes. */
    int64_t index;            /* As written. */
    uint32_t line;
} ag_obj_reach;

typedef struct ag_obj_chunk { /* {0} is empty. Lines count from 1 within it. */
    const char *text;
    size_t size;

    ag_soup soup; /* Its colours, and the corners' lists but the points', may end early. */
    AG_LIST(ag_obj_statement) statements;
    /* Of positive indices, in the file; and of negative ones, before the chunk. */
    ag_obj_reach forwards[AG_OBJ_INDEX_KINDS], backwards[AG_OBJ_INDEX_KINDS];
    uint32_t line_ends;
    uint32_t short_face_line; /* Of the first face with fewer than three corners, or 0. */
    bool has_failed;
    ag_error error;
    ag_text decoded;
} ag_obj_chunk;

/* Of the points, texture coordinates or normals. */
static inline size_t ag_obj_item_count(const ag_soup *soup, int kind) {
    return kind == AG_CORNER_POINT ? soup->points.count
           : kind == AG_CORNER_UV  ? soup->uvs.count
                                   : soup->normals.count;
}

/* Parses `text`, which is in any narrow encoding, and forgets what it parsed before. */
void ag_obj_parse_chunk(ag_obj_chunk *chunk, const char *file);
void ag_obj_chunk_free(ag_obj_chunk *chunk);

/* The length of the longest start of the text that ends with a whole statement. May be 0. */
size_t ag_obj_whole_statements(const char *text, size_t size);

#endif
