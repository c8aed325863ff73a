#include "base/error.h"

#include "base/number.h"

#include <inttypes.h>
#include <stdio.h>

static void replace_control_characters(char *text) {
    for (; *text; text++)
        if ((unsigned char)*text < ' ' || *text == '\x7f')
            *text = '?';
}

bool ag_vfail(ag_error *err, const char *file, uint32_t line, uint64_t offset, const char *format,
              va_list arguments) {
    if (!err)
        return false;
    ag_error filled = {.line = line, .offset = offset}; /* The arguments may point into *err. */
    snprintf(filled.file, sizeof filled.file, "%s", file ? file : "");
    ag_vsnprintf(filled.message, sizeof filled.message, format, arguments);
    replace_control_characters(filled.file);
    replace_control_characters(filled.message);
    *err = filled;
    return false;
}

bool ag_fail(ag_error *err, const char *file, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    ag_vfail(err, file, 0, AG_NO_OFFSET, format, arguments);
    va_end(arguments);
    return false;
}

bool ag_fail_at_line(ag_error *err, const char *file, uint32_t line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    ag_vfail(err, file, line, AG_NO_OFFSET, format, arguments);
    va_end(arguments);
    return false;
}

bool ag_fail_at_offset(ag_error *err, const char *file, uint64_t offset, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    ag_vfail(err, file, 0, offset, format, arguments);
    va_end(arguments);
    return false;
}

const char *ag_error_format(const ag_error *err, char *text, size_t size) {
    if (err->file[0] == '\0')
        snprintf(text, size, "%s", err->message);
    else if (err->line > 0)
        snprintf(text, size, "%s:%" PRIu32 ": %s", err->file, err->line, err->message);
    else if (err->offset != AG_NO_OFFSET)
        snprintf(text, size, "%s: byte %" PRIu64 ": %s", err->file, err->offset, err->message);
    else
        snprintf(text, size, "%s: %s", err->file, err->message);
    return text;
}

void ag_note(const ag_notes *notes, const char *format, ...) {
    if (!notes || !notes->receive)
        return;
    char line[AG_ERROR_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    ag_vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    replace_control_characters(line);
    notes->receive(notes->user, line);
}
