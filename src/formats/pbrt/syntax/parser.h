/* Parsing one pbrt file into statements. */
#ifndef AG_FORMATS_PBRT_SYNTAX_PARSER_H
#define AG_FORMATS_PBRT_SYNTAX_PARSER_H

#include "base/io/scan.h"
#include "formats/pbrt/syntax/store.h"

/* Reads file->path. The statements come from malloc, also after a failure, and all else lies in the store.
 * Include and Import still have their string. */
bool ag_pbrt_parse_file(ag_pbrt_file *file, ag_pbrt_store *store, ag_error *err);

ag_pbrt_directive ag_pbrt_directive_named(ag_token word); /* Or AG_PBRT_DIRECTIVE_COUNT. */

#endif
