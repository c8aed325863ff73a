/* Telling which scene format a file is in. */
#ifndef AG_FORMATS_LOAD_H
#define AG_FORMATS_LOAD_H

#include "formats/format.h"

/* Judges by content, then by extension in any letter case. Returns NULL and fills *err if the file cannot be
 * read or is no scene; where it is plainly something else, the error says what. */
const ag_format *ag_format_detect(const char *path, ag_error *err);

#endif
