/* Typed arrays that grow. {0} is empty; release `items` with free(). The macros that add give false when
 * memory runs out, and evaluate their arguments more than once. */
#ifndef AG_BASE_LIST_H
#define AG_BASE_LIST_H

#include "base/memory.h"

#include <string.h>

#define AG_LIST(type)                                                                                        \
    struct {                                                                                                 \
        type *items;                                                                                         \
        size_t count, capacity;                                                                              \
    }

#define AG_LIST_RESERVE(list, extra)                                                                         \
    ((list).count + (extra) <= (list).capacity ||                                                            \
     ag_reserve(&(list).items, &(list).capacity, (list).count + (extra), sizeof *(list).items))

#define AG_LIST_APPEND(list, item) (AG_LIST_RESERVE(list, 1) && ((list).items[(list).count++] = (item), true))

/* Appends all of another list. */
#define AG_LIST_EXTEND(list, more)                                                                           \
    ((more).count == 0 ||                                                                                    \
     (AG_LIST_RESERVE(list, (more).count) &&                                                                 \
      (memcpy((list).items + (list).count, (more).items, (more).count * sizeof *(list).items),               \
       (list).count += (more).count, true)))

/* Appends copies of *filler until the list has `length` items. */
#define AG_LIST_PAD(list, length, filler)                                                                    \
    ((list).count >= (length) ||                                                                             \
     (AG_LIST_RESERVE(list, (length) - (list).count) &&                                                      \
      ag_fill((list).items, &(list).count, length, filler, sizeof *(list).items)))

static inline bool ag_fill(void *items, size_t *count, size_t length, const void *filler, size_t size) {
    for (; *count < length; ++*count)
        memcpy((char *)items + *count * size, filler, size);
    return true;
}

#endif
