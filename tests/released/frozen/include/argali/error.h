/* How the library reports. It never prints: failures fill an ag_error, remarks go to an ag_notes. */
#ifndef ARGALI_ERROR_H
#define ARGALI_ERROR_H

#include <stddef.h>
#include <stdint.h>

#define AG_API __attribute__((visibility("default")))

#ifdef __cplusplus
extern "C" {
#endif

#define AG_NO_OFFSET UINT64_MAX

typedef struct ag_error {
    char file[1024];      /* The file at fault; empty when there is none. */
    uint32_t line;        /* From 1; 0 when no line applies. */
    uint64_t offset;      /* In bytes from the start of the file, or AG_NO_OFFSET. */
    char message[1024];   /* The cause. In a JSON file it starts with the path of the value. */
    uint64_t reserved[8]; /* Keeps the size fixed when fields are added. */
} ag_error;

/* A buffer of this size holds any formatted error whole. */
enum { AG_ERROR_TEXT_SIZE = 2112 };

/* Writes one line without a line ending, such as "room.nff:12: sphere needs 4 numbers, found 3".
 * Returns text. */
AG_API const char *ag_error_format(const ag_error *err, char *text, size_t size);

/* Receives warnings and remarks, one line each. A NULL ag_notes or a NULL `receive` drops them. */
typedef struct ag_notes {
    void (*receive)(void *user, const char *line);
    void *user;
} ag_notes;

#ifdef __cplusplus
}
#endif

#endif
