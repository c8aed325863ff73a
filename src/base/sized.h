/* Public structs that start with their size, which is smaller in a program built with older headers. */
#ifndef AG_BASE_SIZED_H
#define AG_BASE_SIZED_H

#include "base/error.h"

#include <string.h>

static inline size_t ag_shared_size(const void *theirs, size_t our_size) {
    const size_t their_size = *(const size_t *)theirs;
    return their_size < our_size ? their_size : our_size;
}

/* Fields that the caller does not know become 0, as do all if `theirs` is NULL. */
static inline bool ag_sized_read(void *ours, size_t our_size, const void *theirs, ag_error *err) {
    memset(ours, 0, our_size);
    if (theirs)
        memcpy(ours, theirs, ag_shared_size(theirs, our_size));
    *(size_t *)ours = our_size;
    return !theirs || *(const size_t *)theirs >= sizeof(size_t) ||
           ag_fail(err, NULL, "the options' `size` is not set");
}

static inline void ag_sized_write(void *theirs, const void *ours, size_t our_size) {
    const size_t size = ag_shared_size(theirs, our_size);
    if (size > sizeof size)
        memcpy((char *)theirs + sizeof size, (const char *)ours + sizeof size, size - sizeof size);
}

#endif
