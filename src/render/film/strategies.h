/* How the film numbers the strategies: s vertices from the light and t from the camera give a path of
 * s + t - 1 segments. They go by length and then by s. Two more cells hold all longer paths. */
#ifndef AG_RENDER_FILM_STRATEGIES_H
#define AG_RENDER_FILM_STRATEGIES_H

#include <stdint.h>

enum { AG_DEFAULT_STRATEGY_LENGTH = 5, AG_MAX_STRATEGY_LENGTH = 16 };

/* Of at most `length` segments. */
static inline uint32_t ag_strategy_count(uint32_t length) {
    return length * (length + 3) / 2;
}

/* Splats (t = 1) have a cell of their own among the longer paths, as they are divided by another count. */
static inline uint32_t ag_strategy_cell(uint32_t s, uint32_t t, uint32_t longest) {
    const uint32_t length = s + t - 1;
    return length - 1 < longest ? ag_strategy_count(length - 1) + s : ag_strategy_count(longest) + (t == 1);
}

static inline uint32_t ag_strategy_cell_count(uint32_t longest) {
    return ag_strategy_count(longest) + 2;
}

#endif
