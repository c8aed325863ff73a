/* Splits text into lines and words, counting lines. Copy a scanner to look ahead or to go back. */
#ifndef AG_BASE_IO_SCAN_H
#define AG_BASE_IO_SCAN_H

#include "base/error.h"

typedef struct ag_token { /* Points into the text; not terminated. */
    const char *text;
    size_t length;
} ag_token;

/* The arguments of a "%.*s" that shows at most 60 bytes of the token. */
#define AG_TOKEN_ARGS(token) (int)((token).length < 60 ? (token).length : 60), (token).text

typedef struct ag_scanner {
    const char *at, *end; /* What is left. A format may move `at` over binary data. */
    const char *file;     /* For errors. */
    uint32_t line;        /* Of `at`, from 1. */
    char comment;         /* Starts a comment that runs to the end of its line; 0 if nothing does. */
} ag_scanner;

/* Skips a UTF-8 byte-order mark. Lines end with LF, CRLF or CR, so undecoded narrow text will do. */
ag_scanner ag_scanner_of(const char *text, size_t size, const char *file, char comment);

/* Skips blanks, comments and line ends up to the next word. False at the end of the text. */
bool ag_scan_to_word(ag_scanner *in);
/* Skips blanks and a comment, and tells whether the line has no more words. */
bool ag_scan_at_line_end(ag_scanner *in);
/* Moves just past the end of this line. */
void ag_scan_next_line(ag_scanner *in);

/* The next word, on this or a later line. False at the end of the text. */
bool ag_scan_word(ag_scanner *in, ag_token *word);
/* The next word of this line. False at its end, where the scanner stays. */
bool ag_scan_word_in_line(ag_scanner *in, ag_token *word);
/* The rest of this line, comment included, without blanks around it. Stays on the line. */
ag_token ag_scan_rest_of_line(ag_scanner *in);

/* For CSV: takes the first field off *row, without blanks and quotes around it. False when none is left. */
bool ag_token_split(ag_token *row, char separator, ag_token *field);

bool ag_token_is(ag_token token, const char *text);
bool ag_token_is_ignoring_case(ag_token token, const char *text); /* ASCII letters. */

/* These fail at the scanner's line with, for example, `radius: "1,5" has a decimal comma; write a point`. */
bool ag_token_to_float(const ag_scanner *in, ag_token token, const char *what, float *out, ag_error *err);
bool ag_token_to_double(const ag_scanner *in, ag_token token, const char *what, double *out, ag_error *err);
bool ag_token_to_uint(const ag_scanner *in, ag_token token, const char *what, uint32_t *out, ag_error *err);

/* The next word, on this or a later line, as a number. */
bool ag_scan_float(ag_scanner *in, const char *what, float *out, ag_error *err);
bool ag_scan_uint(ag_scanner *in, const char *what, uint32_t *out, ag_error *err);

bool ag_scan_fail(const ag_scanner *in, ag_error *err, const char *format, ...) AG_PRINTF(3, 4);

#endif
