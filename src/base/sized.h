/* Public structs that start with their size, which is smaller in a program built with older headers, and
 * larger in one built with newer. */
#ifndef AG_BASE_SIZED_H
#define AG_BASE_SIZED_H

#include "base/error.h"

#include <string.h>

static inline size_t ag_shared_size(const void *theirs, size_t our_size) {
    const size_t their_size = *(const size_t *)theirs;
    return their_size < our_size ? their_size : our_size;
}

/* Fields that the caller does not know become 0, as do all if `theirs` is NULL. */
static inline void ag_sized_copy(void *ours, size_t our_size, const void *theirs) {
    memset(ours, 0, our_size);
    if (theirs)
        memcpy(ours, theirs, ag_shared_size(theirs, our_size));
    *(size_t *)ours = our_size;
}

/* Refuses a field that this version does not know, unless it is 0, which is every field's default. */
static inline bool ag_check_unknown_bytes(const void *bytes, size_t count, ag_error *err) {
    for (size_t i = 0; i < count; i++)
        if (((const uint8_t *)bytes)[i] != 0)
            return ag_fail(err, NULL,
                           "a struct sets a field that this library does not know; it is `reserved`, or from "
                           "newer headers");
    return true;
}

/* A later field may take the place of the struct's `reserved`. */
#define AG_CHECK_RESERVED(ours, err) ag_check_unknown_bytes(&(ours)->reserved, sizeof((ours)->reserved), err)

/* Copies and checks. If the struct has a `reserved`, follow it with AG_CHECK_RESERVED. */
static inline bool ag_sized_read(void *ours, size_t our_size, const void *theirs, ag_error *err) {
    ag_sized_copy(ours, our_size, theirs);
    const size_t their_size = theirs ? *(const size_t *)theirs : our_size;
    if (their_size < sizeof(size_t))
        return ag_fail(err, NULL, "the options' `size` is not set");
    return their_size <= our_size ||
           ag_check_unknown_bytes((const uint8_t *)theirs + our_size, their_size - our_size, err);
}

static inline void ag_sized_write(void *theirs, const void *ours, size_t our_size) {
    const size_t size = ag_shared_size(theirs, our_size);
    if (size > sizeof size)
        memcpy((char *)theirs + sizeof size, (const char *)ours + sizeof size, size - sizeof size);
}

#endif
