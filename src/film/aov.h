/* What an AOV is: a layer of the image, and the plane of sums behind it if it has one. */
#ifndef AG_FILM_AOV_H
#define AG_FILM_AOV_H

#include "film/channels.h"

enum { AG_MAX_AOV_SUMS = 4 };

typedef struct ag_aov_class {
    const char *name;     /* Of the option's value, the EXR layer and any section of a checkpoint. */
    const char *channels; /* A letter for each. */
    ag_channel_reader *read;

    /* For an AOV of the first hit: a sample's value for each channel, which its plane adds up. A miss has
     * features of 0. NULL for others. */
    void (*value)(const ag_features *hit, float values[AG_MAX_AOV_SUMS]);
    bool is_length;      /* Its unit follows the scene's size. Otherwise values are near 1. */
    bool needs_coverage; /* It reads AG_PLANE_COVERAGE. */

    /* For an AOV whose channels depend on the layout, in place of `channels` and `read`. */
    uint32_t (*sums_per_pixel)(const ag_film_layout *layout);
    void (*list)(const ag_film_layout *layout, ag_channel_list *list);
} ag_aov_class;

#define AG_DECLARE_AOV(NAME, name) extern const ag_aov_class ag_##name##_aov;
AG_AOV_KINDS(AG_DECLARE_AOV)

/* AOV i has the bit 1 << i and the plane i. */
extern const ag_aov_class *const ag_aov_classes[AG_AOV_COUNT];

uint32_t ag_aov_sums_per_pixel(const ag_film_layout *layout, uint32_t index); /* 0 if the film lacks it. */
bool ag_aovs_need_features(uint32_t aovs);
bool ag_aovs_need_coverage(uint32_t aovs);

#endif
