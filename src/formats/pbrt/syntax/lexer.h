/* Splits a pbrt file into tokens. It reads a piece at a time, so the text of a large file is never in memory.
 */
#ifndef AG_FORMATS_PBRT_SYNTAX_LEXER_H
#define AG_FORMATS_PBRT_SYNTAX_LEXER_H

#include "base/io/gzip.h"
#include "base/io/scan.h"

typedef enum ag_pbrt_token_kind {
    AG_PBRT_TOKEN_END,
    AG_PBRT_TOKEN_WORD,
    AG_PBRT_TOKEN_STRING,
    AG_PBRT_TOKEN_OPEN,
    AG_PBRT_TOKEN_CLOSE
} ag_pbrt_token_kind;

typedef struct ag_pbrt_lexer {
    /* The current token, until the next is taken. A string is terminated UTF-8, without quotes or escapes. */
    ag_pbrt_token_kind kind;
    ag_token token;
    uint32_t line;

    const char *path;
    ag_error *err;
    ag_unpacker source;
    bool is_read_through;
    char *buffer, *at, *end; /* A zero byte is at `end`. */
    ag_text decoded;         /* The current string, if it is not ASCII. */
} ag_pbrt_lexer;

/* Both fill *err on failure. Close the lexer only if opening succeeds; there is no token yet. */
bool ag_pbrt_lexer_open(ag_pbrt_lexer *in, const char *path, ag_error *err);
bool ag_pbrt_next_token(ag_pbrt_lexer *in);
void ag_pbrt_lexer_close(ag_pbrt_lexer *in);

/* At the current token's line. */
bool ag_pbrt_lexer_fail(const ag_pbrt_lexer *in, const char *format, ...) AG_PRINTF(2, 3);
/* `<subject>: expected <expected>, found <the current token>`. */
bool ag_pbrt_lexer_expected(const ag_pbrt_lexer *in, const char *subject, const char *expected);

#endif
