/* The one step that turns a text file, however it was saved, into UTF-8 with \n line ends. */
#ifndef AG_BASE_TEXT_H
#define AG_BASE_TEXT_H

#include "base/error.h"

typedef struct ag_text { /* {0} is empty. */
    char *data;          /* From malloc, terminated. */
    size_t size;
} ag_text;

/* Takes UTF-8, and UTF-16 or UTF-32 in either byte order, with or without a byte-order mark. A byte that is
 * not valid UTF-8 is read as Windows-1252, which includes Latin-1. CRLF and CR become \n. Any bytes are
 * accepted, so the start of a file will do; zero bytes stay. Fails only when memory runs out. */
bool ag_text_decode(const void *bytes, size_t size, ag_text *out);

void ag_text_free(ag_text *text); /* Leaves it empty. */

/* Whether the bytes are UTF-16 or UTF-32. Text that is neither can be scanned without decoding, which a
 * format that mixes text with binary data must do. */
bool ag_text_is_wide(const void *bytes, size_t size);
bool ag_text_is_ascii(const char *text, size_t size); /* Whether all the bytes are below 128. */

/* Gives the length of the valid UTF-8 sequence at the start and its code point, or 0 if there is none. */
size_t ag_utf8_decode(const char *text, size_t size, uint32_t *code_point);

/* Takes a character and its accent off a string, as one number. That is the same whether they are one code
 * point, or two as in macOS file names, or a byte of Latin-1. */
uint32_t ag_take_accented(const char **text);
bool ag_equal_names(const char *a, const char *b); /* In that sense. */

/* Also ignores the case of Latin, Greek and Cyrillic letters, whatever the locale. */
bool ag_equal_ignoring_case(const char *a, const char *b);

#endif
