/* Filling in errors and notes. Every ag_fail* returns false, so a check reads `return ag_fail(...)`. */
#ifndef AG_BASE_ERROR_H
#define AG_BASE_ERROR_H

#include <argali/error.h>
#include <stdarg.h>
#include <stdbool.h>

#define AG_PRINTF(format_index, first_argument) __attribute__((format(printf, format_index, first_argument)))

/* `file` and `err` may be NULL. Control characters from users' text become '?', so an error is one line. */
bool ag_vfail(ag_error *err, const char *file, uint32_t line, uint64_t offset, const char *format,
              va_list arguments) AG_PRINTF(5, 0);
bool ag_fail(ag_error *err, const char *file, const char *format, ...) AG_PRINTF(3, 4);
bool ag_fail_at_line(ag_error *err, const char *file, uint32_t line, const char *format, ...) AG_PRINTF(4, 5);
bool ag_fail_at_offset(ag_error *err, const char *file, uint64_t offset, const char *format, ...)
    AG_PRINTF(4, 5);

static inline bool ag_fail_out_of_memory(ag_error *err, const char *file) {
    ag_fail(err, file, "out of memory");
    return false;
}

void ag_note(const ag_notes *notes, const char *format, ...) AG_PRINTF(2, 3);

#endif
