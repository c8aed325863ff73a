/* Parsing one parameter: "type name", and a value or a list of them. */
#ifndef AG_FORMATS_PBRT_SYNTAX_PARAMETER_H
#define AG_FORMATS_PBRT_SYNTAX_PARAMETER_H

#include "formats/pbrt/syntax/lexer.h"
#include "formats/pbrt/syntax/store.h"

/* Starts at its string, and ends at the token that follows it. */
bool ag_pbrt_parse_parameter(ag_pbrt_lexer *in, ag_pbrt_store *store, ag_pbrt_parameter *out);

/* The current token, which stays. `subject` starts the error. */
bool ag_pbrt_parse_number(const ag_pbrt_lexer *in, const char *subject, double *out);

#endif
